"""The orders that a practice leaves to one engine: its steps and its reversals."""

import math

import numpy as np

from berthing.conditions.engine import Reversals
from berthing.kernels.tracking import STAGES, Unknowns
from berthing.scenario.practice import EngineHistory
from berthing.scenario.scenario import Scenario
from berthing.simulation.coding import Coding
from berthing.units import Array

# The telegraph stays where it is unless another step is this many times nearer to what is wanted.
_HYSTERESIS = 3.0
# A reversal that the plan does not make must save as much as an error of this many L all through the horizon.
_REVERSAL_L = 0.02
_STAGE = np.arange(STAGES)


def ruled_engines(scenario: Scenario) -> list[int]:
    """The controls for which the practice has any rule on the engine."""
    practice = scenario.practice
    rules = practice.telegraph, practice.max_reversals, practice.stop_between_s
    if all(rule is None for rule in rules):
        return []
    return scenario.actuation.engines


class Engine:
    """The state of one engine in each run of a batch. Orders are the controller's unknowns, in `column`.

    The controller treats the later orders as continuous, and only the one that is given is rounded. It
    weighs two ways on: to keep the engine's direction for as long as the plan does, or to stop and reverse.
    """

    def __init__(self, scenario: Scenario, coding: Coding, control: int, count: int, hold_s: float) -> None:
        practice, own = scenario.practice, scenario.actuation.controls[control]
        self.control, self.column, self._hold_s = control, coding.free.index(control), hold_s
        self._steps = None
        if practice.telegraph:
            commands = np.outer(practice.steps(own) * own.to_si, np.eye(len(coding.rows))[control])
            self._steps = coding.encode(commands)[:, self.column]
        self._box = coding.lower[self.column], coding.upper[self.column]
        self._most = math.inf if practice.max_reversals is None else practice.max_reversals
        self._gap = math.ceil((practice.stop_between_s or 0.0) / hold_s - 1e-9)
        self._ruled = bool(self._gap) or self._most < math.inf
        past = Reversals(scenario).history(control)
        self._sign, self._reversals = np.full(count, past.sign), np.full(count, past.reversals)
        self._stopped = np.full(count, past.stopped_s / hold_s if past.sign else math.inf)
        self._order = np.full(count, np.nan)

    def history(self, run: int) -> EngineHistory:
        last = (None, "ahead", "astern")[self._sign[run]]
        stopped_s = self._stopped[run] * self._hold_s if last else 0.0
        return EngineHistory.parse({"last": last, "stopped_s": stopped_s, "reversals": self._reversals[run]})

    def give(self, runs: np.ndarray, unknowns: Unknowns) -> None:
        """Fix the first order at the allowed one that is nearest its value, which the last horizon chose."""
        wish, sign = unknowns.values[:, 0, self.column], self._sign[runs]
        may_reverse = (self._stopped[runs] >= self._gap - 1e-9) & (self._reversals[runs] < self._most)
        lower = np.where((sign <= 0) | may_reverse, unknowns.lower[:, 0, self.column], 0.0)
        upper = np.where((sign >= 0) | may_reverse, unknowns.upper[:, 0, self.column], 0.0)
        order = wish.clip(lower, upper)
        if (steps := self._steps) is not None:
            apart = np.abs(steps - order[:, None]) / np.where(
                steps == self._order[runs, None], _HYSTERESIS, 1
            )
            allowed = (lower[:, None] - 1e-9 <= steps) & (steps <= upper[:, None] + 1e-9)
            order = steps[np.where(allowed, apart, np.inf).argmin(axis=1)]
        self._reversals[runs] += order * sign < 0
        self._sign[runs], self._order[runs] = np.where(order, np.sign(order), sign), order
        self._stopped[runs] = np.where(order, 0.0, self._stopped[runs] + 1)
        unknowns.lower[:, 0, self.column] = unknowns.upper[:, 0, self.column] = order

    def bound(self, runs: np.ndarray, unknowns: Unknowns, allowed: Array, reversing: bool = False) -> None:
        """Bound the later orders, for an engine that keeps its direction for one more, or is `reversing`."""
        ahead = astern = np.ones((len(runs), STAGES), bool)
        if self._ruled:
            sign, left = self._direction(runs, unknowns), self._most - self._reversals[runs, None]
            planned = np.sign(unknowns.planned[..., self.column]) * sign
            other_from = self._earliest(runs) if reversing else _first(planned < 0, 2 + self._gap, left >= 1)
            again_from = _first(planned > 0, other_from + 1 + self._gap, left >= 2)
            same = (other_from - self._gap > _STAGE) | (again_from <= _STAGE)
            other = (other_from <= _STAGE) & (again_from - self._gap > _STAGE)
            ahead, astern = np.where(sign > 0, same, other), np.where(sign > 0, other, same)
        least, most = allowed[..., 1:, self.column].clip(
            *self._box if self._steps is None else self._steps[[0, -1]]
        )
        unknowns.lower[:, 1:, self.column] = least * astern[:, 1:]
        unknowns.upper[:, 1:, self.column] = most * ahead[:, 1:]

    def reversal_prices(self, runs: np.ndarray, unknowns: Unknowns, to_come: Array) -> Array:
        """What a reversal from now on must save, which is infinite where there is no call for one or no room.

        to_come[run, stage] has the direction of the plan's next order, and its reversals after that.
        """
        if not self._ruled:
            return np.full(len(runs), np.inf)
        sign, stage = (
            self._direction(runs, unknowns)[:, 0],
            np.minimum(self._earliest(runs)[:, 0], STAGES - 1),
        )
        direction, later = to_come[np.arange(len(runs)), stage].T
        room = self._reversals[runs] + 1 + (direction == sign) + later <= self._most
        least = 0.0 if self._steps is None else np.abs(self._steps[self._steps != 0]).min()
        stopping = unknowns.values[:, 1, self.column] * sign <= least
        planned = (direction == -sign) & (unknowns.planned[..., self.column] * sign[:, None] < 0).any(axis=1)
        return np.where(room & stopping, np.where(planned, 0.0, STAGES * _REVERSAL_L**2 / 2), np.inf)

    def _direction(self, runs: np.ndarray, unknowns: Unknowns) -> Array:
        """An engine that has not yet run takes that of the plan's first order."""
        planned = unknowns.planned[..., self.column]
        first = planned[np.arange(len(runs)), (planned != 0).argmax(axis=1)]
        return np.where(self._sign[runs], self._sign[runs], np.where(first < 0, -1, 1))[:, None]

    def _earliest(self, runs: np.ndarray) -> np.ndarray:
        """The stage at which an engine that stops after this order may run the other way."""
        return 1 + np.ceil(np.maximum(self._gap - self._stopped[runs, None] - 1e-9, 0.0)).astype(int)


def _first(marked: np.ndarray, earliest: np.ndarray | int, allowed: np.ndarray) -> np.ndarray:
    """The first marked stage from the earliest on, or one far beyond the horizon."""
    return np.where(marked & (earliest <= _STAGE) & allowed, _STAGE, 1 << 30).min(axis=1, keepdims=True)
