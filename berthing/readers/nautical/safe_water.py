"""From charted objects to the water that a ship can use, and to the thinned record that a plan keeps."""

import math
from collections import defaultdict
from dataclasses import asdict

import numpy as np
import shapely

from berthing.readers.depth.reading import Water, rounded
from berthing.readers.nautical.catalogue import Meaning, meaning
from berthing.readers.nautical.overlay import Overlay, Sounding
from berthing.readers.obstacles.survey import widened
from berthing.readers.shapes.features import parts
from berthing.scenario.depth.layers import AreaLayer, holds
from berthing.scenario.depth.seabed import CRACK_M
from berthing.scenario.nautical import Charted, Needs

Objects = list[tuple[Meaning, shapely.Geometry]]

# By dimension. Only areas must not overlap.
_JOIN = (shapely.multipoints, shapely.multilinestrings, shapely.disjoint_subset_union_all)


def bands_of(overlay: Overlay) -> list[AreaLayer]:
    """The chart's depth areas. One of unknown depth is too shallow at any tide."""
    return [
        AreaLayer("chart", meant.name, -math.inf if meant.depth_m is None else meant.depth_m, shape)
        for meant, shape in overlay.objects
        if meant.kind == "depth"
    ]


def standing_out(overlay: Overlay, resurveyed: shapely.Geometry | None = None) -> Objects:
    """The objects less what lies on land or merely edges it, and the soundings that their areas belie.

    The chart's soundings do not count where the bed is `resurveyed`.
    """
    land, built = (
        shapely.disjoint_subset_union_all(
            [shape for meant, shape in overlay.objects if meant.kind == kind and shape.area]
        )
        for kind in ("land", "structure")
    )
    shore = (land | built).buffer(CRACK_M, join_style="mitre")
    shapely.prepare([land, shore])
    pieces = shapely.STRtree(parts(shore))
    kept = []
    for meant, shape in overlay.objects:
        if meant.kind in ("depth", "overhead", "notice") or (shape.area and meant.kind == "land"):
            kept.append((meant, shape))
        elif shape.area:
            kept += [] if land.covers(shape) else [(meant, shape)]
        elif not shore.covers(shape):
            for piece in pieces.geometries[pieces.query(shape, "intersects")]:
                shape -= piece
            kept += [(meant, part) for part in parts(shape)]
    return kept + _shoal_soundings(overlay, resurveyed)


def _shoal_soundings(overlay: Overlay, resurveyed: shapely.Geometry | None) -> Objects:
    """A sounding no shallower than its area stops no ship that the area would let by."""
    areas = [(meant, shape) for meant, shape in overlay.objects if meant.kind == "depth"]
    soundings = np.reshape(overlay.soundings, (-1, 3))
    if resurveyed:
        soundings = soundings[~holds(resurveyed, soundings[:, :2])]
    points = shapely.points(soundings[:, :2])
    shapes = np.array([shape for _, shape in areas], object)
    area, point = shapely.STRtree(points).query(shapes)
    less = soundings[point, 2] < np.array([meant.depth_m for meant, _ in areas], float)[area]
    area, point = area[less], point[less]
    shoal = np.unique(point[shapely.intersects_xy(shapes[area], *soundings[point, :2].T)])
    return [(meant, points[i]) for i in shoal if (meant := meaning("SOUNDG", {"VALSOU": soundings[i, 2]}))]


def safe_water(
    water: Water, objects: Objects, needs: Needs, line_width_m: float, point_width_m: float
) -> shapely.Geometry:
    deep = water.seabed.deep(needs.depth_m)
    shapely.prepare(deep)
    reach = max(line_width_m, point_width_m)
    blocks = [
        shape if shape.area else widened(shape, line_width_m if shape.length else point_width_m)
        for meant, shape in objects
        if meant.kind != "depth"
        and needs.stopped_by(meant.kind, meant.depth_m, meant.clearance_m)
        and deep.dwithin(shape, reach)
    ]
    return rounded(deep - shapely.union_all(blocks))


def thinned(objects: Objects, fine_m: float, coarse_m: float) -> tuple[Charted, ...]:
    """One record for each meaning and dimension. Depth areas, which have most of the corners, are coarser."""
    groups = defaultdict(list)
    for meant, shape in objects:
        groups[meant, shapely.get_dimensions(shape)].append(shape)
    records = []
    for (meant, dimension), shapes in groups.items():
        tolerance = coarse_m if meant.kind in ("depth", "notice") else fine_m
        # Half of the tolerance goes on rounding.
        decimals = max(math.ceil(-math.log10(tolerance)), 0)
        simple = _JOIN[dimension](shapely.simplify(shapely.get_parts(shapes), tolerance / 2))
        if not (shape := shapely.set_precision(simple, 10.0**-decimals)).is_empty:
            wkt = shapely.to_wkt(shape, rounding_precision=decimals, output_dimension=2)
            records.append(Charted(wkt_m=wkt.replace(", ", ","), **asdict(meant)))
    return tuple(records)


def spaced(soundings: list[Sounding], side_m: float) -> tuple[Sounding, ...]:
    """The shallowest sounding in each square of a grid, to the nearest metre."""
    deepest_first = sorted(soundings, key=lambda sounding: -sounding[2])
    squares = {(n // side_m, e // side_m): (round(n), round(e), depth) for n, e, depth in deepest_first}
    return tuple(squares.values())
