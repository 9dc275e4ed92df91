"""A study as one page for a client, which needs no network and is fit to print."""

import base64
import io
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from matplotlib.figure import Figure

from berthing.files import write_text
from berthing.output.figures.operability import Curve, Sweep, plot_downtime, plot_limits, plot_sweeps
from berthing.output.figures.style import any_glyphs, rendered, save_figure
from berthing.output.report.html import page_html
from berthing.output.report.page import player_data
from berthing.studies.operability import answer, consequences, tables, wording
from berthing.studies.operability.downtime import limit_at
from berthing.studies.operability.results import Findings, Results
from berthing.studies.operability.tables import Cell, Rows
from berthing.studies.operability.width import SEEN_L, START_L
from berthing.units import bearing

Block = dict[str, Any]
_SAMPLES, _DPI = 200, 170


def write_report(results: Results, folder: Path, formats: Sequence[str]) -> None:
    """`report.html`, and its figures as files of their own in each of the formats."""
    figures = dict(_figures(results))
    for name, figure in figures.items():
        save_figure(figure, folder / name, formats)
    proven = [(one, it) for one in results.findings for it in one.limits if it.plan and not it.weaker]
    scenario = results.afloat[0].choice.scenario
    data = player_data([limit.plan for _, limit in proven if limit.plan], _SAMPLES) | {
        "title": f"Wind limits for {scenario.ship.name} at {scenario.port.name}",
        "findings": [list(section) for section in _findings(results, figures)],
        "basis": [list(section) for section in _basis(results)],
        "paths": [limit.path.as_posix() for _, limit in proven if limit.path],
        "captions": [
            f"{one.label}: {wording.knots(it.mps)} kn from {bearing(it.from_deg)}" for one, it in proven
        ],
    }
    body, script = (
        Path(__file__).with_name(name).read_text("utf-8") for name in ("report.html", "report.js")
    )
    write_text(folder / "report.html", page_html(body, script, data))


def _figures(results: Results) -> Iterator[tuple[str, Figure]]:
    """A panel compares the choices of tugs in one current and one manoeuvre."""
    panels: dict[str, dict[str, Findings]] = {}
    for one in results.afloat:
        panels.setdefault(one.label.situation, {})[one.label.tugs] = one
    curves = {title: [_curve(*item) for item in own.items()] for title, own in panels.items()}
    yield (
        "limits",
        plot_limits(curves, results.afloat[0].choice.scenario.port.berth.heading, results.record),
    )
    if results.record:
        shares = {
            title: {tugs: [row["share"] for row in one.downtime[:12]] for tugs, one in own.items()}
            for title, own in panels.items()
        }
        yield "downtime", plot_downtime(shares)
    for number, one in enumerate(results.findings, 1):
        if sweeps := [
            Sweep(
                limit.from_deg,
                shapely.make_valid(shapely.from_wkt(limit.proof.swept_wkt)),
                np.array(widths),
                limit.widths,
            )
            for limit in one.limits
            if (widths := limit.proof.widths)
        ]:
            yield f"swept_{number}", plot_sweeps(one.choice.scenario, sweeps)


def _curve(label: str, one: Findings) -> Curve:
    capped = np.array([limit.outcome.bound_by == "cap" for limit in one.limits])
    return Curve(
        label, one.directions, one.speeds, capped, limit_at(one.directions, one.speeds, np.arange(360.0))
    )


