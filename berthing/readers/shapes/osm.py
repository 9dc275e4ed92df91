"""OpenStreetMap's own formats: Overpass JSON, XML from Overpass or the map's Export button, and PBF.

Converters to GeoJSON leave out what they cannot assemble, and land must not go missing unsaid.
"""

import re
from itertools import groupby
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.readers.extras import library
from berthing.readers.faults import malformed
from berthing.readers.shapes.features import LON_LAT, Layer, parts
from berthing.readers.shapes.repair import nested
from berthing.readers.shapes.tags import meaning
from berthing.readers.shapes.vocabulary import STANDING
from berthing.readers.text import read_xml

_Element = dict[str, Any]
_Corner = tuple[float, float] | None
_KINDS = ("node", "way", "relation")
_SIDES = ("minlon", "minlat", "maxlon", "maxlat")
# A closed way with one of these keys is an area, unless it says `area=no`.
_AREA_KEYS = {"man_made", "building", "landuse", "natural", "place", "leisure", "amenity", "waterway"}
_AREA_KEYS |= {"historic", "harbour", "seamark:type", "bridge:support", "area"}
_AREA_KEYS |= {"dock", "aquaculture", "military", "tourism", "floating"}
# These keys say nothing of what a thing is.
_REMARKS = re.compile(
    r"(source|note|fixme|created_by|attribution|comment|converted_by|ele)(:.*)?", re.IGNORECASE
)
_OF_A_MEMBER = re.compile(r"(name|ref|admin_level|maritime|border_type)(:.*)?")
# Such a relation only groups its members, which are read by their own tags.
_GROUPS = ("plain", "no obstacle", "land use", "overhead")
_AREA = shapely.box(0, 0, 1, 1)
# The property of a feature of which only a part is in the file.
PARTIAL = "@partial"
MEND_QUERY = "end the Overpass query with `out geom;`"
MEND_EXTRACT = "fetch the harbour with the query that `berthing overpass` prints"


def read_osm_xml(path: Path, encoding: str | None) -> list[Layer]:
    root = read_xml(path, encoding, "OpenStreetMap XML")
    bounds = root.find("bounds")
    with malformed(f"{path} is not valid OpenStreetMap XML"):
        document = {
            "elements": [_from_xml(child) for child in root if child.tag in _KINDS],
            "bounds": None if bounds is None else bounds.attrib,
            "remark": root.findtext("remark"),
        }
        return [osm_layer(document, path)]


def _from_xml(node: Element) -> _Element:
    element: _Element = {"type": node.tag, **node.attrib}
    element["tags"] = {tag.get("k"): tag.get("v") for tag in node.findall("tag")}
    element["members"] = [_from_xml(member) for member in node.findall("member")]
    corners = [corner.attrib for corner in node.findall("nd")]
    element["nodes"] = [corner.get("ref") for corner in corners]
    if any("lat" in corner for corner in corners):
        element["geometry"] = corners
    return element


def read_pbf(path: Path, encoding: str | None) -> list[Layer]:
    osmium, elements, tally = library("osmium", path.name), [], Layer(path.name, LON_LAT)
    with malformed(f"{path} is not a whole OpenStreetMap PBF", "download it again"):
        file = osmium.FileProcessor(osmium.io.File(str(path.resolve()), "pbf"))
        box = file.header.box()
        for one in file:
            tally.count(1)
            elements.append(_from_pbf(one))
    sides = box.valid() and (box.bottom_left.lon, box.bottom_left.lat, box.top_right.lon, box.top_right.lat)
    return [
        osm_layer({"elements": elements, "bounds": sides and dict(zip(_SIDES, sides, strict=True))}, path)
    ]


def _from_pbf(one: Any) -> _Element:
    kinds = {kind[0]: kind for kind in _KINDS}
    element = {"type": kinds[one.type_str()], "id": one.id, "tags": dict(one.tags) if len(one.tags) else {}}
    if one.deleted:
        return element | {"action": "delete"}
    if one.is_node():
        return element | _position(one.location)
    if one.is_way():
        corners = [_position(node.location) for node in one.nodes]
        return element | {"nodes": [node.ref for node in one.nodes], "geometry": corners * any(corners)}
    return element | {"members": [{"type": kinds[m.type], "ref": m.ref, "role": m.role} for m in one.members]}


