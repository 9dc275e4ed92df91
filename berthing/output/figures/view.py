"""A port's files drawn whole, before there is a berth."""

import math
from bisect import bisect
from dataclasses import replace
from itertools import compress

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from berthing.output.figures.ground import blank_layers, in_view, notice_layer
from berthing.output.figures.harbour import blank_chart, lay_out
from berthing.output.figures.layers import draw_layers, write_texts
from berthing.output.figures.style import GRID, LAND, SHORE
from berthing.output.figures.weather import draw_current, dry_land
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
from berthing.scenario.depth.bands import bands_of
from berthing.scenario.depth.layers import SOURCES, DepthSource, holds
from berthing.scenario.depth.seabed import seabed_of
from berthing.scenario.frame import Origin
from berthing.scenario.nautical import Charted

# Water that is not safe has a shade from each of these depths on.
_SHADES = {0: "#74AEDC", 2: "#8FC0E6", 5: "#ADD3EF", 10: "#CBE5F7", 15: "#E0F0FB"}
_INCHES = 14.0
_EDGES = {"zone": "#C77700", "survey": "#1F4E79"}
_THINNING_M = 0.5
# Depths are written at so many places across a survey, as far as they have room.
_SOUNDINGS = 40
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
    things = sorted(_things(harbour, wide), key=lambda one: (one.shape.area > 0, one.rank()), reverse=True)
    for thing in (one for kind in _FROM_THE_BOTTOM for one in things if one.kind == kind):
        is_water = thing.kind == "depth"
        layer = _depth_layer(thing, needed_m) if is_water else object_layer(thing.kind, thing.shape)
        layers.append(replace(layer, thing=thing))
    for source, cover in _covers(harbour).items():
        layers.append(ChartLayer(SOURCES[source], "dashes", cover.boundary, _EDGES[source]))
    land = [one.shape for one in survey.obstacles if one.name != UNKNOWN]
    unknown = [one.shape for one in survey.obstacles if one.name == UNKNOWN]
    layers.append(ChartLayer("land or obstacle", "area", clipped(land, wide), LAND, SHORE))
    layers += [replace(notice_layer([thing], wide), thing=thing) for thing in survey.notices]
    layers += blank_layers(unknown, survey.chart, wide)
    return in_view(layers, wide)


def _covers(harbour: Harbour) -> dict[DepthSource, shapely.Geometry]:
    """Where the port's own zones and surveys count."""
    seabed = seabed_of(harbour.depths, None, None)
    return seabed.areas() if seabed else {}


def _things(harbour: Harbour, wide: shapely.Polygon) -> list[Charted]:
    """What a chart shows, with zones and surveys in place of its depths. Without a chart, a survey is all."""
    things = list(harbour.nautical.objects) if harbour.nautical else []
    if not harbour.depths:
        return things
    known = shapely.union_all([*_covers(harbour).values()])
    if harbour.depths.surveys and not harbour.nautical:
        things.append(Charted(kind="depth", name="unsurveyed water", wkt_m=wide.wkt))
    for i, one in enumerate(things):
        if (one.kind == "depth" or one.name.startswith("a sounding")) and one.shape.intersects(known):
            things[i] = one.replace(wkt_m=shapely.to_wkt(one.shape - known, -1))
    return [one for one in things if one.shape] + bands_of(harbour.depths, _THINNING_M)


def _depth_layer(area: Charted, needed_m: float) -> ChartLayer:
    edge = None
    if area.depth_m is None:
        label, colour = "no depth charted", NO_DEPTH
    elif area.depth_m >= needed_m - 1e-9:
        # White needs an edge to show in the legend.
        label, colour, edge = f"safe, {needed_m:.1f} m or more", SAFE, NO_DEPTH
    elif area.depth_m < 0:
        label, colour = "dries", DRIES
    else:
        start, colour = list(_SHADES.items())[bisect(list(_SHADES), area.depth_m) - 1]
        label = f"from {start} m"
    return ChartLayer(label, "area" if area.shape.area else "line", area.shape, colour, edge)


def harbour_texts(harbour: Harbour) -> list[ChartText]:
    """Berths, then other places, then soundings."""
    places = sorted(harbour.places, key=lambda place: place.kind != "berth")
    names = [ChartText(one.north_m, one.east_m, " ".join(one.name.split()), one.kind) for one in places]
    texts = sounding_texts(harbour.nautical.soundings_m) if harbour.nautical else []
    if not (seabed := seabed_of(harbour.depths, None, None)):
        return names + texts
    texts = list(compress(texts, np.isnan(seabed.at(np.array([text[:2] for text in texts]))[0])))
    for cover in _covers(harbour).values():
        low, high = np.reshape(cover.bounds, (2, 2))
        points = (
            np.mgrid[low[0] : high[0] : _SOUNDINGS * 1j, low[1] : high[1] : _SOUNDINGS * 1j].reshape(2, -1).T
        )
        texts += sounding_texts(
            np.c_[points, seabed.at(points)[0]][holds(cover.buffer(-_THINNING_M), points)].tolist()
        )
    return names + texts


def plot_harbour(harbour: Harbour, name: str, needed_m: float) -> Figure:
    view = harbour_view(harbour)
    figure, axes = blank_chart(view, f"{name}. Not for navigation.", _INCHES)
    draw_layers(axes, harbour_layers(harbour, view, needed_m))
    if berths := [(place.east_m, place.north_m) for place in harbour.places if place.kind == "berth"]:
        axes.plot(
            *np.transpose(berths), "s", color="#B5179E", markersize=2.5, label="named berth", zorder=1.5
        )
    draw_current(axes, harbour.current, dry_land(harbour.survey.obstacles, harbour.nautical), view)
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
