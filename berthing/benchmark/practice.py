"""The audit's own reading of the pilots' practice and of tugs' boats. It uses nothing of `conditions`.

Points are complex: forward + i·starboard on the ship, and north + i·east on the chart.
"""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from berthing.benchmark.ends import fender_gaps
from berthing.kernels.layout import SETTINGS
from berthing.physics.actuators.tug import Tug
from berthing.physics.actuators.tunnel import Tunnel
from berthing.physics.controls import Control
from berthing.plan.plan import Plan
from berthing.scenario.actuation import boat_draft
from berthing.scenario.depth.shoals import closed_to
from berthing.scenario.scenario import Scenario
from berthing.units import KNOT, Array

# These are stated again here so as to be checked.
_FULL_SIZE_M = 150.0
_SWING_DEG, _REACH_M = {"push_pull": 30.0, "line": 100.0}, {"push_pull": 50.0, "line": 70.0}
_ROUNDING = 1e-6


def broken_practice(plan: Plan, start: Array, t: Array, states: Array) -> dict[str, bool]:
    """Whether each rule is broken by the states at the times t, which include each segment's beginning."""
    scenario, practice = plan.scenario, plan.scenario.practice
    knot = KNOT * math.sqrt(min(scenario.ship.length_m / _FULL_SIZE_M, 1.0))
    broken = {}
    if table := getattr(practice.speed_kn, scenario.maneuver, None):
        lengths = np.hypot(*(states[:, :2] - scenario.port.berth.point).T) / scenario.ship.length_m
        (x0, y0), (x1, y1) = table[max(len(table) - 2, 0)], table[-1]
        beyond = (lengths - x1).clip(0) * (y1 - y0) / (x1 - x0 or 1.0)
        allowed = knot * (np.interp(lengths, *np.transpose(table)) + beyond)
        broken["the speed is over the table"] = (np.hypot(states[:, 3], states[:, 4]) > allowed).any()
    through = _through_water(scenario, states) / knot
    headway, gaps = through.real, fender_gaps(scenario, states)
    if practice.thrusters_below_kn is not None:
        parts = [part for part in scenario.actuation.mounted if isinstance(part.actuator, Tunnel)]
        tunnels = np.array([part.drive for part in parts], int)
        ordered = _during(plan, t, np.count_nonzero(plan.schedule.commands[:, tunnels], axis=1))
        broken["a thruster is ordered at speed"] = (abs(through[ordered]) > practice.thrusters_below_kn).any()
    for control in scenario.actuation.controls:
        if control.is_rudder and practice.rudder_rate_degps:
            broken[f"{control.key} was replayed with no rate"] = not control.rate
        if control.is_engine:
            broken |= dict(_engine(plan, control, t, headway, gaps))
    for name, tug in scenario.tugs.items():
        if tug.mode:
            broken |= dict(_boat(plan, name, tug, start, t, states, abs(through)))
    return broken


def _orders(plan: Plan, key: str) -> Array:
    """Those that come into force before t_f."""
    return np.array(plan.controls[key][: math.ceil(plan.t_f_s / plan.segment_s)], float)


def _during(plan: Plan, t: Array, marked: np.ndarray) -> np.ndarray:
    """Which times lie in, or at either end of, the marked segments."""
    middles = plan.segment_s * (np.flatnonzero(marked[: math.ceil(plan.t_f_s / plan.segment_s)]) + 0.5)
    return np.abs(t[:, None] - middles).min(axis=1, initial=np.inf) <= plan.segment_s / 2 + _ROUNDING


def _through_water(scenario: Scenario, states: Array) -> np.ndarray:
    """The velocity on the ship. That of the water is its mean along the hull."""
    ahead = np.stack([np.cos(states[:, 2]), np.sin(states[:, 2])], axis=-1)
    stations = math.sqrt(0.15) * scenario.ship.length_m * np.array([-1, 0, 1])
    water = scenario.current.velocity(states[:, :2] + stations[:, None, None] * ahead)
    return states[:, 3:5] @ [1, 1j] - np.array([5, 8, 5]) / 18 @ (water @ [1, 1j]) / (ahead @ [1, 1j])


