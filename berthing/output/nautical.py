"""A nautical chart as coloured layers, which the figures and the report both draw."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
import shapely

from berthing.output.outlines import clipped
from berthing.scenario.depth.layers import SOURCES, DepthSource
from berthing.scenario.frame import Origin
from berthing.scenario.nautical import UNSAFE, Charted, NauticalChart
from berthing.scenario.port import Port
from berthing.units import Array

Symbol = Literal["area", "line", "dashes", "dot", "cross", "diamond"]

# As on an electronic chart by day: the shallower the bluer, green where it dries, and magenta for dangers.
SAFE, DRIES, NO_DEPTH, _BLUES = "#FFFFFF", "#A9C8A0", "#D0D0D0", ("#86BBE3", "#ADD3EF", "#D3E9F8")
_LAND, _SHORE, _CONTOUR, _INK, _MAGENTA = "#E8DBB0", "#7A705A", "#1F4E79", "#333333", "#B5179E"
# Safe water has the tint of the source of its depths.
SOURCE_TINTS: dict[DepthSource, str] = {
    "danger": "#F6D5F0",
    "zone": "#FFEFB0",
    "survey": "#DCF4F1",
    "soundings": "#F1EDFA",
    "chart": SAFE,
    "stated": SAFE,
}
_OWN_SOURCES: tuple[DepthSource, ...] = ("zone", "survey", "soundings")
# Each kind's label, colour, fill and symbol for a point.
_OBJECTS: dict[str, tuple[str, str, str, Symbol]] = {
    "danger": ("danger", _MAGENTA, _MAGENTA + "33", "cross"),
    "land": ("land", _SHORE, _LAND, "dot"),
    "structure": ("structure", _INK, "#A89F8CB0", "dot"),
    "mark": ("buoy or beacon", "#C77700", "#C77700", "diamond"),
    "overhead": ("bridge or overhead line", _MAGENTA, "", "dot"),
}


@dataclass(frozen=True)
class ChartLayer:
    """Shapes in (north, east) and how to draw them. An area has `colour`, and those of any edge and hatch."""

    label: str
    symbol: Symbol
    geometry: shapely.Geometry
    colour: str
    edge: str | None = None
    hatch: str | None = None
    # For a page that tells what lies under the pointer.
    thing: Charted | None = None


class ChartText(NamedTuple):
    north: float
    east: float
    text: str
    kind: str


def chart_layers(port: Port, view: shapely.Polygon | None = None) -> list[ChartLayer]:
    """From the bottom up, for a port with depths. Layers that share a label are one entry in a legend."""
    if port.needed_m is None:
        return []
    chart, view = port.nautical, view or (port.chart.shape if port.chart else port.land.envelope)
    window = shapely.union_all(clipped(port.chart.shape if port.chart else view.buffer(view.length), view))
    safe = window - port.land
    others = clipped([one.shape for one in port.obstacles if one.name != UNSAFE], view)
    sources = _source_layers(port, safe, view)
    label = f"safe, {port.needed_m:.1f} m or more" + ", as charted" * bool(sources and chart)
    water = [
        ChartLayer(label, "area", safe, SAFE, NO_DEPTH),
        *sources,
        ChartLayer("safe contour", "line", safe.boundary - window.boundary.buffer(0.05), _CONTOUR),
    ]
    if chart:
        layers = [
            *_depth_layers(chart, window, view),
            *water,
            *_object_layers(chart.stopping(), ("danger", "land", "structure", "mark"), view),
            ChartLayer("added obstacle", "area", others, "#8A8A8A", _INK),
            *_object_layers(chart.objects, ("overhead",), view),
        ]
    else:
        unsafe = clipped([one.shape for one in port.obstacles if one.name == UNSAFE], view)
        shoal = ChartLayer("too shallow, or not surveyed", "area", unsafe, _BLUES[1])
        layers = [shoal, *water, ChartLayer("land", "area", others, _LAND, _SHORE)]
    return [layer for layer in layers if layer.geometry]


def _source_layers(port: Port, safe: shapely.Geometry, view: shapely.Polygon) -> list[ChartLayer]:
    """The safe water whose depths are not simply the chart's, with the source that counts on top."""
    known, layers = port.seabed.layers if port.depths and port.seabed else [], []
    for source in reversed(_OWN_SOURCES):
        if covers := clipped([one.cover for one in known if one.source == source], view):
            area, edge = shapely.union_all(covers) & safe, _SHORE if source == "zone" else None
            layers.append(ChartLayer(SOURCES[source], "area", area, SOURCE_TINTS[source], edge))
    return layers


