"""How much sooner a plan comes from an earlier plan than from scratch."""

import time
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from berthing.benchmark.measure import Row, Timeline, describe_excess, t_f_or_inf, timeline
from berthing.config.scenarios import build_scenario
from berthing.errors import InputError
from berthing.plan.plan import Plan
from berthing.planner import optimize
from berthing.replanning import replan
from berthing.simulation.schedule import STATE_KEYS, STATE_UNITS

_OFF_M, _OFF_DEG = 20.0, 3.0
# The shares of t_f at which the ship is found off its plan.
_SHARES = (0.1, 0.25, 0.4, 0.55, 0.7)


def off_the_plan(plan: Plan, t_s: float, side: int) -> dict[str, float]:
    """The plan's state at t_s, moved abeam and turned, both to starboard for side 1 and to port for −1."""
    state = plan.track.states_at(np.array([t_s]))[0]
    state[:2] += side * _OFF_M * np.array([-np.sin(state[2]), np.cos(state[2])])
    state[2] = (state[2] + side * np.radians(_OFF_DEG)) % (2 * np.pi)
    return dict(zip(STATE_KEYS, (state * STATE_UNITS).tolist(), strict=True))


def _rows(measure: str, warm: Sequence[Timeline], cold: Sequence[Timeline]) -> Iterator[Row]:
    """To the slower of each pair's two plans, and to the searches' ends. Only a feasible replan counts."""
    times = [[t_f_or_inf(run.plan) for run in runs] for runs in (warm, cold)]
    # Where the search from scratch finds nothing, it counts its whole time.
    goals = [ours if theirs == np.inf else max(ours, theirs) for ours, theirs in zip(*times, strict=True)]
    ours = [run.seconds_to(goal) for run, goal in zip(warm, goals, strict=True)]
    theirs = [min(run.seconds_to(goal), run.seconds) for run, goal in zip(cold, goals, strict=True)]
    remark = f"t_f {describe_excess(*times)} against that from scratch"
    yield Row(measure, ours, "from scratch, to the same t_f", theirs, remark=remark)
    ends = [run.seconds if run.plan.feasible else np.inf for run in warm]
    yield Row("the same, to its end", ends, "from scratch, to its end", [run.seconds for run in cold])


def _from_off_the_plan(plan: Plan) -> Iterator[tuple[Timeline, Timeline]]:
    """A replan and a search from scratch, for each state from which either has a plan."""
    for share, side in product(_SHARES, (-1, 1)):
        t_s = share * plan.t_f_s
        state, began = off_the_plan(plan, t_s, side), time.perf_counter()
        try:
            found = replan(plan, t_s, state)
        except InputError:
            continue  # The fastest plan grazes the land, so its domain may overlap it after the move.
        seconds, cold = time.perf_counter() - began, timeline(found.scenario)
        if found.feasible or cold.plan.feasible:
            yield Timeline(found, seconds, [(seconds, found.t_f_s)] if found.feasible else []), cold


def replanning(seeds: int) -> Iterator[Row]:
    plan = optimize(build_scenario("wind=10ms"))
    for change, overrides in (
        ("for 15 m/s", ["wind=15ms"]),
        ("for a start moved 60 m", ["wind=10ms", "port.entrance.east_m=-1785.2"]),
    ):
        scenario = build_scenario(*overrides)
        warm, cold = (
            [timeline(scenario, seed=seed, init=init) for seed in range(seeds)] for init in (plan, None)
        )
        yield from _rows(f"`init=`, {change}", warm, cold)
    warm, cold = map(list, zip(*_from_off_the_plan(plan), strict=True))
    yield from _rows(f"`replan` from {_OFF_M:g} m and {_OFF_DEG:g}° off, {len(warm)} states", warm, cold)
