"""A port as coloured layers, which the figures and the pages both draw."""

from collections.abc import Iterable

import shapely

from berthing.output.figures.style import LAND, ORANGE, PURPLE, SHORE, UNCHARTED
from berthing.output.nautical import ChartLayer, chart_layers
from berthing.output.outlines import clipped
from berthing.readers.obstacles.survey import UNKNOWN
from berthing.scenario.nautical import Charted
from berthing.scenario.port import Chart
from berthing.scenario.scenario import Scenario


def port_layers(scenario: Scenario, view: shapely.Polygon) -> list[ChartLayer]:
    """What is in view, from the bottom up."""
    port = scenario.port
    layers = chart_layers(port, view) or [ChartLayer("land", "area", clipped(port.land, view), LAND, SHORE)]
    unknown = [one.shape for one in port.obstacles if one.name == UNKNOWN]
    layers += blank_layers(unknown, port.chart, view)
    layers.append(notice_layer(port.notices, view))
    for zone in port.speed_zones:
        label = f"{zone.limit_kn:g} kn limit {zone.name}".strip()
        layers.append(ChartLayer(label, "area", clipped(zone.shape - port.land, view), ORANGE + "22", ORANGE))
    radius = scenario.problem.weights.waypoint_radius_L * scenario.ship.length_m
    circles = [shapely.Point(waypoint.point).buffer(radius).exterior for waypoint in port.waypoints]
    layers.append(ChartLayer("waypoint", "dashes", clipped(circles, view), PURPLE))
    return in_view(layers, view)


def in_view(layers: list[ChartLayer], view: shapely.Polygon) -> list[ChartLayer]:
    return [layer for layer in layers if shapely.intersects(shapely.get_parts(layer.geometry), view).any()]


def blank_layers(
    unknown: list[shapely.Geometry], chart: Chart | None, view: shapely.Polygon
) -> list[ChartLayer]:
    """Where the port's files say nothing."""
    off_chart = [view.buffer(view.length) - chart.shape] if chart else []
    return [
        ChartLayer(label, "area", clipped(areas, view), UNCHARTED, hatch="#AAAAAA")
        for label, areas in (("unknown", unknown), ("off the chart", off_chart))
    ]


def notice_layer(notices: Iterable[Charted], view: shapely.Polygon) -> ChartLayer:
    """What is no obstacle, and is not known to be harmless either."""
    edges = [one.shape.boundary if one.shape.area else one.shape for one in notices]
    return ChartLayer("not avoided, but warned of", "dashes", clipped(edges, view), "#B5179E")
