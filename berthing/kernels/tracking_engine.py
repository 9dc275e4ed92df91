"""An engine's orders over the controller's horizon, as steps of its telegraph, by local search.

Orders are shares of the full thrust. A sequence is judged by how far the ship would surge from where the
wanted orders take it, and by a price on each change. A move gives one step to a run of stages.
"""

from math import copysign, sqrt
from typing import NamedTuple

import numpy as np

from berthing.kernels.jit import inner, kernel
from berthing.kernels.layout import Floats

# An engine's state: the way that it last ran, its stages at stop since, its reversals, its order, and its
# actual revolutions as a share. Then the plan's order after the horizon, the way that the plan runs next,
# and its reversals after that.
SIGN, STOPPED, REVERSALS, ORDER, ACTUAL, NEXT_ORDER, NEXT_SIGN, LATER = range(8)
# A reversal counts as this many more changes, and one that the plan will then lack as this many.
_REVERSAL, _LACKING = 1.0, 50.0
_FIRSTS, _LENGTHS = (0, 1, 2, 3, 5, 7, 10), (1, 2, 3, 4, 6, 8, 11, 16)


class Telegraph(NamedTuple):
    steps: Floats
    gap: int  # the stages at stop in a reversal
    most_reversals: float
    reach: float  # the share by which the revolutions can change in a stage
    gain: float  # the speed that the full thrust adds in a stage
    hold_s: float


@inner
def _repaired(rule: Telegraph, state: Floats, lower: Floats, upper: Floats, orders: Floats) -> float:
    """Lower each order to one that the rules allow, and count the changes."""
    sign, stopped, reversals, last, changes = state[SIGN], state[STOPPED], state[REVERSALS], state[ORDER], 0.0
    for k in range(len(orders)):
        order = min(max(orders[k], lower[k]), upper[k])
        if order * sign < 0 and (stopped < rule.gap - 1e-9 or reversals >= rule.most_reversals):
            order = 0.0
        reversals += order * sign < 0
        changes += abs(order - last) > 1e-9
        orders[k] = last = order
        sign, stopped = (copysign(1.0, order), 0.0) if order else (sign, stopped + 1)
    reversals += state[LATER] + (sign * state[NEXT_SIGN] < 0)
    changes += (abs(state[NEXT_ORDER] - last) > 1e-9) + _REVERSAL * reversals
    return changes + _LACKING * max(reversals - rule.most_reversals, 0.0)


@inner
def _thrust(rule: Telegraph, actual: float, order: float) -> tuple[float, float]:
    """The mean thrust during a stage, and the revolutions at its end."""
    change = min(max(copysign(sqrt(abs(order)), order) - actual, -rule.reach), rule.reach)
    mean = actual + change * (1 - abs(change) / rule.reach / 2)
    return mean * abs(mean), actual + change


@inner
def _mismatch(rule: Telegraph, actual: float, orders: Floats, wanted: Floats, weights: Floats) -> float:
    own = other = actual
    speed = distance = cost = 0.0
    for k in range(len(orders)):
        (thrust, own), (aim, other) = _thrust(rule, own, orders[k]), _thrust(rule, other, wanted[k])
        distance += rule.hold_s * (speed + rule.gain * (thrust - aim) / 2)
        speed += rule.gain * (thrust - aim)
        cost += ((weights[k, 0] * distance) ** 2 + (weights[k, 1] * speed) ** 2) / 2
    return cost


@kernel
def improve_sequences(
    rule: Telegraph,
    moves: int,
    states: Floats,
    bounds: Floats,
    sequences: Floats,
    wanted: Floats,
    weights: Floats,
    prices: Floats,
    gains: Floats,
) -> Floats:
    """Repair sequences[run] within bounds[2, run], make the best `moves` on them, and count their changes.

    weights[run, stage] are those on the errors in distance and in speed. The wanted orders lower the
    controller's cost by `gains`, and where surge explains only a part of that, the rest is steering.
    """
    counts, trial, start = np.empty(len(states)), np.empty(sequences.shape[1]), np.empty(sequences.shape[1])
    for run in range(len(states)):
        state, lower, upper, best = states[run], bounds[0, run], bounds[1, run], sequences[run]
        counts[run] = _repaired(rule, state, lower, upper, best)
        least = _mismatch(rule, state[ACTUAL], best, wanted[run], weights[run])
        price = prices[run] * min(least / gains[run], 1.0) if gains[run] > 0 else prices[run]
        least += price * counts[run]
        for _ in range(moves):
            for k in range(len(best)):
                start[k] = best[k]
            for move in range(len(rule.steps) * len(_FIRSTS) * len(_LENGTHS)):
                step, place = divmod(move, len(_FIRSTS) * len(_LENGTHS))
                first, length = _FIRSTS[place // len(_LENGTHS)], _LENGTHS[place % len(_LENGTHS)]
                for k in range(len(best)):
                    trial[k] = rule.steps[step] if first <= k < first + length else start[k]
                count = _repaired(rule, state, lower, upper, trial)
                if not price * count < least:
                    continue
                cost = price * count + _mismatch(rule, state[ACTUAL], trial, wanted[run], weights[run])
                if cost < least:
                    least, counts[run] = cost, count
                    for k in range(len(best)):
                        best[k] = trial[k]
    return counts
