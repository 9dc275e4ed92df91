"""A nautical chart as coloured layers, which the figures and the report both draw."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import shapely

from berthing.scenario.nautical import UNSAFE, Charted, NauticalChart
from berthing.scenario.port import Port

Symbol = Literal["area", "line", "dashes", "dot", "cross", "diamond"]

# As on an electronic chart by day: the shallower the bluer, green where it dries, and magenta for dangers.
_SAFE, _DRIES, _UNKNOWN, _BLUES = "#FFFFFF", "#A9C8A0", "#D0D0D0", ("#86BBE3", "#ADD3EF", "#D3E9F8")
_LAND, _SHORE, _CONTOUR, _INK, _MAGENTA = "#E8DBB0", "#7A705A", "#1F4E79", "#333333", "#B5179E"


@dataclass(frozen=True)
class ChartLayer:
    """Shapes in (north, east) and how to draw them. An area is filled with `colour` and edged with `edge`."""

    label: str
    symbol: Symbol
    geometry: shapely.Geometry
    colour: str
    edge: str | None = None


def chart_layers(port: Port) -> list[ChartLayer]:
    """From the bottom up. Layers that share a label are one entry in a legend."""
    chart = port.nautical
    if chart is None or port.chart is None:
        return []
    window, safe = port.chart.shape, port.chart.shape - port.land
    needed, stopping = chart.needs.depth_m, chart.stopping()
    deep = [thing for thing in chart.of_kind("depth") if thing not in stopping]
    known = [thing for thing in chart.of_kind("depth") if thing.depth_m is not None] + chart.of_kind("land")
    layers = [
        ChartLayer("no depth charted", "area", window - _filled(chart, known), _UNKNOWN),
        ChartLayer("", "area", _filled(chart, deep), _BLUES[-1]),
        *_bands(chart),
        ChartLayer(f"safe, {needed:.1f} m or more", "area", safe, _SAFE, _UNKNOWN),
        ChartLayer("safe contour", "line", safe.boundary - window.exterior.buffer(0.05), _CONTOUR),
    ]
    points: dict[str, Symbol] = {"danger": "cross", "mark": "diamond"}
    for kind, label, colour, fill in (
        ("danger", "danger", _MAGENTA, _MAGENTA + "33"),
        ("land", "land", _SHORE, _LAND),
        ("structure", "structure", _INK, "#A89F8CB0"),
        ("mark", "buoy or beacon", "#C77700", "#C77700"),
    ):
        dots, lines, areas = _by_dimension([thing for thing in stopping if thing.kind == kind])
        layers += [
            ChartLayer(label, "area", areas, fill, colour),
            ChartLayer(label, "line", lines, colour),
            ChartLayer(label, points.get(kind, "dot"), dots, colour),
        ]
    added = shapely.union_all([one.shape for one in port.obstacles if one.name != UNSAFE])
    layers.append(ChartLayer("added obstacle", "area", added, "#8A8A8A", _INK))
    overhead = [
        thing.shape.boundary if thing.shape.area else thing.shape for thing in chart.of_kind("overhead")
    ]
    layers.append(ChartLayer("bridge or overhead line", "dashes", shapely.union_all(overhead), _MAGENTA))
    return [layer for layer in layers if not layer.geometry.is_empty]


def _bands(chart: NauticalChart) -> list[ChartLayer]:
    """Water that is too shallow, in three shades that begin at depths which the chart itself gives."""
    depths = [
        (one.depth_m, one) for one in chart.stopping() if one.kind == "depth" and one.depth_m is not None
    ]
    starts = [
        min((depth for depth, _ in depths if depth >= share * max(chart.needs.depth_m, 0)), default=math.inf)
        for share in (0, 1 / 3, 2 / 3)
    ]
    edges = pairwise([-math.inf, *starts, math.inf])
    return [
        ChartLayer(
            "dries" if low < 0 else f"from {low:g} m",
            "area",
            _filled(chart, [one for depth, one in depths if low <= depth < high]),
            colour,
        )
        for (low, high), colour in zip(edges, (_DRIES, *_BLUES), strict=True)
    ][::-1]


def _filled(chart: NauticalChart, areas: list[Charted]) -> shapely.Geometry:
    """Areas grown over the cracks that thinning opened between them."""
    shapes = [thing.shape for thing in areas if thing.shape.area]
    return shapely.union_all(shapely.buffer(shapes, chart.thinning_m, join_style="bevel"))


def _by_dimension(things: list[Charted]) -> list[shapely.Geometry]:
    return [
        shapely.union_all(
            [thing.shape for thing in things if shapely.get_dimensions(thing.shape) == dimension]
        )
        for dimension in range(3)
    ]
