"""The keys of a port that a nautical chart fills in."""

from dataclasses import replace
from pathlib import Path

from berthing.config.compose import Config
from berthing.errors import InputError
from berthing.readers.nautical.survey import BerthName, Request, read_charts
from berthing.readers.survey import Survey
from berthing.record import NonNegative, Record
from berthing.scenario.frame import Origin
from berthing.scenario.nautical import Needs
from berthing.scenario.port import Chart, Pose, Tide, keel_clearance
from berthing.scenario.ship import Ship


class _Given(Record):
    entrance: Pose
    chart: Chart | None = None
    tide_m: Tide = 0.0
    keel_clearance_m: NonNegative | None = None


def chart_fields(
    paths: list[Path],
    fields: Config,
    origin: Origin | None,
    ship: Ship,
    line_width_m: float,
    point_width_m: float,
) -> tuple[Config, Survey]:
    """The port's berth, depth and `nautical` record, and all that is not safe water for this ship."""
    if origin is None:
        raise InputError("port: a nautical chart needs the entrance as lat and lon, or port.origin")
    port = _Given.parse({key: fields[key] for key in _Given.model_fields if key in fields}, "port")
    berth = fields.get("berth", {})
    berth = berth if isinstance(berth, dict) else {"name": berth}
    depth_m = ship.draft_m + keel_clearance(ship.draft_m, port.keel_clearance_m) - port.tide_m
    request = Request(
        origin=origin,
        berth=(Pose if {"north_m", "east_m"} & berth.keys() else BerthName).parse(berth, "port.berth"),
        entrance=port.entrance,
        chart=port.chart,
        ship=ship,
        needs=Needs(depth_m=depth_m, air_draft_m=ship.air_draft_m),
        line_width_m=line_width_m,
        point_width_m=point_width_m,
    )
    reading = read_charts(paths, request)
    filled: Config = {"berth": reading.berth, "nautical": reading.nautical}
    if "depth_m" not in fields and reading.charted_depth_m is not None:
        filled["depth_m"] = round(reading.charted_depth_m + port.tide_m, 6)
    return filled, reading.survey


def with_additions(chart: Survey, others: Survey) -> Survey:
    """A chart with the obstacles of the user's other files. The chart alone says where the water ends."""
    return replace(
        others,
        obstacles=chart.obstacles + others.obstacles,
        chart=chart.chart,
        notes=chart.notes + others.notes,
        warnings=chart.warnings + others.warnings,
    )
