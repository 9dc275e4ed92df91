"""A port's files drawn whole, before there is a berth."""

import math
from bisect import bisect
from dataclasses import replace

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from berthing.output.figures.ground import blank_layers, in_view, notice_layer
from berthing.output.figures.harbour import blank_chart, lay_out
from berthing.output.figures.layers import draw_layers, write_texts
from berthing.output.figures.style import GRID, LAND, SHORE
from berthing.output.nautical import (
    DRIES,
    NO_DEPTH,
    SAFE,
    ChartLayer,
    ChartText,
    object_layer,
    sounding_texts,
)
from berthing.output.outlines import clipped, view_box
from berthing.readers.obstacles.survey import UNKNOWN
from berthing.readers.obstacles.whole import Harbour
from berthing.scenario.frame import Origin
from berthing.scenario.nautical import Charted

# Water that is not safe has a shade from each of these depths on.
_SHADES = {0: "#74AEDC", 2: "#8FC0E6", 5: "#ADD3EF", 10: "#CBE5F7", 15: "#E0F0FB"}
_INCHES = 14.0
_FROM_THE_BOTTOM = ("depth", "danger", "land", "structure", "mark", "overhead")


def harbour_view(harbour: Harbour) -> shapely.Polygon:
    return view_box(shapely.get_coordinates(harbour.extent.shape), 0.0)


def harbour_layers(harbour: Harbour, wide: shapely.Polygon, needed_m: float = math.inf) -> list[ChartLayer]:
    """From the bottom up, one for each thing that has a name. Land reaches as far as `wide`.

    Water charted at `needed_m` is safe.
    """
    chart, survey, layers = harbour.nautical, harbour.survey, []
    if chart:
        layers.append(ChartLayer("no depth charted", "area", harbour.extent.shape, NO_DEPTH))
        things = sorted(chart.objects, key=lambda one: (one.shape.area > 0, one.rank()), reverse=True)
        for thing in (one for kind in _FROM_THE_BOTTOM for one in things if one.kind == kind):
            is_water = thing.kind == "depth"
            layer = _depth_layer(thing, needed_m) if is_water else object_layer(thing.kind, thing.shape)
            layers.append(replace(layer, thing=thing))
    land = [one.shape for one in survey.obstacles if one.name != UNKNOWN]
    unknown = [one.shape for one in survey.obstacles if one.name == UNKNOWN]
    layers.append(ChartLayer("land or obstacle", "area", clipped(land, wide), LAND, SHORE))
    layers += [replace(notice_layer([thing], wide), thing=thing) for thing in survey.notices]
    layers += blank_layers(unknown, survey.chart, wide)
    return in_view(layers, wide)


def _depth_layer(area: Charted, needed_m: float) -> ChartLayer:
    if area.depth_m is None:
        label, colour = "no depth charted", NO_DEPTH
    elif area.depth_m >= needed_m - 1e-9:
        label, colour = f"safe, {needed_m:.1f} m or more", SAFE
    elif area.depth_m < 0:
        label, colour = "dries", DRIES
    else:
        start, colour = list(_SHADES.items())[bisect(list(_SHADES), area.depth_m) - 1]
        label = f"from {start} m"
    return ChartLayer(label, "area" if area.shape.area else "line", area.shape, colour)


def harbour_texts(harbour: Harbour) -> list[ChartText]:
    """Berths, then other places, then soundings."""
    places = sorted(harbour.places, key=lambda place: place.kind != "berth")
    names = [ChartText(one.north_m, one.east_m, " ".join(one.name.split()), one.kind) for one in places]
    return names + (sounding_texts(harbour.nautical) if harbour.nautical else [])


def plot_harbour(harbour: Harbour, name: str, needed_m: float) -> Figure:
    view = harbour_view(harbour)
    figure, axes = blank_chart(view, f"{name}. Not for navigation.", _INCHES)
    draw_layers(axes, harbour_layers(harbour, view, needed_m))
    if berths := [(place.east_m, place.north_m) for place in harbour.places if place.kind == "berth"]:
        axes.plot(
            *np.transpose(berths), "s", color="#B5179E", markersize=2.5, label="named berth", zorder=1.5
        )
    write_texts(axes, harbour_texts(harbour))
    if harbour.origin:
        _draw_graticule(axes, harbour.origin, view)
    lay_out(figure, axes)
    return figure


def _draw_graticule(axes: Axes, origin: Origin, view: shapely.Polygon) -> None:
    """Meridians and parallels, with their degrees where they meet the lower and the left edge."""
    south, west, north, east = view.bounds
    norths, easts = np.linspace(south, north, 33), np.linspace(west, east, 33)
    lon, lat = np.moveaxis(origin.to_lonlat(np.stack(np.meshgrid(norths, easts, indexing="ij"), -1)), -1, 0)
    lon = origin.lon + (lon - origin.lon + 180) % 360 - 180
    axes.grid(False)
    for axis, label, degrees, edge, metres in (
        (axes.xaxis, "Longitude (°)", lon, lon[0], easts),
        (axes.yaxis, "Latitude (°)", lat, lat[:, 0], norths),
    ):
        levels = np.array(MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(edge[0], edge[-1]))
        axes.contour(
            easts, norths, degrees, levels, colors=GRID["color"], alpha=0.2, linewidths=0.5, linestyles="-"
        )
        levels = levels[(edge[0] < levels) & (levels < edge[-1])]
        labels = [f"{(level + 180) % 360 - 180:.7g}".replace("-", "−") for level in levels.round(9)]
        axis.set_ticks(np.interp(levels, edge, metres), labels)
        axis.set_label_text(label)
