"""Why a nautical chart stops a ship: which shoal or object, where, and the tide that would clear it."""

import bisect
import math
from functools import cache

import numpy as np
import shapely

from berthing.scenario.alongside import Side, fender
from berthing.scenario.domain import place
from berthing.scenario.nautical import UNSAFE, Charted, NauticalChart
from berthing.scenario.port import Port, keel_clearance
from berthing.scenario.ship import Ship
from berthing.units import Array, metres


def outgrown(port: Port, ship: Ship) -> list[str]:
    """A ship or tide changed after the chart was read may need more than its safe water gives."""
    if port.nautical is None:
        return []
    drawn, height = port.nautical.needs, ship.air_draft_m
    depth = ship.draft_m + keel_clearance(ship.draft_m, port.keel_clearance_m) - port.tide_m
    if depth <= drawn.depth_m + 1e-9 and (height or 0) <= (drawn.air_draft_m or 0):
        return []
    return [
        "port: its safe water was drawn for a ship that needs less depth or headroom; build the scenario"
        " again with this ship and tide, so that the chart is read again"
    ]


def in_the_way(port: Port, outline: shapely.Geometry) -> str | None:
    """The hardest thing to clear in an outline or at a point. None unless the chart is at fault."""
    chart = port.nautical
    if chart is None or (overlap := outline & _unsafe(port)).is_empty:
        return None
    stopping = chart.stopping()
    there = [thing for thing in stopping if chart.footprint(thing).intersects(overlap)]
    thing = min(there, key=Charted.rank) if there else chart.nearest(overlap, stopping)
    return _account(port, chart, thing, overlap)


def shoal_beside(port: Port, ship: Ship) -> str | None:
    """The shallow water nearest a berth, if there is any within a breadth of it."""
    chart, spot = port.nautical, shapely.Point(port.berth.point)
    if chart is None:
        return None
    shoals = [
        one for one in chart.stopping() if one.kind == "depth" and one.shape.dwithin(spot, ship.breadth_m)
    ]
    thing = chart.nearest(spot, shoals, within=ship.breadth_m)
    return _account(port, chart, thing, spot) if thing else None


def short_of_quay(port: Port, ship: Ship, side: Side) -> tuple[float, str] | None:
    """How far from the quay a shoal or danger keeps a ship that lies alongside, and what it is.

    Coming alongside goes by the edge of safe water, which need not be a quay.
    """
    chart = port.nautical
    if chart is None:
        return None
    L, B, touching = ship.length_m, ship.breadth_m, fender(port, ship) + chart.thinning_m

    def abeam(end: float, reach: float) -> shapely.Polygon:
        body = np.array([[0, B / 2], [end, B / 2], [end, B / 2 + reach], [0, B / 2 + reach]])
        berth = np.array([*port.berth.point, port.berth.heading])
        return shapely.Polygon(place(body * [1, -1 if side == "port" else 1], berth))

    solid = [chart.footprint(thing) for thing in chart.of_kind("land", "structure")]
    solid += [obstacle.shape for obstacle in port.obstacles if obstacle.name != UNSAFE]
    found = []
    # One half of the ship may be at the quay while a shoal holds the other off.
    for end in (L / 2, -L / 2):
        quays = shapely.intersection(solid, abeam(end, 2 * L))
        gap = float(np.fmin.reduce(shapely.distance(quays, abeam(end, 0.01)), initial=2 * L))
        held_off = gap > touching and port.land.intersects(abeam(end, touching))
        # The strip stops short of the quay, which no tide clears.
        if held_off and (cause := in_the_way(port, abeam(end, gap - chart.thinning_m / 2))):
            found.append((gap, cause))
    return max(found, default=None)


def _unsafe(port: Port) -> shapely.Geometry:
    return shapely.union_all([obstacle.shape for obstacle in port.obstacles if obstacle.name == UNSAFE])


