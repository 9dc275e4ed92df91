"""The tracking controller's orders over its horizon, by the iterative linear-quadratic regulator.

Limits on the orders enter as in control-limited differential dynamic programming (Tassa, Mansard and Todorov
2014), so the work grows only as the number of stages. Each stage is one order and one Runge-Kutta step.
"""

from math import copysign, inf
from typing import NamedTuple

import numpy as np

from berthing.kernels.jit import inline, inner, kernel, routine
from berthing.kernels.lanes import put
from berthing.kernels.layout import (
    ENERGY,
    FEW_LANES,
    LANES,
    NARROW,
    SETTINGS,
    WIDE,
    Block,
    Floats,
    Ints,
    Model,
)
from berthing.kernels.programme import ROOT
from berthing.kernels.qp import add_scaled, dot, solve_box
from berthing.kernels.rk4 import STEP, apply_commands, block_rows, command, load, step, store
from berthing.kernels.shooting import decode_segment
from berthing.kernels.tracking_cost import Aims, state_cost
from berthing.physics.equations import Fields

# The stages of a horizon are differentiated side by side.
STAGES = LANES
# The shares of a step that are tried, one to a lane.
_FRACTIONS = (1.0, 0.6, 0.3, 0.1)


class Horizon(NamedTuple):
    """What all runs share. The model's last controls are the bias, and its weather is written over."""

    model: Model
    coding: Fields
    rows: Ints  # those of a sample that are states: the six of the motion, and rate-limited controls
    nudges: (
        Floats  # a finite-difference step for each of those and then each unknown; zero if it only adds up
    )
    slewing: Ints  # for each unknown, the rate-limited control that it alone sets, or −1
    efforts: Floats  # the weight on each unknown's departure from the plan
    penalties: Fields
    hold_s: float
    damping: float
    most_steps: int
    settled: tuple[float, float]  # a step is the last unless it gains this share of the cost, and this much


class Unknowns(NamedTuple):
    """[run, stage, unknown]: the values to set out from, the plan's, and the bounds."""

    values: Floats
    planned: Floats
    lower: Floats
    upper: Floats


class _Trials(NamedTuple):
    """[lane, ...]: unknowns, their track and their cost."""

    z: Floats
    tracks: Floats
    costs: Floats


@inline
def _bounds(
    horizon: Horizon, given: Unknowns, run: int, k: int, j: int, sample: Floats
) -> tuple[float, float]:
    """An order farther than its actuator can move in a stage does no more, so its slope would mislead."""
    lower, upper, i = given.lower[run, k, j], given.upper[run, k, j], horizon.slewing[j]
    if i < 0:
        return lower, upper
    code = horizon.coding[i]
    actual, reach = sample[SETTINGS + i] - code.offset, horizon.model.servos[i].rate * horizon.hold_s
    least, most = (actual - reach) / code.scale, (actual + reach) / code.scale
    if code.law == ROOT:
        least, most = least * abs(least), most * abs(most)
    return min(max(least, lower), upper), max(min(most, upper), lower)


