"""Branches: runs that leave a plan at a failure, each followed until the hull is well into something."""

from math import cos, inf, sin, sqrt
from typing import NamedTuple

import numpy as np

from berthing.kernels import outline
from berthing.kernels.jit import inline, inner, kernel
from berthing.kernels.lanes import put
from berthing.kernels.layout import EAST, LANES, NORTH, PSI, WIDE, Fields, Floats, Ints, Model, R, U, V
from berthing.kernels.rk4 import STEP, apply_commands, block_rows, command, load, step, store
from berthing.kernels.shore import E0, E1, FIRST, LAST, N0, N1, SKIP

_aboard, _other_ship, _corner_of = (
    inline(outline.aboard),
    inline(outline.other_ship),
    inline(outline.corner_of),
)

# A branch's `margin` in metres; whether it `touched`, its `speed` then or at the end, and the speed `allowed`
# there; the seconds that it was `afloat`, which count less as the hull goes on into the obstacle; and the
# seconds at full force for which boats worked with no room. The rest is the state of the measuring.
_OUTCOME = "margin touched speed allowed afloat crowded gap spare done"
OUTCOME = np.dtype([(name, float) for name in _OUTCOME.split()])
# Between two samples a corner moves less than this many times what its speed at the second gives.
_SURGE = 1.2
# A boat may cut a corner between two samples by about this share of the ship's step.
_CUT = 0.25
# A corner that nears the face at over this share of the closing rule's speed begins to forbid settling.
_KEPT = 0.9
# A gap in metres, and the point of the outline in question as (forward, starboard).
_Gap = tuple[float, float, float]


class Surroundings(NamedTuple):
    """What a branch may touch, as `conditions.responses.contact` packs it."""

    figures: Fields
    shore: tuple[Floats, Floats]  # the tree and the edges of what stops the hull
    boats_shore: tuple[Floats, Floats]
    boats: Floats  # a row for each, which `_measure_boats` unpacks
    traffic: tuple[Floats, Floats]


@inline
def _separation(d: outline.Placed, a: tuple[float, float], b: tuple[float, float]) -> _Gap:
    """A rectangle's widest separation from a segment along their normals, and its own point in question."""
    length, breadth, nx, ny = d[4], d[6], b[1] - a[1], a[0] - b[0]
    side = (1.0 if nx * a[0] + ny * a[1] > 0 else -1.0) / sqrt(nx * nx + ny * ny)
    nx, ny = side * nx, side * ny
    gap = nx * a[0] + ny * a[1] - length * abs(nx) - breadth * abs(ny)
    x, y = length if nx > 0 else -length, breadth if ny > 0 else -breadth
    for axis, half in ((0, length), (1, breadth)):
        sign = 1.0 if a[axis] + b[axis] > 0 else -1.0
        end = a if sign * a[axis] < sign * b[axis] else b
        if sign * end[axis] - half > gap:
            gap, x, y = sign * end[axis] - half, end[0], end[1]
    return gap, min(max(x, -length), length), min(max(y, -breadth), breadth)


@inner
def _nearest(d: outline.Placed, shore: tuple[Floats, Floats], reach: float) -> _Gap:
    """The least `_separation` from the shore, up to `reach`."""
    (nodes, edges), node, least = shore, 0, (reach, 0.0, 0.0)
    while node < len(nodes):
        half_n, half_e = (nodes[node, N1] - nodes[node, N0]) / 2, (nodes[node, E1] - nodes[node, E0]) / 2
        x, y = _aboard(d, nodes[node, N0] + half_n, nodes[node, E0] + half_e)
        dx = abs(x) - abs(d[2]) * half_n - abs(d[3]) * half_e - d[4]
        dy = abs(y) - abs(d[3]) * half_n - abs(d[2]) * half_e - d[6]
        if not (dx < least[0] and dy < least[0]):
            node = int(nodes[node, SKIP])
            continue
        for i in range(int(nodes[node, FIRST]), int(nodes[node, LAST])):
            own = _separation(
                d, _aboard(d, edges[i, N0], edges[i, E0]), _aboard(d, edges[i, N1], edges[i, E1])
            )
            least = own if own[0] < least[0] else least
        node += 1
    return least


