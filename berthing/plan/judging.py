"""From controls to a verified plan."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from berthing.errors import InputError
from berthing.plan.plan import Controls, Plan, SearchRecord
from berthing.scenario.scenario import Scenario
from berthing.simulation.objective import Objective, paper_objective, port_waypoints, search_substeps
from berthing.simulation.schedule import CONTROL_KEYS, CONTROL_UNITS, Schedule
from berthing.verification.judge import judge
from berthing.verification.report import Verification

_NO_SEARCH = SearchRecord(optimizer="none", seed=0, evaluations=0, seconds=0.0)


def verify(plan: Plan) -> Verification:
    """Replay a plan's saved controls and judge them afresh, whatever verdict it carries."""
    return judge(plan.scenario, plan.schedule)[0]


def simulate(scenario: Scenario, controls: Mapping[str, Sequence[float]], t_f_s: float) -> Plan:
    """Sail controls of your own, keyed as in `plan.json`, and verify them.

    A control left out stays at zero.
    """
    count = max(map(len, controls.values()), default=0)
    parsed = Controls.parse(
        {key: [0.0] * count for key in CONTROL_KEYS} | {k: list(v) for k, v in controls.items()}, "controls"
    )
    span = count * scenario.problem.segment_s
    if not 0 < t_f_s <= span:
        raise InputError(
            f"t_f_s is {t_f_s:g} but the controls cover 0 to {span:g} s; add segments or change it"
        )
    return _judged(scenario, parsed, t_f_s)


def plan_of(scenario: Scenario, schedule: Schedule) -> Plan:
    """The plan of a schedule, judged on its controls as they will be saved."""
    columns = (schedule.commands * CONTROL_UNITS).T
    # The way through radians must not carry a rudder at its limit past it.
    most = scenario.ship.rudder.max_deg
    columns[0] = np.where(
        np.isclose(np.abs(columns[0]), most, rtol=1e-14), np.sign(columns[0]) * most, columns[0]
    )
    return _judged(
        scenario, Controls.parse(dict(zip(CONTROL_KEYS, columns.tolist(), strict=True))), schedule.t_f
    )


def _judged(scenario: Scenario, controls: Controls, t_f: float) -> Plan:
    schedule = controls.schedule(t_f, scenario.problem.segment_s)
    verification, track = judge(scenario, schedule)
    collision = 0.0
    if not verification.feasible:
        fine = Objective(scenario, search_substeps(scenario, coarseness=0.1))
        collision = float(fine.parts(np.array([t_f], float), schedule.commands[None])[1][0])
    misses = np.linalg.norm(track.states[:, None, :2] - port_waypoints(scenario), axis=-1).min(axis=0)
    J = float(paper_objective(scenario, np.array(t_f), track.samples[-1], np.array(collision), misses))
    return Plan(
        t_f_s=t_f,
        segment_s=schedule.segment_s,
        controls=controls,
        objective=J if math.isfinite(J) else None,
        collision=collision if math.isfinite(collision) else None,
        search=_NO_SEARCH,
        verification=verification,
        scenario=scenario,
    )
