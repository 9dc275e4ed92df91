"""A NetCDF file's variables and their coordinates, by the CF conventions."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyproj

from berthing.errors import InputError
from berthing.readers.extras import library
from berthing.readers.faults import malformed
from berthing.readers.shapes.features import LON_LAT
from berthing.units import Array, size_of

# Of `netCDF4`, which is imported only when a file needs it.
Dataset = Any
Variable = Any
# A part of a file, by dimension. Those cut by slices are the axes of what is read, in this order.
Part = Mapping[str, int | slice]

# A projection may stray this many metres from a file's own longitudes and latitudes, which are rounded.
_AGREEMENT_M = 20.0


@contextmanager
def open_netcdf(path: Path) -> Iterator[Dataset]:
    netCDF4 = library("netCDF4", path.name)
    # An absolute path cannot be taken for an address.
    with (
        malformed(f"{path} is damaged, or lacks a part of its format"),
        netCDF4.Dataset(path.resolve()) as file,
    ):
        # The classic format reads zeros past the end of a file.
        classic = file.data_model.startswith("NETCDF3")
        if classic and sum(v.size * v.dtype.itemsize for v in file.variables.values()) > path.stat().st_size:
            raise InputError(f"{path} is cut short; fetch it again")
        yield file


def attribute(holder: Any, name: str) -> str:
    return str(holder.getncattr(name)).strip() if name in holder.ncattrs() else ""


def numbers(variable: Variable, part: Part | None = None) -> Array:
    """Unpacked, with NaN for a fill. A `part` has an axis of one where the variable lacks the dimension."""
    part = dict.fromkeys(variable.dimensions, slice(None)) if part is None else part
    values = variable[tuple(part[own] for own in variable.dimensions) or ...]
    axes = [name for name, cut in part.items() if isinstance(cut, slice)]
    own = [axes.index(name) for name in variable.dimensions if name in axes]
    values = np.ma.filled(np.ma.asarray(values, np.float64), np.nan).transpose(np.argsort(own))
    return np.expand_dims(values, [i for i in range(len(axes)) if i not in own])


def within(dataset: Dataset, dimensions: Any) -> list[Variable]:
    """The variables of numbers that have no other dimensions."""
    return [
        v
        for v in dataset.variables.values()
        if set(v.dimensions) <= set(dimensions) and np.issubdtype(v.dtype, np.number)
    ]


def standard(dataset: Dataset, pattern: str) -> list[Variable]:
    return [v for v in dataset.variables.values() if re.fullmatch(pattern, attribute(v, "standard_name"))]


def is_angle(variable: Variable, name: str) -> bool:
    """Whether it is the `name`, longitude or latitude."""
    if given := attribute(variable, "standard_name"):
        return given.lower() == name
    unit = rf"degrees?[_ ]?{'e(ast)?' if name == 'longitude' else 'n(orth)?'}"
    named = variable.name.lower().removesuffix("_rho") in (name, name[:3])
    return named or bool(re.fullmatch(unit, attribute(variable, "units").lower()))


def _is_axis(variable: Variable, letter: str, rotated: str, named: str) -> bool:
    return variable.ndim == 1 and (
        attribute(variable, "standard_name") in (f"projection_{letter}_coordinate", rotated)
        or not {letter, named}.isdisjoint((attribute(variable, "axis").lower(), variable.name.lower()))
    )


def lon_lat(dataset: Dataset, dimensions: Any) -> list[Variable]:
    """Those of the places along some dimensions, or none."""
    own = [v for v in within(dataset, dimensions) if v.ndim]
    found = [[v for v in own if is_angle(v, name)] for name in ("longitude", "latitude")]
    return [first for first, *_ in found] if all(found) else []


def horizontal(dataset: Dataset, data: Variable, system_given: bool) -> list[Variable]:
    """The variables of x and y: a plane's axes if its system is known, and else longitude and latitude."""
    own, geographic = within(dataset, data.dimensions), lon_lat(dataset, data.dimensions)
    plane = [
        [v for v in own if _is_axis(v, *names)]
        for names in (("x", "grid_longitude", "easting"), ("y", "grid_latitude", "northing"))
    ]
    if all(plane) and (not geographic or system_given or system_of(dataset, data)):
        return [first for first, *_ in plane]
    if not geographic:
        name = Path(dataset.filepath()).name
        raise InputError(f"{name} does not say where {data.name} lies; export it with lon and lat")
    return geographic


def coordinates(
    dataset: Dataset, x: Variable, y: Variable, data: Variable
) -> tuple[Array, Array, str | None]:
    """x and y in the unit of their system, and that system if the file declares it for `data`."""
    if is_angle(x, "longitude"):
        return (
            numbers(x),
            numbers(y, dict.fromkeys(x.dimensions, slice(None)) if x.ndim > 1 else None),
            LON_LAT,
        )
    scale = 1e3 if size_of(attribute(x, "units"), "m") == 1e3 else 1.0
    system = system_of(dataset, data)
    return scale * numbers(x), scale * numbers(y), system.to_wkt() if system else None


def system_of(dataset: Dataset, data: Variable) -> pyproj.CRS | None:
    mapping = dataset.variables.get(attribute(data, "grid_mapping").split(":")[0])
    if mapping is None:
        return None
    try:
        if (code := attribute(mapping, "epsg")).isdigit() and int(code):
            return pyproj.CRS.from_epsg(code)
        return pyproj.CRS.from_cf(vars(mapping))
    except (pyproj.exceptions.CRSError, KeyError):
        return None


def disagreement(x: Array, y: Array, crs: str, lon: Array, lat: Array) -> str | None:
    """Words for a projection that does not put places at their own longitudes and latitudes."""
    x, y, lon, lat = (one.ravel()[:: one.size // 10_000 + 1] for one in np.broadcast_arrays(x, y, lon, lat))
    projected = pyproj.Transformer.from_crs(crs, LON_LAT, always_xy=True).transform(x, y)
    gaps = pyproj.Geod(ellps="WGS84").inv(*projected, lon, lat)[2]
    # Some models write zeros for the longitudes that they do not use.
    if not np.nanmax(lon) > np.nanmin(lon) or (gap := np.nanquantile(gaps, 0.9)) <= _AGREEMENT_M:
        return None
    return f"its projection disagrees with its own longitudes and latitudes by {gap:.0f} m"
