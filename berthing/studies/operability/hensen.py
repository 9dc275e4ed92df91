"""Hensen's rule for the pull needed in a beam wind, as a check on the size of the limits.

It asks for 0.08·V²·A kgf in a wind of V m/s on a side of A m², a margin included (Hensen, Tug Use in Port;
checked only second-hand).
"""

import math
from typing import Any

import numpy as np
import pandas as pd

from berthing.studies.operability.results import Findings, Results
from berthing.studies.operability.wording import knots
from berthing.units import wrap

_NEWTONS_PER_M2 = 0.08 * 9.80665
# A direction this near the berth's beam stands for it, and speeds that differ by less than this share agree.
_ABEAM_DEG, _AGREEING = 20.0, 0.15


def hensen_table(results: Results) -> pd.DataFrame:
    """For each choice, the wind that the rule allows its tugs, and the lowest limit found in a beam wind."""
    return pd.DataFrame([one.names | compared(one) for one in results.afloat])


def compared(findings: Findings) -> dict[str, Any]:
    scenario = findings.choice.scenario
    assert scenario.ship.windage
    pull_kN = sum(tug.bollard_pull_kN for tug in scenario.tugs.values())
    rule = math.sqrt(1e3 * pull_kN / (_NEWTONS_PER_M2 * scenario.ship.windage.AL_m2))
    off_bow = np.degrees(np.abs(wrap(np.radians(findings.directions) - scenario.port.berth.heading)))
    abeam = [one for one, off in zip(findings.limits, off_bow, strict=True) if abs(off - 90) <= _ABEAM_DEG]
    row = {"pull_kN": pull_kN, "hensen_mps": rule}
    if not abeam:
        why = "No direction near the beam was studied."
        return row | dict.fromkeys(("from_deg", "hold_mps", "limit_mps"), math.nan) | {"why": why}
    worst = min(abeam, key=lambda limit: np.nan_to_num(limit.mps, nan=-1.0))
    hold = worst.outcome.hold_mps or 0.0
    why = _why(findings, rule, hold, worst.mps, worst.outcome.bound_by)
    return row | {"from_deg": worst.from_deg, "hold_mps": hold, "limit_mps": worst.mps, "why": why}


def _why(findings: Findings, rule: float, hold: float, limit: float, bound_by: str) -> str:
    if math.isnan(limit):
        return "No limit was found, even in calm."
    if bound_by == "cap":
        return f"No wind above {knots(limit)} kn was tried, so they cannot be compared."
    if abs(limit - rule) <= _AGREEING * rule:
        return "They agree."
    scenario, causes = findings.choice.scenario, []
    if limit > rule:
        causes.append(
            "The rule is given the tugs alone, and the ship's own propulsion holds against the wind too."
        )
    elif hold < (1 - _AGREEING / 2) * rule:
        held = ["balance the wind's turning moment from where they are made fast"]
        held += [f"keep {scenario.reserve:.0%} in reserve"] * bool(scenario.reserve)
        held += ["hold against the current"] * bool(str(scenario.current))
        causes.append(f"The rule only adds up the pull. Here the tugs must also {', and '.join(held)}.")
    if limit < rule and bound_by != "hold":
        causes.append(
            {
                "plan": "The rule is for a ship at rest, and no plan was found for the passage in more wind.",
                "tracking": "The rule is for a ship at rest, and too many passages went wrong in more wind.",
            }[bound_by]
        )
    return " ".join(causes) or "The limit is rounded down to a whole step of the wind."
