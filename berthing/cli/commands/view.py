"""Draw a port's files whole, with a page on which to place the berth and the entrance."""

import shlex
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely

from berthing.cli.inputs import Keys, invocation, own_keys
from berthing.config.compose import Config, compose
from berthing.config.obstacles import listed_obstacles
from berthing.config.overrides import YAML_ENDINGS, with_files
from berthing.config.ports import in_metres, lower_keys, origin_of
from berthing.config.scenarios import build_ship
from berthing.errors import InputError
from berthing.files import write_text
from berthing.readers.obstacles.request import Reading
from berthing.readers.obstacles.survey import Survey
from berthing.readers.obstacles.whole import Harbour, read_whole
from berthing.scenario.depth.needs import DepthKeys
from berthing.scenario.port import Chart, Pose
from berthing.scenario.ship import Ship


class _Keys(Keys):
    file: tuple[Path, ...]
    port: dict[str, Any]


def prepare(config: Config) -> Callable[[Path], int]:
    keys, ship = own_keys(_Keys, config), build_ship(config)
    fields = _port_fields(keys)
    water = DepthKeys.of(fields)
    harbour = _harbour(fields, ship)
    ends = {
        key: Pose.parse(in_metres(end, harbour.origin, f"port.{key}"), f"port.{key}")
        for key in ("berth", "entrance")
        if isinstance(end := fields.get(key), dict) and {"lat", "north_m"} & end.keys()
    }
    config_dir, overrides = invocation()
    words = ["--config-dir", str(Path(config_dir).resolve())] if config_dir else []
    words += [with_files(text) for text in overrides if text.lstrip("+~").startswith(("ship=", "ship."))]

    def work(folder: Path) -> int:
        from berthing.output.figures.style import save_figure
        from berthing.output.figures.view import plot_harbour
        from berthing.output.report.view import view_html

        needed = ship.draft_m + water.under_keel_m(ship.draft_m)
        page = folder / "view.html"
        write_text(page, view_html(harbour, ship, needed, fields, ends, shlex.join(words)))
        if keys.figures:
            figure = plot_harbour(harbour, str(fields["name"]), needed - water.tide_m)
            save_figure(figure, folder / "view", keys.figures)
        for label, text in (*_summary(harbour), ("folder", folder)):
            print(f"{label:<18}{text}")
        print(f"Open {page.resolve().as_uri()} and drag the two ships to the berth and the entrance.")
        return 0

    return work


def _port_fields(keys: _Keys) -> Config:
    """The keys of a port, as far as they are known, with paths that hold from any folder."""
    files = [file.expanduser().resolve() for file in keys.file]
    if not files:
        raise InputError("file is empty; name a chart, an extract or a drawing, as in file=US5MA11M.000")
    fields: Config = {"name": files[0].name.split(".")[0]}
    if not any(file.suffix.lower() in YAML_ENDINGS for file in files):
        fields["obstacles"] = [str(file) for file in files] if len(files) > 1 else str(files[0])
    elif len(files) > 1:
        raise InputError("file lists a port's YAML among others; give it alone, and list the others in it")
    else:
        fields |= lower_keys(compose("scenario", [f"port='{files[0]}'"])["port"])
    given = [*fields.items(), *keys.port.items()]
    fields = {key: value for key, value in given if value is not None and (value != [] or key == "obstacles")}
    if "obstacles" not in fields:
        raise InputError(
            f"{files[0]} has no obstacles, so it is no port; name a chart, an extract or a drawing"
        )
    # Metres in a port's YAML count from its origin, which must stay behind when the berth is moved.
    if origin := origin_of(fields):
        fields["origin"] = origin.model_dump()
    return fields


def _harbour(fields: Config, ship: Ship) -> Harbour:
    origin, listed = origin_of(fields), fields["obstacles"]
    if isinstance(listed, list):
        listed = [in_metres(item, origin, f"port.obstacles.{i}") for i, item in enumerate(listed)]
    reading = Reading.parse({key: fields[key] for key in Reading.model_fields if key in fields}, "port")
    sources, outlines = listed_obstacles({"obstacles": listed}, reading, ship)
    if sources:
        harbour = read_whole(sources, origin)
    elif outlines and reading.shapes == "land":
        south, west, north, east = shapely.total_bounds([one.shape.buffer(ship.length_m) for one in outlines])
        harbour = Harbour(origin, Chart(north_m=(south, north), east_m=(west, east)), Survey())
    else:
        raise InputError(
            "port.obstacles names no file and outlines no land; `berthing check` draws such a port"
        )
    survey = harbour.survey
    chart = Chart.parse(fields["chart"], "port.chart") if "chart" in fields else survey.chart
    unread = [key for key in ("survey", "depth_zones") if key in fields]
    notes = (
        *survey.notes,
        *(f"port.{key} is kept, but not shown; `berthing check` draws it" for key in unread),
    )
    survey = replace(survey, obstacles=(*survey.obstacles, *outlines), chart=chart, notes=notes)
    return replace(harbour, survey=survey)


def _summary(harbour: Harbour) -> list[tuple[str, object]]:
    survey, chart = harbour.survey, harbour.nautical
    (south, north), (west, east) = harbour.extent.north_m, harbour.extent.east_m
    covers = f"{south:.0f} to {north:.0f} m N, {west:.0f} to {east:.0f} m E"
    if harbour.origin:
        (west, south), (east, north) = harbour.origin.to_lonlat([[south, west], [north, east]])
        covers = f"lat {south:.4f} to {north:.4f}, lon {west:.4f} to {east:.4f}"
    berths = ", ".join(place.name for place in harbour.places if place.kind == "berth")
    return [
        *(("cell", cell) for cell in (chart.cells if chart else ())),
        ("covers", covers),
        ("named berths", berths or "none"),
        *(("note", note) for note in survey.notes),
        *(("warning", warning) for warning in (*survey.warnings, survey.fault) if warning),
    ]
