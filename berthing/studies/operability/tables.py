"""The tables of a study's report, as rows of cells. The first row of each is its heading."""

import calendar
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator

from berthing.studies.operability.consequences import Consequence
from berthing.studies.operability.hensen import compared
from berthing.studies.operability.results import Findings, Limit, Results
from berthing.studies.operability.width import SEEN_L
from berthing.studies.operability.wording import CAUSES, knots, percent, tonnes
from berthing.units import KNOT, bearing, metres

_MOST_COLUMNS = 12
# Within this many ship lengths of its berth a ship turns and moves sideways.
_NEAR_L = 2.0


class Cell(NamedTuple):
    """`style` is a class of the page's, and a click on the cell plays the plan at the path `plan`."""

    text: str
    style: str = ""
    plan: str | None = None


Rows = list[list[Cell | str]]


def go_or_no_go(results: Results) -> Rows:
    """For round speeds up to just past the highest limit, how many of the directions allow each."""
    highest = np.nan_to_num([one.speeds for one in results.findings]).max() / KNOT
    tried = results.criteria.max_mps / KNOT
    winds = MaxNLocator(_MOST_COLUMNS - 2, steps=[1, 2, 5, 10]).tick_values(
        0, max(highest, tried / 2) * 1.001
    )
    rows: Rows = [["Mean wind", *(f"{wind:g} kn" if wind else "calm" for wind in winds)]]
    for one in results.findings:
        rows.append([str(one.label), *(_verdict(one.limits, wind * KNOT - 1e-9) for wind in winds)])
    return rows


def _verdict(limits: Sequence[Limit], wind_mps: float) -> Cell:
    """With the commonest cause among the directions that are no go."""
    over = [limit.outcome for limit in limits if not limit.mps >= wind_mps]
    causes = Counter("cannot hold" if wind_mps > (own.hold_mps or math.inf) else own.cause for own in over)
    cause = next((cause for cause, _ in causes.most_common() if cause), None)
    if not over:
        return Cell("GO", "go")
    if len(over) < len(limits):
        return Cell(f"{len(limits) - len(over)} of {len(limits)}\n{cause or 'not tried'}", "some")
    return Cell(f"NO GO\n{cause}", "stop") if cause else Cell("not tried")


def limits_by_direction(results: Results) -> Iterator[Rows]:
    """In as many tables as fit the page's width."""
    directions = results.findings[0].directions
    for first in range(0, len(directions), _MOST_COLUMNS):
        part = slice(first, first + _MOST_COLUMNS)
        rows: Rows = [["Wind from", *map(bearing, directions[part])]]
        yield rows + [[str(one.label), *map(_limit_cell, one.limits[part])] for one in results.findings]


def _limit_cell(limit: Limit) -> Cell:
    if limit.path is None:
        return Cell(f"NO GO\n{limit.outcome.cause}", "stop")
    return Cell(f"{knots(limit.mps)} {CAUSES[limit.outcome.cause][0]}", "", limit.path.as_posix())


def downtime_by_month(results: Results) -> Rows:
    rows: Rows = [["", *calendar.month_abbr[1:], "All", "Longest spell"]]
    for one in results.findings:
        shares = ["–" if math.isnan(row["share"]) else percent(row["share"]) for row in one.downtime]
        rows.append([str(one.label), *shares, f"{round(one.downtime[-1]['longest_spell_h'], 1):g} h"])
    return rows


def beside_hensen(results: Results) -> Rows:
    rows: Rows = [["", "Tugs' pull", "By the rule", "Held here", "Limit here", "Why they differ"]]
    for one in results.afloat:
        if one.choice.scenario.tugs:
            row = compared(one)
            speeds = [row[key] for key in ("hensen_mps", "hold_mps", "limit_mps")]
            texts = ["–" if math.isnan(speed) else f"{knots(speed)} kn" for speed in speeds]
            rows.append([str(one.label), f"{tonnes(row['pull_kN'])} t", *texts, Cell(row["why"], "prose")])
    return rows


