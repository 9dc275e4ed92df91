"""Esri JSON, which ArcGIS servers and tools write."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import shapely

from berthing.errors import InputError
from berthing.readers.shapes.features import Layer
from berthing.readers.shapes.repair import mended

# Codes from here up are Esri's own, and those below are EPSG's.
_FIRST_ESRI_CODE = 37000


def is_esri(document: dict[str, Any]) -> bool:
    marked = {"geometryType", "spatialReference", "rings", "paths", "features"} & document.keys()
    return bool(marked) and "type" not in document


def esri_layer(document: dict[str, Any], path: Path) -> Layer:
    layer = Layer(path.name, _crs(document))
    for number, feature in enumerate(document.get("features", [{"geometry": document}]), 1):
        geometry = feature.get("geometry") or {}
        if {"curveRings", "curvePaths"} & geometry.keys():
            raise InputError(
                f"{path}: feature {number} has true curves; export it with returnTrueCurves=false"
            )
        if "coordinates" in geometry:
            raise KeyError("type")
        layer.crs = layer.crs or _crs(geometry)
        layer.add(list(_shapes(layer, geometry)), feature.get("attributes") or {})
    return layer


def _crs(node: dict[str, Any]) -> str | None:
    reference = node.get("spatialReference") or {}
    code = reference.get("latestWkid") or reference.get("wkid")
    return f"{'EPSG' if int(code) < _FIRST_ESRI_CODE else 'ESRI'}:{code}" if code else reference.get("wkt")


def _shapes(layer: Layer, geometry: dict[str, Any]) -> Iterator[shapely.Geometry | None]:
    if (rings := geometry.get("rings")) and (polygon := layer.polygon(rings[0], rings[1:])):
        # Outlines and holes share one list, and are told apart by how they nest.
        yield mended(polygon) if len(rings) > 1 else polygon
    yield from map(layer.line, geometry.get("paths") or ())
    yield from (layer.line([point]) for point in geometry.get("points") or ())
    if geometry.get("x") not in (None, "NaN"):
        yield layer.line([(geometry["x"], geometry["y"])])
