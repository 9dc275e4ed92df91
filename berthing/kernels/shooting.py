"""What a gradient search needs of a manoeuvre: its constraints, and their derivatives by finite differences.

The unknowns z are t_f in segments, then for each segment the rudder angle and the three signed thrusts
n·|n|, each over its scale. Unlike revolutions, thrust has a slope at zero.
"""

from math import ceil, copysign, sqrt, tau

import numpy as np

from berthing.kernels.jit import inline, inner, kernel
from berthing.kernels.lanes import put
from berthing.kernels.layout import (
    CONTROLS,
    GROUPS,
    LANES,
    NORTH,
    PSI,
    RUDDER,
    SAMPLE,
    Fields,
    Floats,
    Ints,
    R,
    World,
)
from berthing.kernels.margins import all_margins, one_margin, which_size
from berthing.kernels.rk4 import BLOCK, COMMAND, STEP, at, load, obey, step, store
from berthing.kernels.rollout import sail_block

# The state and the energy used.
OUTPUTS = RUDDER
# A contact is a sample up to its sway, then the time.
TIME = R
# The rows of the targets, which have a column for each value of `constraints`.
AIM, WEIGHT, FLOOR, CEILING = range(4)
_NUDGE = 1e-6


@inline
def _command(value: float, i: int, scale: Floats) -> float:
    return scale[i] * (value if i == 0 else copysign(sqrt(abs(value)), value))


@inner
def _decode(z: Floats, scale: Floats, commands: Floats) -> None:
    for segment in range(len(commands)):
        for i in range(CONTROLS):
            commands[segment, i] = _command(z[1 + CONTROLS * segment + i], i, scale)


@kernel
def shoot(model: Fields, start: Floats, zs: Floats, scale: Floats, segment_s: float, substeps: int) -> Floats:
    """The tracks[i, sample] of up to LANES rows of unknowns. Samples after a row's own t_f repeat its end."""
    count, segments = len(zs), 1
    t_f = np.empty(count)
    for i in range(count):
        t_f[i], segments = zs[i, 0] * segment_s, max(segments, ceil(zs[i, 0]))
    w, commands = np.zeros(BLOCK), np.empty((count, segments, CONTROLS))
    for lane in range(LANES):
        load(w, lane, start)
    for i in range(count):
        _decode(zs[i], scale, commands[i])
    block = np.empty((segments * substeps + 1, SAMPLE * LANES))
    tracks = np.empty(
        (count, sail_block(w, model[0], commands, t_f, 0, segment_s, substeps, block) + 1, SAMPLE)
    )
    for i in range(count):
        for k in range(tracks.shape[1]):
            store(block[k], i, tracks[i, k])
    return tracks


