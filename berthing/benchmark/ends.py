"""The audit's own reading of the fenders, the clearance and the gate. Points on the chart are complex."""

import math

import numpy as np
import shapely

from berthing.scenario.clearance import shapes
from berthing.scenario.scenario import Scenario
from berthing.units import KNOT, Array


def broken_ends(scenario: Scenario, states: Array) -> dict[str, bool]:
    port, practice, B = scenario.port, scenario.practice, scenario.ship.breadth_m
    hulls, broken = shapes(scenario.hull, states), {}
    velocities = states[:, 3:5] @ [1, 1j] * np.exp(1j * states[:, 2])
    if scenario.alongside and scenario.problem.solid_fenders:
        broken["the hull is in the fenders"] = _nearer(
            scenario, hulls, port.land & _behind(scenario, 0), _fender(scenario) / 2
        )
    if wanted := max((practice.clearance_B or 0.0) * B, port.min_clearance_m or 0.0):
        own = _behind(scenario, 0.15 * B) if scenario.alongside else shapely.Polygon()
        broken["the hull lacks its clearance"] = any(
            _nearer(scenario, hulls, one.shape - own, wanted) for one in port.obstacles
        )
    if scenario.alongside and practice.along_quay_kn:
        gaps, knots = np.transpose(practice.along_quay_kn)
        allowed = np.interp(
            fender_gaps(scenario, states), gaps, knots, right=np.inf
        ) * scenario.practice_speed(1.0)
        broken["it is too fast along the quay"] = (
            np.abs((velocities / np.exp(1j * port.berth.heading)).real) > allowed
        ).any()
    if scenario.ends_at_gate:
        outward = -np.exp(1j * port.entrance.heading)
        end, velocity = complex(*(states[-1, :2] - port.entrance.point)) / outward, velocities[-1] / outward
        steady = (
            abs(np.angle(velocity)) <= math.radians(5)
            and abs(velocity) >= scenario.problem.exit_speed_kn * KNOT
        )
        broken["it misses the gate"] = not (end.real >= 0 and abs(end.imag) <= B / 2 and steady)
    return broken


def fender_gaps(scenario: Scenario, states: Array) -> Array:
    """In breadths, to those of the berth's own face."""
    if not scenario.alongside:
        return np.full(len(states), np.inf)
    return (
        shapely.distance(shapes(scenario.hull, states), _behind(scenario, _fender(scenario), 0.0))
        / scenario.ship.breadth_m
    )


def _fender(scenario: Scenario) -> float:
    return scenario.ship.breadth_m / 16 if scenario.port.fender_m is None else scenario.port.fender_m


def _behind(scenario: Scenario, proud: float, depth: float = 1e3) -> shapely.Polygon:
    """Abreast of the berth's own face, from `depth` behind it to `proud` before it."""
    berth, half = scenario.port.berth, 0.6 * scenario.ship.outline_length_m
    face, side = (
        scenario.ship.breadth_m / 2 + _fender(scenario),
        1j if scenario.side_to == "starboard" else -1j,
    )
    aboard = half * np.array([1, 1, -1, -1]) + side * (face + np.array([-proud, depth, depth, -proud]))
    corners = complex(*berth.point) + aboard * np.exp(1j * berth.heading)
    return shapely.Polygon(np.c_[corners.real, corners.imag])


def _nearer(scenario: Scenario, hulls: np.ndarray, shape: shapely.Geometry, wanted: float) -> bool:
    """Than is wanted, or than nine tenths of what the hull has at the start or at its berth."""
    given = shape.distance(shapes(scenario.hull, np.array([scenario.initial_state, scenario.at_berth]))).min()
    shapely.prepare(shape)
    return bool(shapely.dwithin(shape, hulls, 0.999 * (wanted if given >= wanted else 0.9 * given)).any())
