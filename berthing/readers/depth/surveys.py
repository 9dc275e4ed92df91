"""A survey's file, of whatever kind, to the grids or the mesh that a plan keeps."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from itertools import product

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.readers.depth.netcdf import Bed, open_bed
from berthing.readers.depth.placing import Placing
from berthing.readers.depth.rasters import Raster, open_gdal, open_s102
from berthing.readers.depth.request import Reader, SurveyFile
from berthing.readers.depth.scattered import binned, distinct, gap_near, triangulated, usual_gap
from berthing.readers.depth.tables import Soundings, read_soundings
from berthing.readers.depth.thinning import box_round, bridged, nested
from berthing.readers.depth.vertical import to_depths
from berthing.readers.faults import NETCDF, RASTER, begins_with, refuse_other_data, refuse_table_keys
from berthing.readers.shapes.features import Feature, Layer
from berthing.scenario.depth.records import DepthGrid, DepthMesh
from berthing.units import Array, metres

Kept = list[DepthGrid | DepthMesh]

_TABLES = (".csv", ".tsv", ".txt", ".xyz", ".dat", ".pts", ".asc")
# Within the port's window. More soundings than `_MOST_NODES` are kept as cells.
MOST_CELLS, _MOST_NODES, _MOST_TRIANGLES = 60_000_000, 20_000, 200_000
# Soundings further apart than this many ship lengths say nothing of what lies between them.
_WIDEST_GAP_L = 1.0


def _opened(given: SurveyFile, reader: Reader) -> AbstractContextManager[Raster | Bed | Soundings]:
    path, ending = given.file, given.file.suffix.lower()
    if not begins_with(path, RASTER + b"|" + NETCDF):
        refuse_other_data(path, "a survey")
        if ending in _TABLES:
            return nullcontext(read_soundings(given))
    is_netcdf = ending not in (".h5", ".hdf5", ".bag") and begins_with(path, NETCDF)
    refuse_table_keys(path, given, "its keys are unit and variable", flagged=is_netcdf)
    if ending in (".h5", ".hdf5"):
        return open_s102(given)
    return open_bed(given, reader) if is_netcdf else open_gdal(given)


def survey_outline(given: SurveyFile, reader: Reader) -> Layer:
    with _opened(given, reader) as source:
        return _outline(source, given)


def _outline(source: Raster | Bed | Soundings, given: SurveyFile) -> Layer:
    """A layer with one shape, which is about the area of a survey."""
    if isinstance(source, Raster):
        corners = np.array(list(product(*((0, size) for size in source.shape))))
        points = source.frame[0] + corners @ source.frame[1:]
    else:
        points = source.points[np.isfinite(source.points).all(axis=1)]
        points = points[np.r_[points.argmin(0), points.argmax(0), : len(points) : len(points) // 2000 + 1]]
    layer = source.layer if isinstance(source, Soundings) else Layer(given.file.name, source.crs)
    if not (outline := shapely.convex_hull(shapely.multipoints(points))).area:
        raise InputError(f"port.survey: the depths of {layer.label} lie in a line, and so cover no area")
    layer.features = [Feature(layer.label, outline, {})]
    return layer


def read_survey(given: SurveyFile, reader: Reader) -> Kept:
    """In their order of precedence."""
    with _opened(given, reader) as source:
        placing = Placing(_outline(source, given), given, reader, "survey")
        if isinstance(source, Raster):
            kept = _from_raster(source, placing, given, reader)
        elif isinstance(source, Bed):
            kept = _from_bed(source, placing, given, reader)
        else:
            kept = _from_table(source, placing, given, reader)
    if not kept:
        raise InputError(
            f"port.survey: {given.file.name} covers no area near the port; if its soundings are far apart,"
            " give gap_m beside the file, the widest hole to be bridged"
        )
    return kept


def _from_raster(raster: Raster, placing: Placing, given: SurveyFile, reader: Reader) -> Kept:
    name, (corner, *_), steps = given.file.name, raster.frame, raster.frame[1:]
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


def _from_table(table: Soundings, placing: Placing, given: SurveyFile, reader: Reader) -> Kept:
    name, site = given.file.name, reader.site
    points, depths = table.points, table.values
    window = placing.window
    near = ((points >= window.min(axis=0)) & (points <= window.max(axis=0))).all(axis=1)
    points, depths = points[near], depths[near]
    to_depths(depths, table.said, placing.in_feet, given, reader)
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


def _from_bed(bed: Bed, placing: Placing, given: SurveyFile, reader: Reader) -> Kept:
    name, points = given.file.name, bed.points
    window, corners = placing.window, points[bed.triangles]
    near = ((corners.max(axis=1) >= window.min(axis=0)) & (corners.min(axis=1) <= window.max(axis=0))).all(1)
    if near.sum() > _MOST_TRIANGLES:
        raise InputError(
            f"{name} has over {_MOST_TRIANGLES:,} cells round the port; set a smaller port.chart"
        )
    used, triangles = np.unique(bed.triangles[near], return_inverse=True)
    depths, triangles = np.array(bed.values[used], float), triangles.reshape(-1, 3)
    # A model's depths are not taken to count from chart datum, as those of a survey are.
    signed = given.replace(positive=given.positive or bed.said.positive)
    to_depths(depths, replace(bed.said, positive=None), placing.in_feet, signed, reader)
    reader.warnings.append(f"{name} is a model's smoothed bed, which shows no shoal smaller than its cells")
    triangles = triangles[~np.isnan(depths[triangles]).any(axis=1)]
    nodes = np.c_[placing.to_local(points[used]), depths]
    return [DepthMesh.of(name, nodes, triangles)] if len(triangles) else []