@inner
def _nearest_ship(d: outline.Placed, traffic: tuple[Floats, Floats], t: float) -> _Gap:
    (ships, fixes), least = traffic, (inf, 0.0, 0.0)
    for ship in ships:
        pose = _other_ship(ship, fixes, t)
        for i in range(4):
            a, b = _corner_of(ship, pose, i), _corner_of(ship, pose, (i + 1) % 4)
            own = _separation(d, _aboard(d, a[0], a[1]), _aboard(d, b[0], b[1]))
            least = own if own[0] < least[0] else least
    return least


@inner
def _settling(
    p: Fields, d: outline.Placed, x: Floats, forward: float, starboard: float
) -> tuple[float, bool]:
    """The speed at which a point may touch, and whether it is coming onto the fenders.

    On the berth's own face that is the closing rule's, and falls to nothing as any corner reaches its own.
    """
    fx, fy = _aboard(d, p.face_north, p.face_east)
    nx, ny = p.normal_north * d[2] + p.normal_east * d[3], p.normal_east * d[2] - p.normal_north * d[3]
    off, along = (forward - fx) * nx + (starboard - fy) * ny, (forward - fx) * ny - (starboard - fy) * nx
    if not (abs(off) < p.face_depth and abs(along) < p.face_reach):
        return 0.0, False
    excess, side = 0.0, -d[6] if ny > 0 else d[6]
    for end in (d[4], -d[4]):
        closing = -nx * (x[U] - x[R] * side) - ny * (x[V] + x[R] * end)
        gap = max((end - fx) * nx + (side - fy) * ny, 0.0)
        excess = max(excess, closing - _KEPT * p.contact_speed - gap / p.closing_s)
    closing = -nx * (x[U] - x[R] * starboard) - ny * (x[V] + x[R] * forward)
    return max(p.contact_speed - excess / (1 - _KEPT), 0.0), off < p.fender and closing > 0


@inner
def _measure_hull(around: Surroundings, x: Floats, t: float, dt: float, limit: float, out: Fields) -> None:
    """The margin is the least, over time, of the greater of the gap and the speed to spare.

    From the first touch on, the speed is that of the touch, and the gap's depth counts ever more. The margin
    is thus continuous, and tells a search to steer off a graze but to slow for a blow.
    """
    p = around.figures[0]
    fastest = sqrt(x[U] ** 2 + x[V] ** 2) + abs(x[R]) * (p.half_length + p.half_breadth)
    travel = _SURGE * dt * fastest
    out.spare, out.afloat = out.spare - travel, out.afloat + dt
    unmeasured = out.spare > max(out.margin, 0.0) + travel
    harmless = limit > 0 and p.braking_s * (limit - fastest) > out.margin and not out.touched
    if harmless or (unmeasured and not len(around.traffic[0])):
        out.gap = inf
        return
    d = x[NORTH], x[EAST], cos(x[PSI]), sin(x[PSI]), p.half_length, p.half_length, p.half_breadth
    reach = min(out.gap + travel, p.half_length) + 2 * travel if out.gap > 0 else travel
    land = (out.spare, 0.0, 0.0) if unmeasured else _nearest(d, around.shore, reach + max(out.margin, 0.0))
    ship, out.spare = _nearest_ship(d, around.traffic, t), land[0]
    gap, forward, starboard = land if land[0] <= ship[0] else ship
    if not out.touched:
        speed = sqrt((x[U] - x[R] * starboard) ** 2 + (x[V] + x[R] * forward) ** 2)
        allowed, landing = _settling(p, d, x, forward, starboard) if land[0] <= ship[0] else (0.0, False)
        out.allowed, out.touched = allowed, gap <= 0 or (landing and speed < allowed)
        share = out.gap / (out.gap - gap) if gap <= 0 < out.gap < inf else 1.0
        out.speed, out.gap = out.speed + share * (speed - out.speed), gap
    slack = p.braking_s * (max(limit, out.allowed) - out.speed) if limit >= 0 else -inf
    room = gap / max(1 + min(gap, 0.0) / p.half_breadth, 1e-6)
    # A ship that is too fast to touch must miss by what that excess covers in a step.
    room += min(slack, 0.0) * p.step_s / p.braking_s if limit >= 0 else 0.0
    out.margin = min(out.margin, max(room, slack))
    out.afloat += dt * max(min(gap, 0.0) / p.half_breadth, -1.0)
    deep = room <= max(slack, -10 * p.half_breadth if limit < 0 else -inf)
    out.done = out.touched and (deep or out.speed < out.allowed)


