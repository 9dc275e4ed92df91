"""A port as the report's layers, in the colours of the figures."""

from typing import Any

import numpy as np
import shapely

from berthing.output.figures.style import LAND, ORANGE, PURPLE, SHORE, UNCHARTED
from berthing.output.nautical import ChartLayer, chart_layers
from berthing.output.outlines import chart_texts, rings_in
from berthing.readers.survey import UNKNOWN
from berthing.scenario.port import Port
from berthing.scenario.scenario import Scenario

# Shapes are rounded to this share of the ship's length, which no zoom shows and which keeps the page small.
_RESOLUTION_L = 1e-4


def ground_layers(scenario: Scenario, view: shapely.Polygon) -> list[dict[str, Any]]:
    """From the bottom up, each with its rings, lines or points as lists of (north, east)."""
    wide = _surroundings(view)
    digits = -int(np.floor(np.log10(_RESOLUTION_L * scenario.ship.length_m)))
    layers = []
    for layer in _layers(scenario, wide):
        if layer.symbol == "area":
            parts = rings_in(layer.geometry, wide)
        else:
            parts = [shapely.get_coordinates(part) for part in shapely.get_parts(layer.geometry & wide)]
        if paths := [part.round(digits).tolist() for part in parts if len(part)]:
            style = {key: getattr(layer, key) for key in ("label", "symbol", "colour", "edge")}
            layers.append(style | {"paths": paths})
    return layers


def _surroundings(view: shapely.Polygon) -> shapely.Polygon:
    """All that the page can be zoomed out to."""
    return view.buffer(view.length, join_style="mitre")


def _layers(scenario: Scenario, wide: shapely.Polygon) -> list[ChartLayer]:
    port = scenario.port
    layers = chart_layers(port) or [ChartLayer("land", "area", port.land, LAND, SHORE)]
    unknown = shapely.union_all([one.shape for one in port.obstacles if one.name == UNKNOWN])
    layers.append(ChartLayer("unknown", "area", unknown, UNCHARTED))
    if port.chart:
        layers.append(ChartLayer("off the chart", "area", wide - port.chart.shape, UNCHARTED))
    for zone in port.speed_zones:
        label = f"{zone.limit_kn:g} kn limit {zone.name}".strip()
        layers.append(ChartLayer(label, "area", zone.shape - port.land, ORANGE + "22", ORANGE))
    radius = scenario.problem.weights.waypoint_radius_L * scenario.ship.length_m
    circles = [shapely.Point(waypoint.point).buffer(radius).exterior for waypoint in port.waypoints]
    return [*layers, ChartLayer("waypoint", "dashes", shapely.MultiLineString(circles), PURPLE)]


def ground_texts(port: Port, view: shapely.Polygon) -> list[tuple[float, float, str, str]]:
    """(north, east, text, class) of those of a nautical chart's texts that the page can show."""
    wide = _surroundings(view)
    return [
        (round(float(point[0]), 1), round(float(point[1]), 1), text, kind)
        for point, text, kind in chart_texts(port)
        if wide.contains(shapely.Point(point))
    ]