def _engine(plan: Plan, engine: Control, t: Array, knots: Array, gaps: Array) -> Iterator[tuple[str, bool]]:
    scenario, key, segment_s = plan.scenario, engine.key, plan.segment_s
    practice, orders = scenario.practice, _orders(plan, key)
    if practice.telegraph:
        shares = orders / np.where(orders < 0, engine.low, engine.high)
        on_a_step = np.isclose(shares[:, None], [0, *practice.telegraph], rtol=0, atol=_ROUNDING).any(axis=1)
        yield f"{key} is off the telegraph's steps", not on_a_step.all()
    # What the engine did before the start counts as one more order, which ended `stopped_s` before it.
    start = scenario.start
    past = start.engines.get(key) if start else None
    running = max(scenario.initial_state[3], 0.0)
    before = past.sign if past else np.sign(start.actuators.get(key, running) if start else running)
    signs, begins = np.append(before, np.sign(orders)), segment_s * np.arange(-1.0, len(orders))
    begins[0] -= past.stopped_s if past else 0.0
    signs, begins = signs[signs != 0], begins[signs != 0]
    stops = (np.diff(begins) - segment_s)[np.diff(signs) != 0]
    if practice.max_reversals is not None:
        count = len(stops) + (past.reversals if past else 0)
        yield f"{key} reverses too often", count > practice.max_reversals
    if practice.stop_between_s:
        yield f"{key} stops too briefly in a reversal", (stops < practice.stop_between_s - _ROUNDING).any()
    if practice.astern_below_kn is not None:
        astern = _during(plan, t, orders < 0)
        yield f"{key} is astern with too much headway", bool((knots[astern] > practice.astern_below_kn).any())
    if practice.near_quay_step:
        steps = practice.usual_steps(engine, practice.near_quay_step)
        strong = _during(plan, t, (orders < steps[0] - _ROUNDING) | (orders > steps[-1] + _ROUNDING))
        yield (
            f"{key} is strong at the quay",
            (gaps[strong] < (practice.along_quay_kn or [[1.0]])[-1][0]).any(),
        )
    if (
        practice.end_stopped
        and scenario.inbound
        and not (scenario.wind.speed_mps or scenario.current.top_speed)
    ):
        yield f"{key} runs at the end", bool(orders[-1])


def _boat(
    plan: Plan, name: str, tug: Tug, start: Array, t: Array, states: Array, knots: Array
) -> Iterator[tuple[str, bool]]:
    assert tug.mode
    scenario, key = plan.scenario, f"{name}_deg"
    middle = {"starboard": 90.0, "port": -90.0, None: 0.0 if tug.x_m > 0 else 180.0}[tug.side]
    low, high = tug.sector_deg or (middle - _SWING_DEG[tug.mode], middle + _SWING_DEG[tug.mode])
    half = (high - low) % 360 / 2
    middle, first = low + half, math.degrees(start[SETTINGS + scenario.actuation.keys.index(key)])
    swings = (np.append(first, _orders(plan, key)) - middle + 180) % 360 - 180
    yield f"tug {name} leaves its sector", bool(np.abs(swings).max() > half + _ROUNDING)
    yield f"tug {name} pushes on a line", bool(tug.mode == "line" and _orders(plan, f"{name}_kN").min() < 0)
    # It swings at its rate, or at once, and never across the ship.
    swung, now = np.full(len(t), swings[0]), swings[0]
    for segment, order in enumerate(swings[1:]):
        since = t - segment * plan.segment_s
        most = (tug.rate_degps or 1e9) * np.append(since[since > 0], plan.segment_s)
        reached = now + np.clip(order - now, -most, most)
        swung[since > 0], now = reached[:-1], reached[-1]
    line = (tug.reach_m or _REACH_M[tug.mode]) * np.exp(1j * np.radians(middle + swung))[:, None] * [0, 1]
    ends = states[:, :1] + 1j * states[:, 1:2] + (tug.x_m + 1j * tug.y_m + line) * np.exp(1j * states[:, 2:3])
    if scenario.practice.tugs_below_kn is not None and not (tug.mode == "line" and tug.x_m < 0):
        fast = knots > scenario.practice.tugs_below_kn
        yield (
            f"tug {name} works at speed",
            bool(fast[_during(plan, t, _orders(plan, f"{name}_kN") != 0)].any()),
        )
        ends, t = ends[~fast], t[~fast]
    port = scenario.port
    land = port.land if port.needed_m is None else closed_to(port, boat_draft(scenario.actuation.boats))
    yield f"tug {name} meets land", _meets(land, ends)
    for other in scenario.traffic.ships:
        north, east, psi = (np.interp(t, other.fixes[:, 0], own)[:, None] for own in other.fixes.T[1:])
        hull = shapely.box(-other.length_m / 2, -other.breadth_m / 2, other.length_m / 2, other.breadth_m / 2)
        if _meets(hull, (ends - north - 1j * east) / np.exp(1j * psi)):
            yield f"tug {name} meets another ship", True


def _meets(area: shapely.Geometry, ends: np.ndarray) -> bool:
    area = shapely.from_wkb(area.wkb)  # A copy, since a prepared geometry is unsafe for threads.
    shapely.prepare(area)
    return bool(shapely.intersects(area, shapely.linestrings(np.stack([ends.real, ends.imag], -1))).any())