@inner
def _measure_boats(around: Surroundings, x: Floats, t: float, dt: float, lost: Floats, out: Fields) -> None:
    """A boat that has once lacked room must give no force from then on. A stowed one, at −1, needs none."""
    speed = sqrt(x[U] ** 2 + x[V] ** 2)
    room = around.figures[0].boat_room + _CUT * dt * speed
    for i in range(len(around.boats)):
        forward, starboard, reach, force, bearing, most, stowed_above = around.boats[i]
        if lost[i] < 0 and (x[int(force)] or speed < stowed_above):
            lost[i] = 0.0
        if not lost[i]:
            c, s, way = cos(x[PSI]), sin(x[PSI]), x[PSI] + x[int(bearing)]
            north = x[NORTH] + forward * c - starboard * s + reach / 2 * cos(way)
            east = x[EAST] + forward * s + starboard * c + reach / 2 * sin(way)
            d = north, east, cos(way), sin(way), reach / 2, reach / 2, 0.0
            lost[i] = (
                min(_nearest(d, around.boats_shore, room)[0], _nearest_ship(d, around.traffic, t)[0]) < room
            )
        out.crowded += (lost[i] > 0) * dt * abs(x[int(force)]) / most


@kernel
def follow_branches(
    model: Model,
    around: Surroundings,
    starts: Floats,
    clocks: Floats,
    orders: Floats,
    steps: Floats,
    stages: Ints,
    limit: float,
    widest: float,
) -> Fields:
    """The OUTCOME of each branch i, from starts[i] at the time clocks[i], with margins of up to `widest`.

    Step k lasts steps[k] seconds, under orders[i, stages[k]]. `limit` is the speed at which the hull may
    touch. With a negative one the margin is the clearance.
    """
    w, outcomes = np.zeros(block_rows(model), WIDE), np.zeros(len(starts), OUTCOME)
    x, lost = np.empty(starts.shape[1]), np.full((len(starts), len(around.boats)), -1.0)
    for low in range(0, len(starts), LANES):
        high, seconds, going = min(low + LANES, len(starts)), 0.0, True
        for i in range(low, high):
            load(w, model, i - low, starts[i])
            outcomes[i].margin, outcomes[i].gap = widest, inf
        for k in range(len(steps)):
            if k == 0 or stages[k] != stages[k - 1]:
                for i in range(low, high):
                    command(w, i - low, orders[i, stages[k]])
                apply_commands(w, model)
            put(w, STEP, steps[k])
            step(w, model)
            seconds, going = seconds + steps[k], False
            for i in range(low, high):
                out = outcomes[i]
                if not out.done:
                    store(w, model, i - low, x)
                    if not out.touched:
                        _measure_boats(around, x, clocks[i] + seconds, steps[k], lost[i], out)
                    _measure_hull(around, x, clocks[i] + seconds, steps[k], limit, out)
                    if k == len(steps) - 1 and not out.touched:
                        out.speed = sqrt(x[U] ** 2 + x[V] ** 2)
                    going = True
            if not going:
                break
    return outcomes
