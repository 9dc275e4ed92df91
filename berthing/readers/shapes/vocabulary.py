"""OpenStreetMap's tags, sorted by what they are to a ship, and the query that fetches them.

The sorting is ours. A feature that no rule covers is an obstacle: a wrong obstacle shows, and a missing one
does not.
"""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from berthing.errors import InputError

Meaning = Literal["plain", "structure", "coastline", "water", "land use", "overhead", "notice", "no obstacle"]


class Rule(NamedTuple):
    """`tags` has, for each key, a pattern that the whole of its value must match.

    In other files the keys of an `osm_only` rule may be a user's own. A `ring` is a closed line.
    """

    meaning: Meaning
    tags: Mapping[str, str]
    osm_only: bool = False
    shapes: tuple[str, ...] = ("point", "line", "ring", "area")


# Tables of tags have their own words for one that is absent.
_ANY = r"(?!(no|f|false|0|none|null|nan)$).+"
# What is disused or being built stands in the water as much as what is in use.
STANDING = ("disused", "abandoned", "construction", "ruins", "ruined", "collapsed", "damaged")
# What is planned or gone may be there all the same.
ABSENT = ("proposed", "planned", "demolished", "razed", "removed", "destroyed", "was")

_STRUCTURES = {
    "man_made": "pier|jetty|breakwater|groyne|quay|dyke|embankment|dolphin|mooring.*|offshore_platform"
    "|lighthouse|beacon",
    "bridge:support": _ANY,
    "building": _ANY,
    "natural": "land|reef|shoal|rock|stone|bare_rock|beach|sand|shingle|mud|wetland",
    "waterway": "dam|weir|lock_gate|sluice_gate|floodgate|dry_?dock|floating_barrier|waterfall",
    "dock": "floating|dry_?dock",
    "barrier": ".*boom|floating.*",
    "floating": "yes",
    "bridge": "pontoon|floating|boardwalk|low_water_crossing",
    "bridge:structure": "floating|pontoon",
    "seamark:bridge:category": "pontoon",
    "embankment": _ANY,
    "causeway": _ANY,
    "landuse": "aquaculture|construction|landfill|salt_pond",
    "aquaculture": _ANY,
    "leisure": "slipway",
    "historic": "ship|wreck",
    "seamark:type": "buoy_.*|beacon_.*|light_(float|vessel)|wreck|rock|obstruction|pile|pylon|mooring|hulk"
    "|platform|pontoon|shoreline_construction|marine_farm|land_area|(floating|dry)_dock|gate|dam|causeway"
    "|oil_barrier|fishing_facility",
}
_WATER = {
    "natural": "water",
    "waterway": "riverbank|dock",
    "landuse": "basin|reservoir",
    "fclass": "water|riverbank|dock",
}
# No other tag makes these harmless.
_BUILT = {
    "man_made": "(?!(no|bridge|tunnel|pipeline|submarine_cable|crane|gantry|goods_conveyor|works)$).+",
    "barrier": _ANY,
}
_BELOW = {"location": "underwater", "tunnel": _ANY, "submarine": _ANY, "man_made": "tunnel|submarine_cable"}
_OVERHEAD = {
    "bridge": _ANY,
    "man_made": "bridge",
    "location": "overhead",
    "seamark:type": "bridge|.*_overhead|conveyor",
}
_SPANNING = {
    "man_made": "crane|gantry|goods_conveyor",
    "power": "line|minor_line",
    "communication": "line",
    "aerialway": "(?!(no|station|pylon)$).+",
}
_RESTRICTED = {
    "seamark:restricted_area:restriction": ".*(entry|avoided|speed|wake|stopping|berthing|turning).*",
    "seamark:restricted_area:category": ".*(safety|military|minefield|swimming|dredging).*",
    "ferry:cable": _ANY,
    "boundary": ".*(hazard|danger|military|restrict|safety|security|exclusion).*",
}
_HARMLESS = {
    "route": "ferry|boat|canoe|bus|road|train|railway|bicycle|hiking|foot",
    "boundary": "administrative|maritime|political|postal_code|census|protected_area|national_park",
    "place": "sea|ocean|locality|country|state|region|province|county|district|municipality|city|borough"
    "|suburb|quarter|neighbourhood|town|village|hamlet|archipelago",
    "natural": "bay|strait|mountain_range",
    "waterway": "river|stream|canal|fairway|flowline|link|tidal_channel|drain|ditch|milestone|turning_point",
    "leisure": "nature_reserve",
    "seamark:type": "fairway|anchorage|anchor_berth|berth|harbour|harbour_basin|turning_basin|pilot_boarding"
    "|(navigation|radar)_line|recommended_.*|separation_(lane|line|boundary|crossing|roundabout)"
    "|(ferry|two-way)_route|deep_water_route.*|inshore_traffic_zone|waterway_axis|distance_mark"
    "|(cable|pipeline)_(submarine|area)|(sea|seabed|dredged|precautionary|communication)_area"
    "|calling-in_point|virtual_aton|small_craft_facility",
    "seamark:restricted_area:restriction": "((no|restricted)_(anchoring|fishing|trawling|diving);?)+",
}
_HARMLESS_IN_OSM = {
    "route": _ANY,
    "boundary": _ANY,
    "type": "route|route_master|waterway|restriction|site|public_transport",
    "power": "cable",
    "landuse": "port|harbour",
    "industrial": "port",
}
_ISLANDS = {"place": "island|islet", "natural": "cape|peninsula"}
_LABELS = {"place": _ANY, "amenity": "ferry_terminal", "public_transport": "stop_position|station"}
_NOTICES = {
    "leisure": "marina",
    "seamark:type": ".*_(area|zone|line|route|ground)|sand_waves|water_turbulence|weed|seagrass|lock_basin.*",
}
_LAND_USE = {
    **dict.fromkeys(("landuse", "amenity", "leisure", "tourism", "highway", "railway", "aeroway"), _ANY),
    **dict.fromkeys(("public_transport", "military"), _ANY),
    "man_made": "works",
}

