"""A port as people write it, to a port in metres."""

import math
from typing import Any

import shapely

from berthing.config.compose import Config
from berthing.config.depth import SOURCE_KEYS, depth_request, with_depths
from berthing.config.obstacles import survey_of
from berthing.errors import InputError
from berthing.readers.coordinates import parse_latitude, parse_longitude
from berthing.readers.obstacles.request import ObstacleKeys
from berthing.readers.obstacles.survey import Survey
from berthing.record import Record, suggest
from berthing.scenario.frame import Origin
from berthing.scenario.port import Port
from berthing.scenario.ship import Ship

_FARTHEST_M = 100_000


class _Intent(Record):
    open_water: bool = False


def build_port(config: Config, ship: Ship) -> tuple[Port, Survey]:
    """Project the positions and read the obstacles.

    A passage width left out stands at 1 m until it is measured.
    """
    fields = {key: value for key, value in lower_keys(config).items() if value is not None}
    known = [
        *(key for key in Port.model_fields if key != "depths"),
        *SOURCE_KEYS,
        *ObstacleKeys.model_fields,
        *_Intent.model_fields,
    ]
    for key in fields.keys() - set(known):
        raise InputError(f"port: unknown key '{key}'; {suggest(key, known)}")
    reading = ObstacleKeys.parse(
        {key: fields.pop(key) for key in ObstacleKeys.model_fields if key in fields}, "port"
    )
    intent = _Intent.parse({"open_water": fields.pop("open_water", False)}, "port")
    if "obstacles" not in fields:
        raise InputError("port.obstacles is missing; name a file, or write [] for open water")
    origin = origin_of(fields)
    fields = project_fields(fields, origin)
    survey = survey_of(fields, reading, origin, ship, intent.open_water)
    if "nautical" not in fields and any(fields.get(key) for key in SOURCE_KEYS):
        request = depth_request(fields, origin, reading.crs, charted=False)
        if request.zones or request.surveys:
            filled, survey = with_depths(survey, fields, request, ship)
            fields |= filled
    fields = {key: value for key, value in fields.items() if key not in SOURCE_KEYS}
    defaults = {"name": "Port", "passage_width_m": 1.0, "chart": survey.chart}
    return Port.parse(defaults | fields | {"obstacles": survey.obstacles, "origin": origin}, "port"), survey


def project_fields(given: Config, origin: Origin | None) -> Config:
    """A port's keys, with every position in metres."""
    fields = dict(given)
    for key in {"berth", "entrance"} & fields.keys():
        fields[key] = in_metres(fields[key], origin, f"port.{key}")
    if isinstance(fields.get("depth_zones"), dict):
        fields["depth_zones"] = [fields["depth_zones"]]
    for key in {"waypoints", "speed_zones", "depth_zones", "obstacles"} & fields.keys():
        if isinstance(fields[key], list):
            fields[key] = [in_metres(item, origin, f"port.{key}.{i}") for i, item in enumerate(fields[key])]
    return fields


def lower_keys(node: Any) -> Any:
    if isinstance(node, dict):
        # A default of the config must not hide the same key in another case.
        given = sorted(node.items(), key=lambda item: item[1] not in (None, []))
        return {str(key).lower(): lower_keys(value) for key, value in given}
    return [lower_keys(item) for item in node] if isinstance(node, list) else node


def _lat_lon(position: Config, where: str) -> tuple[float, float]:
    if "lat" not in position or "lon" not in position:
        raise InputError(f"{where} needs both lat and lon")
    return parse_latitude(position["lat"], f"{where}.lat"), parse_longitude(position["lon"], f"{where}.lon")


def origin_of(fields: Config) -> Origin | None:
    """The stated origin, or else the berth, or the entrance where the berth is only named."""
    berth = fields.get("berth")
    in_metres = isinstance(berth, dict) and {"north_m", "east_m"} & berth.keys()
    for key in ("origin", "berth") if in_metres else ("origin", "berth", "entrance"):
        position = fields.get(key)
        if isinstance(position, dict) and (key == "origin" or {"lat", "lon"} & position.keys()):
            lat, lon = _lat_lon(position, f"port.{key}")
            return Origin.parse(
                (position if key == "origin" else {}) | {"lat": lat, "lon": lon}, f"port.{key}"
            )
        if key == "origin" and position is not None:
            raise InputError("port.origin should be written {lat: ..., lon: ...}")
    return None


def in_metres(item: Any, origin: Origin | None, where: str) -> Any:
    """A position, or an area with `corners` as positions, in metres from the origin."""
    if isinstance(item, dict) and isinstance(item.get("corners"), list):
        corners = [in_metres(corner, origin, f"{where}.corners") for corner in item["corners"]]
        if not all(isinstance(corner, dict) and corner.keys() == {"north_m", "east_m"} for corner in corners):
            raise InputError(
                f"{where}.corners should be a list of {{lat: ..., lon: ...}}; metres go in corners_m"
            )
        rest = {key: value for key, value in item.items() if key != "corners"}
        return rest | {"corners_m": [(corner["north_m"], corner["east_m"]) for corner in corners]}
    if not isinstance(item, dict) or not {"lat", "lon"} & item.keys():
        return item
    if {"north_m", "east_m"} & item.keys():
        raise InputError(f"{where} has both lat/lon and north_m/east_m; keep one pair")
    if origin is None:
        raise InputError(f"{where} is in lat and lon but the berth is in metres; add port.origin")
    lat, lon = _lat_lon(item, where)
    north, east = origin.to_local(lon, lat).tolist()
    if not math.hypot(north, east) <= _FARTHEST_M:
        swapped = abs(lon) <= 90 and math.hypot(*origin.to_local(lat, lon)) <= _FARTHEST_M
        mend = (
            "lat and lon are swapped in one of the two" if swapped else "check the digits and signs of both"
        )
        raise InputError(
            f"{where} is {math.hypot(north, east) / 1000:.0f} km from the berth or origin; {mend}"
        )
    return {key: value for key, value in item.items() if key not in ("lat", "lon")} | {
        "north_m": north,
        "east_m": east,
    }


def onto_berth_deg(port: Port) -> float:
    """The direction that a wind comes from when it blows square onto the quay."""
    berth = port.berth
    if port.land.is_empty:
        return (berth.heading_deg - 90) % 360
    quay = (
        shapely.get_coordinates(shapely.shortest_line(port.land, shapely.Point(berth.point)))[0] - berth.point
    )
    to_starboard = quay[1] * math.cos(berth.heading) >= quay[0] * math.sin(berth.heading)
    return (berth.heading_deg + (-90 if to_starboard else 90)) % 360
