"""Angles and exponentials on lanes, by series, since an equation may not call libm."""

from math import pi

from berthing.physics.equations import TINY, Flow, Lanes, clip, equation, select

# atan(t)/t on [0, 1] as a polynomial in t², highest power first, to 2e-09.
_ATAN = (
    -0.001743701149,
    0.010680719472,
    -0.030717508956,
    0.057463557906,
    -0.083720639519,
    0.109401989667,
    -0.142615736807,
    0.199982306404,
    -0.333332822955,
    0.999999997546,
)


@equation
def drift_angle(u: Lanes, v: Lanes, U: Lanes) -> Lanes:
    """|β| = |atan2(v, u)|, by way of the half angle."""
    t = abs(v) / (U + abs(u) + TINY)
    s, c = t * t, _ATAN
    s2 = s * s
    odd = (((c[0] * s2 + c[2]) * s2 + c[4]) * s2 + c[6]) * s2 + c[8]
    even = (((c[1] * s2 + c[3]) * s2 + c[5]) * s2 + c[7]) * s2 + c[9]
    angle = 2 * t * (odd * s + even)
    return select(u < 0, pi - angle, angle)


@equation
def signed_drift(flow: Flow) -> Lanes:
    """The standard method's β = atan2(−v, u). Going astern it is taken from the stern, so it never jumps."""
    angle = drift_angle(abs(flow.u), flow.v, flow.U)
    return select(flow.v > 0, -angle, angle)


@equation
def decay(x: Lanes) -> Lanes:
    """exp(−x) for x ≥ 0, to 1e-10: the series of a 256th of it, squared eight times."""
    t = clip(x, 0.0, 40.0) / 256
    y = 1 - t * (1 - t * (1 / 2 - t * (1 / 6 - t * (1 / 24 - t / 120))))
    for _ in range(8):
        y = y * y
    return y
