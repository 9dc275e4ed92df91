"""Draw a port's files whole, with a page on which to place the berth and the entrance."""

import shlex
from pathlib import Path
from typing import Any

from berthing.cli.inputs import Invocation, Keys
from berthing.config.compose import Config, compose
from berthing.config.harbour import build_harbour
from berthing.config.overrides import YAML_ENDINGS, with_files
from berthing.config.ports import lower_keys, origin_of
from berthing.config.scenarios import build_ship
from berthing.config.sources import found_from
from berthing.errors import InputError
from berthing.files import write_text
from berthing.readers.faults import RASTER, begins_with
from berthing.readers.obstacles.whole import Harbour
from berthing.scenario.depth.needs import DepthKeys


class _Keys(Keys):
    file: tuple[Path, ...]
    port: dict[str, Any]
    current: dict[str, Any]


def run(call: Invocation) -> int:
    keys, ship = call.keys(_Keys), build_ship(call.config)
    fields = _port_fields(keys)
    water = DepthKeys.of(fields)
    harbour, ends = build_harbour(fields, keys.current, ship)
    words = ["--config-dir", str(call.config_dir)] if call.config_dir else []
    kept = [text for text in call.overrides if text.lstrip("+~").startswith(("ship=", "ship.", "current."))]
    words += [with_files(text) for text in kept if not text.startswith("current.file=")]
    if keys.current.get("file"):
        words.append(f"current.file={found_from(Path.cwd(), keys.current['file'])}")

    from berthing.output.figures.view import plot_harbour
    from berthing.output.report.view import view_html

    folder = call.make_folder(keys.figures)
    needed = ship.draft_m + water.under_keel_m(ship.draft_m)
    page = folder.path / "view.html"
    write_text(page, view_html(harbour, ship, needed, fields, ends, shlex.join(words)))
    if keys.figures:
        figure = plot_harbour(harbour, str(fields["name"]), needed - water.tide_m)
        folder.save_figure("view", figure)
    for label, text in (*_summary(harbour), ("folder", folder)):
        print(f"{label:<18}{text}")
    print(f"Open {page.resolve().as_uri()} and drag the two ships to the berth and the entrance.")
    return 0


def _port_fields(keys: _Keys) -> Config:
    """The keys of a port, as far as they are known, with paths that hold from any folder."""
    files = [file.expanduser().resolve() for file in keys.file]
    if not (files or keys.port.get("survey")):
        raise InputError("file is empty; add file=US5MA11M.000, say, or another chart, extract or drawing")
    fields: Config = {"name": files[0].name.split(".")[0] if files else "Port"}
    if not any(file.suffix.lower() in YAML_ENDINGS for file in files):
        surveys = [str(file) for file in files if _is_survey(file)]
        for key, own in (
            ("obstacles", [name for name in map(str, files) if name not in surveys]),
            ("survey", surveys),
        ):
            fields[key] = own[0] if len(own) == 1 else own
    elif len(files) > 1:
        raise InputError("file lists a port's YAML among others; give it alone, and list the others in it")
    else:
        fields |= lower_keys(compose("scenario", [f"port='{files[0]}'"])["port"])
    given = [
        *fields.items(),
        *(
            (key, found_from(Path.cwd(), value) if key in ("survey", "depth_zones") else value)
            for key, value in keys.port.items()
        ),
    ]
    fields = {key: value for key, value in given if value is not None and (value != [] or key == "obstacles")}
    if "obstacles" not in fields:
        raise InputError(
            f"{files[0]} has no obstacles, so it is no port; name a chart, an extract or a drawing"
        )
    # Metres in a port's YAML count from its origin, which must stay behind when the berth is moved.
    if origin := origin_of(fields):
        fields["origin"] = origin.model_dump()
    return fields


def _is_survey(file: Path) -> bool:
    return file.suffix.lower() in (".bag", ".h5", ".xyz") or (file.is_file() and begins_with(file, RASTER))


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
