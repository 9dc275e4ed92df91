"""OpenStreetMap's own formats: Overpass JSON, and XML from Overpass or the map's Export button.

Converters to GeoJSON leave out what they cannot assemble, and land must not go missing unsaid.
"""

from itertools import groupby
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.readers.features import LON_LAT, Layer
from berthing.readers.survey import parts
from berthing.readers.tags import meaning
from berthing.readers.text import read_xml

_Element = dict[str, Any]
_Corner = tuple[float, float] | None
_KINDS = ("node", "way", "relation")
_SIDES = ("minlon", "minlat", "maxlon", "maxlat")
# A closed way with one of these keys is an area, unless it says `area=no`.
_AREA_KEYS = {"man_made", "building", "landuse", "natural", "place", "leisure", "amenity", "waterway"}
_AREA_KEYS |= {"historic", "harbour", "seamark:type", "bridge:support", "area"}
MEND_QUERY = "end the Overpass query with `out geom;`"


def read_osm_xml(path: Path, encoding: str | None) -> list[Layer]:
    root = read_xml(path, encoding, "OpenStreetMap XML")
    bounds = root.find("bounds")
    try:
        document = {
            "elements": [_from_xml(child) for child in root if child.tag in _KINDS],
            "bounds": None if bounds is None else bounds.attrib,
            "remark": root.findtext("remark"),
        }
        return [osm_layer(document, path)]
    except InputError:
        raise
    except (LookupError, TypeError, ValueError) as error:
        raise InputError(f"{path} is not valid OpenStreetMap XML ({error!r}); export it again") from None


def _from_xml(node: Element) -> _Element:
    element: _Element = {"type": node.tag, **node.attrib}
    element["tags"] = {tag.get("k"): tag.get("v") for tag in node.findall("tag")}
    element["members"] = [_from_xml(member) for member in node.findall("member")]
    corners = [corner.attrib for corner in node.findall("nd")]
    element["nodes"] = [corner.get("ref") for corner in corners]
    if any("lat" in corner for corner in corners):
        element["geometry"] = corners
    return element


def osm_layer(document: dict[str, Any], path: Path) -> Layer:
    if "error" in (remark := str(document.get("remark") or "")):
        raise InputError(
            f"{path} is incomplete: Overpass says '{remark.strip()[:120]}'; ask for a smaller area"
        )
    layer = Layer(path.name, LON_LAT)
    if bounds := document.get("bounds"):
        layer.bbox = tuple(float(bounds[side]) for side in _SIDES)
    # `out body; >; out skel;` lists some elements twice, once without their tags.
    known: dict[str, _Element] = {}
    for number, element in enumerate(document["elements"]):
        if element["type"] not in (*_KINDS, "area", "count"):
            raise ValueError(f"'{element['type']}' is no kind of element")
        if element["type"] in _KINDS and element.get("action") != "delete":
            key = f"{element['type']}/{element.get('id', -number)}"
            known[key] = known.get(key, {}) | {
                name: part for name, part in element.items() if part not in ({}, [])
            }
    members = {f"{m['type']}/{m['ref']}" for element in known.values() for m in element.get("members", ())}
    for key, element in known.items():
        tags = element.get("tags") or {}
        if not tags and (element["type"] != "way" or key in members):
            continue
        shapes, whole = _shapes(layer, element, known)
        properties = tags | {"@id": key}
        if not whole and meaning(properties, shapely.box(0, 0, 1, 1))[0] in ("structure", "plain", "water"):
            if not shapes and element["type"] == "way":
                raise InputError(f"{path}: {key} comes without its positions; {MEND_QUERY}")
            layer.warnings.append(f"only part of {tags.get('name', key)} is in the file; {MEND_QUERY}")
        if shapes:
            layer.add(shapes, properties)
    return layer


def _corner(node: _Element | None) -> _Corner:
    return (float(node["lon"]), float(node["lat"])) if node and "lat" in node else None


def _lines(layer: Layer, way: _Element, known: dict[str, _Element]) -> tuple[list[shapely.Geometry], bool]:
    """The stretches of a way whose positions are in the file, and whether that is all of it."""
    nodes = way.get("geometry") or [known.get(f"node/{ref}") for ref in way.get("nodes", ())]
    corners = [_corner(node) for node in nodes]
    lines = [layer.line(np.array(list(run))) for present, run in groupby(corners, key=bool) if present]
    return lines, bool(corners) and all(corners)


def _shapes(
    layer: Layer, element: _Element, known: dict[str, _Element]
) -> tuple[list[shapely.Geometry], bool]:
    tags = element.get("tags") or {}
    if element["type"] == "node":
        return ([layer.line([corner])], True) if (corner := _corner(element)) else ([], False)
    if element["type"] == "way":
        lines, whole = _lines(layer, element, known)
        area = _AREA_KEYS & tags.keys() and tags.get("area") != "no" and tags.get("natural") != "coastline"
        if whole and area and lines[0].is_closed and shapely.get_num_points(lines[0]) > 3:
            return [shapely.Polygon(lines[0])], True
        return lines, whole
    if tags.get("type") != "multipolygon":
        # Such a relation only groups its members, which are read by their own tags.
        return [], True
    ways = [
        _lines(layer, member if member.get("geometry") else known.get(f"way/{member['ref']}", {}), known)
        for member in element.get("members", ())
        if member["type"] == "way"
    ]
    linework = shapely.union_all([line for lines, _ in ways for line in lines if line.length])
    area = shapely.build_area(linework)
    loose = parts(shapely.line_merge(linework - area.boundary if area.area else linework))
    open_ended = any(not line.is_closed for line in loose)
    return [*parts(area), *loose], bool(ways) and all(whole for _, whole in ways) and not open_ended
