"""Shapes and view boxes that figures, the report and the exports share. Points are (north, east)."""

import math

import numpy as np
import shapely

from berthing.plan.plan import Plan
from berthing.scenario.domain import place
from berthing.scenario.ship import Ship
from berthing.scenario.traffic import OtherShip
from berthing.units import Array

# A pointed bow shows which way a ship lies. It stays inside the L × B rectangle that is verified.
_HALF_HULL = np.array([[0.5, 0.0], [0.42, 0.3], [0.28, 0.5], [-0.44, 0.5], [-0.5, 0.33]])
_HULL = np.vstack([_HALF_HULL, _HALF_HULL[:0:-1] * [1, -1]])


def hull_outlines(ship: Ship | OtherShip, poses: Array) -> Array:
    return place(_HULL * [ship.length_m, ship.breadth_m], poses)


def round_times(first: float, last: float, about: int) -> tuple[Array, float]:
    """About so many times at a round interval, with both ends, and that interval."""
    rough = (last - first) / about
    decade = 10.0 ** math.floor(math.log10(rough))
    step = decade * min((1, 2, 3, 5, 6, 10), key=lambda factor: abs(math.log(factor * decade / rough)))
    inner = np.arange(math.ceil(first / step + 0.3), math.floor(last / step - 0.3) + 1) * step
    return np.concatenate([[first], inner, [last]]), step


def view_box(points: Array, border: float) -> shapely.Polygon:
    """A box round the points that is neither a sliver nor much taller than wide."""
    points = points.reshape(-1, 2)
    middle, size = (points.max(axis=0) + points.min(axis=0)) / 2, np.ptp(points, axis=0) + 2 * border
    size = np.maximum(size, [0.45 * size[1], 0.9 * size[0]])
    return shapely.box(*(middle - size / 2), *(middle + size / 2))


def plan_view(plan: Plan) -> shapely.Polygon:
    """A box round all that the domain sweeps, and the goal."""
    scenario, states = plan.scenario, plan.track.states
    swept = scenario.ship_domain.outline(states[:: max(len(states) // 40, 1)]).reshape(-1, 2)
    return view_box(np.vstack([swept, scenario.goal[:2]]), 1.2 * scenario.ship.length_m)


def rings_in(area: shapely.Geometry, view: shapely.Polygon) -> list[Array]:
    """The rings of an area near a view, wound so that holes stay empty when filled."""
    near = area & view.buffer(0.05 * view.length, join_style="mitre")
    polygons = [part for part in shapely.get_parts(near) if part.area > 0]
    return (
        [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.orient_polygons(polygons))]
        if polygons
        else []
    )
