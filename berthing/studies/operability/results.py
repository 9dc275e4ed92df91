"""A study's results, as read back from its folder."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from berthing.config.operability import Choice
from berthing.plan.plan import Plan
from berthing.readers.winds.record import WindRecord
from berthing.studies.operability.cases import Criteria, Outcome
from berthing.studies.operability.downtime import downtime
from berthing.studies.operability.width import past_start
from berthing.units import Array

# Directions further apart than this say little about those between them.
_WIDEST_GAP_DEG = 45.0


@dataclass(frozen=True)
class Limit:
    """One direction's outcome, and the `proof` of its limit, with its plan and that plan's path.

    The proof is the outcome itself, or that of the `weaker` tugs with which no less was reached.
    """

    from_deg: float
    outcome: Outcome
    proof: Outcome
    plan: Plan | None = None
    path: Path | None = None
    weaker: str | None = None

    @property
    def mps(self) -> float:
        return math.nan if self.proof.limit_mps is None else self.proof.limit_mps

    @property
    def evidence(self) -> dict[str, int | None]:
        """The runs that confirmed the limit, which no choice was made on."""
        passed = [one for one in self.proof.tried if one.stage == "confirmation" and one.passed]
        return {key: getattr(passed[-1], key) if self.plan else None for key in ("runs", "unsafe")}

    @property
    def widths(self) -> Array:
        """The rows of `swept_width` past the start."""
        return past_start(self.plan.scenario, np.array(self.proof.widths)) if self.plan else np.empty((0, 3))


@dataclass(frozen=True)
class Label:
    """A choice in a client's words: its tugs, and whatever else sets it apart from the others."""

    tugs: str
    situation: str

    def __str__(self) -> str:
        return f"{self.tugs}, {self.situation}" if self.situation else self.tugs


@dataclass(frozen=True)
class Findings:
    """The limits of one choice. `certain_mps` is the `lowest` without the ship's spread, if it has one."""

    choice: Choice
    label: Label
    limits: tuple[Limit, ...]
    record: WindRecord | None
    certain_mps: float | None = None

    @property
    def lowest(self) -> Limit:
        """One that is missing is the lowest of all, and one that is only the cap comes after its equals."""
        return min(self.limits, key=lambda own: (own.mps if own.plan else -1, own.outcome.bound_by == "cap"))

    @property
    def cost_of_doubt_mps(self) -> float:
        return float(np.nan_to_num(self.certain_mps or 0.0) - np.nan_to_num(self.lowest.mps))

    @property
    def names(self) -> dict[str, Any]:
        current, tide_m, maneuver = self.choice.situation
        return {"tugs": self.choice.tugs, "current": current, "maneuver": maneuver, "tide_m": tide_m}

    @property
    def directions(self) -> Array:
        return np.array([limit.from_deg for limit in self.limits])

    @property
    def speeds(self) -> Array:
        return np.array([limit.mps for limit in self.limits])

    @cached_property
    def downtime(self) -> list[dict[str, Any]]:
        """The twelve months and then all of them, or nothing without a record."""
        return list(downtime(self.record, self.directions, self.speeds)) if self.record else []


@dataclass(frozen=True)
class Results:
    findings: tuple[Findings, ...]
    criteria: Criteria
    record: WindRecord | None
    least_tide_m: float | None = None
    outdated: bool = False

    @property
    def afloat(self) -> list[Findings]:
        """The choices whose tide gives the ship water, of which there is at least one."""
        return [one for one in self.findings if not one.choice.aground]

    @property
    def widest_gap_deg(self) -> float:
        directions = self.findings[0].directions
        return float(np.diff(directions, append=directions[0] + 360).max())

    @property
    def all_round(self) -> bool:
        return self.widest_gap_deg <= _WIDEST_GAP_DEG

    def limits(self) -> pd.DataFrame:
        """`operability.csv`."""
        rows = [
            one.names
            | {"from_deg": limit.from_deg, "limit_mps": limit.mps, "bound_by": limit.outcome.bound_by}
            | {"plan": limit.path and limit.path.as_posix(), "t_f_s": limit.plan and limit.plan.t_f_s}
            | {"hold_mps": limit.outcome.hold_mps, **limit.evidence}
            | {"confidence": self.criteria.confidence if limit.plan else None}
            | {"widest_m": max(limit.widths[:, 1], default=None), "no_go": limit.outcome.cause}
            | {"proved_with": limit.weaker}
            for one in self.findings
            for limit in one.limits
        ]
        measures = dict.fromkeys(("t_f_s", "hold_mps", "confidence", "widest_m"), "float")
        return pd.DataFrame(rows).astype(measures | {"runs": "Int64", "unsafe": "Int64"})

    def winds(self) -> pd.DataFrame:
        """`winds.csv`."""
        rows = [
            one.names | {"from_deg": limit.from_deg} | tried.model_dump()
            for one in self.findings
            for limit in one.limits
            for tried in limit.outcome.tried
        ]
        return pd.DataFrame(rows).astype({"seed": "Int64"} if rows else {})

    def downtime(self) -> pd.DataFrame | None:
        """`downtime.csv`."""
        if not self.record:
            return None
        rows = [one.names | row for one in self.findings for row in one.downtime]
        return pd.DataFrame(rows).assign(year_covered=self.record.year_covered)
