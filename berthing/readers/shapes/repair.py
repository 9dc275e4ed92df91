"""Valid geometry from outlines that cross, repeat or nest wrongly, with no land lost."""

import numpy as np
import shapely

from berthing.readers.shapes.features import parts

# A ring is a hole of a larger one that holds most of it, unless it is as good as the same ring again.
_MOSTLY, _SAME = 0.5, 0.98


def mended(shape: shapely.Geometry, slack: float = 0.0) -> shapely.Geometry:
    """Valid geometry that covers all that the outline winds round.

    What encloses no area, such as a spike, is kept as a line where it stands out by more than `slack`.
    """
    if shape.is_valid:
        return shape
    if not isinstance(shape, shapely.Polygon):
        return shapely.make_valid(shape, method="structure", keep_collapsed=True)
    pieces = [_filled(ring, slack) for ring in shapely.get_rings(shape)]
    areas, spikes = [area for area, _ in pieces if not area.is_empty], pieces[0][1]
    return shapely.GeometryCollection([*parts(nested(areas)), *parts(spikes)])


def _filled(ring: shapely.Geometry, slack: float) -> tuple[shapely.Geometry, shapely.Geometry]:
    """The area that one ring winds round, and the lines of it that are left outside."""
    corners = shapely.get_coordinates(ring)
    area = shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)
    shapely.prepare(area)
    stray = ~shapely.dwithin(area, shapely.points(corners), max(slack, 1e-9 * ring.length))
    edges = np.stack([corners[:-1], corners[1:]], axis=1)[stray[:-1] | stray[1:]]
    edges = edges[(edges[:, 0] != edges[:, 1]).any(axis=1)]
    if not len(edges):
        return area, shapely.Point(corners[0]) if area.is_empty else shapely.Point()
    # A loop that is traced there and back winds round nothing, though it was drawn round something.
    lines = shapely.union_all(shapely.linestrings(edges))
    loops, *loose = shapely.polygonize_full(parts(lines))
    area = shapely.union_all([area, *parts(loops)])
    return area, shapely.line_merge(shapely.MultiLineString([line for kind in loose for line in parts(kind)]))


def nested(areas: list[shapely.Geometry]) -> shapely.Geometry:
    """The land of rings in any order: the outermost are land, those inside them holes, and so on."""
    if len(areas) == 1:
        return areas[0]
    areas = sorted(areas, key=lambda area: -area.area)
    tree = shapely.STRtree(areas)
    shapely.prepare(areas)
    depths: list[int] = []
    for i, area in enumerate(areas):
        depth = 0
        for j in sorted((j for j in tree.query(area) if j < i), reverse=True):
            shared = area.area if areas[j].covers(area) else (areas[j] & area).area
            if shared > _MOSTLY * area.area:
                depth = depths[j] + (shared < _SAME * areas[j].area)
                break
        depths.append(depth)
    land: shapely.Geometry = shapely.Polygon()
    for depth in range(max(depths, default=0) + 1):
        level = shapely.union_all([area for area, own in zip(areas, depths, strict=True) if own == depth])
        land = land - level if depth % 2 else land | level
    return shapely.union_all(areas) if land.is_empty else land