def _account(port: Port, chart: NauticalChart, thing: Charted | None, near: shapely.Geometry) -> str:
    spot = shapely.shortest_line(thing.shape, near) if thing else near.representative_point()
    where = port.position(shapely.get_coordinates(spot)[0])
    if thing is None:
        return f"uncharted water at {where}"
    if thing.kind == "overhead":
        return f"{thing.name} at {where}, against an air draught of {chart.needs.air_draft_m:g} m"
    if thing.depth_m is None:
        return f"{thing.name} at {where}, which no tide clears"
    tide = math.ceil(10 * (port.tide_m + chart.needs.depth_m - thing.depth_m) - 1e-6) / 10
    return (
        f"{thing.name} at {where}, where the ship needs a charted {chart.needs.depth_m:.2f} m at a tide of"
        f" {port.tide_m:g} m; port.tide_m={tide:g} would clear it"
    )


def bar(port: Port, half_width: float) -> str | None:
    """The refusal of a way from the entrance to the berth that the chart closes, or None if it does not.

    The controlling depth is found by bisection over the depths that the chart gives.
    """
    chart = port.nautical
    if chart is None or port.chart is None:
        return None
    ends = shapely.points([port.entrance.point, port.berth.point])
    safe, stopping = port.chart.shape - _unsafe(port), chart.stopping()
    depths = sorted({thing.depth_m for thing in stopping if thing.depth_m is not None}, reverse=True)
    levels = [chart.needs, *(chart.needs.replace(depth_m=depth) for depth in depths)]
    levels.append(levels[-1].replace(air_draft_m=None))

    footprint = cache(chart.footprint)

    @cache
    def water(level: int) -> shapely.Geometry:
        """About the safe water of a ship that needs less."""
        if not level:
            return safe
        blocking = chart.stopping(levels[level])
        deep = shapely.union_all([area.shape for area in chart.of_kind("depth") if area not in blocking])
        # Growing closes the cracks that thinning opened, and what blocks takes back the rest.
        grown = deep.buffer(chart.thinning_m, join_style="bevel")
        return (grown - shapely.union_all(list(map(footprint, blocking)))) | safe

    @cache
    def pools(level: int) -> list[shapely.Polygon | None]:
        return _pools(water(level), ends, half_width)

    def joined(level: int) -> bool:
        return pools(level)[0] is pools(level)[1] is not None

    level = bisect.bisect_left(range(len(levels)), True, key=joined)
    outer, inner = pools(level - 1) if level else (None, None)
    if outer is None or inner is None:
        return None
    closed = f"port: no safe water {metres(2 * half_width)} wide joins the entrance to the berth."
    if level == len(levels):
        gap = _gap(outer, inner, water(level - 1))
        thing = chart.nearest(gap, chart.stopping(levels[-1]), within=2 * half_width)
        return (
            f"{closed} The way is too narrow at {_account(port, chart, thing, gap)}; use a smaller ship,"
            " domain=hull or another berth, or widen port.chart if there is a way round"
        )
    gap, left = _gap(outer, inner, water(level)), chart.stopping(levels[level])
    cleared = [thing for thing in chart.stopping(levels[level - 1]) if thing not in left]
    thing = min(cleared, key=lambda thing: thing.shape.distance(gap))
    return f"{closed} The way is barred by {_account(port, chart, thing, gap)}"


def _pools(water: shapely.Geometry, ends: np.ndarray, half_width: float) -> list[shapely.Polygon | None]:
    """For each end, the water in which the midship can move from there with `half_width` clear."""
    pools = shapely.get_parts(water.simplify(0.01 * half_width).buffer(-half_width, quad_segs=4))
    return [next(iter(pools[np.argsort(shapely.distance(pools, end))]), None) for end in ends]


def _gap(first: shapely.Polygon, second: shapely.Polygon, water: shapely.Geometry) -> shapely.Point:
    """The middle of the shortest crossing between two pools, by water if there is such a crossing."""
    shore: Array = shapely.get_coordinates(first.exterior.segmentize(first.length / 500))
    crossings = np.append(
        shapely.shortest_line(second, shapely.points(shore)), shapely.shortest_line(first, second)
    )
    shapely.prepare(water)
    best = np.lexsort((shapely.length(crossings), ~shapely.covers(water, crossings)))[0]
    return crossings[best].centroid