# The first rule that a feature meets gives its meaning.
RULES = (
    Rule("coastline", {"natural": "coastline"}, shapes=("line", "ring")),
    Rule("structure", {"natural": "coastline"}, shapes=("area",)),
    Rule("no obstacle", {"location": "underground"}, osm_only=True),
    Rule("structure", _STRUCTURES),
    Rule("structure", _ISLANDS, shapes=("ring", "area")),
    Rule("water", _WATER),
    Rule("plain", _BUILT, osm_only=True),
    Rule("no obstacle", _BELOW, osm_only=True),
    Rule("overhead", _OVERHEAD, osm_only=True),
    Rule("overhead", _SPANNING, osm_only=True, shapes=("line", "ring", "area")),
    Rule("notice", _RESTRICTED),
    Rule("no obstacle", _HARMLESS),
    Rule("no obstacle", _ISLANDS),
    Rule("notice", _NOTICES),
    Rule("plain", {"seamark:type": _ANY}),
    Rule("no obstacle", _LABELS, osm_only=True, shapes=("point",)),
    Rule("no obstacle", _HARMLESS_IN_OSM, osm_only=True),
    Rule("land use", _LAND_USE, osm_only=True),
    Rule("no obstacle", {"harbour": _ANY}, osm_only=True),
    Rule("notice", dict.fromkeys(("place", "mooring", "hazard"), _ANY), osm_only=True),
)


def overpass_query(box: tuple[float, float, float, float] | None = None) -> str:
    """A query for every key that can make a feature count, less the values that are harmless anywhere.

    `box` is south, west, north and east. Left out, it is the map's view in Overpass Turbo.
    """
    if box and not (-90 <= box[0] < box[2] <= 90 and box[1] != box[3] and max(map(abs, box)) <= 180):
        raise InputError(
            "box should be [south, west, north, east] in degrees, as in [34.65, 135.17, 34.71, 135.25]"
        )
    keys = dict.fromkeys(key for rule in RULES if rule.meaning != "no obstacle" for key in rule.tags)
    values = {key: f'["{key}"!~"^({pattern})$"]' for key, pattern in _HARMLESS.items()}
    # Few boundaries count, and the others would bring whole countries with them.
    values["boundary"] = f'["boundary"~"^({_RESTRICTED["boundary"]})$"]'
    lines = [f'  nwr["{key}"]{values.get(key, "")};' for key in keys]
    lines.append(f'  nwr[~"^({"|".join(STANDING + ABSENT)}):"~"."];')
    sides = ",".join(f"{side:.10g}" for side in box) if box else "{{bbox}}"
    return "\n".join([f"[out:json][timeout:180][bbox:{sides}];", "(", *lines, ");", "out geom;"])
