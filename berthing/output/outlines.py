"""Shapes and view boxes that figures, the report and the exports share. Points are (north, east)."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from berthing.plan.plan import Plan
from berthing.scenario.clearance import no_go, shapes, signed_gap
from berthing.scenario.domain import Domain, place
from berthing.scenario.ship import Ship
from berthing.scenario.traffic import OtherShip
from berthing.units import Array, metres

# A pointed bow shows which way a ship lies. It stays inside the L × B rectangle that is verified.
_HALF_HULL = np.array([[0.5, 0.0], [0.42, 0.3], [0.28, 0.5], [-0.44, 0.5], [-0.5, 0.33]])
_HULL = np.vstack([_HALF_HULL, _HALF_HULL[:0:-1] * [1, -1]])


class NearestApproach(NamedTuple):
    """When the hull or the domain comes nearest an obstacle, its outline then, and the obstacle's point."""

    name: str
    label: str
    t: float
    outline: Array
    point: Array


def hull_shape(length_m: float, breadth_m: float) -> Array:
    return _HULL * [length_m, breadth_m]


def hull_outlines(ship: Ship | OtherShip, poses: Array) -> Array:
    length = ship.outline_length_m if isinstance(ship, Ship) else ship.length_m
    return place(hull_shape(length, ship.breadth_m), poses)


def round_number(rough: float, factors: tuple[int, ...] = (1, 2, 3, 5, 10)) -> float:
    """The nearest product of one of the factors and a power of ten."""
    decade = 10.0 ** math.floor(math.log10(rough))
    return decade * min(factors, key=lambda factor: abs(math.log(factor * decade / rough)))


def round_times(first: float, last: float, about: int) -> tuple[Array, float]:
    """About so many times at a round interval, with both ends, and that interval."""
    step = round_number((last - first) / about, (1, 2, 3, 5, 6, 10))
    inner = np.arange(math.ceil(first / step + 0.3), math.floor(last / step - 0.3) + 1) * step
    return np.concatenate([[first], inner, [last]]), step


def view_box(points: Array, border: float, tall: float = 0.45, wide: float = 0.9) -> shapely.Polygon:
    """A box round the points, at least `tall` times as tall as wide and `wide` times as wide as tall."""
    points = points.reshape(-1, 2)
    middle, size = (points.max(axis=0) + points.min(axis=0)) / 2, np.ptp(points, axis=0) + 2 * border
    size = np.maximum(size, [tall * size[1], wide * size[0]])
    return shapely.box(*(middle - size / 2), *(middle + size / 2))


def plan_view(plan: Plan) -> shapely.Polygon:
    """A box round all that the domain sweeps, and the goal."""
    scenario, states = plan.scenario, plan.track.states
    swept = scenario.ship_domain.outline(states[:: max(len(states) // 40, 1)]).reshape(-1, 2)
    return view_box(np.vstack([swept, scenario.goal[:2]]), 1.2 * scenario.ship.length_m)


def clipped(shapes: shapely.Geometry | list[shapely.Geometry], view: shapely.Polygon) -> shapely.Geometry:
    """The parts of shapes in a view and a little beyond it, so that no cut edge shows."""
    parts = shapely.get_parts(shapely.get_parts(np.array(shapes, object).ravel()))
    frame = view.buffer(0.01 * view.length, join_style="mitre")
    near = parts[shapely.intersects(shapely.envelope(parts), frame)]
    cut = ~shapely.contains(frame, shapely.envelope(near))
    near[cut] = shapely.intersection(near[cut], frame)
    return shapely.GeometryCollection([*shapely.get_parts(near[~shapely.is_empty(near)])])


def rings_in(area: shapely.Geometry) -> list[Array]:
    """The rings of an area, wound so that holes stay empty when filled, and overlaps do not."""
    parts = shapely.get_parts(area)
    rings = shapely.get_rings(shapely.orient_polygons(parts[shapely.area(parts) > 0]))
    return np.split(shapely.get_coordinates(rings), np.cumsum(shapely.get_num_points(rings)))[:-1]


def nearest_approaches(plan: Plan) -> list[NearestApproach]:
    """The least clearance of the domain, where that is more than the hull, and of the hull."""
    scenario, verification = plan.scenario, plan.verification
    found = []
    for name, domain, clearance in (
        ("domain", scenario.ship_domain, scenario.domain != "hull" and verification.domain_clearance),
        ("hull", scenario.hull, verification.hull_clearance),
    ):
        if clearance:
            t = clearance.t_s
            label = f"least {name} clearance, {metres(clearance.min_m)} at {t:.0f} s"
            outline = domain.outline(plan.track.states_at(np.array(t)))
            point = np.array(clearance.obstacle_m or _nearest_point(plan, domain, t))
            found.append(NearestApproach(name, label, t, outline, point))
    return found


def _nearest_point(plan: Plan, domain: Domain, t: float) -> Array:
    """For plans of format 1, which hold only where the midship is."""
    outline = shapes(domain, plan.track.states_at(np.array([t])))[0]
    others = [
        shapely.Polygon(place(other.corners, other.poses(np.array(t))))
        for other in plan.scenario.traffic.ships
    ]
    obstacles = [one for one in (no_go(plan.scenario.port), *others) if not one.is_empty]
    measured = (signed_gap(one, outline) for one in obstacles)
    return min(measured, key=lambda pair: pair[0], default=(0.0, np.full(2, np.nan)))[1]


def fender_strip(plan: Plan) -> Array | None:
    """The corners of the space between the quay's face and the hull at its berth, where there is a face."""
    scenario = plan.scenario
    if not (face := scenario.face):
        return None
    corners = scenario.hull.outline(scenario.at_berth)
    gaps = corners @ face.normal - face.offset
    side = np.argsort(gaps)[:2]
    return np.vstack([corners[side], (corners[side] - gaps[side, None] * face.normal)[::-1]])
