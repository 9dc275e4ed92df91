"""What a feature's properties say that it is. The vocabulary is OpenStreetMap's."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import shapely

from berthing.readers.shapes.vocabulary import ABSENT, RULES, STANDING, Meaning
from berthing.units import conversion, split_unit

Properties = Mapping[str, Any]

_FEET_AND_INCHES = re.compile(r"(\d{1,4})'(?: ?(\d\d?)\")?")
_ENDINGS = {key.rpartition(":")[2] for rule in RULES for key in rule.tags}
_DESCRIBING = ["man_made", "seamark:type", "natural", "route", "waterway", "building", "landuse", "place"]
_DESCRIBING += ["barrier", "bridge", "highway", "railway", "power", "leisure", "amenity"]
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
    bare = {key.partition(":")[2]: value for key, value in properties.items() if key.startswith(STANDING)}
    tags = bare | dict(properties)
    words = (key if tags[key] == "yes" else tags[key] for key in _DESCRIBING if key in tags)
    return f"{next(words, 'feature')} {identifier}"


def meaning(properties: Properties, shape: shapely.Geometry) -> tuple[Meaning, str]:
    """What one point, line or polygon is, and the tag that says so. With no known tag it is `plain`."""
    form = ("point", "line", "area")[shapely.get_dimensions(shape)]
    form, from_osm = "ring" if form == "line" and shape.is_closed else form, osm_id(properties) is not None
    met = [
        found
        for key, value in properties.items()
        if key.rpartition(":")[2] in _ENDINGS and (found := _first_rule(key, _word(value), form, from_osm))
    ]
    if met:
        return min(met)[1:]
    if from_osm and "@relations" in properties and all(key[0] == "@" or key == "id" for key in properties):
        return "no obstacle", "only as members of relations"
    return "plain", ""


@lru_cache(maxsize=4096)
def _first_rule(key: str, value: str, form: str, from_osm: bool) -> tuple[int, Meaning, str] | None:
    state, _, bare = key.partition(":")
    bare = bare if state in STANDING + ABSENT else key
    for rank, rule in enumerate(RULES):
        applies = bare in rule.tags and form in rule.shapes and (from_osm or not rule.osm_only)
        if applies and re.fullmatch(rule.tags[bare], value):
            if bare == key or (
                state in STANDING and rule.meaning not in ("coastline", "water", "no obstacle")
            ):
                return rank, rule.meaning, f"{key}={value}"
            # What it once was, or will be, yields to all that it is.
            return len(RULES), "no obstacle" if rule.meaning == "no obstacle" else "notice", f"{key}={value}"
    return None


def length_m(value: object) -> float | None:
    """A length as people write it, such as 30, 30,5 m, 100 ft or 12'6"."""
    text = str(value).strip()
    if found := _FEET_AND_INCHES.fullmatch(text):
        text = f"{int(found[1]) + int(found[2] or 0) / 12} ft"
    number, unit = split_unit(text)
    # A comma before three digits may mark thousands.
    if not re.fullmatch(r"\d{1,5}(\.\d*|,(?!\d{3}$)\d*)?|\.\d+", number):
        return None
    metres = conversion(unit or "m", "m")
    return metres and metres * float(number.replace(",", "."))


def clearance_m(properties: Properties) -> float | None:
    """The height under a bridge or a cable. A bridge that opens counts as open."""
    heights = {
        found[1]: length_m(value)
        for key, value in properties.items()
        if (
            found := re.fullmatch(
                r"seamark:\w+:(?:vertical_)?clearance(?:_height)?(|_safe|_open|_closed)", key
            )
        )
    }
    if properties.get("bridge") == "movable" or heights.keys() & {"_open", "_closed"}:
        return heights.get("_open")
    return min(filter(None, heights.values()), default=None)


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
