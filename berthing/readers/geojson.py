"""GeoJSON, with the `crs` member of its 2008 form."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import shapely

from berthing.errors import InputError
from berthing.readers.features import Layer
from berthing.readers.text import read_text


def read_geojson(path: Path, encoding: str | None) -> list[Layer]:
    try:
        document = json.loads(read_text(path, encoding))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: {error.msg}; it is not valid JSON, so export it again"
        ) from None
    except RecursionError:
        raise InputError(f"{path} is nested too deeply to be GeoJSON; export it again") from None
    layer, where = Layer(path.name, None), "its top level"
    try:
        if isinstance(document, dict):
            layer.crs, layer.bbox = _crs(document.get("crs")), _bbox(document.get("bbox"))
        features = (
            document
            if isinstance(document, list)
            else document["features"]
            if _kind(document) == "featurecollection"
            else [document]
        )
        for number, feature in enumerate(features, 1):
            where = f"feature {number}"
            geometry = feature.get("geometry") if _kind(feature) == "feature" else feature
            layer.add(list(_shapes(layer, geometry)), feature.get("properties") or {})
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else str(error)
        raise InputError(f"{path}: {where} is not valid GeoJSON ({cause}); export it again") from None
    return [layer]


def _kind(node: Any) -> str:
    return node["type"].strip().lower()


def _crs(member: Any) -> str | None:
    if not member or isinstance(member, str):
        return member or None
    properties = member["properties"]
    return f"EPSG:{properties['code']}" if "code" in properties else str(properties["name"])


def _bbox(member: Any) -> tuple[float, ...] | None:
    if member is None:
        return None
    if len(member) not in (4, 6) or not all(math.isfinite(float(side)) for side in member):
        raise ValueError("bbox needs four numbers")
    half = len(member) // 2
    return tuple(float(member[i]) for i in (0, 1, half, half + 1))


def _shapes(layer: Layer, geometry: Any) -> Iterator[shapely.Geometry | None]:
    if geometry is None:
        return
    kind = _kind(geometry)
    if kind == "geometrycollection":
        for member in geometry["geometries"]:
            yield from _shapes(layer, member)
        return
    if kind.removeprefix("multi") not in ("point", "linestring", "polygon"):
        raise ValueError(f"'{geometry['type']}' is no geometry")
    for part in filter(
        None, geometry["coordinates"] or () if kind.startswith("multi") else [geometry["coordinates"]]
    ):
        yield (
            layer.polygon(part[0], part[1:])
            if kind.endswith("polygon")
            else layer.line([part] if kind.endswith("point") else part)
        )
