"""The keys of a port that a nautical chart fills in."""

from dataclasses import replace
from pathlib import Path

from berthing.config.compose import Config
from berthing.config.depth import depth_request
from berthing.errors import InputError
from berthing.readers.nautical.reading import BerthName, Request, read_charts
from berthing.readers.obstacles.survey import Survey
from berthing.scenario.depth.needs import DepthKeys
from berthing.scenario.frame import Origin
from berthing.scenario.nautical import Needs
from berthing.scenario.port import Chart, Pose
from berthing.scenario.ship import Ship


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
    port = DepthKeys.of(fields)
    berth = fields.get("berth", {})
    berth = berth if isinstance(berth, dict) else {"name": berth}
    request = Request(
        origin=origin,
        berth=(Pose if {"north_m", "east_m"} & berth.keys() else BerthName).parse(berth, "port.berth"),
        entrance=Pose.parse(fields.get("entrance", {}), "port.entrance"),
        chart=Chart.parse(fields["chart"], "port.chart") if "chart" in fields else None,
        ship=ship,
        needs=Needs(depth_m=port.needed_m(ship.draft_m), air_draft_m=ship.air_draft_m),
        line_width_m=line_width_m,
        point_width_m=point_width_m,
        depths=depth_request(fields, origin, None, charted=True),
    )
    reading = read_charts(paths, request)
    depth_m, notes = port.settled(ship.draft_m, reading.charted_depth_m)
    filled = {
        "depth_m": depth_m,
        "berth": reading.berth,
        "nautical": reading.nautical,
        "depths": reading.depths,
    }
    return filled, replace(reading.survey, notes=reading.survey.notes + notes)


def with_additions(chart: Survey, others: Survey) -> Survey:
    """A chart with the obstacles of the user's other files. The chart alone says where the water ends."""
    return replace(
        others,
        obstacles=chart.obstacles + others.obstacles,
        chart=chart.chart,
        notes=chart.notes + others.notes,
        warnings=chart.warnings + others.warnings,
    )
