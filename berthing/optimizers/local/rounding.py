"""From free orders to ones that go in steps or in sequence, such as a telegraph's, by diving.

A dive rounds the next few segments, holds the later ones to the signs that the rules allow, and lets the SQP
make up for that, until all are rounded.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from berthing.conditions.condition import Sequencing
from berthing.conditions.registry import conditions_of
from berthing.kernels.layout import Ints
from berthing.kernels.programme import Bounds
from berthing.optimizers.local.shooting import Shooting
from berthing.optimizers.local.sqp import Sqp
from berthing.units import Array

# The least astern order of an engine that has no steps, as a share of its thrust.
_LEAST_ASTERN = 1e-4
# Each dive draws, between these, its price on a change of order and its caution against too much thrust.
_PRICES, _CAUTIONS = (0.01, 0.5), (1.0, 6.0)
# What a soft penalty lets by cannot be mended once it is rounded, so it grows between these along the way.
_PENALTIES = 500.0, 2e4
_FIRST_STEPS, _STEPS = 12, 3


class _Rule(NamedTuple):
    """One unknown's classes of order, each a range with a sign, and the automaton that they move."""

    column: int
    ranges: Array
    signs: Ints
    moves: Ints
    final: Array | None  # the range of the last orders
    final_segments: float

    @classmethod
    def of(cls, problem: Shooting, declared: Sequence[Sequencing]) -> "_Rule":
        coding, control = problem.coding, declared[0].control
        column, (low, high) = coding.free.index(control), coding.limits[:, control]
        ranges = np.array([[coding.lower[column], -_LEAST_ASTERN], [0, 0], [0, coding.upper[column]]])
        for steps in (own.steps for own in declared if own.steps is not None):
            allowed = [step for step in steps if low <= step <= high]
            commands = np.zeros((len(allowed), len(coding.rows)))
            commands[:, control] = allowed
            ranges = coding.encode(commands)[:, [column, column]]
        ranges = np.ascontiguousarray(ranges[ranges[:, 0] <= ranges[:, 1]])
        signs, states, moves = (
            np.sign(ranges.sum(axis=1)).astype(int),
            [tuple(own.memory for own in declared)],
            [],
        )
        for state in states:
            afters = [
                tuple(own.after(m, sign) for own, m in zip(declared, state, strict=True)) for sign in signs
            ]
            states += [after for after in dict.fromkeys(afters) if None not in after and after not in states]
            moves.append([-1 if None in after else states.index(after) for after in afters])
        final, final_s = next(((own.final, own.final_s) for own in declared if own.final), (None, 0.0))
        last = None if final is None else coding.ranges({control: final})[:, column]
        return cls(column, ranges, signs, np.array(moves, np.int64), last, final_s / problem.segment_s)

    def classes(self, orders: Array) -> Ints:
        """The nearest class to each order."""
        return np.abs(orders[:, None].clip(*self.ranges.T) - orders[:, None]).argmin(axis=1)

    def by_sign(self, classes: Ints) -> Array:
        """Ranges that hold only the signs of these classes. A stop goes with its run, unless it parts two."""
        signs = self.signs[classes]
        running = np.flatnonzero(signs)
        if not len(running):
            return self.ranges[classes]
        places = np.arange(len(signs))
        after = running[np.searchsorted(running, places).clip(max=len(running) - 1)]
        before = running[(np.searchsorted(running, places, "right") - 1).clip(min=0)]
        signs = np.where(signs[before] == signs[after], signs[after], 0)
        return np.array([[self.ranges.min(), -_LEAST_ASTERN], [0, 0], [0, self.ranges.max()]])[signs + 1]


