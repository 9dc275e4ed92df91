"""The files of a study of failures."""

import base64
import json
from collections.abc import Sequence
from pathlib import Path

from berthing.files import write_text
from berthing.output.figures.style import save_figure
from berthing.output.report.html import page_html
from berthing.output.report.page import player_data
from berthing.output.run import set_aside
from berthing.output.tables import write_csv
from berthing.studies.failures.results import Failures

_SAMPLES, _MOST_PLAYED = 200, 30


def save_failures(found: Failures, folder: Path, formats: Sequence[str]) -> None:
    """The table goes first, since it cost the most. With no `formats` there is no chart and no report."""
    set_aside(folder, ("failures.*", "spread.csv", "responses.json"))
    write_csv(found.table, folder / "failures.csv")
    if found.settings.ships:
        write_csv(found.spread, folder / "spread.csv")
    responses = (json.dumps(found.saved(row), allow_nan=False) for row in found.table.index)
    write_text(folder / "responses.json", "[\n" + ",\n".join(responses) + "\n]\n")
    if formats:
        save_figure(found.plot(), folder / "failures", dict.fromkeys([*formats, "png"]))
        set_aside(folder, ("report.html",))
        write_text(folder / "report.html", _page(found, (folder / "failures.png").read_bytes()))


def _page(found: Failures, chart: bytes) -> str:
    """It plays the worst case of each kind, and the moments that were picked by hand."""
    picked = found.table.index[: _MOST_PLAYED * bool(found.settings.at_s)]
    rows = list(dict.fromkeys([*found.worst.index, *picked]))
    data = player_data([*map(found.response, rows), found.plan], _SAMPLES)
    for row, played in zip(rows, data["plans"], strict=False):
        failure, response = found.trials[row][:2]
        played["title"] = f"{failure.name} at {response.t_s:.0f} s"
        played["feasible"], played["notes"] = not response.outcome.contact, []
        played["verdict"] = f"{'No contact' if played['feasible'] else 'Contact'}: {found.account(row)}."
    data |= {
        "title": f"Failures: {found.plan.scenario}",
        "sentences": list(found.summary().items()),
        "notes": list(found.notes()),
        "chart": f"data:image/png;base64,{base64.b64encode(chart).decode()}",
    }
    body, script = (
        Path(__file__).with_name(name).read_text("utf-8") for name in ("report.html", "report.js")
    )
    return page_html(body, script, data)
