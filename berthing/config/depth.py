"""The keys of a port that say how deep it is, and what they leave of a port that has no nautical chart."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from berthing.config.compose import Config
from berthing.errors import InputError
from berthing.readers.depth.request import DepthRequest, Reader, SurveyFile, Zone, ZoneFile
from berthing.readers.obstacles.request import Site
from berthing.readers.obstacles.survey import Survey, obstacles_of
from berthing.scenario.depth.needs import DepthKeys
from berthing.scenario.frame import Origin
from berthing.scenario.nautical import UNSAFE
from berthing.scenario.port import Chart, Pose
from berthing.scenario.ship import Ship

# These are read, and `Port.depths` holds what they come to.
SOURCE_KEYS = ("depth_zones", "survey", "soundings")


def _listed(fields: Config, key: str) -> list[tuple[Any, str]]:
    """Each item of a key that may be one or a list, with its place. A file may be just its name."""
    given = fields.get(key, [])
    items = enumerate(given) if isinstance(given, list) else [("", given)]
    return [
        ({"file": item} if isinstance(item, str) else item, f"port.{key}.{i}".rstrip("."))
        for i, item in items
    ]


def depth_request(fields: Config, origin: Origin | None, crs: str | None, charted: bool) -> DepthRequest:
    keys = DepthKeys.of(fields)
    if keys.soundings and not charted:
        raise InputError(
            "port.soundings interpolates those of a nautical chart, and port.obstacles names none; name a"
            " file of soundings as port.survey instead"
        )
    return DepthRequest(
        zones=tuple(
            (ZoneFile if isinstance(item, dict) and "file" in item else Zone).parse(item, where)
            for item, where in _listed(fields, "depth_zones")
        ),
        surveys=tuple(SurveyFile.parse(item, where) for item, where in _listed(fields, "survey")),
        soundings=keys.soundings,
        origin=origin,
        crs=crs,
        datum_matters=charted or bool(keys.tide_m),
    )


def with_depths(survey: Survey, fields: Config, request: DepthRequest, ship: Ship) -> tuple[Config, Survey]:
    """The port's depths, and its obstacles with the water that is too shallow or that a survey leaves out."""
    from berthing.readers.depth.reading import read_water, rounded, usable, window_round

    keys, berth = DepthKeys.of(fields), Pose.parse(fields.get("berth", {}), "port.berth").point
    entrance = Pose.parse(fields.get("entrance", {}), "port.entrance").point
    known, needed = survey.chart and survey.chart.shape, keys.needed_m(ship.draft_m)
    ends = np.array([berth, entrance])
    on_chart = known and known.contains(shapely.multipoints(ends))
    window = Chart.of(fields) or window_round(ends, ship.length_m, known if on_chart else None)
    reader = Reader(request, Site(berth, entrance, ship.length_m, window))
    water = read_water(reader, needed, [], np.empty((0, 3)))
    safe, depths = water.seabed.deep(needed), water.depths
    if request.surveys:
        unsafe = window.shape - usable(safe, ship)
        survey = replace(survey, chart=window if on_chart or not known else survey.chart)
    else:
        unsafe = water.seabed.shallower(needed)
        depths = depths.replace(elsewhere_m=keys.depth_m and keys.depth_m - keys.tide_m)
        if not keys.depth_m:
            reader.notes.append("outside port.depth_zones no depth is known, and the water is taken as deep")
    depth_m, notes = keys.settled(
        ship.draft_m, water.depth_near(berth, safe, ship.length_m / 2 * bool(request.surveys))
    )
    return {"depth_m": depth_m, "depths": depths}, replace(
        survey,
        obstacles=(*survey.obstacles, *obstacles_of(UNSAFE, rounded(unsafe))),
        notes=(*survey.notes, *reader.notes, *notes),
        warnings=(*survey.warnings, *reader.warnings),
    )
