"""A survey's file, of whatever kind, to the grids or the mesh that a plan keeps."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from berthing.errors import InputError
from berthing.readers.depth.placing import Placing
from berthing.readers.depth.rasters import Raster, open_gdal, open_s102
from berthing.readers.depth.request import Reader, SurveyFile
from berthing.readers.depth.scattered import binned, distinct, gap_near, triangulated, usual_gap
from berthing.readers.depth.tables import read_soundings
from berthing.readers.depth.thinning import box_round, bridged, nested
from berthing.readers.depth.vertical import Vertical, to_depths
from berthing.readers.shapes.features import Layer
from berthing.readers.text import check_size
from berthing.scenario.depth.records import DepthGrid, DepthMesh
from berthing.units import Array, metres

Kept = list[DepthGrid | DepthMesh]

_RASTERS: dict[str, Callable[[Path], AbstractContextManager[Raster]]] = {
    **dict.fromkeys((".tif", ".tiff"), partial(open_gdal, driver="GTiff")),
    ".bag": partial(open_gdal, driver="BAG"),
    **dict.fromkeys((".h5", ".hdf5"), open_s102),
}
_TABLES = (".csv", ".tsv", ".txt", ".xyz", ".dat", ".pts")
# Within the port's window. More soundings than `_MOST_NODES` are kept as cells.
MOST_CELLS, _MOST_NODES, _MOST_TRIANGLES = 60_000_000, 20_000, 200_000
# Soundings further apart than this many ship lengths say nothing of what lies between them.
_WIDEST_GAP_L = 1.0


def read_survey(given: SurveyFile, reader: Reader) -> Kept:
    """In their order of precedence."""
    check_size(given.file, 1 << 40)
    ending = given.file.suffix.lower()
    if ending in _RASTERS:
        with _RASTERS[ending](given.file) as raster:
            kept = _from_raster(raster, given, reader)
    elif ending in _TABLES:
        kept = _from_table(given, reader)
    elif ending == ".nc":
        kept = _from_model(given, reader)
    else:
        known = ", ".join([*_TABLES, *_RASTERS, ".nc"])
        raise InputError(f"port.survey: {given.file.name} is of no known kind; export it as one of {known}")
    if not kept:
        raise InputError(
            f"port.survey: {given.file.name} covers no area near the port; if its soundings are far apart,"
            " give gap_m beside the file, the widest hole to be bridged"
        )
    return kept


def _from_raster(raster: Raster, given: SurveyFile, reader: Reader) -> Kept:
    name, (corner, *_), steps = given.file.name, raster.frame, raster.frame[1:]
    outline = corner + np.array(list(product(*((0, size) for size in raster.shape)))) @ steps
    placing = Placing.around(outline, Layer(name, raster.crs), given, reader)
    rows, columns = box_round((placing.window - corner) @ np.linalg.inv(steps), raster.shape)
    if (rows.stop - rows.start) * (columns.stop - columns.start) > MOST_CELLS:
        raise InputError(
            f"port.survey: {name} has over {MOST_CELLS:,} cells round the port; set a smaller port.chart, or"
            " make its cells larger and keep the shallowest value of each"
        )
    depths = raster.read(rows, columns)
    to_depths(depths, raster.said, placing.in_feet, given, reader)
    corner = corner + np.array([rows.start, columns.start]) @ steps
    if given.gap_m:
        side = np.linalg.norm(steps @ placing.jacobian(corner), axis=1).max()
        depths = bridged(depths, min(int(given.gap_m / side), min(depths.shape)))
        reader.notes.append(
            f"{name}: holes up to {metres(given.gap_m)} across take the least depth round them"
        )
    return _thinned(name, depths, lambda cells: placing.to_local(corner + cells @ steps), reader)


def _thinned(name: str, depths: Array, to_local: Callable[[Array], Array], reader: Reader) -> Kept:
    grids = nested(name, depths, to_local, reader.site)
    sides = dict.fromkeys(
        metres(max(np.hypot(*one.row_step_m), np.hypot(*one.column_step_m))) for one in grids
    )
    reader.notes.append(
        f"{name} is kept in cells of {' and '.join(sides)}{', the finest at the berth' * (len(sides) > 1)},"
        " each with the least depth in it"
    )
    return [*grids]


def _from_table(given: SurveyFile, reader: Reader) -> Kept:
    name, table, site = given.file.name, read_soundings(given.file), reader.site
    points, depths = table.points, table.values
    extremes = np.r_[points.argmin(axis=0), points.argmax(axis=0), : len(points) : len(points) // 2000 + 1]
    placing = Placing.around(points[extremes], table.layer, given, reader)
    window = placing.window
    near = ((points >= window.min(axis=0)) & (points <= window.max(axis=0))).all(axis=1)
    points, depths = points[near], depths[near]
    to_depths(depths, table.said, placing.in_feet or table.speaks_of_feet, given, reader)
    if blank := np.count_nonzero(np.isnan(depths)):
        reader.notes.append(f"{name}: rows without a depth left out ({blank})")
        points, depths = points[~np.isnan(depths)], depths[~np.isnan(depths)]

    def settled(usual_m: float, between: str) -> float:
        gap_m = given.gap_m or min(usual_m, _WIDEST_GAP_L * site.length_m)
        reader.notes.append(
            f"{name}: between its {len(points):,} soundings the depth is {between}, and a hole over"
            f" {metres(gap_m)} across is a gap; gap_m beside the file sets that"
        )
        return gap_m

    if len(points) < 3:
        return []
    if len(points) <= _MOST_NODES:
        nodes = distinct(np.c_[placing.to_local(points), depths])
        triangles, longest = triangulated(nodes[:, :2])
        triangles = triangles[longest <= settled(usual_gap(longest), "interpolated linearly")]
        return [DepthMesh.of(name, nodes, triangles)] if len(triangles) else []
    # Millions of points are slow to project, so they are binned along their own axes.
    track = placing.from_local(np.linspace(site.berth, site.entrance, 5))
    scale = np.linalg.norm(placing.jacobian(track[2]), axis=1)
    points = points * scale
    if not (usual := gap_near(points, track * scale) or given.gap_m):
        return []
    cells, low, side = binned(points, depths, usual, settled(usual, "the least nearby"))
    return _thinned(name, cells, lambda at: placing.to_local((low + side * at) / scale), reader)


def _from_model(given: SurveyFile, reader: Reader) -> Kept:
    from berthing.readers.currents.meshes import read_bed

    name, bed = given.file.name, read_bed(given.file)
    points = np.c_[bed.x, bed.y]
    placing = Placing.around(points, Layer(name, bed.crs), given, reader)
    window, corners = placing.window, points[bed.triangles]
    near = ((corners.max(axis=1) >= window.min(axis=0)) & (corners.min(axis=1) <= window.max(axis=0))).all(1)
    if near.sum() > _MOST_TRIANGLES:
        raise InputError(
            f"{name} has over {_MOST_TRIANGLES:,} cells round the port; set a smaller port.chart"
        )
    used, triangles = np.unique(bed.triangles[near], return_inverse=True)
    depths, triangles = np.array(bed.depth[used], float), triangles.reshape(-1, 3)
    to_depths(depths, Vertical(unit="m"), False, given.replace(positive=given.positive or "down"), reader)
    reader.warnings.append(f"{name} is a model's smoothed bed, which shows no shoal smaller than its cells")
    triangles = triangles[~np.isnan(depths[triangles]).any(axis=1)]
    return (
        [DepthMesh.of(name, np.c_[placing.to_local(points[used]), depths], triangles)]
        if len(triangles)
        else []
    )