def cost_of_doubt(results: Results) -> Rows:
    rows: Rows = [["", "From", "Limit", "With no spread", ""]]
    for one in results.afloat:
        if one.certain_mps is not None:
            lowest, speeds = one.lowest, (one.lowest.mps, one.certain_mps)
            texts = ["NO GO" if math.isnan(speed) else f"{knots(speed)} kn" for speed in speeds]
            why = "" if lowest.outcome.bound_by == "tracking" else "The runs do not set this limit."
            rows.append([str(one.label), bearing(lowest.from_deg), *texts, Cell(why, "prose")])
    return rows


def failures(findings: Findings) -> Rows:
    """For each limit, the share of the moments at which each failure ends in contact, and the worst speed."""
    limits = [limit for limit in findings.limits if limit.proof.failures]
    kinds = list(dict.fromkeys(one.kind for limit in limits for one in limit.proof.failures))
    rows: Rows = [["Wind", *(kind.replace("_", " ") for kind in kinds)]]
    for limit in limits:
        cells = {one.kind: _consequence(one) for one in limit.proof.failures}
        wind = f"{knots(limit.mps)} kn from {bearing(limit.from_deg)}"
        wind += f", with the tugs '{limit.weaker}'" * bool(limit.weaker)
        rows.append([wind, *(cells.get(kind, "–") for kind in kinds)])
    return rows


def _consequence(one: Consequence) -> Cell:
    """Contact may be found only between two of the even moments."""
    if not (one.impact_mps or one.contact_share):
        return Cell("none", "go")
    share = f"{one.contact_share:.0%}" if one.contact_share else "briefly"
    return Cell(f"{share}\n{max(one.impact_mps / KNOT, 0.1):.1f} kn", "stop")


def evidence(results: Results) -> Rows:
    rows: Rows = [["", "From", "Limit", "m/s", "In more wind", "Held up to", "Safe runs", "Plan takes"]]
    for one in results.findings:
        for limit in one.limits:
            outcome, (runs, unsafe) = limit.outcome, limit.evidence.values()
            held = "–" if outcome.hold_mps is None else f"{knots(outcome.hold_mps)} kn"
            cells: list[Cell | str] = [
                Cell("NO GO", "stop"),
                "–",
                outcome.cause or "not tried",
                held,
                "–",
                "–",
            ]
            if limit.plan and limit.path and runs and unsafe is not None:
                cells[:2] = Cell(f"{knots(limit.mps)} kn", "", limit.path.as_posix()), f"{limit.mps:g}"
                cells[-2:] = f"{runs - unsafe} of {runs}", f"{limit.plan.t_f_s / 60:.1f} min"
                if limit.weaker:
                    cells[-1] = f"{cells[-1]}, with the tugs '{limit.weaker}'"
            rows.append([str(one.label) if limit is one.limits[0] else "", bearing(limit.from_deg), *cells])
    return rows


def widths(results: Results) -> Rows:
    """Past the start, the widest and the tightest place of the passage, and the widest near the berth."""
    rows: Rows = [["", "Place", "From the berth", "Swept width", "Safe water"]]
    for one in results.afloat:
        ship, own = one.choice.scenario.ship, np.vstack([limit.widths for limit in one.limits])
        passage, near = (
            own[side] for side in (own[:, 0] >= _NEAR_L * ship.length_m, own[:, 0] < _NEAR_L * ship.length_m)
        )
        places = {
            "widest on the passage": max(passage, key=lambda row: row[1], default=None),
            "least to spare on the passage": min(passage, key=lambda row: row[2] - row[1], default=None),
            "widest near the berth": max(near, key=lambda row: row[1], default=None),
        }
        label = str(one.label)
        for place, row in places.items():
            if row is not None:
                distance, swept, safe = row
                # One side alone may have been measured no further than this.
                safe_text = metres(safe) + " or more" * bool(safe >= SEEN_L * ship.length_m - 1e-3)
                swept_text = f"{metres(swept)} ({swept / ship.breadth_m:.1f} breadths)"
                rows.append([label, place, metres(distance), swept_text, safe_text])
                label = ""
    return rows
