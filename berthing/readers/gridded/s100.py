"""What IHO's S-102 and S-111 share: HDF5, and how a grid says where it lies."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from berthing.readers.extras import library
from berthing.readers.faults import malformed
from berthing.units import Array


@contextmanager
def open_hdf5(path: Path) -> Iterator[Any]:
    h5py = library("h5py", path.name)
    with malformed(f"{path} is damaged, or lacks a part of its format"), h5py.File(path, "r") as file:
        yield file


def members(group: Any, prefix: str) -> list[Any]:
    return [group[key] for key in group if key.startswith(prefix)]


def system_of(attributes: Mapping[str, Any]) -> str | None:
    code = int(attributes.get("horizontalCRS", attributes.get("horizontalDatumValue", -1)))
    return f"EPSG:{code}" if code > 0 else None


def grid_of(attributes: Mapping[str, Any]) -> tuple[Array, Array]:
    """The south-western node and the spacing, as (x, y) in the units of the system whatever their names."""
    keys = ("OriginLongitude", "OriginLatitude", "SpacingLongitudinal", "SpacingLatitudinal")
    origin, spacing = np.reshape([float(attributes[f"grid{key}"]) for key in keys], (2, 2))
    return origin, spacing
