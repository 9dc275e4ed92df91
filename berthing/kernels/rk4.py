"""RK4 for a block of candidates side by side.

A block is one flat array of rows with the candidate innermost. Its first rows are a track sample.
"""

from math import cos, sin

from berthing.kernels.forces import accelerations, clip
from berthing.kernels.jit import inline, inner
from berthing.kernels.lanes import Lanes, get, put
from berthing.kernels.layout import (
    BOW,
    CONTROLS,
    EAST,
    ENERGY,
    LANES,
    NORTH,
    PROPELLER,
    PSI,
    RUDDER,
    SAMPLE,
    STERN,
    Fields,
    Floats,
    R,
    U,
    V,
)

STEP, END, COMMAND = range(SAMPLE, SAMPLE + 3)
_COS_PSI, _SIN_PSI, _COS_DELTA, _SIN_DELTA, _ROWS = range(COMMAND + CONTROLS, COMMAND + CONTROLS + 5)
BLOCK = _ROWS * LANES


@inline
def at(row: int, lane: int) -> int:
    return row * LANES + lane


@inner
def load(w: Floats, lane: int, sample: Floats) -> None:
    """Put a track sample into one lane."""
    for row in range(SAMPLE):
        w[at(row, lane)] = sample[row]
    w[at(_COS_PSI, lane)], w[at(_SIN_PSI, lane)] = cos(sample[PSI]), sin(sample[PSI])


@inner
def store(w: Floats, lane: int, sample: Floats) -> None:
    for row in range(SAMPLE):
        sample[row] = w[at(row, lane)]


@inline
def _turned(c: Lanes, s: Lanes, angle: Lanes) -> tuple[Lanes, Lanes]:
    """A cosine and sine turned on by a small angle, by series: good to 2e-9 at 0.3 rad."""
    a2 = angle * angle
    dc = 1 - a2 * (1 / 2 - a2 * (1 / 24 - a2 / 720))
    ds = angle * (1 - a2 * (1 / 6 - a2 * (1 / 120 - a2 / 5040)))
    return c * dc - s * ds, s * dc + c * ds


@inner
def _aim_rudder(w: Floats) -> None:
    c, s = _turned(1.0, 0.0, get(w, RUDDER) / 8)
    for _ in range(3):
        c, s = c * c - s * s, 2 * s * c
    put(w, _COS_DELTA, c)
    put(w, _SIN_DELTA, s)


@inner
def obey(w: Floats, p: Fields) -> None:
    """Take up the block's commands: actuators without a rate limit jump to theirs."""
    for i in range(CONTROLS):
        if p.rates[i] == 0:
            put(w, RUDDER + i, get(w, COMMAND + i))
    _aim_rudder(w)


@inner
def _slew(w: Floats, p: Fields) -> None:
    """Move the rate-limited actuators towards their commands for half a step."""
    for i in range(CONTROLS):
        actual, most = get(w, RUDDER + i), p.rates[i] * get(w, STEP) / 2
        put(w, RUDDER + i, actual + clip(get(w, COMMAND + i) - actual, -most, most))
    _aim_rudder(w)


@inner
def step(w: Floats, p: Fields) -> None:
    """Advance each lane by its own STEP."""
    dt = get(w, STEP)
    du = dv = dr = r = north = east = psi = u_gain = v_gain = r_gain = energy = 0 * dt
    for stage in range(4):
        if p.slews and stage % 2:
            _slew(w, p)
        h, weight = (0.0, 0.5, 0.5, 1.0)[stage] * dt, (1 / 6, 1 / 3, 1 / 3, 1 / 6)[stage] * dt
        c, s = _turned(get(w, _COS_PSI), get(w, _SIN_PSI), h * r)
        u, v, r = get(w, U) + h * du, get(w, V) + h * dv, get(w, R) + h * dr
        rudder = get(w, _SIN_DELTA), get(w, _COS_DELTA)
        du, dv, dr, power = accelerations(
            p, c, s, u, v, r, rudder[0], rudder[1], get(w, PROPELLER), get(w, BOW), get(w, STERN)
        )
        north, east, psi = north + weight * (u * c - v * s), east + weight * (u * s + v * c), psi + weight * r
        u_gain, v_gain, r_gain = u_gain + weight * du, v_gain + weight * dv, r_gain + weight * dr
        energy = energy + weight * power
    c, s = _turned(get(w, _COS_PSI), get(w, _SIN_PSI), psi)
    put(w, _COS_PSI, c)
    put(w, _SIN_PSI, s)
    put(w, NORTH, get(w, NORTH) + north)
    put(w, EAST, get(w, EAST) + east)
    put(w, PSI, get(w, PSI) + psi)
    put(w, U, get(w, U) + u_gain)
    put(w, V, get(w, V) + v_gain)
    put(w, R, get(w, R) + r_gain)
    put(w, ENERGY, get(w, ENERGY) + energy)
