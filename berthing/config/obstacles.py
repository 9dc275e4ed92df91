"""What `port.obstacles` lists, files and outlines alike, to a survey."""

from dataclasses import replace
from typing import Any

from berthing.config.compose import Config
from berthing.errors import InputError
from berthing.readers.obstacles.request import ObstacleFile, Reading, Site
from berthing.readers.obstacles.survey import AROUND_WATER, Survey, obstacles_of
from berthing.scenario.frame import Origin
from berthing.scenario.port import Chart, Obstacle, Pose
from berthing.scenario.ship import Ship

_DEFAULT_WIDTH_B = 0.2
_NOT_FOR_CHARTS = ("shapes", "crs", "first_axis", "keep", "drop", "group_by")


def listed_obstacles(
    fields: Config, reading: Reading, ship: Ship
) -> tuple[list[ObstacleFile], list[Obstacle]]:
    """The files that a port names, and the outlines that it holds itself."""
    listed = fields["obstacles"] if isinstance(fields["obstacles"], list) else [fields["obstacles"]]
    width = float(f"{_DEFAULT_WIDTH_B * ship.breadth_m:.1g}")
    shared = {"line_width_m": width, "point_width_m": width} | reading.model_dump(exclude_none=True)
    sources, outlines = [], []
    for i, item in enumerate(listed):
        item = {"file": item} if isinstance(item, str) else item
        if isinstance(item, dict) and "file" in item:
            own = {key: value for key, value in item.items() if value is not None}
            sources.append(ObstacleFile.parse(shared | own, f"port.obstacles.{i}"))
        else:
            outlines.append(Obstacle.parse(item, f"port.obstacles.{i}"))
    return sources, outlines


def survey_of(
    fields: Config, reading: Reading, origin: Origin | None, ship: Ship, open_water: bool
) -> Survey:
    """Read the obstacles of a port's `fields`, to which a nautical chart adds those that it settles."""
    sources, outlines = listed_obstacles(fields, reading, ship)
    survey = _from_files(sources, fields, origin, ship, open_water) if sources else Survey()
    if not sources and reading.shapes != "land":
        from berthing.readers.obstacles.shore import from_water

        if reading.shapes == "shore" or not outlines:
            raise InputError(f"port.shapes is {reading.shapes}, which needs port.obstacles to name a file")
        shore = from_water([outline.shape for outline in outlines], _site(fields, ship, open_water))
        outlines = obstacles_of(AROUND_WATER, shore.land)
    if survey.notices:
        fields["notices"] = (*fields.get("notices", ()), *survey.notices)
    return replace(survey, obstacles=(*survey.obstacles, *outlines), open_water=open_water)


def _from_files(
    sources: list[ObstacleFile], fields: Config, origin: Origin | None, ship: Ship, open_water: bool
) -> Survey:
    # Their libraries are slow to import.
    from berthing.config.nautical import chart_fields, with_additions
    from berthing.readers.nautical.files import chart_files
    from berthing.readers.obstacles.reading import read_obstacles

    charts = chart_files([source.file for source in sources if not source.layer])
    others = [source for source in sources if source.layer or source.file not in charts]
    if not charts:
        return read_obstacles(others, origin, _site(fields, ship, open_water))
    charted = [source for source in sources if source not in others]
    _refuse_unused_keys(charted, others)
    first = charted[0]
    assert first.line_width_m
    assert first.point_width_m
    filled, survey = chart_fields(charts, fields, origin, ship, first.line_width_m, first.point_width_m)
    fields |= filled
    if not others:
        return survey
    site = replace(_site(fields, ship, open_water), charted=True)
    return with_additions(survey, read_obstacles(others, origin, site))


def _refuse_unused_keys(charts: list[ObstacleFile], others: list[ObstacleFile]) -> None:
    """A key that stands in the port for all its files may be meant for the others."""
    for key in _NOT_FOR_CHARTS:
        allowed = [getattr(reading, key) for reading in (Reading(), *others)]
        if any(getattr(chart, key) not in allowed for chart in charts):
            raise InputError(
                f"port.{key} does not apply to a nautical chart, which says itself where its objects are and"
                " what they mean; remove it"
            )


def _site(fields: Config, ship: Ship, open_water: bool) -> Site:
    ends: list[Any] = []
    for key in ("berth", "entrance"):
        if key not in fields:
            raise InputError(f"port.{key} is missing; add it")
        ends.append(Pose.parse(fields[key], f"port.{key}").point)
    chart = Chart.parse(fields["chart"], "port.chart") if "chart" in fields else None
    return Site(ends[0], ends[1], ship.length_m, chart, open_water, ship.air_draft_m)
