"""A pilot's last metres: near the fenders the ship moves slowly along the quay, on a light engine."""

from collections.abc import Iterator
from functools import cached_property
from math import cos, inf, sin, sqrt

import numpy as np

from berthing.conditions.condition import Condition, Easing, Finding, Margin, Sampling, Step, Term
from berthing.conditions.interlock import Interlock, all_in_range, nearer_mend
from berthing.kernels.layout import EAST, NORTH, PSI, Fields, Floats, U, V
from berthing.scenario.fenders import Fenders
from berthing.scenario.scenario import Scenario
from berthing.simulation.schedule import Schedule, Track
from berthing.units import KNOT, Array, metres

# A ship may leave the rule's gap at a shallow angle, so its limit rises this many times as steeply as others.
_STEEPER = 4.0
# A nimble ship may also leave it fast, so the search keeps to the limit for this many breadths more.
_BEYOND_B = 0.03


class _NearQuay(Condition):
    KEY: str
    OBSTACLE: str

    @cached_property
    def fenders(self) -> Fenders:
        assert self.scenario.face
        return Fenders.of(self.scenario.port, self.scenario.ship, self.scenario.face)

    @property
    def reach(self) -> float:
        """The gap between the hull and the fenders within which the rules hold."""
        table = self.scenario.practice.along_quay_kn
        return self.scenario.ship.breadth_m * (table[-1][0] if table else 1.0)

    def _figures(self) -> dict[str, float]:
        hull, (middle, along, half_line) = self.scenario.hull, self.fenders
        line = {"north": middle.real, "east": middle.imag, "cos": along.real, "sin": along.imag}
        return line | {
            "half_line": half_line,
            "half_length": hull.half_length,
            "half_breadth": hull.half_breadth,
        }

    def easings(self) -> Iterator[Easing]:
        finding = f"{self.OBSTACLE}; with practice.{self.KEY}=null there is a plan"
        yield Easing({"practice": {self.KEY: None}}, finding)


class AlongQuay(_NearQuay):
    KEY, OBSTACLE = "along_quay_kn", "the ship cannot keep so slow along the quay"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        scale = scenario.ship.breadth_m, scenario.practice_speed(1.0)
        self._table = np.array(scenario.practice.along_quay_kn) * scale

    def allowed(self, states: Array) -> Array:
        """The greatest speed along the quay in m/s, which is infinite away from the fenders."""
        gaps, speeds = self._table.T
        return np.interp(self.fenders.gaps(self.scenario.ship, states), gaps, speeds, right=np.inf)

    def terms(self, sampling: Sampling) -> Iterator[Term]:
        # The rule reaches as far as the hull can close between two samples.
        reach = self.reach + sampling.dt * self._table[-1, 1] / 2 + _BEYOND_B * self.scenario.ship.breadth_m
        figures = self._figures() | {"reach": reach, "ramp": _STEEPER * sampling.ramp}
        reads, seconds = (NORTH, EAST, PSI, U, V), 2 * self.time_scale
        yield Term("along_quay", _speed_margin, figures, (self._table,), reads, metres=seconds)

    def check(self, schedule: Schedule, track: Track) -> Finding:
        """A sample counts if the rule holds there or at either neighbour, so none slips between."""
        allowed = self.allowed(track.states)
        ruled = np.pad(np.isfinite(allowed), 1)
        allowed = np.where(ruled[:-2] | ruled[2:], allowed.clip(max=self._table[-1, 1]), allowed)
        spare = (allowed - np.abs(self.fenders.speeds(track.states))) / KNOT
        if not np.isfinite(least := spare.min()):
            return Finding()
        title, fault = (
            "Speed along the quay under its limit",
            f"the ship is {-least:.3g} kn too fast along the quay",
        )
        return Finding(
            {"along_quay": Margin.of("along the quay", title, least, "kn", track.t[spare.argmin()], fault)}
        )

    def refusals(self) -> Iterator[str]:
        state = self.scenario.initial_state
        if (speed := abs(self.fenders.speeds(state))) > (limit := self.allowed(state)):
            yield (
                f"the ship starts at {speed / KNOT:.3g} kn along the quay, where practice.along_quay_kn"
                f" allows {limit / KNOT:.3g} kn; ease the rule"
            )


