"""How far the hull keeps off each stretch of the shore: half a fender at the berth, or else its clearance."""

from typing import NamedTuple

import numpy as np
import shapely

from berthing.scenario.alongside import RANGE_L, fender
from berthing.scenario.clearance import name_at, shapes
from berthing.scenario.domain import place
from berthing.scenario.fenders import own_face
from berthing.scenario.scenario import Scenario
from berthing.scenario.traffic import OtherShip
from berthing.units import metres

# Where the hull has less than its clearance at rest or at the start, it keeps this share of what it has.
_KEPT = 0.9


class StandOff(NamedTuple):
    """Lines of the shore, and the metres that the hull keeps off them. A `warning` says why that is less."""

    shore: shapely.Geometry
    least_m: float
    is_face: bool = False
    warning: str | None = None


def fender_gap(scenario: Scenario) -> float:
    solid = scenario.alongside and scenario.problem.solid_fenders
    return solid * fender(scenario.port, scenario.ship) / 2


def clearance(scenario: Scenario) -> float:
    """From all but the berth's own face. It is never less than from that, since a quay runs on."""
    breadths, stated = scenario.practice.clearance_B or 0.0, scenario.port.min_clearance_m or 0.0
    return max(breadths * scenario.ship.breadth_m, stated, fender_gap(scenario))


def stand_offs(scenario: Scenario) -> list[StandOff]:
    """A chart's land and shoals are one obstacle, so only the stretch near the ship is ever given less."""
    port, ship, usual = scenario.port, scenario.ship, clearance(scenario)
    outlines = [obstacle.shape for obstacle in port.obstacles] + ([port.chart.shape] if port.chart else [])
    shores, found = shapely.boundary(np.array(outlines, object)), []
    hulls = _end_hulls(scenario)
    if face := scenario.face:
        # What lies behind the face, such as a pier's other side, can be no nearer than the face.
        strip = own_face(port, ship, face, behind=usual)
        own = shapely.union_all(shapely.intersection(shores[met := shapely.intersects(shores, strip)], strip))
        shores[met] = shapely.difference(shores[met], strip)
        if (gap := fender_gap(scenario)) and own.length:
            found.append(_reduced(scenario, StandOff(own, gap, is_face=True), hulls))
    for hull in hulls.values():
        for i in np.flatnonzero(shapely.dwithin(shores, hull, usual)):
            around = hull.centroid.buffer(RANGE_L * ship.length_m + usual)
            for stretch in shapely.get_parts(shapely.line_merge(shores[i] & around)):
                if stretch.dwithin(hull, usual):
                    found.append(_reduced(scenario, StandOff(stretch, usual), hulls))
                    shores[i] -= stretch.buffer(1e-6 * ship.length_m)
    lines = [line for line in shapely.get_parts(shores) if line.length]
    return found + [StandOff(shapely.MultiLineString(lines), usual)] * bool(lines)


def _end_hulls(scenario: Scenario) -> dict[str, shapely.Geometry]:
    ends = {"at the start": scenario.initial_state} | (
        {"at its berth": scenario.at_berth} if scenario.inbound else {}
    )
    return {when: shapes(scenario.hull, state) for when, state in ends.items()}


def _reduced(scenario: Scenario, usual: StandOff, hulls: dict[str, shapely.Geometry]) -> StandOff:
    when, hull = min(hulls.items(), key=lambda item: item[1].distance(usual.shore))
    if (gap := hull.distance(usual.shore)) >= usual.least_m:
        return usual
    point = shapely.get_coordinates(shapely.shortest_line(usual.shore, hull))[0]
    warning = _warning(when, gap, name_at(scenario.port, point), usual.least_m)
    return usual._replace(least_m=_KEPT * gap, warning=warning)


def off_ship(scenario: Scenario, other: OtherShip) -> tuple[float, str | None]:
    """The metres that the hull keeps off another ship, and the warning if that is less than its clearance."""
    usual, poses = clearance(scenario), other.poses(np.array([0.0, other.fixes[-1, 0]]))
    ends = zip(_end_hulls(scenario).items(), shapely.polygons(place(other.corners, poses)), strict=False)
    gap, when = min((hull.distance(outline), when) for (when, hull), outline in ends)
    return (usual, None) if gap >= usual else (_KEPT * gap, _warning(when, gap, other.name, usual))


def _warning(when: str, gap: float, name: str, usual: float) -> str:
    return (
        f"{when} the hull lies only {metres(gap)} from {name}, so there it keeps {metres(_KEPT * gap)} in"
        f" place of its clearance of {metres(usual)}"
    )
