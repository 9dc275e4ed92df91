"""JSON files: GeoJSON, with the `crs` member of its 2008 form, and telling it from Esri's and Overpass's."""

import contextlib
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import shapely

from berthing.errors import InputError
from berthing.readers.faults import malformed
from berthing.readers.shapes.esri import esri_layer, is_esri
from berthing.readers.shapes.features import Layer
from berthing.readers.shapes.osm import MEND_QUERY, osm_layer
from berthing.readers.text import read_text


def read_json(path: Path, encoding: str | None) -> list[Layer]:
    document = _document(path, encoding)
    keys = document if isinstance(document, dict) else {}
    if keys.get("type") == "Topology":
        raise InputError(f"{path} is TopoJSON; export it as GeoJSON")
    if any(
        isinstance(part, dict) and part.get("exceededTransferLimit")
        for part in (keys, keys.get("properties"))
    ):
        raise InputError(
            f"{path} is incomplete, since the server's transfer limit cut it; ask for a smaller area"
        )
    if "elements" not in keys and not is_esri(keys):
        return [_geojson_layer(document, path)]
    reader, kind = (
        (osm_layer, "Overpass JSON") if "elements" in keys else (esri_layer, "Esri JSON or GeoJSON")
    )
    with malformed(f"{path} is not valid {kind}"):
        return [reader(document, path)]


def _document(path: Path, encoding: str | None) -> Any:
    """The file's JSON, or the list of its lines' where it has a feature on each."""
    text = read_text(path, encoding).replace("\x1e", "")
    with malformed(f"{path} is nested too deeply, or has too long a number"):
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            with contextlib.suppress(json.JSONDecodeError):
                if error.msg == "Extra data":
                    return [json.loads(line) for line in text.split("\n") if line.strip()]
            raise InputError(
                f"{path}, line {error.lineno}: {error.msg}; it is not valid JSON, so export it again"
            ) from None


def _geojson_layer(document: Any, path: Path) -> Layer:
    layer = Layer(path.name, None)
    with malformed(f"{path}: its top level is not valid GeoJSON"):
        if isinstance(document, dict):
            layer.crs, layer.bbox = _crs(document.get("crs")), _bbox(document.get("bbox"))
            document = document["features"] if _kind(document) == "featurecollection" else [document]
        features = list(document)
    for number, feature in enumerate(features, 1):
        with malformed(f"{path}: feature {number} is not valid GeoJSON"):
            geometry = feature.get("geometry") if _kind(feature) == "feature" else feature
            properties = dict(feature.get("properties") or {})
            if str(feature.get("id")).startswith(("node/", "way/", "relation/")):
                properties.setdefault("@id", feature["id"])
            if properties.get("@geometry") in ("center", "bounds"):
                raise InputError(
                    f"{path}: feature {number} has only its {properties['@geometry']}; {MEND_QUERY}"
                )
            layer.add(list(_shapes(layer, geometry)), properties)
    return layer


def _kind(node: Any) -> str:
    return node["type"].strip().lower()


def _crs(member: Any) -> str | None:
    if not member or isinstance(member, str):
        return member or None
    properties = member.get("properties") or {}
    if "code" in properties:
        return f"EPSG:{properties['code']}"
    # A link is never followed. It stands as a system that is not known, for port.crs to replace.
    return str(properties.get("name") or f"a link to {properties.get('href')}")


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
