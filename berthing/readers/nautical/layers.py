"""A chart file's layers as shapes in longitude and latitude, with their attributes."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapely

from berthing.errors import InputError
from berthing.readers.faults import malformed
from berthing.readers.nautical.catalogue import Attributes
from berthing.readers.shapes.gdal import SIGNATURES, opened
from berthing.readers.text import read_text

Row = tuple[shapely.Geometry | None, Attributes]

_JSON = (".json", ".geojson")
# GDAL's layer for the classes that it does not know, and those that OGR_S57_OPTIONS can add.
_UNLISTED, _PRIMITIVES = "Generic", ("IsolatedNode", "ConnectedNode", "Edge", "Face")


def layer_names(file: Path, complaints: list[str]) -> list[str]:
    """What GDAL has to say against the file is added to `complaints`."""
    if file.suffix.lower() in _JSON:
        return [file.stem]
    with opened(file, complaints) as pyogrio:
        return [str(name) for name, _ in pyogrio.list_layers(file)]


def read_layer(file: Path, layer: str, complaints: list[str]) -> list[Row]:
    if file.suffix.lower() in _JSON:
        shapes, rows, crs = _geojson(file)
    else:
        with opened(file, complaints) as pyogrio:
            meta, _, wkb, columns = pyogrio.raw.read(file, layer=layer, **_options(file))
        rows = [dict(zip(meta["fields"], row, strict=True)) for row in zip(*columns, strict=True)]
        shapes = [None] * len(rows) if wkb is None else list(shapely.from_wkb(wkb, on_invalid="fix"))
        rows, crs = rows or [{} for _ in shapes], meta["crs"]
    upper = [{str(key).upper(): value for key, value in row.items()} for row in rows]
    return list(zip(_in_degrees(shapes, crs, file), upper, strict=True))


def cell_shapes(cell: Path, layers: list[str], complaints: list[str]) -> dict[int, shapely.Geometry | None]:
    """The shapes in some layers of an S-57 cell, by record. Few queries, since each reads the whole file."""
    classes = [layer for layer in layers if layer not in (_UNLISTED, *_PRIMITIVES)]
    found: dict[int, shapely.Geometry | None] = {}
    # GDAL does not count the objects of unlisted classes, and a union with them would be cut short.
    for group in filter(None, (classes, [_UNLISTED] * (_UNLISTED in layers))):
        query = " UNION ALL ".join(f'SELECT RCID FROM "{layer}"' for layer in group)
        with opened(cell, complaints) as pyogrio:
            _, _, wkb, (records,) = pyogrio.raw.read(cell, sql=query, **_options(cell))
        shapes = [None] * len(records) if wkb is None else list(shapely.from_wkb(wkb, on_invalid="fix"))
        found.update(zip(records.tolist(), _in_degrees(shapes, None, cell), strict=True))
    return found


def _options(file: Path) -> dict[str, str]:
    """Those for S-57 are given in full, whatever OGR_S57_OPTIONS says in the user's environment."""
    if file.suffix.lower() in SIGNATURES:
        return {}
    updates = "APPLY" if file.suffix == ".000" else "IGNORE"
    return {
        "UPDATES": updates,
        "RECODE_BY_DSSI": "ON",
        "PRESERVE_EMPTY_NUMBERS": "OFF",
        "SPLIT_MULTIPOINT": "OFF",
        "ADD_SOUNDG_DEPTH": "OFF",
    }


def _geojson(file: Path) -> tuple[list[Any], list[Any], str | None]:
    """Read here because a sounding's depth is its third coordinate, which the plain reader drops."""
    with malformed(f"{file.name} is not a GeoJSON feature collection", also=shapely.errors.ShapelyError):
        data = json.loads(read_text(file))
        features = data["features"]
        shapes = [one["geometry"] and shapely.geometry.shape(one["geometry"]) for one in features]
        crs = data["crs"]["properties"]["name"] if data.get("crs") else None
        return shapes, [dict(one.get("properties") or {}) for one in features], crs


def _in_degrees(shapes: list[Any], crs: str | None, file: Path) -> list[Any]:
    if crs not in (None, "EPSG:4326"):
        try:
            transformer = pyproj.Transformer.from_crs(crs, "OGC:CRS84", always_xy=True)
        except pyproj.exceptions.ProjError:
            raise InputError(f"{file.name} has no known coordinate system; export it in WGS84") from None
        shapes = list(shapely.transform(shapes, transformer.transform, include_z=None, interleaved=False))
    if not (np.abs(shapely.get_coordinates(shapes)) <= [360, 90]).all():
        raise InputError(
            f"{file.name} is not in longitude and latitude; export it in WGS84, or keep its .prj"
        )
    return shapes
