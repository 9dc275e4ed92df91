"""What a feature's properties say that it is. The vocabulary is OpenStreetMap's."""

import re
from collections.abc import Mapping
from typing import Any, Literal

import shapely

Properties = Mapping[str, Any]
Meaning = Literal["plain", "structure", "coastline", "water", "land use", "bridge", "no obstacle"]
# For each key, a pattern that the whole of its value must match.
_Rules = Mapping[str, str]

_ANY = r"(?!no$).+"
_STRUCTURES: _Rules = {
    "man_made": "pier|breakwater|groyne|quay|dyke|dolphin|mooring.*|offshore_platform|lighthouse|beacon",
    "bridge:support": _ANY,
    "building": _ANY,
    "natural": "land|reef|shoal|rock|stone|bare_rock|beach|sand|mud|wetland",
    "waterway": "dam|weir|lock_gate|sluice_gate|floodgate",
    "historic": "ship|wreck",
    "seamark:type": "buoy_.*|beacon_.*|light_(float|vessel)|wreck|rock|obstruction|pile|pylon|mooring|hulk"
    "|platform|pontoon|shoreline_construction|marine_farm|land_area",
}
_ISLANDS: _Rules = {"place": "island|islet", "natural": "cape|peninsula"}
_WATER: _Rules = {
    "natural": "water",
    "waterway": "riverbank|dock",
    "landuse": "basin|reservoir",
    "fclass": "water|riverbank|dock",
}
_BRIDGES: _Rules = {"bridge": _ANY, "man_made": "bridge", "seamark:type": "bridge|.*_overhead"}
# These values mean the same in a file from anywhere.
_NO_OBSTACLES: _Rules = {
    "route": "ferry|boat|canoe|bus|road|train|railway|bicycle|hiking|foot",
    "boundary": "administrative|maritime|political|postal_code|census|protected_area|national_park",
    "place": "sea|ocean|locality|country|state|region|province|county|municipality|city|borough|suburb"
    "|quarter|neighbourhood|town|village|hamlet|island|islet|archipelago",
    "natural": "bay|strait|cape|peninsula",
    "waterway": "river|stream|canal|fairway|tidal_channel|drain|ditch",
    "leisure": "marina|nature_reserve",
    "seamark:type": "fairway|anchor.*|berth|harbour.*|.*_line|recommended_.*|separation_.*|.*_submarine"
    "|.*_area|.*_route|turning_basin|pilot_boarding|calling-in_point|virtual_aton|small_craft_facility",
}
# In other files these keys may be a user's own, so they count only in data from OpenStreetMap.
_NO_OBSTACLES_IN_OSM: _Rules = {
    **dict.fromkeys(
        ("route", "boundary", "place", "harbour", "tunnel", "submarine", "public_transport"), _ANY
    ),
    "type": "route|route_master|boundary|waterway|restriction|site",
    "location": "underwater|underground|overhead",
    "power": "line|minor_line|cable",
    "communication": "line",
    "landuse": "port|harbour",
    "industrial": "port",
    "amenity": "ferry_terminal",
}
_LAND_USE: _Rules = dict.fromkeys(("landuse", "amenity", "leisure", "tourism", "highway", "railway"), _ANY)
_OSM_IDS = ("@id", "osm_id", "osm_way_id", "osmid", "full_id", "id")
_HSTORE = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')


def flattened(properties: Properties) -> dict[str, Any]:
    """Properties under lower-case keys, with the tags that converters nest or pack into one text."""
    own = {
        str(key).strip().lower(): value
        for key, value in properties.items()
        if not (value is None or (isinstance(value, float | str) and (value != value or value == "")))
    }
    if isinstance(own.get("tags"), dict):
        if own.get("type") in ("node", "way", "relation"):
            own["@id"] = f"{own.pop('type')}/{own.pop('id', '')}"
        own |= flattened(own.pop("tags"))
    for key in {"other_tags", "all_tags"} & own.keys():
        own |= flattened(dict(_HSTORE.findall(str(own.pop(key)))))
    return own


def osm_id(properties: Properties) -> str | None:
    """The feature's identifier, if it comes from OpenStreetMap."""
    for key in _OSM_IDS:
        if key in properties and ("@" in key or "osm" in key or _is_osm_id(properties[key])):
            return str(properties[key])
    return None


def _is_osm_id(value: object) -> bool:
    return bool(re.fullmatch(r"(node|way|relation)/-?\d+", str(value)))


def description(properties: Properties) -> str:
    """A name for an OpenStreetMap feature that has none, such as `pier way/12`."""
    if (identifier := osm_id(properties)) is None:
        return ""
    keys = ("man_made", "seamark:type", "natural", "route", "waterway", "landuse", "place")
    return f"{next((properties[key] for key in keys if key in properties), 'feature')} {identifier}"


def meaning(properties: Properties, shape: shapely.Geometry) -> tuple[Meaning, str]:
    """What one point, line or polygon is, and the tag that says so.

    A feature with no known tag is `plain`, and so an obstacle: a wrong obstacle shows, and a missing one
    does not.
    """
    dimension, from_osm = shapely.get_dimensions(shape), osm_id(properties) is not None
    ordered: tuple[tuple[Meaning, _Rules, bool], ...] = (
        ("coastline" if dimension == 1 else "structure", {"natural": "coastline"}, dimension > 0),
        ("structure", _STRUCTURES, True),
        ("structure", _ISLANDS, dimension == 2 or (dimension == 1 and shape.is_closed)),
        ("water" if dimension == 2 else "no obstacle", _WATER, True),
        ("bridge", _BRIDGES, from_osm),
        ("no obstacle", _NO_OBSTACLES, True),
        ("no obstacle", _NO_OBSTACLES_IN_OSM, from_osm),
        ("land use", _LAND_USE, from_osm),
    )
    for kind, rules, applies in ordered:
        for key, pattern in rules.items() if applies else ():
            if key in properties and re.fullmatch(pattern, value := _word(properties[key])):
                return kind, f"{key}={value}"
    if from_osm and "@relations" in properties and all(key[0] == "@" or key == "id" for key in properties):
        return "no obstacle", "only as members of relations"
    return "plain", ""


def matches(properties: Properties, wanted: Mapping[str, tuple[Any, ...]]) -> bool:
    """Whether any of the keys has any of its values. `*` stands for every value."""
    return any(
        key in properties and (value == "*" or _word(value) == _word(properties[key]))
        for key, values in wanted.items()
        for value in values
    )


def _word(value: object) -> str:
    """Formats differ in letter case, and in whether a whole number has a decimal point."""
    return re.sub(r"^(-?\d+)\.0+$", r"\1", str(value).strip().casefold())
