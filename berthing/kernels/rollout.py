"""Whole manoeuvres: batches at a fixed step for searches, and single replays that locate each switch."""

from math import ceil

import numpy as np

from berthing.kernels.jit import inner, kernel
from berthing.kernels.lanes import get, get_lane, put, put_lane
from berthing.kernels.layout import LANES, NARROW, WIDE, Block, Floats, Model, R, U, V
from berthing.kernels.rk4 import (
    AIR_EAST,
    AIR_NORTH,
    END,
    STEP,
    apply_commands,
    block_rows,
    command,
    load,
    step,
    store,
)
from berthing.physics.equations import clip

# A switch is located to 2⁻¹⁴ of a step.
_FINEST = 1 << 14
# A ship that slides along a switch crosses it without end, so there the least step grows to this many.
_SLIDING = 1 << 8


@inner
def integrate(
    w: Block,
    model: Model,
    commands: Floats,
    t_f: Floats,
    segment_s: float,
    substeps: int,
    tracks: Floats,
    first: int,
) -> int:
    """Advance the loaded lanes under commands[lane, segment], each until its own t_f.

    Writes tracks[lane, first + step] as far as that array has room, and returns the number of steps.
    """
    lanes, dt, longest = len(t_f), segment_s / substeps, 0.0
    put(w, END, 0.0)
    for lane in range(lanes):
        longest = max(longest, t_f[lane])
        put_lane(w, END, lane, t_f[lane])
    last = min(ceil(longest / dt), commands.shape[1] * substeps)
    for k in range(last + 1):
        if k % substeps == 0 and k < last:
            for lane in range(lanes):
                if k * dt < t_f[lane]:
                    command(w, lane, commands[lane, k // substeps])
            apply_commands(w, model)
        if first + k < tracks.shape[1]:
            for lane in range(lanes):
                store(w, model, lane, tracks[lane, first + k])
        if k < last:
            put(w, STEP, clip(get(w, END) - k * dt, 0.0, dt))
            step(w, model)
    return last


@kernel
def rollout(
    model: Model, starts: Floats, commands: Floats, t_f: Floats, segment_s: float, substeps: int, out: Floats
) -> None:
    """Integrate candidate i from starts[i] under commands[i, segment] until t_f[i].

    A segment has `substeps` steps. out[i] takes the track, one sample to a step. The last sample, and
    any after t_f, hold the end.
    """
    w = np.zeros(block_rows(model), WIDE)
    for low in range(0, len(t_f), LANES):
        high = min(low + LANES, len(t_f))
        for i in range(low, high):
            load(w, model, i - low, starts[i])
        last = integrate(w, model, commands[low:high], t_f[low:high], segment_s, substeps, out[low:high], 0)
        for i in range(low, high):
            for k in range(min(last, out.shape[1] - 1), out.shape[1]):
                store(w, model, i - low, out[i, k])


@kernel
def replay(
    model: Model, start: Floats, times: Floats, commands: Floats, air: Floats, tolerance: float
) -> Floats:
    """The samples at `times`, under commands[k] and the air's velocity air[k] from times[k] on.

    Jumps in the forces are located by step doubling: a step is halved until two half steps, taken in lane 0,
    and one whole step, in lane 1, agree in velocity to `tolerance` (m/s).
    """
    w, track = np.zeros(block_rows(model), NARROW), np.empty((len(times), len(start)))
    halves, whole = 0, 1
    load(w, model, halves, start)
    for k in range(len(times) - 1):
        command(w, halves, commands[k])
        command(w, whole, commands[k])
        apply_commands(w, model)
        store(w, model, halves, track[k])
        sample, done, size, least = track[k + 1], 0, _FINEST, 1
        store(w, model, halves, sample)
        while done < _FINEST:
            h = (times[k + 1] - times[k]) * size / _FINEST
            load(w, model, halves, sample)
            load(w, model, whole, sample)
            put(w, AIR_NORTH, air[k, 0])
            put(w, AIR_EAST, air[k, 1])
            apply_commands(w, model)
            put_lane(w, STEP, halves, h / 2)
            for length in (h, 0.0):
                put_lane(w, STEP, whole, length)
                step(w, model)
            error = 0.0
            for row, lever in ((U, 1.0), (V, 1.0), (R, model.body[0].L)):
                error += lever * abs(get_lane(w, row, halves) - get_lane(w, row, whole))
            if error > tolerance and size > least:
                size //= 2
            else:
                if error > tolerance:
                    least = min(2 * least, _SLIDING)
                store(w, model, halves, sample)
                done += size
                if done % (2 * size) == 0:
                    size *= 2
    store(w, model, halves, track[len(times) - 1])
    return track
