"""What `port.obstacles` lists, files and outlines alike, to a survey."""

from dataclasses import replace

from berthing.config.compose import Config
from berthing.config.depth import depth_request
from berthing.errors import InputError
from berthing.readers.obstacles.request import ObstacleFile, ObstacleKeys, Site
from berthing.readers.obstacles.survey import AROUND_WATER, Survey, obstacles_of
from berthing.scenario.frame import Origin
from berthing.scenario.port import Chart, Obstacle, Pose
from berthing.scenario.ship import Ship

_DEFAULT_WIDTH_B = 0.2
_NOT_FOR_CHARTS = ("shapes", "crs", "first_axis", "keep", "drop", "group_by")


def listed_obstacles(
    fields: Config, reading: ObstacleKeys, ship: Ship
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
    fields: Config, reading: ObstacleKeys, origin: Origin | None, ship: Ship, open_water: bool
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
    from berthing.readers.nautical.files import chart_files
    from berthing.readers.nautical.reading import read_charts
    from berthing.readers.obstacles.reading import read_obstacles

    charts = chart_files([source.file for source in sources if not source.layer])
    others = [source for source in sources if source.layer or source.file not in charts]
    if not charts:
        return read_obstacles(others, origin, _site(fields, ship, open_water))
    charted = [source for source in sources if source not in others]
    _refuse_unused_keys(charted, others)
    widths = charted[0].line_width_m or 0.0, charted[0].point_width_m or 0.0
    filled, survey = read_charts(charts, fields, depth_request(fields, origin, None, True), ship, widths)
    fields |= filled
    if not others:
        return survey
    added = read_obstacles(others, origin, replace(_site(fields, ship, open_water), charted=True))
    both = {key: getattr(survey, key) + getattr(added, key) for key in ("obstacles", "notes", "warnings")}
    # The chart alone says where the water ends.
    return replace(added, chart=survey.chart, **both)


def _refuse_unused_keys(charts: list[ObstacleFile], others: list[ObstacleFile]) -> None:
    """A key that stands in the port for all its files may be meant for the others."""
    for key in _NOT_FOR_CHARTS:
        allowed = [getattr(reading, key) for reading in (ObstacleKeys(), *others)]
        if any(getattr(chart, key) not in allowed for chart in charts):
            raise InputError(
                f"port.{key} does not apply to a nautical chart, which says itself where its objects are and"
                " what they mean; remove it"
            )


def _site(fields: Config, ship: Ship, open_water: bool) -> Site:
    for key in sorted({"berth", "entrance"} - fields.keys()):
        raise InputError(f"port.{key} is missing; add it")
    berth, entrance = (Pose.parse(fields[key], f"port.{key}").point for key in ("berth", "entrance"))
    return Site(berth, entrance, ship.length_m, Chart.of(fields), open_water, ship.air_draft_m)