@routine
def _forward(
    horizon: Horizon, aims: Aims, given: Unknowns, run: int, track: Floats, policy: Floats
) -> _Trials:
    """Sail under z + policy·(the states' departure from `track`, a share of the step), a share to a lane.

    With an empty policy, it is z itself in one lane.
    """
    lanes = FEW_LANES if len(policy) else 1
    model, rows, z = horizon.model, horizon.rows, given.values[run]
    w, commands = np.zeros(block_rows(model), NARROW), np.empty(len(model.servos))
    departure, no_slopes = np.empty(len(rows) + 1), np.empty((0, 0))
    trials = _Trials(np.empty((lanes, *z.shape)), np.empty((lanes, *track.shape)), np.zeros(lanes))
    for lane in range(lanes):
        load(w, model, lane, track[0])
        store(w, model, lane, trials.tracks[lane, 0])
    put(w, STEP, horizon.hold_s)
    for k in range(STAGES):
        for lane in range(lanes):
            for i in range(len(rows)):
                departure[i] = trials.tracks[lane, k, rows[i]] - track[k, rows[i]]
            departure[-1] = _FRACTIONS[lane]
            for j in range(z.shape[1]):
                value = z[k, j] + (dot(policy[k, j], departure) if len(policy) else 0.0)
                lower, upper = _bounds(horizon, given, run, k, j, trials.tracks[lane, k])
                trials.z[lane, k, j] = value = min(max(value, lower), upper)
                trials.costs[lane] += (horizon.efforts[j] * (value - given.planned[run, k, j])) ** 2 / 2
            decode_segment(horizon.coding, trials.z[lane, k], commands)
            command(w, lane, commands)
        apply_commands(w, model)
        step(w, model)
        for lane in range(lanes):
            sample = trials.tracks[lane, k + 1]
            store(w, model, lane, sample)
            trials.costs[lane] += state_cost(horizon.penalties[0], aims, run, k + 1, sample, no_slopes)
    return trials


@inner
def _copy(source: Floats, target: Floats) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@routine
def _linearised(horizon: Horizon, w: Block, given: Unknowns, run: int, track: Floats, slopes: Floats) -> None:
    """slopes[stage, i, j] takes the derivative of state i after a stage in state or unknown j before it."""
    model, rows, n, z = horizon.model, horizon.rows, len(horizon.rows), given.values[run]
    sample, own, nudges = np.empty(track.shape[1]), np.empty(z.shape[1]), np.empty(STAGES)
    commands, nudged = np.empty((STAGES, len(model.servos))), np.empty(len(model.servos))
    for k in range(STAGES):
        decode_segment(horizon.coding, z[k], commands[k])
    put(w, STEP, horizon.hold_s)
    for j in range(len(horizon.nudges)):
        if not horizon.nudges[j]:
            for k in range(STAGES):
                slopes[k, j, j] = 1.0
            continue
        for k in range(STAGES):
            nudges[k] = horizon.nudges[j]
            _copy(track[k], sample)
            if j < n:
                if j >= ENERGY:
                    # Towards its order, so that one at the end of its reach is still reached.
                    nudges[k] = copysign(nudges[k], track[k + 1, rows[j]] - sample[rows[j]])
                sample[rows[j]] += nudges[k]
            else:
                # Away from a bound, and else from zero, where the model changes branch.
                value, (lower, upper) = z[k, j - n], _bounds(horizon, given, run, k, j - n, track[k])
                down = value < 0 if lower == upper or lower < value < upper else value >= upper
                nudges[k] *= -1.0 if down else 1.0
                _copy(z[k], own)
                own[j - n] += nudges[k]
                decode_segment(horizon.coding, own, nudged)
            load(w, model, k, sample)
            command(w, k, commands[k] if j < n else nudged)
        apply_commands(w, model)
        step(w, model)
        for k in range(STAGES):
            store(w, model, k, sample)
            per_nudge = 1 / nudges[k]
            for i in range(n):
                slopes[k, i, j] = (sample[rows[i]] - track[k + 1, rows[i]]) * per_nudge


@inner
def _pulled_back(value: Floats, slopes: Floats, work: Floats, H: Floats) -> None:
    """H takes the quadratic `value` of a stage's end as one of its beginning and its unknowns.

    A quadratic is a matrix with its slope as one more column.
    """
    for i in range(len(value)):
        for j in range(len(H)):
            work[i, j] = 0.0
        work[i, -1] = value[i, -1]
        for j in range(len(value)):
            add_scaled(work[i], value[i, j], slopes[j])
    for i in range(len(H)):
        for j in range(len(H) + 1):
            H[i, j] = 0.0
        for j in range(len(value)):
            if slopes[j, i]:
                add_scaled(H[i], slopes[j, i], work[j])