@kernel
def sensitivities(
    model: Fields, track: Floats, z: Floats, scale: Floats, segment_s: float, substeps: int
) -> Floats:
    """The derivatives [sample, output, unknown] of the track that `shoot` gave for z.

    A block nudges four segments' controls, and sets out from the first of them.
    """
    segments, p = (len(track) - 2) // substeps + 1, model[0]
    out = np.zeros((len(track), OUTPUTS, 1 + CONTROLS * segments))
    w, block = np.zeros(BLOCK), np.empty((segments * substeps + 1, SAMPLE * LANES))
    commands, t_f, nudges = np.empty((LANES, segments, CONTROLS)), np.empty(LANES), np.empty(LANES)
    for first in range(0, segments, LANES // CONTROLS):
        column, lanes = 1 + CONTROLS * first, min(LANES, CONTROLS * (segments - first))
        for lane in range(lanes):
            load(w, lane, track[first * substeps])
            _decode(z, scale, commands[lane])
            value, i = z[column + lane], lane % CONTROLS
            # Away from zero, where the model changes branch.
            nudges[lane], t_f[lane] = (_NUDGE if value >= 0 else -_NUDGE), z[0] * segment_s
            commands[lane, first + lane // CONTROLS, i] = _command(value + nudges[lane], i, scale)
        sail_block(w, p, commands[:lanes], t_f[:lanes], first, segment_s, substeps, block)
        for k in range(first * substeps + 1, len(track)):
            begun = min(lanes, CONTROLS * ((k - 1) // substeps + 1 - first))
            for row in range(OUTPUTS):
                for lane in range(begun):
                    out[k, row, column + lane] = (block[k, at(row, lane)] - track[k, row]) / nudges[lane]
    # A later end changes only the last sample.
    load(w, 0, track[-1])
    for i in range(CONTROLS):
        put(w, COMMAND + i, _command(z[1 + CONTROLS * (segments - 1) + i], i, scale))
    put(w, STEP, _NUDGE * segment_s)
    obey(w, p)
    step(w, p)
    for row in range(OUTPUTS):
        out[-1, row, 0] = (w[at(row, 0)] - track[-1, row]) / _NUDGE
    return out


@kernel
def constraints(
    world: World, targets: Floats, z: Floats, track: Floats, dt: float, t_f: float, stride: int
) -> tuple[Floats, Floats, Ints, float]:
    """A track's values, its contacts and their edges, and the sum of its squared violations.

    The values are z, the last sample's outputs, and the least margin of each group in each run of `stride`
    samples, each less its AIM and times its WEIGHT. The start is given, so it is left out.
    """
    runs, first = (len(track) - 2) // stride + 2, len(z) + OUTPUTS
    values, edges = np.empty(targets.shape[1]), np.zeros(runs * GROUPS, np.int64)
    found, margins, which = (
        np.empty((runs * GROUPS, TIME + 1)),
        np.empty(GROUPS),
        np.empty(which_size(world), np.int64),
    )
    for i in range(len(values)):
        values[i] = z[i] if i < len(z) else track[-1, i - len(z)] if i < first else world.rules[0].horizon
    touched = False
    for k in range(1, len(track)):
        run = runs - 1 if k == len(track) - 1 else max((k + stride // 2) // stride, 1)
        touched = all_margins(world, min(k * dt, t_f), track[k], touched, margins, which)
        for group in range(GROUPS):
            i = run * GROUPS + group
            if margins[group] < values[first + i]:
                values[first + i], edges[i], found[i, TIME] = margins[group], which[group], min(k * dt, t_f)
                for row in range(R):
                    found[i, row] = track[k, row]
    squares = 0.0
    for i in range(len(z), len(values)):
        error = values[i] - targets[AIM, i]
        if i == len(z) + PSI:
            error -= tau * np.rint(error / tau)
        values[i] = error * targets[WEIGHT, i]
        squares += max(values[i] - targets[CEILING, i], targets[FLOOR, i] - values[i], 0.0) ** 2
    return values, found, edges, squares if np.isfinite(track[-1, NORTH] + squares) else np.inf


@kernel
def gradients(
    world: World, targets: Floats, found: Floats, edges: Ints, chosen: Ints, first: int, derivatives: Floats
) -> Floats:
    """The gradients in z of the chosen values, none of which is z itself. The outputs begin at `first`."""
    rows, sample = np.zeros((len(chosen), derivatives.shape[2])), np.empty(R)
    for j in range(len(chosen)):
        i, weight = chosen[j] - first - OUTPUTS, targets[WEIGHT, chosen[j]]
        if i < 0:
            for column in range(rows.shape[1]):
                rows[j, column] = weight * derivatives[-1, i + OUTPUTS, column]
            continue
        slopes, margin = derivatives[min(i // GROUPS, len(derivatives) - 1)], 0.0
        for nudged in range(-1, R):
            for row in range(R):
                sample[row] = found[i, row] + (_NUDGE if row == nudged else 0.0)
            moved = one_margin(world, found[i, TIME], sample, i % GROUPS, edges[i])
            if nudged < 0:
                margin = moved
            else:
                for column in range(rows.shape[1]):
                    rows[j, column] += weight * (moved - margin) / _NUDGE * slopes[nudged, column]
    return rows
