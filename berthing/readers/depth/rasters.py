"""Gridded surveys: GeoTIFF and BAG through rasterio, and S-102 through h5py."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyproj

from berthing.errors import InputError
from berthing.readers.depth.vertical import CHART_DATUM, Vertical
from berthing.readers.extras import library
from berthing.readers.tables import column_name
from berthing.units import Array

# S-100's codes for the low waters, and for the local and lake datums to which charts are drawn.
_CHART_DATUMS = {1, 2, *range(4, 16), 22, 23, 24, 25, 27}
_MEAN_SEA_LEVEL = 3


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
def open_gdal(path: Path, driver: str) -> Iterator[Raster]:
    """Only that driver may open it, since some of GDAL's formats point to other files or the network."""
    rasterio = library("rasterio", path.name)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # That it has no position, which is refused below.
            opened = rasterio.open(path.resolve(), driver=driver)
        with rasterio.Env(GDAL_CACHEMAX=64, GTIFF_REPORT_COMPD_CS=True), opened as grid:
            yield _raster(path, grid, driver == "BAG")
    except rasterio.errors.RasterioError as error:
        raise InputError(f"cannot read {path.name} ({str(error)[:200]}); export it again") from None


def _raster(path: Path, grid: Any, bag: bool) -> Raster:
    if grid.transform.is_identity:
        raise InputError(f"{path.name} does not say where it lies; export it as a GeoTIFF with its position")
    if grid.tags().get("HAS_SUPERGRIDS") == "TRUE":
        raise InputError(
            f"{path.name} is a BAG of variable resolution; make one grid of it with `gdal_translate -oo"
            f" MODE=RESAMPLED_GRID -oo VALUE_POPULATION=MAX {path.name} survey.tif`"
        )
    named = [Vertical.named(column_name(name or "")) for name in grid.descriptions]
    band = next((i for i, said in enumerate(named) if said.positive), 0)
    if grid.colorinterp[band].name in ("red", "palette") or (grid.count > 2 and not named[band].positive):
        raise InputError(f"{path.name} is a picture, or has several bands; export the depths as one band")
    said, crs = named[band], pyproj.CRS(grid.crs.to_wkt()) if grid.crs else None
    if unit := column_name(grid.units[band] or ""):
        if not (known := Vertical.named(unit).unit):
            raise InputError(f"{path.name} has its values in '{unit}'; export them in metres")
        said = replace(said, unit=known)
    if crs and crs.is_compound:
        crs, said = crs.sub_crs_list[0], _by_system(crs.sub_crs_list[1], said)
    if bag:
        said = replace(said, positive="up", unit="m", certain=True)

    def read(rows: slice, columns: slice) -> Array:
        window = (rows.start, rows.stop), (columns.start, columns.stop)
        values = grid.read(band + 1, window=window, out_dtype="float32")
        values[grid.read_masks(band + 1, window=window) == 0] = np.nan
        values *= grid.scales[band]
        values += grid.offsets[band]
        return values

    a, b, c, d, e, f = grid.transform[:6]
    return Raster(grid.shape, np.array([[c, f], [b, e], [a, d]]), crs.to_wkt() if crs else None, said, read)


def _by_system(system: pyproj.CRS, said: Vertical) -> Vertical:
    axis, name = system.axis_info[0], column_name(system.name)
    datum = None if name.startswith("unknown") else Vertical.named(name).datum or system.name[:60]
    return Vertical(
        said.positive or ("down" if axis.direction == "down" else "up"),
        said.unit or Vertical.named(column_name(axis.unit_name)).unit,
        datum or said.datum,
    )


@contextmanager
def open_s102(path: Path) -> Iterator[Raster]:
    h5py = library("h5py", path.name)
    try:
        with h5py.File(path, "r") as file:
            if "BathymetryCoverage" not in file:
                raise InputError(f"{path.name} has no BathymetryCoverage, so it is no S-102 survey")
            coverages = [one for one in file["BathymetryCoverage"].values() if isinstance(one, h5py.Group)]
            if len(coverages) > 1:
                raise InputError(
                    f"{path.name} has grids on several vertical datums; export one of them as a GeoTIFF"
                )
            values = next(one["values"] for name, one in coverages[0].items() if name.startswith("Group"))
            yield _s102({**file.attrs, **coverages[0].attrs}, values)
    except InputError:
        raise
    except (OSError, LookupError, StopIteration, ValueError) as error:
        raise InputError(
            f"cannot read {path.name} as S-102 ({str(error)[:200]}); download it again"
        ) from None


def _s102(attributes: dict[str, Any], values: Any) -> Raster:
    """Its origin is the middle of the south-western cell, in the units of its system whatever the names."""
    x, y, dx, dy = (
        float(attributes[f"grid{key}"])
        for key in ("OriginLongitude", "OriginLatitude", "SpacingLongitudinal", "SpacingLatitudinal")
    )
    code = int(attributes.get("horizontalCRS", attributes.get("horizontalDatumValue", -1)))
    datum = None
    if "verticalDatum" in attributes:
        number = int(attributes["verticalDatum"])
        other = "mean sea level" if number == _MEAN_SEA_LEVEL else f"S-100's vertical datum {number}"
        datum = CHART_DATUM if number in _CHART_DATUMS else other
    depths = values.fields("depth") if values.dtype.names else values
    return Raster(
        values.shape,
        np.array([[x - dx / 2, y - dy / 2], [0, dy], [dx, 0]]),
        f"EPSG:{code}" if code > 0 else "unstated",
        Vertical("down", "m", datum, certain=True),
        lambda rows, columns: np.asarray(depths[rows, columns], np.float32),
    )
