"""A chart file's layers as shapes in longitude and latitude, with their attributes."""

import json
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapely

from berthing.errors import InputError
from berthing.readers.nautical.catalogue import Attributes
from berthing.readers.text import read_text

Row = tuple[shapely.Geometry | None, Attributes]

_JSON = (".json", ".geojson")
# GDAL goes by content, and some of its formats point to other files or the network.
_SIGNATURES = {".shp": b"\x00\x00\x27\x0a", ".gpkg": b"SQLite format 3"}
_HARMLESS = ("organizePolygons", "winding order", "Measured (M)")


@contextmanager
def _gdal(file: Path, complaints: list[str]) -> Iterator[Any]:
    try:
        import pyogrio
    except ImportError:
        raise InputError(f"reading the chart {file.name} needs pyogrio; run `pip install pyogrio`") from None
    with file.open("rb") as opened:
        if not opened.read(16).startswith(_SIGNATURES.get(file.suffix.lower(), b"")):
            raise InputError(f"{file.name} is not really a {file.suffix} file; export it again")
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", RuntimeWarning)
            yield pyogrio
    except (RuntimeError, ValueError, LookupError) as error:
        raise InputError(
            f"cannot read {file.name} ({str(error)[:200]}); download or export it again"
        ) from None
    said = (" ".join(str(warning.message).split())[:200] for warning in caught)
    complaints += [one for one in said if not any(sign in one for sign in _HARMLESS)]


def layer_names(file: Path, complaints: list[str]) -> list[str]:
    """What GDAL has to say against the file is added to `complaints`."""
    if file.suffix.lower() in _JSON:
        return [file.stem]
    with _gdal(file, complaints) as pyogrio:
        return [str(name) for name, _ in pyogrio.list_layers(file)]


def read_layer(file: Path, layer: str, complaints: list[str]) -> list[Row]:
    if file.suffix.lower() in _JSON:
        shapes, rows, crs = _geojson(file)
    else:
        with _gdal(file, complaints) as pyogrio:
            meta, _, wkb, columns = pyogrio.raw.read(file, layer=layer, **_options(file))
        rows = [dict(zip(meta["fields"], row, strict=True)) for row in zip(*columns, strict=True)]
        shapes = [None] * len(rows) if wkb is None else list(shapely.from_wkb(wkb, on_invalid="fix"))
        rows, crs = rows or [{} for _ in shapes], meta["crs"]
    upper = [{str(key).upper(): value for key, value in row.items()} for row in rows]
    return list(zip(_in_degrees(shapes, crs, file), upper, strict=True))


def _options(file: Path) -> dict[str, str]:
    """Those for S-57 are given in full, whatever OGR_S57_OPTIONS says in the user's environment."""
    if file.suffix.lower() in _SIGNATURES:
        return {}
    updates = "APPLY" if file.suffix == ".000" else "IGNORE"
    return {"UPDATES": updates, "RECODE_BY_DSSI": "ON", "PRESERVE_EMPTY_NUMBERS": "OFF"}


def _geojson(file: Path) -> tuple[list[Any], list[Any], str | None]:
    """Read here because a sounding's depth is its third coordinate, which the plain reader drops."""
    try:
        data = json.loads(read_text(file))
        features = data["features"]
        shapes = [one["geometry"] and shapely.geometry.shape(one["geometry"]) for one in features]
        crs = data["crs"]["properties"]["name"] if data.get("crs") else None
        return shapes, [dict(one.get("properties") or {}) for one in features], crs
    except (ValueError, LookupError, TypeError, AttributeError, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"{file.name} is not a GeoJSON feature collection ({error}); export it again"
        ) from None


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
