"""The parts of the paper's objective that depend on the whole track, for a population in one call."""

from math import ceil

import numpy as np

from berthing.kernels.jit import inner, kernel, routine
from berthing.kernels.layout import EAST, ENERGY, LANES, NORTH, Fields, Floats, Model
from berthing.kernels.programme import WHOLE_TRACK
from berthing.kernels.qp import finite
from berthing.kernels.rollout import rollout
from berthing.kernels.terms import along, every, tabulate

# After its last state, a candidate's score has its C in m·s, its costs in s, and its misses of the waypoints.
COLLISION, COSTS, MISSES = range(ENERGY, ENERGY + 3)


@inner
def _miss(track: Floats, north: float, east: float) -> float:
    """The least distance from the track to a waypoint."""
    least = np.inf
    for k in range(1, len(track)):
        x, y = track[k - 1, NORTH] - north, track[k - 1, EAST] - east
        dx, dy = track[k, NORTH] - north - x, track[k, EAST] - east - y
        share = min(max(-(x * dx + y * dy) / (dx * dx + dy * dy + 1e-300), 0.0), 1.0)
        x, y = x + share * dx, y + share * dy
        least = min(least, x * x + y * y)
    return np.sqrt(least)


@routine
def _totals(terms: Fields, metres: Floats, rows: Floats) -> tuple[float, float]:
    collision = costs = 0.0
    for term in terms:
        values = along(
            term, rows if term.groups and term.window != WHOLE_TRACK else every(rows, term.window)
        )[0]
        for k in range(len(values)):
            costs += 0.0 if term.groups else values[k, 0]
            for group in range(term.groups):
                if not values[k, group] >= 0:
                    collision -= (
                        values[k, group] * metres[term.first + group] * (rows[k + 1, -1] - rows[k, -1])
                    )
    return collision, costs


@kernel
def score(
    model: Model,
    terms: Fields,
    metres: Floats,
    waypoints: Floats,
    start: Floats,
    commands: Floats,
    t_f: Floats,
    segment_s: float,
    substeps: int,
    out: Floats,
) -> None:
    """out[i] takes candidate i's score. C sums each margin's shortfall, in `metres` for each of its units."""
    dt, starts = segment_s / substeps, np.empty((LANES, len(start)))
    for lane in range(LANES):
        for row in range(len(start)):
            starts[lane, row] = start[row]
    for low in range(0, len(t_f), LANES):
        high, last = min(low + LANES, len(t_f)), 0
        for i in range(low, high):
            last = max(last, min(ceil(t_f[i] / dt), commands.shape[1] * substeps))
        tracks = np.empty((high - low, last + 1, len(start)))
        rollout(model, starts, commands[low:high], t_f[low:high], segment_s, substeps, tracks)
        for i in range(low, high):
            own = tracks[i - low][: min(ceil(t_f[i] / dt), last) + 1]
            for row in range(ENERGY):
                out[i, row] = own[-1, row]
            out[i, COLLISION], out[i, COSTS] = np.inf, 0.0
            for j in range(len(waypoints)):
                out[i, MISSES + j] = _miss(own, waypoints[j, 0], waypoints[j, 1])
            if finite(out[i, NORTH] + out[i, EAST]):
                rows = tabulate(model.servos, commands[i], own, substeps, dt, t_f[i])
                out[i, COLLISION], out[i, COSTS] = _totals(terms, metres, rows)
