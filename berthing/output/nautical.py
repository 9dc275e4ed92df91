"""A nautical chart as coloured layers, which the figures and the report both draw."""

from dataclasses import dataclass
from typing import Literal

import shapely

from berthing.scenario.nautical import Charted, NauticalChart
from berthing.scenario.port import Port

Symbol = Literal["area", "line", "dashes", "dot", "cross", "diamond"]

# As on an electronic chart by day: the shallower the bluer, green where it dries, and magenta for dangers.
_SAFE, _SHOAL, _SHALLOW, _DRIES, _UNKNOWN = "#FFFFFF", "#C9E3F5", "#93C4E8", "#A9C8A0", "#D0D0D0"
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
    shallow = [thing for thing in stopping if thing.kind == "depth" and thing.depth_m is not None]
    # The band next to safe water gets a shade of its own, since a little more tide may open it.
    split = max((thing.depth_m or 0.0 for thing in shallow), default=0.0)
    bands = [
        (f"from {split:g} m", _SHOAL, lambda depth: depth >= max(split, 0)),
        (f"under {split:g} m", _SHALLOW, lambda depth: 0 <= depth < split),
        ("dries", _DRIES, lambda depth: depth < 0),
    ]
    deep = [thing for thing in chart.of_kind("depth") if thing not in stopping]
    layers = [
        ChartLayer(
            "no depth charted", "area", window - _filled(chart, chart.of_kind("depth", "land")), _UNKNOWN
        ),
        ChartLayer("", "area", _filled(chart, deep), _SHOAL),
        *(
            ChartLayer(label, "area", _filled(chart, [one for one in shallow if holds(one.depth_m)]), colour)
            for label, colour, holds in bands
        ),
        ChartLayer(f"safe water, {needed:.1f} m or more", "area", safe, _SAFE),
        ChartLayer("safe contour", "line", safe.boundary - window.exterior.buffer(0.05), _CONTOUR),
    ]
    points: dict[str, Symbol] = {"danger": "cross", "mark": "diamond"}
    for kind, label, colour, fill in (
        ("danger", "danger", _MAGENTA, _MAGENTA + "33"),
        ("land", "land", _SHORE, _LAND),
        ("structure", "pier or pile", _INK, "#B8B0A0"),
        ("mark", "buoy or beacon", "#C77700", "#C77700"),
    ):
        dots, lines, areas = _by_dimension([thing for thing in stopping if thing.kind == kind])
        layers += [
            ChartLayer(label, "area", areas, fill, colour),
            ChartLayer(label, "line", lines, colour),
            ChartLayer(label, points.get(kind, "dot"), dots, colour),
        ]
    overhead = [
        thing.shape.boundary if thing.shape.area else thing.shape for thing in chart.of_kind("overhead")
    ]
    layers.append(ChartLayer("bridge or overhead line", "dashes", shapely.union_all(overhead), _MAGENTA))
    return [layer for layer in layers if not layer.geometry.is_empty]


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
