"""Geometry whose cost must stay in step with an outline's corners, however jagged it is.

GEOS buffers a line by offsetting every edge and then resolving all the crossings. On teeth much finer than
the distance, as on an outline traced from a raster, those number the square of the corners. Short runs of
edges have few crossings, and the union of their buffers is the same area.
"""

import numpy as np
import shapely

# Edges to a run: enough to keep the union cheap, and too few to cross each other often.
_RUN = 48
# Lines of up to this many corners are buffered whole.
_FEW = 500


def runs(lines: shapely.Geometry, stride: int = _RUN) -> np.ndarray:
    """Lines in runs of consecutive edges, of which one starts at every `stride`-th corner."""
    pieces = [
        shapely.LineString(corners[first : first + _RUN + 1])
        for corners in map(shapely.get_coordinates, shapely.get_parts(lines))
        for first in range(0, len(corners) - 1, stride)
    ]
    return np.array(pieces, object)


def _crowded(pieces: np.ndarray, hulls: np.ndarray, size: float) -> np.ndarray:
    """The full runs that are at most `size` across, or that zigzag in a strip no wider than that."""
    around = shapely.length(hulls)
    # A convex shape's least width is at most its area over a sixth of its perimeter.
    zigzag = (shapely.length(pieces) > around) & (6 * shapely.area(hulls) <= size * around)
    return (shapely.get_num_points(pieces) > _RUN) & (zigzag | (around <= 2 * size))


def buffered(lines: shapely.Geometry, distance: float, quad_segs: int) -> shapely.Geometry:
    """`lines.buffer`, but for the hollows between fine teeth, which it fills a little further."""
    if shapely.get_num_coordinates(lines) <= _FEW:
        return lines.buffer(distance, quad_segs=quad_segs)
    pieces = runs(lines)
    hulls = shapely.convex_hull(pieces)
    pieces = np.where(_crowded(pieces, hulls, distance / 2), hulls, pieces)
    return shapely.union_all(shapely.buffer(pieces, distance, quad_segs=quad_segs))


def without_notches(water: shapely.Geometry, size: float) -> shapely.Geometry:
    """The water less the notches between teeth that crowd within `size`. It never gains any."""
    while water.area:
        # Runs that overlap leave no notch between them.
        pieces = runs(water.boundary, 3 * _RUN // 4)
        hulls = shapely.convex_hull(pieces)
        teeth = hulls[_crowded(pieces, hulls, size) & (shapely.area(hulls) > 0)]
        if len(teeth) * _RUN < _FEW:
            break
        corners, water = shapely.get_num_coordinates(water), water - shapely.union_all(teeth)
        if 2 * shapely.get_num_coordinates(water) > corners:
            break
    return water