@routine
def _backward(
    horizon: Horizon, aims: Aims, given: Unknowns, run: int, track: Floats, slopes: Floats, policy: Floats
) -> None:
    """The Riccati recursion: policy[stage, unknown] takes (gains, step)."""
    z, n, m = given.values[run], len(horizon.rows), len(horizon.efforts)
    value, work, H = np.zeros((n, n + 1)), np.empty((n, n + m + 1)), np.empty((n + m, n + m + 1))
    own, slope, lower, upper = np.empty((m, m)), np.empty(m), np.empty(m), np.empty(m)
    for k in range(STAGES - 1, -1, -1):
        state_cost(horizon.penalties[0], aims, run, k + 1, track[k + 1], value)
        _pulled_back(value, slopes[k], work, H)
        for j in range(m):
            H[n + j, n + j] += horizon.efforts[j] ** 2 + horizon.damping
            slope[j] = H[n + j, -1] + horizon.efforts[j] ** 2 * (z[k, j] - given.planned[run, k, j])
            least, most = _bounds(horizon, given, run, k, j, track[k])
            lower[j], upper[j] = min(least - z[k, j], 0.0), max(most - z[k, j], 0.0)
            _copy(H[n + j, n:-1], own[j])
        change = solve_box(own, slope, lower, upper)
        for i in range(n):
            H[i, -1] += dot(change, H[i, n:])
        for j in range(m):
            H[n + j, -1] = 0.0
        # Gauss-Jordan elimination of the unknowns that are off their bounds leaves their gains and the value.
        for j in range(m):
            for i in range(n + m if lower[j] < change[j] < upper[j] else 0):
                if i != n + j:
                    add_scaled(H[i], -H[i, n + j] / H[n + j, n + j], H[n + j])
        for j in range(m):
            scale = -1 / H[n + j, n + j] if lower[j] < change[j] < upper[j] else 0.0
            for i in range(n):
                policy[k, j, i] = scale * H[n + j, i]
            policy[k, j, n] = change[j]
        for i in range(n):
            for j in range(n):
                value[i, j] = (H[i, j] + H[j, i]) / 2
            value[i, n] = H[i, -1]


@kernel
def improve(
    horizon: Horizon, aims: Aims, given: Unknowns, tracks: Floats, weather: Floats, biases: Floats
) -> Floats:
    """Lower each run's cost, from the sample tracks[run, 0] in the (air, current) weather[run].

    The unknowns' values and the tracks take the result, and the costs are returned.
    """
    n, m, body = len(horizon.rows), len(horizon.efforts), horizon.model.body[0]
    w, costs = np.zeros(block_rows(horizon.model), WIDE), np.empty(len(tracks))
    slopes, policy = np.zeros((STAGES, n, n + m)), np.empty((STAGES, m, n + 1))
    for run in range(len(tracks)):
        body.air_north, body.air_east = weather[run, 0], weather[run, 1]
        body.current_north, body.current_east = weather[run, 2], weather[run, 3]
        for i in range(biases.shape[1]):
            horizon.coding[i - biases.shape[1]].offset = biases[run, i]
        z, track, least = given.values[run], tracks[run], inf
        for steps in range(horizon.most_steps + 1):
            if steps:
                _linearised(horizon, w, given, run, track, slopes)
                _backward(horizon, aims, given, run, track, slopes, policy)
            trials = _forward(horizon, aims, given, run, track, policy if steps else policy[:0])
            before, best = least, 0
            for lane in range(len(trials.costs)):
                if trials.costs[lane] < least:
                    least, best = trials.costs[lane], lane
            for k in range(STAGES if least < before or not steps else 0):
                _copy(trials.z[best, k], z[k])
                _copy(trials.tracks[best, k + 1], track[k + 1])
            if not before - least > max(horizon.settled[0] * least, horizon.settled[1]):
                break
        costs[run] = least
    return costs