def _position(location: Any) -> dict[str, float]:
    return {"lon": location.lon, "lat": location.lat} if location.valid() else {}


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
        telling = [name for name in tags if not _REMARKS.fullmatch(name)]
        if key in members and element["type"] == "way":
            telling = [name for name in telling if not _OF_A_MEMBER.fullmatch(name)]
        if not telling and (element["type"] != "way" or key in members):
            continue
        properties = tags | {"@id": key}
        kind = meaning(properties, _AREA)[0]
        if element["type"] == "relation" and tags.get("type") != "multipolygon" and kind in _GROUPS:
            continue
        shapes, whole = _shapes(layer, element, known, kind == "water")
        if shapes:
            layer.add(shapes, properties | ({} if whole else {PARTIAL: True}))
        elif not whole and kind in ("structure", "plain", "water"):
            if element["type"] == "way":
                raise InputError(f"{path}: {key} comes without its positions; {MEND_QUERY}")
            layer.warnings.append(f"{tags.get('name', key)} comes without its positions; {MEND_EXTRACT}")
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
    layer: Layer, element: _Element, known: dict[str, _Element], water: bool
) -> tuple[list[shapely.Geometry], bool]:
    tags = element.get("tags") or {}
    if element["type"] == "node":
        return ([layer.line([corner])], True) if (corner := _corner(element)) else ([], False)
    if element["type"] == "way":
        lines, whole = _lines(layer, element, known)
        keys = {*tags, *(key.partition(":")[2] for key in tags if key.startswith(STANDING))}
        area = _AREA_KEYS & keys and tags.get("area") != "no" and tags.get("natural") != "coastline"
        return [shapely.Polygon(lines[0])] if whole and area and _is_ring(lines[0]) else lines, whole
    members = [member for member in element.get("members", ()) if member["type"] == "way"]
    ways = [
        _lines(layer, member if member.get("geometry") else known.get(f"way/{member['ref']}", {}), known)
        for member in members
    ]
    roles: dict[bool, list[shapely.Geometry]] = {False: [], True: []}
    for member, (lines, _) in zip(members, ways, strict=True):
        roles[member.get("role") == "inner"] += [line for line in lines if line.length]
    (outer, open_outer), (inner, open_inner) = map(_rings, roles.values())
    if tags.get("type") != "multipolygon":
        return [*outer, *open_outer, *inner, *open_inner], all(whole for _, whole in ways)
    whole = bool(ways) and all(whole for _, whole in ways) and not open_outer and not open_inner
    if water and (open_outer or open_inner or not outer):
        # Which side of them is water is not known yet.
        return [*parts(shapely.union_all(shapely.boundary(outer + inner))), *open_outer, *open_inner], False
    # A hole whose outline is missing must not be taken for the thing itself.
    holes = [ring for ring in inner if not open_outer or shapely.intersects(outer, ring).any()]
    return [*parts(nested(outer + holes)), *open_outer, *open_inner], whole


def _is_ring(line: shapely.Geometry) -> bool:
    return line.is_closed and shapely.get_num_points(line) > 3


def _rings(lines: list[shapely.Geometry]) -> tuple[list[shapely.Geometry], list[shapely.Geometry]]:
    """The area inside each ring that some ways make, which may touch one another, and what does not close."""
    pieces = shapely.union_all([line for line in lines if not _is_ring(line)])
    faces = parts(shapely.polygonize(parts(pieces)))
    rings = [*(line for line in lines if _is_ring(line)), *(face.exterior for face in faces)]
    areas = [
        shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False) for ring in rings
    ]
    loose = pieces - shapely.union_all(shapely.boundary(faces)) if faces else pieces
    return [area for area in areas if area.area], parts(shapely.line_merge(loose))
