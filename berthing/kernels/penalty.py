"""The parts of the paper's objective that depend on the whole track, for a population in one call."""

import numpy as np

from berthing.kernels.jit import inline, inner, kernel
from berthing.kernels.layout import (
    EAST,
    GROUPS,
    LANES,
    NORTH,
    SAMPLE,
    SPEED,
    TO_PORT,
    TO_STARBOARD,
    TRAFFIC,
    Fields,
    Floats,
    Ints,
    World,
)
from berthing.kernels.margins import TOUCHED, all_margins, place, vertex, which_size
from berthing.kernels.rk4 import BLOCK, load, store
from berthing.kernels.rollout import sail_block
from berthing.kernels.shore import crosses, nearest_edge, nearest_on_segment


@inline
def _vertex_depths(world: World, sample: Floats, which: Ints) -> float:
    """The sum of the vertices' depths in obstacles.

    A vertex is inside if an odd number of edges part it from a midship afloat, and only edges that the
    domain touches can.
    """
    d, total, midship_aground = place(world.rules[0], sample), 0.0, which[TO_PORT] < 0
    hint = -1 - which[TO_PORT] if midship_aground else which[TOUCHED + 1]
    for i in range(len(world.corners)):
        x, y = vertex(world.corners, d, i)
        dn, de, inside = x * d[2] - y * d[3], x * d[3] + y * d[2], midship_aground
        for j in range(which[TOUCHED]):
            inside ^= crosses(world.edges, which[TOUCHED + 1 + j], d[0], d[1], dn, de)
        if inside:
            depth, hint = nearest_edge(world.nodes, world.edges, d[0] + dn, d[1] + de, hint)
            total += depth
    return total


@inner
def _collision(world: World, track: Floats, dt: float, t_f: float, margins: Floats, which: Ints) -> float:
    """C in m·s: the vertices' depths in obstacles, and for a solid domain the depth of whatever enters it."""
    total, touched = 0.0, False
    for k in range(1, len(track)):
        sample, t = track[k], min(k * dt, t_f)
        touched = all_margins(world, t, sample, touched, margins, which)
        depth = max(-margins[TRAFFIC], 0.0) + max(-margins[SPEED], 0.0)
        if touched:
            entered = max(-margins[TO_PORT], 0.0) + max(-margins[TO_STARBOARD], 0.0)
            depth += _vertex_depths(world, sample, which) + world.rules[0].solid * entered
        total += depth * (t - (k - 1) * dt)
    return total


@inner
def _miss(track: Floats, north: float, east: float) -> float:
    """The least distance from the track to a waypoint."""
    least = np.inf
    for k in range(1, len(track)):
        x, y = nearest_on_segment(
            track[k - 1, NORTH] - north,
            track[k - 1, EAST] - east,
            track[k, NORTH] - north,
            track[k, EAST] - east,
        )
        least = min(least, x * x + y * y)
    return np.sqrt(least)


@kernel
def score(
    model: Fields,
    world: World,
    waypoints: Floats,
    start: Floats,
    commands: Floats,
    t_f: Floats,
    segment_s: float,
    substeps: int,
    out: Floats,
) -> None:
    """out[i] takes candidate i's last sample, then its C, then its distance from each waypoint."""
    samples, dt = commands.shape[1] * substeps + 1, segment_s / substeps
    w, tracks, track = np.zeros(BLOCK), np.empty((samples, SAMPLE * LANES)), np.empty((samples, SAMPLE))
    margins, which = np.empty(GROUPS), np.empty(which_size(world), np.int64)
    for low in range(0, len(t_f), LANES):
        high = min(low + LANES, len(t_f))
        for lane in range(LANES):
            load(w, lane, start)
        last = sail_block(w, model[0], commands[low:high], t_f[low:high], 0, segment_s, substeps, tracks)
        for i in range(low, high):
            own = track[: min(int(np.ceil(t_f[i] / dt)), last) + 1]
            for k in range(len(own)):
                store(tracks[k], i - low, own[k])
            store(w, i - low, out[i])
            sound = np.isfinite(out[i, NORTH] + out[i, EAST])
            out[i, SAMPLE] = _collision(world, own, dt, t_f[i], margins, which) if sound else np.inf
            for j in range(len(waypoints)):
                out[i, SAMPLE + 1 + j] = _miss(own, waypoints[j, 0], waypoints[j, 1])
