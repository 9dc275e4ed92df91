"""The libraries that only some kinds of file need."""

from importlib import import_module
from typing import Any

from berthing.errors import InputError

_EXTRAS = dict.fromkeys(("ezdxf", "osmium", "pyogrio"), "gis")
_EXTRAS |= dict.fromkeys(("h5py", "netCDF4", "rasterio"), "water")


def library(name: str, needed_for: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise InputError(
            f"reading {needed_for} needs {name}; run `pip install 'berthing[{_EXTRAS[name]}]'`"
        ) from None
