"""A run of corners to rings, and rings to shapes."""

import shapely

from berthing.readers.shapes.features import Layer
from berthing.units import Array


def closed_rings(points: Array, linear: bool) -> list[range]:
    """The corners, cut wherever a ring closes. A `linear` run may pass its start and go on."""
    corners, start = [tuple(corner) for corner in points.tolist()], 0
    rings: list[range] = []
    seen: dict[tuple[float, ...], int] = {}
    for i, corner in enumerate(corners):
        if i == start and rings and corner == corners[rings[-1].start]:
            start += 1
        elif seen.setdefault(corner, i) == start < i and len(seen) >= 3:
            rings.append(range(start, i + 1))
            start, seen = i + 1, {}
    rest = range(start, len(corners))
    if rest and linear:
        return [range(len(corners))]
    if not rest or (len(rest) == 1 and corners[-1] in corners[:-1]):
        return rings
    # An outline left open may be followed by one that closes.
    last = seen[corners[-1]]
    apart = last - start >= 3 and len(corners) - last > 3
    return rings + ([range(start, last), range(last, len(corners))] if apart else [rest])


def shapes_of(layer: Layer, rings: list[Array], linear: bool) -> list[shapely.Geometry]:
    """A ring inside the one before, and wound against it, is a hole. If `linear`, an open one is a line."""
    outlines: list[tuple[shapely.Geometry, list[shapely.Geometry]]] = []
    for ring in rings:
        closed = len(ring) > 3 and (ring[0] == ring[-1]).all()
        shape = layer.line(ring) if linear and not closed else layer.polygon(ring, [])
        assert shape is not None
        if outlines and _is_hole(shape, outlines[-1][0]):
            outlines[-1][1].append(shape.exterior)
        else:
            outlines.append((shape, []))
    return [shapely.Polygon(shape.exterior, holes) if holes else shape for shape, holes in outlines]


def _is_hole(inner: shapely.Geometry, outer: shapely.Geometry) -> bool:
    shapely.prepare(outer)
    return (
        bool(inner.area and outer.area)
        and outer.contains_properly(inner)
        and inner.exterior.is_ccw != outer.exterior.is_ccw
    )
