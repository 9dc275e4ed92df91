"""The orders that a practice leaves to one engine: its steps and its reversals."""

import math

import numpy as np

from berthing.conditions.engine import Reversals
from berthing.kernels.layout import SETTINGS
from berthing.kernels.tracking import STAGES, Unknowns
from berthing.kernels.tracking_engine import (
    ACTUAL,
    LATER,
    NEXT_ORDER,
    NEXT_SIGN,
    ORDER,
    REVERSALS,
    SIGN,
    STOPPED,
    Telegraph,
    improve_sequences,
)
from berthing.scenario.practice import EngineHistory
from berthing.scenario.scenario import Scenario
from berthing.simulation.coding import Coding
from berthing.simulation.forces import accelerations
from berthing.simulation.model import scenario_model
from berthing.units import Array

_STAGE = np.arange(STAGES)
_MOVES = 2


class Engine:
    """One engine in each run of a batch. Its orders are the controller's unknowns in `column`.

    Each run holds a sequence of the telegraph's steps for the whole horizon, which is at first the plan's.
    With no telegraph, the sequence says only which way the engine may run.
    """

    def __init__(self, scenario: Scenario, coding: Coding, control: int, count: int, hold_s: float) -> None:
        practice, own, idle = scenario.practice, scenario.actuation.controls[control], scenario.actuation.idle
        self.control, self.column, self._stepped = (
            control,
            coding.free.index(control),
            bool(practice.telegraph),
        )
        self._most = coding.rows["scale"][control]
        shares = practice.usual_steps(own) * own.to_si / self._most
        full = np.where(np.arange(len(idle)) == control, self._most, idle)
        surges = accelerations(scenario_model(scenario), scenario.at_berth, np.array([idle, full]))[:, 0]
        self._rule = Telegraph(
            shares * np.abs(shares),
            math.ceil((practice.stop_between_s or 0.0) / hold_s - 1e-9),
            math.inf if practice.max_reversals is None else float(practice.max_reversals),
            (own.rate or 1e9) * own.to_si * hold_s / self._most,
            float(np.diff(surges)[0]) * hold_s,
            hold_s,
        )
        past = Reversals(scenario).history(control)
        self._states, self.sequences = np.zeros((count, LATER + 1)), np.full((count, STAGES), np.nan)
        self._states[:, [SIGN, REVERSALS, ORDER]] = past.sign, past.reversals, np.nan
        self._states[:, STOPPED] = past.stopped_s / hold_s if past.sign else math.inf

    def history(self, run: int) -> EngineHistory:
        sign, stopped, reversals = self._states[run, [SIGN, STOPPED, REVERSALS]]
        last, stopped_s = (None, "ahead", "astern")[int(sign)], stopped * self._rule.hold_s if sign else 0.0
        return EngineHistory.parse({"last": last, "stopped_s": stopped_s, "reversals": int(reversals)})

    def carried_on(self, runs: np.ndarray, unknowns: Unknowns, samples: Array, to_come: Array) -> Array:
        """The runs' sequences, with the plan's orders where they have none.

        `to_come` has the way that the plan runs after the horizon, and its reversals after that.
        """
        planned = unknowns.planned[..., self.column]
        self._states[runs, ACTUAL] = samples[:, SETTINGS + self.control] / self._most
        self._states[runs, NEXT_ORDER], self._states[runs, NEXT_SIGN:] = planned[:, -1], to_come
        return np.where(np.isnan(self.sequences[runs]), planned, self.sequences[runs])

    def improve(self, runs: np.ndarray, allowed: Array, sequences: Array, *aims: Array) -> Array:
        """Repair the sequences, move them towards any `aims` of `improve_sequences`, and count changes."""
        nothing = np.zeros(len(runs))
        wanted, weights, prices, gains = aims or (
            sequences,
            np.zeros((len(runs), STAGES, 2)),
            nothing,
            nothing,
        )
        arrays = allowed[..., self.column], sequences, wanted, weights, prices * self._stepped, gains
        moves = _MOVES * bool(aims)
        return improve_sequences(self._rule, moves, self._states[runs], *map(np.ascontiguousarray, arrays))

    def pin(self, runs: np.ndarray, allowed: Array, sequences: Array, unknowns: Unknowns) -> None:
        lower = upper = sequences
        if not self._stepped:
            # A stop is free to run the way that the engine last did, unless a reversal needs it.
            signs = np.column_stack([self._states[runs, SIGN], np.sign(sequences)])
            latest = np.maximum.accumulate(np.where(signs, np.arange(STAGES + 1), 0), axis=1)
            ways = np.take_along_axis(signs, latest, axis=1)[:, 1:]
            ways *= ways * ways[:, np.minimum(_STAGE + self._rule.gap, STAGES - 1)] > 0
            lower, upper = allowed[..., self.column] * np.array([ways < 0, ways > 0])
        unknowns.lower[..., self.column], unknowns.upper[..., self.column] = lower, upper

    def free(self, runs: np.ndarray, allowed: Array, unknowns: Unknowns) -> None:
        """Allow any revolutions, and the other way from when the engine could reverse."""
        sign, stopped, reversals = self._states[runs, None, :ORDER].transpose(2, 0, 1)
        reversing = (self._rule.gap - stopped - 1e-9 <= _STAGE) & (reversals < self._rule.most_reversals)
        lower, upper = allowed[..., self.column].clip(
            *self._rule.steps[[0, -1]] if self._stepped else (-1, 1)
        )
        unknowns.lower[..., self.column] = lower * ((sign <= 0) | reversing)
        unknowns.upper[..., self.column] = upper * ((sign >= 0) | reversing)

    def give(self, runs: np.ndarray, sequences: Array, unknowns: Unknowns) -> None:
        """The first order is given, and the horizon moves on."""
        order, states = unknowns.values[:, 0, self.column], self._states[runs]
        states[:, REVERSALS] += order * states[:, SIGN] < 0
        states[:, SIGN], states[:, ORDER] = np.where(order, np.sign(order), states[:, SIGN]), sequences[:, 0]
        states[:, STOPPED] = np.where(order, 0.0, states[:, STOPPED] + 1)
        self._states[runs] = states
        self.sequences[runs] = np.column_stack([sequences[:, 1:], np.full(len(runs), np.nan)])