class NearQuayStep(_NearQuay, Interlock):
    KEY, OBSTACLE = "near_quay_step", "the ship needs more engine near the quay"

    @cached_property
    def ranges(self) -> dict[int, tuple[float, float]]:
        practice, actuation = self.scenario.practice, self.scenario.actuation
        steps = {
            i: practice.usual_steps(actuation.controls[i], practice.near_quay_step) for i in actuation.engines
        }
        return {i: (actuation.to_si[i] * own[0], actuation.to_si[i] * own[-1]) for i, own in steps.items()}

    def room(self, states: Array) -> Array:
        return self.fenders.gaps(self.scenario.ship, states) - self.reach

    def terms(self, sampling: Sampling) -> Iterator[Term]:
        figures = self._figures() | {"reach": self.reach}
        yield from self._terms(sampling, "near_quay_step", _step_margins, figures, (NORTH, EAST, PSI))

    def check(self, schedule: Schedule, track: Track) -> Finding:
        if not (worst := self._worst(schedule, track)):
            return Finding()
        (room, t_s), step = worst, str(self.scenario.practice.near_quay_step).replace("_", " ")
        words = f"more than {step} at {metres(room + self.reach)} from the fenders"
        title, fault = f"Gap to spare with the engine over {step}", f"the engine is ordered {words}"
        margin = Margin.of("engine near quay", title, room, "m", t_s, fault)
        return Finding({"near_quay_step": margin.replace(text=f"{words}, allowed from {metres(self.reach)}")})


def _gap(p: Fields, x: Floats) -> float:
    """Between the hull and the line of fenders. If an axis parts them, a corner of one is the nearest."""
    north, east = x[NORTH] - p.north, x[EAST] - p.east
    along, out = north * p.cos + east * p.sin, east * p.cos - north * p.sin
    c, s = cos(x[PSI]) * p.cos + sin(x[PSI]) * p.sin, sin(x[PSI]) * p.cos - cos(x[PSI]) * p.sin
    across = abs(out) - p.half_length * abs(s) - p.half_breadth * abs(c)
    ahead = abs(along * c + out * s) - p.half_length - p.half_line * abs(c)
    abeam = abs(out * c - along * s) - p.half_breadth - p.half_line * abs(s)
    if max(across, ahead, abeam) <= 0:
        return 0.0
    least = inf
    for end in (-1.0, 1.0):
        for side in (-p.half_breadth, p.half_breadth):
            past = max(abs(along + end * p.half_length * c - side * s) - p.half_line, 0.0)
            least = min(least, past**2 + (out + end * p.half_length * s + side * c) ** 2)
        to_end = end * p.half_line - along
        ahead, abeam = abs(to_end * c - out * s) - p.half_length, abs(to_end * s + out * c) - p.half_breadth
        least = min(least, max(ahead, 0.0) ** 2 + max(abeam, 0.0) ** 2)
    return sqrt(least)


def _speed_margin(p: Fields, step: Step) -> None:
    table, x, gap = step.tables[0], step.x, _gap(p, step.x)
    limit = table[0, 1] + p.ramp * max(gap - p.reach, 0.0)
    for i in range(1, len(table)):
        share = min(max((gap - table[i - 1, 0]) / (table[i, 0] - table[i - 1, 0]), 0.0), 1.0)
        limit += share * (table[i, 1] - table[i - 1, 1])
    c, s = cos(x[PSI]) * p.cos + sin(x[PSI]) * p.sin, sin(x[PSI]) * p.cos - cos(x[PSI]) * p.sin
    step.out[0] = limit - abs(x[U] * c - x[V] * s)


def _step_margins(p: Fields, step: Step) -> None:
    if not all_in_range(step):
        nearer_mend(p, step, min(_gap(p, step.before), _gap(p, step.x)) - p.reach)
