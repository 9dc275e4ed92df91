"""A port's layers and texts as a page's data."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from berthing.output.figures.weather import CURRENT, current_lattice
from berthing.output.nautical import ChartLayer, ChartText
from berthing.output.outlines import rings_in
from berthing.output.report.html import numbers
from berthing.scenario.current import Current

# Shapes are rounded to this share of the ship's length, which no zoom shows and which keeps the page small.
_RESOLUTION_L = 1e-4
_CURRENT_NODES = 120


def surroundings(view: shapely.Polygon) -> shapely.Polygon:
    """All that a page can be zoomed out to."""
    return view.buffer(view.length, join_style="mitre")


def current_data(
    current: Current, land: list[shapely.Geometry], view: shapely.Polygon
) -> dict[str, Any] | None:
    points, velocities, step = current_lattice(current, land, view.buffer(0.08 * view.length), _CURRENT_NODES)
    fastest = np.nan_to_num(np.linalg.norm(velocities, axis=-1)).max()
    lattice = {"first": points[0, 0].tolist(), "step": step, "velocities": numbers(velocities, 3)}
    return lattice | {"fastest": fastest, "colour": CURRENT} if fastest else None


def ground_data(
    layers: Iterable[ChartLayer], texts: Iterable[ChartText], view: shapely.Polygon, length_m: float
) -> dict[str, Any]:
    """Layers go from the bottom up, each with its rings, lines or points as lists of (north, east)."""
    digits = -int(np.floor(np.log10(_RESOLUTION_L * length_m)))
    drawn = []
    for layer in layers:
        whole = layer.geometry
        parts = (
            rings_in(whole)
            if layer.symbol == "area"
            else map(shapely.get_coordinates, shapely.get_parts(whole))
        )
        if paths := [part.round(digits).tolist() for part in parts if len(part)]:
            style = {key: getattr(layer, key) for key in ("label", "symbol", "colour", "edge")}
            style |= {key: getattr(layer.thing, key, None) for key in ("kind", "name", "depth_m")}
            drawn.append(style | {"paths": paths})
    return {
        "view": view.bounds,
        # How far the page's middle may go.
        "bounds": view.bounds,
        "length": length_m,
        "layers": drawn,
        "texts": [(round(one.north, 1), round(one.east, 1), one.text, one.kind) for one in texts],
    }