class Rounding:
    """It is not `needed` where the scenario leaves every order free."""

    def __init__(self, problem: Shooting) -> None:
        self.problem = problem
        declared = [own for condition in conditions_of(problem.scenario) for own in condition.sequencing()]
        self.rules = [
            _Rule.of(problem, [own for own in declared if own.control == control])
            for control in sorted({own.control for own in declared} & set(problem.coding.free))
        ]

    @property
    def needed(self) -> bool:
        return bool(self.rules or self.problem.interlocks)

    def _orders(self, z: Array, rule: _Rule) -> Array:
        return self.problem.segments(z)[: math.ceil(z[0]), rule.column].copy()

    def _bounds(self, ranges: list[Array], z: Array) -> Bounds:
        """From each rule's range for each segment. A segment that a later t_f opens is as the last one.

        Where the last orders have a range of their own, t_f may not fall so far as to make others the last.
        """
        lower, upper = self.problem.lower.copy(), self.problem.upper.copy()
        for rule, own in zip(self.rules, ranges, strict=True):
            for bound, values in ((lower, own[:, 0]), (upper, own[:, 1])):
                column = self.problem.segments(bound)[:, rule.column]
                column[:], column[: len(values)] = values[-1], values
            if rule.final is not None:
                ends = [self.problem.segments(bound)[:, rule.column] for bound in (lower, upper)]
                for column in ends:
                    tail = column[max(math.floor(z[0] - rule.final_segments + 1e-9), 0) :]
                    tail[:] = tail.clip(*rule.final)
                beyond = np.flatnonzero((ends[0] < rule.final[0]) | (ends[1] > rule.final[1]))
                lower[0] = max(lower[0], beyond.max(initial=-1) + 1 + rule.final_segments)
        return self.problem.bounds._replace(lower=lower, upper=upper)

    def pinned(self, z: Array) -> Bounds:
        """Bounds that hold each order of z to its class."""
        return self._bounds([rule.ranges[rule.classes(self._orders(z, rule))] for rule in self.rules], z)

    def keeps(self, z: Array) -> bool:
        """Whether z keeps to the rules already."""
        for rule in self.rules:
            orders, state = self._orders(z, rule), 0
            for order, own in zip(orders, rule.classes(orders), strict=True):
                low, high = rule.ranges[own]
                if (state := rule.moves[state, own]) < 0 or not low - 1e-9 <= order <= high + 1e-9:
                    return False
            last = orders[max(math.floor(z[0] - rule.final_segments + 1e-9), 0) :]
            if rule.final is not None and np.abs(last - last.clip(*rule.final)).max() > 1e-9:
                return False
        return True

    def dive(self, z: Array, rng: np.random.Generator, kept: int = 0) -> tuple[Array, int]:
        """Rounded unknowns, and the manoeuvres integrated. The first `kept` segments are rounded already."""
        from berthing.kernels.sequences import nearest_sequence

        price, caution = (math.exp(rng.uniform(*np.log(ends))) for ends in (_PRICES, _CAUTIONS))
        sqp, stride, steps = Sqp(self.problem, z), 0, _FIRST_STEPS
        chosen = [rule.classes(self._orders(z, rule)) for rule in self.rules]
        while True:
            z, ranges = sqp.point.z, []
            lengths = (z[0] - np.arange(math.ceil(z[0]))).clip(max=1)
            for i, rule in enumerate(self.rules):
                chosen[i] = nearest_sequence(
                    self._orders(z, rule), lengths, rule.ranges, rule.moves, chosen[i][:kept], price, caution
                )
                ranges.append(rule.by_sign(chosen[i]))
                ranges[i][: kept + stride] = rule.ranges[chosen[i][: kept + stride]]
            kept += stride
            sqp.bounds = self.problem.interlocked(self._bounds(ranges, z), sqp.point, strictly=True)
            sqp.run(
                _PENALTIES[0] * (_PENALTIES[1] / _PENALTIES[0]) ** min(kept / len(lengths), 1),
                steps,
                least_gain=0.01,
                patience=3,
            )
            if kept >= len(lengths):
                return sqp.point.z.clip(*sqp.programme.bounds[:2]), sqp.evaluations
            # The segments at the berth decide whether the ship stops there or gets clear, so they go singly.
            inbound = self.problem.scenario.inbound
            stride, steps = max((len(lengths) - kept) // 4 if inbound else kept // 2, 1), _STEPS
