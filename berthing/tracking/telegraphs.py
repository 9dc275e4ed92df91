"""When the controller rings a change on its engines."""

import numpy as np

from berthing.kernels.layout import NORTH, U
from berthing.kernels.tracking import STAGES
from berthing.scenario.scenario import Scenario
from berthing.simulation.coding import Coding
from berthing.tracking.engine import Engine
from berthing.tracking.guidance import Guidance
from berthing.tracking.subproblem import Subproblem
from berthing.units import Array

# A change must save as much as an error of so many ship lengths all through the horizon: the first within one
# horizon of a berthing's end, and the second from three horizons before it, and in a departure.
_HORIZONS, _ERRORS_L = (1.0, 3.0), (0.025, 0.06)
# A change is looked for at this share of its price, since its worth is at first only estimated.
_HOPE = 0.5


class Telegraphs:
    """The engines for which the practice has a rule on the steps or on their order."""

    def __init__(self, scenario: Scenario, coding: Coding, guidance: Guidance, hold_s: float) -> None:
        practice, self._guidance = scenario.practice, guidance
        ruled = any(
            rule is not None for rule in (practice.telegraph, practice.max_reversals, practice.stop_between_s)
        )
        controls = scenario.actuation.engines if ruled else []
        self.engines = [Engine(scenario, coding, i, len(guidance.clocks), hold_s) for i in controls]
        self._horizon_s, self._errors = STAGES * hold_s, _ERRORS_L if scenario.inbound else _ERRORS_L[-1:] * 2

    def solve(self, runs: np.ndarray, times: Array, held: Subproblem) -> None:
        """Solve with the steps that each run holds, and with others where a change might pay."""
        to_come = self._guidance.look_up("reversals", runs, times[:, -1:])[:, 0]
        to_go = (self._guidance.ends[runs] - times[:, 0]) / self._horizon_s
        prices = STAGES * np.interp(to_go, _HORIZONS, self._errors) ** 2 / 2
        allowed, changes = np.array([held.unknowns.lower, held.unknowns.upper]), np.zeros(len(runs))
        sequences = np.empty((len(self.engines), len(runs), STAGES))
        for engine, own in zip(self.engines, sequences, strict=True):
            own[:] = engine.carried_on(runs, held.unknowns, held.estimate.sample, to_come[:, engine.control])
            changes += engine.improve(runs, allowed, own)
            engine.pin(runs, allowed, own, held.unknowns)
        costs = held.solve()
        if len(rows := np.flatnonzero(costs > _HOPE * prices)):
            other, tried = held.of(rows), np.ascontiguousarray(sequences[:, rows])
            more = (
                self._propose(runs[rows], other, allowed[:, rows], tried, prices[rows], costs[rows])
                - changes[rows]
            )
            new = np.flatnonzero((tried != sequences[:, rows]).any(axis=(0, 2)))
            other, rows = other.of(new), rows[new]
            better = other.solve() + prices[rows] * more[new] < costs[rows]
            sequences[:, rows[better]] = tried[:, new[better]]
            held.tracks[rows[better]] = other.tracks[better]
            held.unknowns.values[rows[better]] = other.unknowns.values[better]
        for engine, own in zip(self.engines, sequences, strict=True):
            engine.give(runs, own, held.unknowns)

    def _propose(
        self,
        runs: np.ndarray,
        other: Subproblem,
        allowed: Array,
        sequences: Array,
        prices: Array,
        costs: Array,
    ) -> Array:
        """Move the sequences towards what continuous revolutions would do, and count their changes."""
        for engine in self.engines:
            engine.free(runs, allowed, other.unknowns)
        gains = costs - other.solve()
        changes, weights = np.zeros(len(runs)), other.aims.weights[:, 1:][..., [NORTH, U]]
        for engine, own in zip(self.engines, sequences, strict=True):
            wanted = other.unknowns.values[..., engine.column]
            changes += engine.improve(runs, allowed, own, wanted, weights, _HOPE * prices, gains)
            engine.pin(runs, allowed, own, other.unknowns)
        return changes
