"""A nautical chart as the ground of a figure."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from berthing.output.figures.style import literal
from berthing.output.nautical import chart_layers
from berthing.output.outlines import chart_texts, rings_in
from berthing.scenario.port import Port

_MARKERS = {"dot": (".", 2.5), "cross": ("+", 4.5), "diamond": ("d", 3.5)}
# Figures are kept this share of the view's width apart.
_SPACING = 0.06


def draw_nautical(axes: Axes, port: Port, view: shapely.Polygon) -> None:
    """Depth bands, the safe contour, land, dangers, soundings and the names of berths."""
    labelled = set()
    for layer in chart_layers(port):
        seen = layer.geometry & view
        if seen.is_empty:
            continue
        style: dict[str, Any] = {"zorder": 1, "label": None if layer.label in labelled else layer.label}
        labelled.add(layer.label)
        if layer.symbol == "area":
            rings = (Outline(ring[:, ::-1], closed=True) for ring in rings_in(layer.geometry, view))
            outline = Outline.make_compound_path(*rings)
            edge = layer.edge or layer.colour
            axes.add_artist(
                PathPatch(outline, facecolor=layer.colour, edgecolor=edge, linewidth=0.4, **style)
            )
        elif layer.symbol in _MARKERS:
            marker, size = _MARKERS[layer.symbol]
            points = shapely.get_coordinates(seen).T[::-1]
            axes.plot(*points, marker, color=layer.colour, markersize=size, markeredgewidth=0.7, **style)
        else:
            lines = [shapely.get_coordinates(line)[:, ::-1] for line in shapely.get_parts(seen)]
            dashes = "--" if layer.symbol == "dashes" else "-"
            collection = LineCollection(lines, color=layer.colour, linewidth=0.7, linestyle=dashes, **style)
            axes.add_collection(collection, autolim=False)
    _write(axes, port, view)


def _write(axes: Axes, port: Port, view: shapely.Polygon) -> None:
    """Berths' names and then soundings, the shallowest first, as far as they keep out of each other's way."""
    spacing = _SPACING * (view.bounds[3] - view.bounds[1])
    inner, taken = view.buffer(-spacing / 3), np.empty((0, 2))
    for point, text, kind in chart_texts(port):
        if inner.contains(shapely.Point(point)) and not (np.hypot(*(taken - point).T) < spacing).any():
            taken = np.vstack([taken, point])
            axes.text(
                point[1],
                point[0],
                literal(text),
                fontsize=6,
                style="italic" if kind == "sounding" else "normal",
                color="#555555",
                ha="center",
                va="center",
                zorder=1,
            )
