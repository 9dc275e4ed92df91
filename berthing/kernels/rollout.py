"""Whole manoeuvres: batches at a fixed step for searches, and single replays that locate each switch."""

import numpy as np

from berthing.kernels.forces import clip
from berthing.kernels.jit import inner, kernel
from berthing.kernels.lanes import get, put
from berthing.kernels.layout import CONTROLS, LANES, SAMPLE, Fields, Floats, R, U, V
from berthing.kernels.rk4 import BLOCK, COMMAND, END, STEP, at, load, obey, step, store

# A switch is located to 2⁻¹⁴ of a step.
_FINEST = 1 << 14
# A ship that slides along a switch crosses it without end, so there the least step grows to this many.
_SLIDING = 1 << 8


@inner
def sail_block(
    w: Floats,
    p: Fields,
    commands: Floats,
    t_f: Floats,
    first: int,
    segment_s: float,
    substeps: int,
    tracks: Floats,
) -> int:
    """Sail the loaded lanes from segment `first` under commands[lane, segment], each until its own t_f.

    Writes tracks[sample, row, lane] where that array has room, and returns the last sample's index.
    """
    lanes, dt = len(t_f), segment_s / substeps
    longest = 0.0
    put(w, END, 0.0)
    for j in range(lanes):
        longest, w[at(END, j)] = max(longest, t_f[j]), t_f[j]
    last = min(int(np.ceil(longest / dt)), commands.shape[1] * substeps)
    for k in range(first * substeps, last + 1):
        if k % substeps == 0 and k < last:
            for j in range(lanes):
                if k * dt < t_f[j]:
                    for i in range(CONTROLS):
                        w[at(COMMAND + i, j)] = commands[j, k // substeps, i]
            obey(w, p)
        if k < len(tracks):
            for row in range(SAMPLE):
                put(tracks[k], row, get(w, row))
        if k < last:
            put(w, STEP, clip(get(w, END) - k * dt, 0.0, dt))
            step(w, p)
    return last


@inner
def unpack_lane(tracks: Floats, lane: int, track: Floats) -> None:
    for k in range(len(track)):
        store(tracks[k], lane, track[k])


@kernel
def rollout(
    model: Fields, starts: Floats, commands: Floats, t_f: Floats, segment_s: float, substeps: int, out: Floats
) -> None:
    """Sail candidate i from starts[i] under commands[i, segment] until t_f[i].

    A segment has `substeps` steps. out[i] takes the track, one sample to a step. The last sample, and
    any after t_f, hold the end.
    """
    w, tracks = np.zeros(BLOCK), np.empty((out.shape[1] - 1, SAMPLE * LANES))
    for low in range(0, len(t_f), LANES):
        high = min(low + LANES, len(t_f))
        for i in range(low, high):
            load(w, i - low, starts[i])
        last = sail_block(w, model[0], commands[low:high], t_f[low:high], 0, segment_s, substeps, tracks)
        recorded = min(last, len(tracks))
        for i in range(low, high):
            unpack_lane(tracks, i - low, out[i, :recorded])
            for k in range(recorded, out.shape[1]):
                store(w, i - low, out[i, k])


@inner
def _sail_interval(w: Floats, p: Fields, sample: Floats, duration: float, tolerance: float) -> None:
    """Advance `sample`, halving the step wherever one whole step and two half steps disagree."""
    done, size, least = 0, _FINEST, 1
    while done < _FINEST:
        h = duration * size / _FINEST
        for j in range(2):
            load(w, j, sample)
        obey(w, p)
        w[at(STEP, 0)], w[at(STEP, 1)] = h / 2, h
        step(w, p)
        w[at(STEP, 1)] = 0.0
        step(w, p)
        error = (
            abs(w[at(U, 0)] - w[at(U, 1)])
            + abs(w[at(V, 0)] - w[at(V, 1)])
            + p.L * abs(w[at(R, 0)] - w[at(R, 1)])
        )
        if error > tolerance and size > least:
            size //= 2
        else:
            if error > tolerance:
                least = min(2 * least, _SLIDING)
            store(w, 0, sample)
            done += size
            if done % (2 * size) == 0:
                size *= 2


@kernel
def replay(
    model: Fields, start: Floats, times: Floats, commands: Floats, winds: Floats, tolerance: float
) -> Floats:
    """The samples at `times`, under commands[k] and the air's velocity winds[k] from times[k] on.

    Jumps in the forces are located by bisection, until a step's error in velocity is below `tolerance` (m/s).
    """
    w, track, p = np.zeros(BLOCK), np.empty((len(times), SAMPLE)), model.copy()[0]
    load(w, 0, start)
    for k in range(len(times) - 1):
        p.wind_north, p.wind_east = winds[k, 0], winds[k, 1]
        for i in range(CONTROLS):
            w[at(COMMAND + i, 0)] = w[at(COMMAND + i, 1)] = commands[k, i]
        obey(w, p)
        store(w, 0, track[k])
        store(w, 0, track[k + 1])
        _sail_interval(w, p, track[k + 1], times[k + 1] - times[k], tolerance)
    store(w, 0, track[len(times) - 1])
    return track
