"""Gridded surveys: whatever GDAL opens, through rasterio, and S-102 through h5py."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyproj

from berthing.errors import InputError
from berthing.readers.depth.request import SurveyFile
from berthing.readers.depth.stated import stated
from berthing.readers.depth.vertical import CHART_DATUM, DEPTH, Vertical
from berthing.readers.extras import library
from berthing.readers.faults import malformed, refuse_other_data
from berthing.readers.gridded import s100
from berthing.readers.tables.headings import parse_heading
from berthing.units import Array

# GDAL's formats for grids of heights. Some of its others point to other files or the network.
_DRIVERS = ["GTiff", "BAG", "AAIGrid", "GRASSASCIIGrid", "GSAG", "GSBG", "GS7BG", "HFA", "EHdr", "ENVI"]
_DRIVERS += ["GPKG", "SAGA", "RST", "ZMap", "GXF", "BT", "USGSDEM", "DTED", "NWT_GRD", "JP2OpenJPEG"]
# S-100's codes for the low waters, and for the local, lake and Baltic datums to which charts are drawn.
_CHART_DATUMS = {1, 2, *range(4, 16), 22, 23, 24, 25, 27, 44, 46, 49}
_OTHER_DATUMS = {3: "mean sea level (MSL)", 16: "MHW", 17: "MHWS", 19: "about MSL", 21: "MHHW", 30: "HAT"}
# A file may not declare these for no value, and its scale would make depths of them.
_PACKED_FILLS = (-99999, -32768, -32767, -9999, 32767, 65535, 99999)
_FILL_TAG = re.compile(r"_?(fill|missing|no_?data)(_?value)?")
_NUMBER = re.compile(r"[-+]?\d*\.?\d+\.?([eE][-+]?\d+)?")


@dataclass(frozen=True)
class Raster:
    """The rows of `frame` are the corner of the first cell and the steps of a row and a column, as (x, y).

    `read` takes slices of rows and columns, and gives NaN where there is no value.
    """

    shape: tuple[int, int]
    frame: Array
    crs: str | None
    said: Vertical
    read: Callable[[slice, slice], Array]


@contextmanager
def open_gdal(given: SurveyFile) -> Iterator[Raster]:
    path, rasterio = given.file, library("rasterio", given.file.name)
    mend = "export it as a GeoTIFF, or as a table of soundings (.csv or .xyz)"
    with (
        rasterio.Env(GDAL_CACHEMAX=64, GTIFF_REPORT_COMPD_CS=True),
        malformed(f"port.survey: cannot read {path.name} as a grid", mend, rasterio.errors.RasterioError),
    ):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # That it has no position, which is refused below.
            opened = rasterio.io.DatasetReader(str(path.resolve()), driver=_DRIVERS)
        with opened as grid:
            yield _raster(given, grid)


def _raster(given: SurveyFile, grid: Any) -> Raster:
    name = given.file.name
    if grid.transform.is_identity:
        raise InputError(f"{name} does not say where it lies; export it as a GeoTIFF with its position")
    if grid.tags().get("HAS_SUPERGRIDS") == "TRUE":
        raise InputError(
            f"{name} is a BAG of variable resolution; make one grid of it with `gdal_translate -oo"
            f" MODE=RESAMPLED_GRID -oo VALUE_POPULATION=MAX {name} survey.tif`"
        )
    band, crs = _band(given, grid), pyproj.CRS(grid.crs.to_wkt()) if grid.crs else None
    tags = grid.tags() | grid.tags(band + 1) | ({"units": unit} if (unit := grid.units[band]) else {})
    # GDAL reads a BAG's vertical system, which is its second, only if that is written as WKT.
    systems = re.findall(r"<(?:\w+:)?code>\s*(?:<[^>]*>)?([^<]*)", "".join(grid.tags(ns="xml:BAG").values()))
    if systems[1:] and not (crs and crs.is_compound):
        tags["vertical_datum"] = re.sub(r'(?s)^\w+\[\s*"([^"]*).*', r"\1", systems[1].strip())
    said = stated(grid.descriptions[band] or "", tags, crs)
    if grid.driver == "BAG":
        said = replace(said, positive="up", unit="m", certain=True)
    # GDAL heeds none of these tags, and they may be left over from before the values were unpacked.
    own = {key.lower(): float(text) for key, text in tags.items() if _NUMBER.fullmatch(text)}
    if (scale := own.get("scale_factor", 1)) != 1 and grid.scales[band] == 1:
        said = replace(
            said,
            unknown=(*said.unknown, f"scale_factor={scale:g}"),
            hinted=f"{abs(scale):g} {said.unit or 'm'}",
        )
    if (offset := own.get("add_offset")) and not grid.offsets[band]:
        said = replace(said, unknown=(*said.unknown, f"add_offset={offset:g}"))
    marks = np.array([*_PACKED_FILLS, *(own[key] for key in own if _FILL_TAG.fullmatch(key))], np.float32)

    def read(rows: slice, columns: slice) -> Array:
        window = (rows.start, rows.stop), (columns.start, columns.stop)
        values = grid.read(band + 1, window=window, out_dtype="float32")
        values[(grid.read_masks(band + 1, window=window) == 0) | np.isin(values, marks)] = np.nan
        values *= grid.scales[band]
        values += grid.offsets[band]
        return values

    a, b, c, d, e, f = grid.transform[:6]
    plane = (crs.sub_crs_list or [crs])[0].to_wkt() if crs else None
    return Raster(grid.shape, np.array([[c, f], [b, e], [a, d]]), plane, said, read)


def _band(given: SurveyFile, grid: Any) -> int:
    """The one that the user names, by its name or its number, or else the one that is named for depths."""
    names = [name or str(i) for i, name in enumerate(grid.descriptions, 1)]
    if given.variable:
        found = [i for i, name in enumerate(names) if given.variable in (name, str(i + 1))]
    else:
        found = [i for i, name in enumerate(names) if parse_heading(name, DEPTH).named] or [0] * (
            grid.count <= 2
        )
    if not found or grid.colorinterp[found[0]].name in ("red", "palette"):
        raise InputError(
            f"{given.file.name} is a picture, or has several bands ({', '.join(names[:20])});"
            " export the depths as one band, or say which with `survey: {file: ..., variable: 1}`"
        )
    return found[0]


@contextmanager
def open_s102(given: SurveyFile) -> Iterator[Raster]:
    with s100.open_hdf5(given.file) as file:
        if "BathymetryCoverage" not in file:
            refuse_other_data(given.file, "an S-102 survey")
        coverage, *others = s100.members(file["BathymetryCoverage"], "BathymetryCoverage")
        if others:
            raise InputError(
                f"{given.file.name} has grids on several vertical datums; export one of them as a GeoTIFF"
            )
        attributes, values = {**file.attrs, **coverage.attrs}, s100.members(coverage, "Group")[0]["values"]
        (origin, (dx, dy)), depths = (
            s100.grid_of(attributes),
            values.fields("depth") if values.dtype.names else values,
        )
        code = int(attributes.get("verticalDatum", 0))
        datum = (
            CHART_DATUM if code in _CHART_DATUMS else _OTHER_DATUMS.get(code, f"the vertical datum {code}")
        )
        yield Raster(
            values.shape,
            np.array([origin - (dx / 2, dy / 2), [0, dy], [dx, 0]]),
            s100.system_of(attributes) or "unstated",
            Vertical("down", "m", datum if code else None, certain=True),
            lambda rows, columns: np.asarray(depths[rows, columns], np.float32),
        )
