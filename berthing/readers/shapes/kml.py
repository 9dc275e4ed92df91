"""KML placemarks. Links to other files and to the network are never followed."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

import shapely

from berthing.readers.faults import malformed
from berthing.readers.shapes.features import LON_LAT, Layer
from berthing.readers.text import read_xml

_NOT_SHAPES = {"networklink": "network links", "groundoverlay": "image overlays", "model": "3D models"}


def read_kml(path: Path, encoding: str | None) -> list[Layer]:
    root = read_xml(path, encoding, "KML")
    layer = Layer(path.name, LON_LAT)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].lower()
        if element.tag in _NOT_SHAPES:
            layer.skipped[_NOT_SHAPES[element.tag]] += 1
    folders = {
        mark: folder.findtext("name")
        for folder in root.iter("folder")
        for mark in folder.findall("placemark")
    }
    for placemark in root.iter("placemark"):
        properties = {"folder": folders.get(placemark)}
        properties |= {data.get("name", ""): data.findtext("value") for data in placemark.iter("data")}
        properties |= {data.get("name", ""): data.text for data in placemark.iter("simpledata")}
        name = placemark.findtext("name")
        fault = f"{path}: placemark '{name or ''}' has bad coordinates"
        with malformed(fault, "write each as lon,lat with decimal points"):
            layer.add(list(_shapes(layer, placemark)), properties | ({"name": name} if name else {}))
    return [layer]


def _shapes(layer: Layer, placemark: Element) -> Iterator[shapely.Geometry | None]:
    bounding = {ring for polygon in placemark.iter("polygon") for ring in polygon.iter("linearring")}
    for element in placemark.iter():
        if element.tag == "polygon":
            holes = [_points(ring) for ring in element.findall("innerboundaryis/linearring")]
            for shell in element.findall("outerboundaryis/linearring") + element.findall("linearring"):
                yield layer.polygon(_points(shell), holes)
        elif element.tag == "linearring" and element not in bounding:
            yield layer.polygon(_points(element), [])
        elif element.tag in ("point", "linestring"):
            yield layer.line(_points(element))
        elif element.tag == "track":
            # An empty coordinate marks a missing sample.
            samples = [(coord.text or "").split() for coord in element.iter("coord")]
            yield layer.line([sample for sample in samples if sample])


def _points(element: Element) -> list[list[str]]:
    text = re.sub(r" ?, ?", ",", " ".join((element.findtext("coordinates") or "").split()))
    points = [point.split(",") for point in text.split()]
    if any(len(point) > 3 for point in points):
        raise ValueError("too many numbers in a point")
    return points