def _depth_layers(chart: NauticalChart, window: shapely.Geometry, view: shapely.Polygon) -> list[ChartLayer]:
    depths = [thing for thing in chart.of_kind("depth") if thing.depth_m is not None]
    # Areas are grown over the cracks that thinning opened between them.
    shapes = [clipped(thing.shape, view) for thing in depths + chart.of_kind("land")]
    grown = shapely.buffer(np.array(shapes, object), chart.thinning_m, join_style="bevel")
    return [
        ChartLayer("no depth charted", "area", window - shapely.union_all(grown), NO_DEPTH),
        *_bands(chart.needs.depth_m, np.array([thing.depth_m for thing in depths]), grown[: len(depths)]),
    ]


def _bands(needed_m: float, depths: Array, areas: Array) -> list[ChartLayer]:
    """Water that is too shallow, in three shades that begin at depths which the chart itself gives."""
    shallow = depths < needed_m - 1e-9
    starts = [
        depths[shallow & (depths >= share * max(needed_m, 0))].min(initial=math.inf)
        for share in (0, 1 / 3, 2 / 3)
    ]
    edges = pairwise([-math.inf, *starts, math.inf])
    bands = [
        ("dries" if low < 0 else f"from {low:g} m", shallow & (low <= depths) & (depths < high), colour)
        for (low, high), colour in zip(edges, (DRIES, *_BLUES), strict=True)
    ]
    return [
        ChartLayer(label, "area", shapely.GeometryCollection([*shapely.get_parts(areas[own])]), colour)
        for label, own, colour in [*bands, ("", ~shallow, _BLUES[-1])][::-1]
    ]


def _object_layers(
    things: Sequence[Charted], kinds: Sequence[str], view: shapely.Polygon
) -> list[ChartLayer]:
    groups: dict[tuple[str, int], list[shapely.Geometry]] = {
        (kind, dimension): [] for kind in kinds for dimension in (2, 1, 0)
    }
    for thing in things:
        groups.get((thing.kind, shapely.get_dimensions(thing.shape)), []).append(thing.shape)
    return [object_layer(kind, clipped(shapes, view)) for (kind, _), shapes in groups.items() if shapes]


def object_layer(kind: str, shape: shapely.Geometry) -> ChartLayer:
    """Areas, lines or points of any kind but depths and notices."""
    label, colour, fill, point = _OBJECTS[kind]
    if not shape.length:
        return ChartLayer(label, point, shape, colour)
    if kind == "overhead":
        lines = [*shapely.get_rings(shapely.get_parts(shape))] or [*shapely.get_parts(shape)]
        return ChartLayer(label, "dashes", shapely.GeometryCollection(lines), colour)
    return (
        ChartLayer(label, "area", shape, fill, colour)
        if shape.area
        else ChartLayer(label, "line", shape, colour)
    )


def chart_texts(port: Port, view: shapely.Polygon) -> list[ChartText]:
    """A nautical chart's berths in view, and then its soundings."""
    chart, origin = port.nautical, port.origin
    if chart is None or origin is None:
        return []
    south, west, north, east = view.bounds
    texts = berth_texts(chart, origin) + sounding_texts(chart.soundings_m)
    return [one for one in texts if south < one.north < north and west < one.east < east]


def berth_texts(chart: NauticalChart, origin: Origin) -> list[ChartText]:
    places = [(origin.to_local(one.lon, one.lat).tolist(), one.name) for one in chart.berths]
    return [ChartText(north, east, name, "berth") for (north, east), name in places]


def sounding_texts(soundings: Sequence[Sequence[float]]) -> list[ChartText]:
    """From rows of north, east and depth, the shallowest first."""
    return [
        ChartText(north, east, f"{depth:.{int(depth < 31)}f}", "sounding")
        for north, east, depth in sorted(soundings, key=lambda sounding: sounding[2])
    ]
