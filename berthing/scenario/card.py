"""A real ship's figures, from its pilot card and its wheelhouse poster. Any part may be left out."""

from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import Field, model_validator

from berthing.record import Positive, Record
from berthing.units import KNOT

# Our assumption of the telegraph's steps, as shares of full, for those that a card leaves out.
_USUAL_STEPS = np.array([0.4, 0.55, 0.8, 1.0])
# A trial may have been run this much faster than the sea speed, with a clean hull and all the power.
_ABOVE_SEA_SPEED = 1.2


class Step(Record):
    rpm: Positive | None = None
    kn: Annotated[Positive, Field(le=60)] | None = None


class SeaSpeed(Step):
    kW: Positive | None = None


class Telegraph(Record):
    dead_slow: Step = Step()
    slow: Step = Step()
    half: Step = Step()
    full: Step = Step()


class _Run(Record):
    """Without `from_kn` it begins at the sea speed."""

    from_kn: Annotated[Positive, Field(le=60)] | None = None


class _Slowing(_Run):
    """`reach_m` is along the track."""

    reach_m: Positive | None = None
    seconds: Positive | None = None

    @model_validator(mode="after")
    def _slows(self) -> "_Slowing":
        to_kn = getattr(self, "to_kn", 0.0)
        if self.from_kn and to_kn >= self.from_kn:
            raise ValueError(f"to_kn {to_kn:g} is no less than from_kn {self.from_kn:g}; check them")
        mean = self.reach_m and self.seconds and self.reach_m / self.seconds / KNOT
        if mean and self.from_kn and not max(to_kn, self.from_kn / 10) < mean < self.from_kn:
            raise ValueError(
                f"reach_m {self.reach_m:g} in {self.seconds:g} seconds is a mean of {mean:.3g} kn, which no"
                f" ship makes as it slows from {self.from_kn:g} to {to_kn:g} kn; check them and their units"
            )
        return self


class CrashStop(_Slowing):
    astern_after_s: Positive | None = None

    @model_validator(mode="after")
    def _astern_first(self) -> "CrashStop":
        if self.astern_after_s and self.seconds and self.astern_after_s >= self.seconds:
            raise ValueError(
                f"astern_after_s {self.astern_after_s:g} is after the stop at {self.seconds:g} seconds;"
                " check them"
            )
        return self


class Coasting(_Slowing):
    to_kn: Positive = 5.0


class Circle(Record):
    advance_m: Positive | None = None
    tactical_m: Positive | None = None


class Turning(_Run):
    port: Circle = Circle()
    starboard: Circle = Circle()


class Zigzag(_Run):
    """The first overshoot, to whichever side it is greater."""

    angle_deg: Annotated[Positive, Field(le=35)]
    overshoot_deg: Annotated[Positive, Field(le=90)]


class Card(Record):
    telegraph: Telegraph = Telegraph()
    sea_speed: SeaSpeed = SeaSpeed()
    astern_rpm: Positive | None = None
    crash_stop: CrashStop | None = None
    coasting: Coasting | None = None
    turning: Turning | None = None
    zigzag: Zigzag | None = None
    thruster_turn_degpmin: Positive | None = None

    @model_validator(mode="after")
    def _consistent(self) -> "Card":
        for unit in ("rpm", "kn"):
            known = [(name, value) for name, step in self.orders.items() if (value := getattr(step, unit))]
            for (lower, a), (higher, b) in pairwise(known):
                if a > b or (a == b and higher != "sea_speed"):
                    raise ValueError(
                        f"{higher} has {b:g} {unit} and {lower} has {a:g}, though each step should have more"
                        " than the last; check them"
                        + ", or leave out the rpm of a controllable pitch"
                        * (a == b)
                    )
        if self.sea_speed.kn and self.fastest_kn > _ABOVE_SEA_SPEED * self.sea_speed.kn:
            raise ValueError(
                f"a from_kn of {self.fastest_kn:g} is far above the sea_speed of {self.sea_speed.kn:g} kn;"
                " check them"
            )
        return self

    @property
    def orders(self) -> dict[str, Step]:
        return {**dict(self.telegraph), "sea_speed": self.sea_speed}

    @property
    def fastest_kn(self) -> float:
        runs = self.crash_stop, self.coasting, self.turning, self.zigzag
        return max([self.sea_speed.kn or 0.0, *(run.from_kn or 0.0 for run in runs if run)])

    def steps(self, unit: str) -> list[float]:
        """The rpm or the kn from dead slow to full, with any gaps filled in, or nothing."""
        values = np.array([getattr(step, unit) or 0.0 for _, step in self.telegraph])
        shares, known = _USUAL_STEPS[values > 0], values[values > 0]
        if not len(known):
            return []
        return np.interp(_USUAL_STEPS, [0, *shares, 3 * shares[-1]], [0, *known, 3 * known[-1]]).tolist()
