"""Why depths or a chart stop a ship: which shoal or object, where, and the tide that would clear it."""

import bisect
import math
from functools import cache, lru_cache

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.scenario.alongside import Side, berth_alongside, fender
from berthing.scenario.clearance import no_go
from berthing.scenario.depth.layers import prepared
from berthing.scenario.depth.needs import HIGHEST_TIDE_M, DepthKeys
from berthing.scenario.domain import hull_corners, place
from berthing.scenario.nautical import UNSAFE, Charted, Needs
from berthing.scenario.port import Port
from berthing.scenario.ship import Ship
from berthing.units import Array, metres

# A hull this many ship lengths beyond its fenders is at the quay, unless a chart's thinning asks for more.
_AT_QUAY_L = 0.003
_BOATS_REACH_M = 600.0


class ShoalError(InputError):
    """What stops a ship, with the tide that would clear it if any would."""

    def __init__(self, words: str, tide_m: float | None = None) -> None:
        super().__init__(words)
        self.tide_m = tide_m

    def after(self, words: str) -> "ShoalError":
        return ShoalError(f"{words} {self}", self.tide_m)


def outgrown(port: Port, ship: Ship) -> list[str]:
    """A ship or tide changed after the depths were read may need more than their safe water gives."""
    if port.needed_m is None:
        return []
    taller = port.nautical and (ship.air_draft_m or 0) > (port.nautical.needs.air_draft_m or 0)
    if DepthKeys.of(vars(port)).needed_m(ship.draft_m) <= port.needed_m + 1e-9 and not taller:
        return []
    return [
        "port: its safe water was drawn for a ship that needs less depth or headroom; build the scenario"
        " again with this ship and tide, so that its depths are read again"
    ]


def in_the_way(port: Port, outline: shapely.Geometry) -> ShoalError | None:
    """The hardest thing to clear in an outline or at a point. None unless a depth or a chart is at fault."""
    if port.needed_m is None or not port.land.intersects(outline):
        return None
    overlap = (outline if outline.area else outline.buffer(0.01)) & _obstacles(port, unsafe=True)
    overlap -= _obstacles(port, unsafe=False)
    if not overlap.area:
        return None
    there = [thing for thing in _objects(port) if len(_footprints(port, [thing], overlap))]
    if shoal := port.shoal_in(overlap):
        there.append(shoal)
    if there:
        return _account(port, min(there, key=Charted.rank), overlap)
    chart = port.nautical
    return _account(port, chart.nearest(overlap, chart.stopping()) if chart else None, overlap)


def no_quay(port: Port, ship: Ship, refusal: InputError) -> InputError:
    """The shoal to blame where the edge of safe water gave no face to lie against, or else that refusal."""
    if port.needed_m is None:
        return refusal
    spot = shapely.Point(port.berth.point)
    try:
        berth, _ = berth_alongside(port, ship, _shore(port, spot.buffer(3 * ship.length_m)))
    except InputError:
        shoal = port.shoal_in(spot.buffer(ship.breadth_m))
        return _account(port, shoal, spot).after(f"{refusal}. Beside it is") if shoal else refusal
    hull = shapely.Polygon(place(hull_corners(ship), np.array([*berth.point, berth.heading])))
    # A shoal just outside the hull may also have spoiled the face. The quay itself was thinned.
    around = hull.buffer(ship.breadth_m)
    afloat = around - _shore(port, around).buffer(_AT_QUAY_L * ship.length_m)
    cause = in_the_way(port, hull & afloat) or in_the_way(port, afloat)
    return (
        cause.after("port.berth has too little safe water alongside its quay: there is") if cause else refusal
    )


