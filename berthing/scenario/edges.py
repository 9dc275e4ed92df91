"""Lines and outlines cut into their straight edges."""

import numpy as np
import shapely
from numpy.typing import ArrayLike

from berthing.units import Array


def line_edges(lines: ArrayLike) -> tuple[Array, np.ndarray]:
    """The edges of single lines or rings as (edge, end, 2), and the index of the line that each is of."""
    corners, line = shapely.get_coordinates(lines, return_index=True)
    first = np.flatnonzero(line[1:] == line[:-1])
    return np.stack([corners[first], corners[first + 1]], axis=1), line[first]


def area_edges(areas: ArrayLike) -> tuple[Array, np.ndarray, np.ndarray]:
    """The edges of areas, the polygon that each is of, and the area that each polygon is of."""
    polygons, area = shapely.get_parts(areas, return_index=True)
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    edges, ring = line_edges(rings)
    return edges, polygon[ring], area
