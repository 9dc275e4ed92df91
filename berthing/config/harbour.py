"""All that a port's keys show before its berth and its entrance need be known: land, depths and current."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from berthing.config.compose import Config
from berthing.config.current import current_over
from berthing.config.current_field import Reach
from berthing.config.depth import depth_request
from berthing.config.obstacles import listed_obstacles
from berthing.config.ports import in_metres, origin_of, project_fields
from berthing.errors import InputError
from berthing.readers.depth.reading import read_water, window_round
from berthing.readers.depth.request import Reader
from berthing.readers.obstacles.request import ObstacleKeys, Site
from berthing.readers.obstacles.survey import Survey
from berthing.readers.obstacles.whole import Harbour, read_whole, surveyed_harbour
from berthing.scenario.current import Current
from berthing.scenario.depth.needs import DepthKeys
from berthing.scenario.frame import Origin
from berthing.scenario.port import Chart, Pose
from berthing.scenario.ship import Ship

# A port without files is shown this many ship lengths round its outlines and its ends.
_BORDER_L = 3


def build_harbour(fields: Config, current: Any, ship: Ship) -> tuple[Harbour, dict[str, Pose]]:
    """The harbour of a port's keys, and those of its two ends that have a position."""
    harbour = _land(fields, ship)
    ends = _ends(fields, harbour.origin)
    harbour = _with_depths(harbour, fields, [end.point for end in ends.values()], ship)
    reach = Reach(harbour.origin, harbour.extent.shape, np.empty((0, 2)), ship, Current())
    built = current_over(current, reach)
    return replace(_remarked(harbour, built.notes, built.warnings), current=built.current), ends


def _ends(fields: Config, origin: Origin | None) -> dict[str, Pose]:
    return {
        key: Pose.parse(in_metres(end, origin, f"port.{key}"), f"port.{key}")
        for key in ("berth", "entrance")
        if isinstance(end := fields.get(key), dict) and {"lat", "north_m"} & end.keys()
    }


def _remarked(harbour: Harbour, notes: list[str], warnings: list[str]) -> Harbour:
    old = harbour.survey
    return replace(
        harbour, survey=replace(old, notes=(*old.notes, *notes), warnings=(*old.warnings, *warnings))
    )


def _land(fields: Config, ship: Ship) -> Harbour:
    origin = origin_of(fields)
    reading = ObstacleKeys.parse(
        {key: fields[key] for key in ObstacleKeys.model_fields if key in fields}, "port"
    )
    sources, outlines = listed_obstacles(
        project_fields({"obstacles": fields["obstacles"]}, origin), reading, ship
    )
    if sources:
        harbour = read_whole(sources, origin)
    elif reading.shapes != "land":
        raise InputError("port.obstacles names no file of that water; `berthing check` draws such a port")
    elif shown := [
        *(one.shape for one in outlines),
        *(shapely.Point(end.point) for end in _ends(fields, origin).values()),
    ]:
        south, west, north, east = shapely.total_bounds(shapely.buffer(shown, _BORDER_L * ship.length_m))
        harbour = Harbour(origin, Chart(north_m=(south, north), east_m=(west, east)), Survey())
    elif surveys := depth_request({"survey": fields.get("survey", [])}, origin, None, False).surveys:
        harbour = surveyed_harbour(surveys[0].replace(crs=surveys[0].crs or reading.crs), origin)
    else:
        raise InputError("the port has no obstacles, survey or berth to show; name a chart or a survey")
    survey = harbour.survey
    chart = Chart.of(fields) or survey.chart
    return replace(harbour, survey=replace(survey, obstacles=(*survey.obstacles, *outlines), chart=chart))


def _with_depths(harbour: Harbour, fields: Config, ends: list[tuple[float, float]], ship: Ship) -> Harbour:
    """Surveys are read round the ends as for a plan if the port has both, and else over all that is shown."""
    own = project_fields(
        {key: fields[key] for key in ("survey", "depth_zones", "tide_m") if key in fields}, harbour.origin
    )
    request = depth_request(own, harbour.origin, fields.get("crs"), charted=bool(harbour.nautical))
    if not (request.zones or request.surveys):
        return harbour
    window = window_round(np.array(ends), ship.length_m) if len(ends) == 2 else harbour.extent
    berth, entrance = ends if len(ends) == 2 else [harbour.extent.shape.centroid.coords[0]] * 2
    reader = Reader(
        request,
        Site(
            berth,
            entrance,
            ship.length_m,
            Chart.of(fields) or window,
        ),
    )
    depths = read_water(reader, DepthKeys.of(fields).needed_m(ship.draft_m), [], np.empty((0, 3))).depths
    return replace(_remarked(harbour, reader.notes, reader.warnings), depths=depths)
