"""How pilots handle a ship. Each key stands alone, and none is set in the paper's problem."""

from itertools import pairwise
from typing import Annotated, Literal, get_args

import numpy as np
from pydantic import AfterValidator, Field

from berthing.physics.controls import Control
from berthing.record import NonNegative, Positive, Record, Whole
from berthing.units import Array

# Speeds are Froude-scaled down for a shorter ship, and never up.
FULL_SIZE_M = 150.0
# What the steps are taken for where a rule names one and the engine has no telegraph.
_USUAL_TELEGRAPH = (0.35, 0.5, 0.7, 0.85)
StepName = Literal["dead_slow", "slow", "half", "full"]
_Rows = tuple[tuple[float, float], ...]


def _by_gap(rows: _Rows) -> _Rows:
    if rows[0][0] != 0 or len(rows) < 2 or any(a[0] >= b[0] or a[1] > b[1] for a, b in pairwise(rows)):
        raise ValueError("should be two or more rows of [gap in B, knots] that rise, from a gap of 0")
    return rows


def _by_distance(rows: _Rows) -> _Rows:
    if rows[0][0] != 0 or any(a[0] >= b[0] for a, b in pairwise(rows)):
        raise ValueError("should be rows of [distance in L, knots], with distances that rise from 0")
    if len(rows) > 1 and rows[-1][1] < rows[-2][1]:
        raise ValueError("goes on at its last slope, which falls to nothing; end with a speed no lower")
    return rows


def _rising(shares: tuple[float, ...]) -> tuple[float, ...]:
    if any(a >= b for a, b in pairwise(shares)):
        raise ValueError("should rise from each step to the next, as in [0.35, 0.5, 0.7, 0.85]")
    return shares


_Speeds = Annotated[tuple[tuple[NonNegative, Positive], ...], Field(min_length=1)]
Table = Annotated[_Speeds, AfterValidator(_by_distance)]
Steps = Annotated[tuple[Annotated[Positive, Field(le=1)], ...], Field(min_length=1), AfterValidator(_rising)]


def table_speed(table: Table, lengths: Array) -> Array:
    """The knots at these distances in ship lengths: linear between the rows, and on at the last slope."""
    distances, knots = np.array(table).T
    slope = (knots[-1] - knots[-2]) / (distances[-1] - distances[-2]) if len(table) > 1 else 0.0
    return np.interp(lengths, distances, knots) + slope * np.maximum(lengths - distances[-1], 0.0)


class SpeedTables(Record):
    """Rows of [the midship's distance from the berth in L, the greatest speed over the ground]."""

    berthing: Table | None = None
    unberthing: Table | None = None


class Practice(Record):
    """The engine's keys hold for each fixed-pitch screw. Speeds are for ships of `FULL_SIZE_M` or more."""

    name: str = "none"
    speed_kn: SpeedTables | None = None
    # Dead slow, slow, half and full, as shares of the greatest revolutions. Stop is always a step.
    telegraph: Steps | None = None
    max_reversals: Whole | None = None
    stop_between_s: NonNegative | None = None
    astern_below_kn: NonNegative | None = None
    rudder_rate_degps: Positive | None = None
    clearance_B: NonNegative | None = None
    # Rows of [the gap between the hull and the fenders in B, the greatest speed along the quay].
    along_quay_kn: Annotated[_Speeds, AfterValidator(_by_gap)] | None = None
    near_quay_step: StepName | None = None
    end_stopped: bool | None = None
    thrusters_below_kn: NonNegative | None = None
    tugs_below_kn: NonNegative | None = None

    @property
    def is_pilotage(self) -> bool:
        """Whether it has a name or a speed table. Default speeds then do not grow with the ship."""
        return self.name != "none" or bool(
            self.speed_kn and (self.speed_kn.berthing or self.speed_kn.unberthing)
        )

    def steps(self, engine: Control) -> Array:
        """The telegraph's orders from full astern to full ahead, by each way's greatest revolutions."""
        return np.unique([0.0, *np.outer([engine.low, engine.high], self.telegraph or ()).ravel()]) + 0.0

    def usual_steps(self, engine: Control, up_to: StepName | None = None) -> Array:
        """`steps` up to a named one, even with no telegraph. A short telegraph lacks the lowest names."""
        steps = (self if self.telegraph else Practice(telegraph=_USUAL_TELEGRAPH)).steps(engine)
        if up_to in (None, "full"):
            return steps
        names, stop = get_args(StepName), int(np.searchsorted(steps, 0.0))
        count = max(names.index(up_to) + 1 - max(len(names) - (len(steps) - 1 - stop), 0), 1)
        return steps[max(stop - count, 0) : stop + count + 1]


class EngineHistory(Record):
    """Before a plan begins: the way that an engine `last` ran, its time at stop, and its reversals."""

    last: Literal["ahead", "astern"] | None = None
    stopped_s: NonNegative = 0.0
    reversals: Whole = 0

    @property
    def sign(self) -> int:
        return {"ahead": 1, "astern": -1, None: 0}[self.last]