def _findings(results: Results, figures: dict[str, Figure]) -> Iterator[list[Block]]:
    """Sections, each of which a printed page keeps whole."""
    record, count = results.record, len(wording.warnings(results))
    warned = f"Read the {count} warnings at the end." if count > 1 else "Read the warning at the end." * count
    facts: Rows = [[label, text] for label, text in answer.basis(results)]
    yield [
        _text(answer.sentences(results), "answer"),
        _table([["This holds for", ""], *facts], "facts"),
        _text(f"These are simulations, for design and not for navigation. {warned}", "warning"),
        _heading("Go or no go"),
        _table(tables.go_or_no_go(results), "grid"),
        _text(
            "A count is of the wind directions studied that are a go; the next table says which."
            " Under it is the commonest cause among the others.",
            "hint",
        ),
    ]
    causes = {limit.outcome.cause for one in results.findings for limit in one.limits if limit.plan}
    key = [f"{mark}: in more, {why}." for cause, (mark, why) in wording.CAUSES.items() if cause in causes]
    yield [
        _heading("Go up to this mean wind, in knots"),
        *(_table(rows, "grid") for rows in tables.limits_by_direction(results)),
        _text(" ".join([*key, "Between two directions, take the lower limit."]), "hint"),
        _text(wording.meaning(results)),
    ]
    rose = "The shading is the wind record, and what lies outside a line is downtime." if record else ""
    situations = {one.label.situation for one in results.afloat}
    yield [
        _heading("The limits over the wind rose" if record else "The limits by direction"),
        _text(f"Directions are those that the wind comes from, and speed grows outwards. {rose}"),
        _picture(figures["limits"], "The limits by the wind's direction", "rose" * (len(situations) <= 2)),
    ]
    if record:
        yield [
            _heading("Downtime by month"),
            _text(f"The share of the time that the wind is over the limit for its direction. From {record}."),
            _picture(figures["downtime"], "Downtime by month"),
            _table(tables.downtime_by_month(results), "grid months"),
        ]
    else:
        yield [_heading("Downtime"), _text("No wind record was given, so the downtime is not known.")]
    if len(rows := tables.widths(results)) > 1:
        yield [
            _heading("Is the water wide enough?"),
            _text(
                "The swept width is all that the hull covers in the runs at each direction's limit. The first"
                f" {START_L:g} ship lengths are left out, since our assumed error at the start sets it there."
            ),
            _table(rows),
            _text(
                "Both widths are square to the planned track, so a ship moving sideways sweeps its length."
                f" Safe water is measured up to {SEEN_L:g} ship lengths to either side.",
                "hint",
            ),
        ]
    for number, one in enumerate(results.findings, 1):
        if figure := figures.get(f"swept_{number}"):
            yield [
                _heading(f"The water needed with {one.label}"),
                _picture(figure, "The swept area on the chart, and its width beside that of safe water"),
            ]
    if len(rows := tables.cost_of_doubt(results)) > 1:
        yield [
            _heading("What the doubt about the ship costs"),
            _text(
                "The runs draw their ships from the spread in the ship's file. For the lowest limit of each"
                " choice, this is the limit without that spread. A pilot card or logs narrow it."
            ),
            _table(rows),
        ]
    yield from _failures(results)
    if len(rows := tables.beside_hensen(results)) > 1:
        yield [
            _heading("Beside Hensen's rule"),
            _text(
                "The rule asks for 0.08·V²·A kgf of pull in a beam wind of V m/s on a side of A m², a margin"
                " included. These speeds are for the harder of the beam winds studied."
            ),
            _table(rows),
        ]


def _failures(results: Results) -> Iterator[list[Block]]:
    intro = [_heading("If something fails at the worst moment"), _text(consequences.MEANING)]
    for one in results.findings:
        if len(rows := tables.failures(one)) > 1:
            bought = consequences.what_tugs_buy(
                [limit.proof.failures for limit in one.limits if not limit.weaker]
            )
            yield [*intro, {"tag": "h3", "text": f"With {one.label}"}, _text(bought), _table(rows, "grid")]
            intro = []


def _basis(results: Results) -> Iterator[list[Block]]:
    yield [_heading("What each limit rests on"), _table(tables.evidence(results))]
    for title, items, style in (
        ("Warnings", wording.warnings(results), "warning"),
        ("Assumptions", wording.notes(results), ""),
        ("What the study leaves out", wording.LEFT_OUT, ""),
    ):
        if items:
            yield [_heading(title), {"tag": "ul", "items": list(map(_sentence, items)), "style": style}]


def _sentence(remark: str) -> str:
    """With a full stop, and a capital unless it begins with a key."""
    plain = remark.split()[0].rstrip(":,").isalpha()
    return (remark[0].upper() if plain else remark[0]) + remark[1:].removesuffix(".") + "."


def _heading(text: str) -> Block:
    return {"tag": "h2", "text": text}


def _text(text: str, style: str = "") -> Block:
    return {"tag": "p", "text": text, "style": style}


def _table(rows: Rows, style: str = "") -> Block:
    cells = [[Cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    return {"tag": "table", "rows": cells, "style": style}


def _picture(figure: Figure, description: str, style: str = "") -> Block:
    png = io.BytesIO()
    with any_glyphs():
        rendered(figure, _DPI).save(png, "PNG")
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    return {"tag": "img", "attributes": {"src": source, "alt": description}, "style": style}