def short_of_quay(port: Port, ship: Ship, side: Side) -> tuple[float, ShoalError] | None:
    """How far from the quay a shoal or danger keeps a ship that lies alongside, and what it is.

    Coming alongside goes by the edge of safe water, which need not be a quay.
    """
    if port.needed_m is None or not (port.nautical or _obstacles(port, unsafe=False)):
        return None
    L, B = ship.outline_length_m, ship.breadth_m
    slack = port.nautical.thinning_m if port.nautical else _AT_QUAY_L * L
    touching = fender(port, ship) + slack

    def abeam(end: float, reach: float) -> shapely.Polygon:
        body = np.array([[0, B / 2], [end, B / 2], [end, B / 2 + reach], [0, B / 2 + reach]])
        berth = np.array([*port.berth.point, port.berth.heading])
        return shapely.Polygon(place(body * [1, -1 if side == "port" else 1], berth))

    found = []
    # One half of the ship may be at the quay while a shoal holds the other off.
    for end in (L / 2, -L / 2):
        gap = float(np.fmin(_shore(port, abeam(end, 2 * L)).distance(abeam(end, 0.01)), 2 * L))
        held_off = gap > touching and port.land.intersects(abeam(end, touching))
        # The strip stops short of the quay, which no tide clears.
        if held_off and (cause := in_the_way(port, abeam(end, gap - slack / 2))):
            found.append((gap, cause))
    return max(found, key=lambda one: one[0], default=None)


def _obstacles(port: Port, unsafe: bool) -> shapely.Geometry:
    """Those that stand for all but safe water, or the others."""
    return shapely.union_all([one.shape for one in port.obstacles if (one.name == UNSAFE) == unsafe])


def _objects(port: Port, needs: Needs | None = None) -> list[Charted]:
    """What on the chart stops a ship, other than the depth of the bed."""
    return [one for one in port.nautical.stopping(needs) if one.kind != "depth"] if port.nautical else []


def _footprints(port: Port, things: list[Charted], near: shapely.Geometry) -> np.ndarray:
    """The areas that charted objects take up, for those of their parts that reach into a place."""
    if not (chart := port.nautical):
        return np.empty(0, object)
    parts = shapely.get_parts(np.array([thing.shape for thing in things], object))
    reach = np.array([chart.point_width_m, chart.line_width_m, 0.0])[shapely.get_dimensions(parts)] / 2
    met = shapely.dwithin(prepared(near), parts, reach)
    parts, reach = parts[met], reach[met]
    parts[reach > 0] = shapely.buffer(parts[reach > 0], reach[reach > 0], quad_segs=4)
    return parts


def _shore(port: Port, within: shapely.Geometry) -> shapely.Geometry:
    """What a ship could lie against."""
    built = port.nautical.of_kind("land", "structure") if port.nautical else []
    solid = [*_footprints(port, built, within), _obstacles(port, unsafe=False)]
    return shapely.union_all(shapely.intersection(solid, within))


def _account(port: Port, thing: Charted | None, near: shapely.Geometry) -> ShoalError:
    spot = shapely.shortest_line(thing.shape, near) if thing else near.representative_point()
    where = port.position(shapely.get_coordinates(spot)[0])
    if thing is None:
        return ShoalError(f"{port.unknown_water} at {where}")
    if thing.kind == "overhead" and port.nautical:
        height = port.nautical.needs.air_draft_m
        return ShoalError(f"{thing.name} at {where}, against an air draught of {height:g} m")
    if thing.depth_m is None or port.needed_m is None:
        return ShoalError(f"{thing.name} at {where}, which no tide clears")
    tide = math.ceil(10 * (port.tide_m + port.needed_m - thing.depth_m) - 1e-6) / 10
    return ShoalError(
        f"{thing.name} at {where}, where the ship needs a charted {port.needed_m:.2f} m at a tide of"
        f" {port.tide_m:g} m; port.tide_m={tide:g} would clear it",
        tide,
    )


def _water(port: Port, needs: Needs, window: shapely.Geometry) -> shapely.Geometry:
    """About the safe water of a vessel that needs less than the ship, before other files' obstacles."""
    assert port.seabed
    if port.nautical or (port.depths and port.depths.surveys):
        deep = port.seabed.deep(needs.depth_m, window)
    else:
        deep = window - port.seabed.shallower(needs.depth_m)
    bands = port.nautical.of_kind("depth") if port.nautical else []
    blocks = [*_objects(port, needs), *(band for band in bands if band.depth_m is None)]
    return deep - shapely.union_all(_footprints(port, blocks, deep))


