"""Shapefiles, GeoPackages and the one way into GDAL, through pyogrio."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import shapely

from berthing.errors import InputError
from berthing.readers.extras import library
from berthing.readers.shapes.features import Layer
from berthing.readers.shapes.wkt import from_binary
from berthing.readers.text import check_size

# GDAL goes by content, and some of its formats point to other files or the network.
SIGNATURES = {".shp": b"\x00\x00\x27\x0a", ".gpkg": b"SQLite format 3"}
# Of windings, of measures, and of the attributes of a cell, which are not taken from GDAL.
_HARMLESS = ("organizePolygons", "winding order", "Measured (M)", "expected schema", "feature attribute id")


@contextmanager
def opened(file: Path, complaints: list[str]) -> Iterator[Any]:
    """pyogrio, for reading a file. What GDAL has to say against the file is added to `complaints`."""
    pyogrio, ending = library("pyogrio", file.name), file.suffix.lower()
    check_size(file)
    with file.open("rb") as data:
        if not data.read(16).startswith(SIGNATURES.get(ending, b"")):
            raise InputError(f"{file.name} is not really a {file.suffix} file; export it again")
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", RuntimeWarning)
            yield pyogrio
    except (RuntimeError, ValueError, LookupError) as error:
        mend = "keep its .shx, .dbf and .prj beside it" if ending == ".shp" else "download or export it again"
        raise InputError(f"cannot read {file.name} ({str(error)[:200]}); {mend}") from None
    said = (" ".join(str(warning.message).split())[:200] for warning in caught)
    complaints += [one for one in said if not any(sign in one for sign in _HARMLESS)]


def read_layers(path: Path, encoding: str | None) -> list[Layer]:
    with opened(path, []) as pyogrio:
        tables = [
            (str(name), pyogrio.raw.read(path, layer=name, encoding=encoding, force_2d=True))
            for name, geometry_type in pyogrio.list_layers(path)
            if geometry_type is not None
        ]
    layers = []
    for name, (meta, _, wkb, columns) in tables:
        layer = Layer(name, meta["crs"], path.name if len(tables) == 1 else f"{path.name}, layer {name}")
        for i, binary in enumerate(wkb):
            shape = from_binary(binary, f"{layer.label}: feature {i + 1}")
            layer.count(shapely.get_num_coordinates(shape))
            layer.add(
                [shape], {field: column[i] for field, column in zip(meta["fields"], columns, strict=True)}
            )
        if path.suffix.lower() == ".shp" and (lost := layer.skipped.pop("features without geometry", 0)):
            layer.warnings.append(f"{lost} features have no shape; check that the file was copied whole")
        layers.append(layer)
    return layers
