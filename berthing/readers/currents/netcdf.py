"""What NetCDF files of every layout share, by the CF conventions: their variables and coordinates."""

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from berthing.errors import InputError
from berthing.readers.currents.conventions import metres_in, mps_in
from berthing.readers.currents.request import Request
from berthing.readers.extras import library
from berthing.readers.shapes.features import LON_LAT
from berthing.units import Array

# Of `netCDF4`, which is imported only when a file needs it.
Dataset = Any
Variable = Any

_STANDARD_NAMES = (
    ("(surface_|barotropic_|baroclinic_)?eastward_sea_water_velocity", ("eastward", "northward")),
    ("(surface_|barotropic_)?(sea_water_x|x_sea_water)_velocity", ("x_", "y_")),
)
_USUAL_NAMES = (("u", "v"), ("uo", "vo"), ("water_u", "water_v"), ("ua", "va"), ("U", "V"))


@contextlib.contextmanager
def opened(path: Path, name: str, opener: str) -> Iterator[Any]:
    """A file opened by a library of the extra `water`. What a damaged one raises becomes a refusal."""
    module = library(name, path.name)
    try:
        # An absolute path cannot be taken for an address.
        with getattr(module, opener)(str(path.resolve()), "r") as file:
            yield file
    except InputError:
        raise
    except (OSError, RuntimeError, LookupError, ValueError, TypeError) as error:
        raise InputError(
            f"{path} is damaged, or lacks a part of its format ({str(error)[:120]}); fetch or export it again"
        ) from None


@contextlib.contextmanager
def open_netcdf(path: Path) -> Iterator[Dataset]:
    with opened(path, "netCDF4", "Dataset") as dataset:
        # The classic format reads zeros past the end of a file.
        classic = dataset.data_model.startswith("NETCDF3")
        if (
            classic
            and sum(v.size * v.dtype.itemsize for v in dataset.variables.values()) > path.stat().st_size
        ):
            raise InputError(f"{path} is cut short; fetch it again")
        yield dataset


def attribute(holder: Any, name: str) -> str:
    return str(holder.getncattr(name)).strip() if name in holder.ncattrs() else ""


def numbers(variable: Variable, index: Any = ...) -> Array:
    """Unpacked, with NaN for a fill."""
    return np.ma.filled(np.ma.asarray(variable[index], np.float64), np.nan)


def standard(dataset: Dataset, pattern: str) -> list[Variable]:
    return [v for v in dataset.variables.values() if re.fullmatch(pattern, attribute(v, "standard_name"))]


def components(dataset: Dataset, request: Request) -> tuple[Variable, Variable, bool]:
    """The velocity's two variables, and whether they are true east and north rather than along x and y."""
    known, name = dataset.variables, request.path.name
    if request.variables:
        pairs = [[known[key] for key in request.variables if key in known]]
    else:
        pairs = _likely_pairs(dataset)
    if len(pairs) != 1 or len(pairs[0]) != 2:
        speeds = [key for key, v in known.items() if mps_in(attribute(v, "units"))]
        raise InputError(
            f"{name} does not show which two variables are the current; set 'current.variables=[EAST,NORTH]'"
            f" from its speeds ({', '.join(speeds[:20]) or 'it has none'})"
        )
    u, v = pairs[0]
    if u.dimensions != v.dimensions:
        raise InputError(
            f"{name} has {u.name} and {v.name} on a staggered grid; export both at the cells' centres, turned"
            " to east and north (in ROMS, u_eastward and v_northward)"
        )
    words = (attribute(u, "standard_name") or attribute(u, "long_name")).lower()
    if "northward" in words or "y_velocity" in words:
        raise InputError(f"{name}: {u.name} is the northward part; put it second in current.variables")
    return u, v, "eastward" in words


def _likely_pairs(dataset: Dataset) -> list[list[Variable]]:
    for pattern, (first, second) in _STANDARD_NAMES:
        pairs = [
            [u, v]
            for u in standard(dataset, pattern)
            for v in standard(dataset, attribute(u, "standard_name").replace(first, second))
            if u.ndim == v.ndim
        ]
        if pairs:
            # Layers are of more use than a mean over the whole depth.
            return [pair for pair in pairs if pair[0].ndim == max(u.ndim for u, _ in pairs)]
    for names in _USUAL_NAMES:
        pair = [dataset.variables[key] for key in names if key in dataset.variables]
        words = " ".join(attribute(v, key) for v in pair for key in ("standard_name", "long_name")).lower()
        if len(pair) == 2 and not re.search("wind|air|ice|stokes", words):
            return [pair]
    return []


def is_longitude(variable: Variable) -> bool:
    return _is_angle(variable, "longitude", "e(ast)?")


def is_latitude(variable: Variable) -> bool:
    return _is_angle(variable, "latitude", "n(orth)?")


def _is_angle(variable: Variable, name: str, side: str) -> bool:
    if given := attribute(variable, "standard_name"):
        return given.lower() == name
    unit = attribute(variable, "units").lower()
    return bool(re.fullmatch(f"degrees?[_ ]?{side}", unit)) or variable.name.lower() in (name, name[:3])


def coordinates(
    dataset: Dataset, x: Variable, y: Variable, data: Variable
) -> tuple[Array, Array, str | None]:
    """x and y in the unit of their system, and that system if the file declares it for `data`."""
    if is_longitude(x):
        return numbers(x), numbers(y), LON_LAT
    scale = 1e3 if metres_in(attribute(x, "units")) == 1e3 else 1.0
    mapping = dataset.variables.get(attribute(data, "grid_mapping").split(":")[0])
    return scale * numbers(x), scale * numbers(y), None if mapping is None else _system(mapping)


def _system(mapping: Variable) -> str | None:
    import pyproj

    if (code := attribute(mapping, "epsg")).isdigit() and int(code):
        return f"EPSG:{code}"
    try:
        return pyproj.CRS.from_cf({key: mapping.getncattr(key) for key in mapping.ncattrs()}).to_wkt()
    except (pyproj.exceptions.CRSError, KeyError):
        return None