def _window(port: Port) -> shapely.Geometry:
    if port.chart:
        return port.chart.shape
    ends = shapely.multipoints([port.entrance.point, port.berth.point])
    around = (port.land | ends).envelope
    return around.buffer(around.length, join_style="mitre")


@lru_cache(maxsize=4)
def closed_to(port: Port, draft_m: float, air_draft_m: float | None = None) -> shapely.Geometry:
    """Where a vessel of this draught cannot go at the port's tide.

    It is `no_go` where no depths are known, and far from the line between the berth and the entrance.
    """
    if port.needed_m is None or port.seabed is None or draft_m - port.tide_m >= port.needed_m:
        return no_go(port)
    ends = shapely.LineString([port.entrance.point, port.berth.point])
    window = _window(port) & ends.buffer(max(ends.length / 2, _BOATS_REACH_M), quad_segs=2)
    water = _water(port, Needs(depth_m=draft_m - port.tide_m, air_draft_m=air_draft_m), window)
    return (no_go(port) - water) | _obstacles(port, unsafe=False)


def bar(port: Port, half_width: float) -> InputError | None:
    """The refusal of a way from the entrance to the berth that depths or a chart close, or else None.

    The controlling depth is found by bisection over tides in tenths of a metre.
    """
    if port.needed_m is None or port.seabed is None:
        return None
    ends, window = shapely.points([port.entrance.point, port.berth.point]), _window(port)
    height = port.nautical.needs.air_draft_m if port.nautical else None
    tides = [port.tide_m, *np.arange(math.floor(10 * port.tide_m + 1e-6) + 1, 10 * HIGHEST_TIDE_M + 1) / 10]
    levels = [Needs(depth_m=port.needed_m + port.tide_m - tide, air_draft_m=height) for tide in tides]
    levels.append(levels[-1].replace(air_draft_m=None))
    safe = window - _obstacles(port, unsafe=True)
    others = shapely.Polygon() if port.nautical else _obstacles(port, unsafe=False)

    @cache
    def water(level: int) -> shapely.Geometry:
        return (_water(port, levels[level], window) | safe if level else safe) - others

    @cache
    def pools(level: int) -> list[shapely.Polygon | None]:
        return _pools(water(level), ends, half_width)

    def joined(level: int) -> bool:
        return _joined(*pools(level))

    level = 0 if joined(0) else bisect.bisect_left(range(len(levels)), True, key=joined)
    outer, inner = pools(level - 1) if level else (None, None)
    if outer is None or inner is None:
        return None
    closed = f"port: no safe water {metres(2 * half_width)} wide joins the entrance to the berth."
    gap, chart = _gap(outer, inner, water(min(level, len(levels) - 1))), port.nautical
    if level == len(levels) and chart:
        thing = chart.nearest(gap, chart.stopping(levels[-1]), within=2 * half_width)
        return InputError(
            f"{closed} The way is too narrow at {_account(port, thing, gap)}; use a smaller ship,"
            " domain=hull or another berth, or widen port.chart if there is a way round"
        )
    if level == len(levels):
        if not _joined(*_pools(window - others, ends, half_width)):
            return None
        return InputError(
            f"{closed} The way is closed by {_account(port, None, gap)}; survey it, declare its depth in"
            " port.depth_zones, or let gap_m beside the survey's file bridge it"
        )
    gained = (water(level) - water(level - 1)).buffer(-0.01)
    spot = shapely.get_point(shapely.shortest_line(gained, gap), 0) or gap
    cleared = [
        thing for thing in _objects(port, levels[level - 1]) if thing not in _objects(port, levels[level])
    ]
    thing = (chart and chart.nearest(spot, cleared)) or port.shoal_in(spot.buffer(0.001))
    if thing and thing.kind == "depth":
        thing = thing.replace(depth_m=levels[level].depth_m)
    return _account(port, thing, spot).after(f"{closed} The way is barred by")


def _joined(outer: shapely.Polygon | None, inner: shapely.Polygon | None) -> bool:
    return outer is inner is not None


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
