"""A second opinion on a plan that shares no integrator and no geometry with verification.

The motion is that of the scalar twins, with the current, the tugs, the rates and the depth's coefficients.
The rules are checked at samples. The ship's own distance from other ships, the keel clearance, the energy
limit, a user's limits and the paper's polygon are not covered.
"""

import math

import numpy as np
import shapely

from berthing.benchmark import textbook
from berthing.benchmark.ends import broken_ends
from berthing.benchmark.practice import broken_practice
from berthing.kernels.layout import ENERGY
from berthing.plan.plan import Plan
from berthing.scenario.scenario import Scenario
from berthing.simulation.trim import first_sample
from berthing.units import KNOT, Array

# For a ship of 150 m, and Froude-scaled. The step is small since RK4 is first-order at the model's switches.
_LENGTH_M, _STEP_S, _STEPS_A_SAMPLE = 150.0, 0.01, 25
# The rule on the closing speed, for that ship. It is stated again here so as to be checked.
_CONTACT_MPS, _CLOSING_S = 0.1, 140.0
# Points are complex: forward + i·starboard on the ship, and north + i·east on the chart.
_Points = np.ndarray
_CORNERS = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])


def audit(plan: Plan) -> list[str]:
    """The rules that the plan breaks."""
    scenario, schedule = plan.scenario, plan.schedule
    samples = math.ceil(plan.segment_s / (_STEPS_A_SAMPLE * _STEP_S * _froude(scenario)))
    start = first_sample(scenario)
    states = textbook.integrate(
        textbook.figures(scenario),
        start,
        schedule.commands,
        plan.t_f_s,
        plan.segment_s,
        samples * _STEPS_A_SAMPLE,
        _STEPS_A_SAMPLE,
    )
    errors, (low, high) = scenario.end_errors(states[-1]), scenario.limits
    if not np.isfinite(states).all():
        return ["the motion diverges"]
    broken = {
        f"the end errors are {errors}": (np.abs(errors) > scenario.tolerances).any(),
        "an order is past its limit": (
            np.abs(schedule.commands - (low + high) / 2) > (high - low) / 2 * (1 + 1e-9)
        ).any(),
        "the domain leaves the free water": scenario.domain == "exact" and _domain_strays(scenario, states),
        "the hull leaves the free water": _strays(scenario, _on_chart(_hull(scenario), states)).any(),
        "the speed is over its limit": _speeds(scenario, states),
        "the closing speed is over its limit": scenario.alongside and _closes_too_fast(scenario, states),
    }
    t = np.minimum(np.arange(len(states) + 1) / samples * plan.segment_s, plan.t_f_s)
    broken |= broken_practice(plan, start, t, np.vstack([start[:ENERGY], states]))
    broken |= broken_ends(scenario, states)
    return [fault for fault, found in broken.items() if found]


def _froude(scenario: Scenario) -> float:
    return math.sqrt(scenario.ship.length_m / _LENGTH_M)


def _hull(scenario: Scenario) -> _Points:
    return (_CORNERS.real * scenario.ship.outline_length_m + 1j * _CORNERS.imag * scenario.ship.breadth_m) / 2


def _on_chart(body: _Points, states: Array) -> _Points:
    return states[:, 0:1] + 1j * states[:, 1:2] + body * np.exp(1j * states[:, 2:3])


def _from_berth(scenario: Scenario, states: Array) -> Array:
    return np.hypot(*(states[:, :2] - scenario.port.berth.point).T)


def _strays(scenario: Scenario, outlines: _Points) -> np.ndarray:
    """Which outlines meet an obstacle or leave the chart."""
    port, polygons = scenario.port, shapely.polygons(np.stack([outlines.real, outlines.imag], axis=-1))
    land = shapely.from_wkb(port.land.wkb)  # A copy, since a prepared geometry is unsafe for threads.
    shapely.prepare(land)
    strays = shapely.intersects(land, polygons)
    return strays | ~shapely.covers(port.chart.shape, polygons) if port.chart else strays


def _domain_strays(scenario: Scenario, states: Array) -> bool:
    """A coarse polygon round the domain clears most samples, and a fine one decides the rest."""
    near = states[_strays(scenario, _ellipses(scenario, states, 24, 1 / math.cos(math.pi / 24)))]
    return bool(_strays(scenario, _ellipses(scenario, near, 360, 1.0)).any())


def _ellipses(scenario: Scenario, states: Array, corners: int, enlarged: float) -> _Points:
    ship, shape, W = scenario.ship, scenario.problem.domain_shape, scenario.port.passage_width_m
    u, v, L, B = states[:, 3:4], states[:, 4:5], ship.outline_length_m, ship.breadth_m
    grown = np.clip((np.hypot(u, v) / KNOT - shape.slow_kn) / (shape.fast_kn - shape.slow_kn), 0, 1)
    along, abeam = shape.rest_along_L * L, shape.rest_abeam_B * B
    angle = np.linspace(0, math.tau, corners, endpoint=False)
    reach = np.where((np.cos(angle) > 0) == (u >= 0), shape.ahead_W, shape.astern_W) * W
    a, b = along + grown * np.maximum(reach - along, 0), abeam + grown * max(shape.abeam_W * W - abeam, 0)
    if scenario.alongside:
        share = np.minimum(_from_berth(scenario, states)[:, None] / L, 1)
        a, b = L / 2 + share * (a - L / 2), B / 2 + share * (b - B / 2)
    return _on_chart(enlarged * (a * np.cos(angle) + 1j * b * np.sin(angle)), states)


def _speeds(scenario: Scenario, states: Array) -> bool:
    port, knots = scenario.port, np.hypot(states[:, 3], states[:, 4]) / KNOT
    rule, km = port.approach_limit, _from_berth(scenario, states) / 1000
    if rule and (knots > rule.at_berth_kn + rule.gain_kn_per_km * km).any():
        return True
    return any(
        shapely.intersects(zone.shape, shapely.points(states[knots > zone.limit_kn, :2])).any()
        for zone in port.speed_zones
    )


def _closes_too_fast(scenario: Scenario, states: Array) -> bool:
    """Whether a corner within a breadth of the face nears it too fast, within two lengths of the berth."""
    port, B, froude = scenario.port, scenario.ship.breadth_m, _froude(scenario)
    states, hull = states[_from_berth(scenario, states) <= 2 * scenario.ship.length_m], _hull(scenario)
    # Dividing by this leaves the part that points at the quay as the real one.
    to_quay = np.exp(1j * port.berth.heading) * (1j if scenario.side_to == "starboard" else -1j)
    face = B / 2 + (B / 16 if port.fender_m is None else port.fender_m)
    gaps = face - ((_on_chart(hull, states) - complex(*port.berth.point)) / to_quay).real
    psi, u, v, r = states.T[2:, :, None]
    closing = ((u + 1j * v + 1j * r * hull) * np.exp(1j * psi) / to_quay).real
    allowed = (port.contact_mps or _CONTACT_MPS * froude) + gaps.clip(0) / (_CLOSING_S * froude)
    return bool(((gaps <= B) & (closing > allowed)).any())
