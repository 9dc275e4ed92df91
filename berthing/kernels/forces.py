"""The forces of the low-speed MMG model, in N and N·m, for velocities through the water in m/s and rad/s.

Each function works on lanes of candidates, so every branch is a `select` and nothing calls libm.
"""

from math import pi

from berthing.kernels.jit import inline
from berthing.kernels.lanes import Lanes, select, sqrt
from berthing.kernels.layout import Fields

Force = tuple[Lanes, Lanes, Lanes]

# Keeps 0/0 out of the forces on a ship at rest.
TINY = 1e-30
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


@inline
def clip(x: Lanes, low: Lanes, high: Lanes) -> Lanes:
    return select(x < low, low, select(x > high, high, x))


@inline
def switch(speed: Lanes, sharpness: float) -> Lanes:
    """1 where a speed is positive, else 0. For searches, which stall on jumps, a ramp of 1/sharpness."""
    return clip(0.5 + (speed - TINY) * sharpness, 0.0, 1.0)


@inline
def drift_angle(u: Lanes, v: Lanes, U: Lanes) -> Lanes:
    """|β| = |atan2(v, u)|, by way of the half angle."""
    t = abs(v) / (U + abs(u) + TINY)
    s, c = t * t, _ATAN
    s2 = s * s
    odd = (((c[0] * s2 + c[2]) * s2 + c[4]) * s2 + c[6]) * s2 + c[8]
    even = (((c[1] * s2 + c[3]) * s2 + c[5]) * s2 + c[7]) * s2 + c[9]
    angle = 2 * t * (odd * s + even)
    return select(u < 0, pi - angle, angle)


@inline
def hull(p: Fields, u: Lanes, v: Lanes, r: Lanes, U: Lanes) -> Force:
    """Yoshimura, Nakao and Ishibashi (2009), with the cross-flow integrals in closed form."""
    rL = r * p.L
    hY, hN = p.CrY * abs(rL) / 2, p.CrN * rL / 2
    v2, per_r = v * v, 1 / (abs(rL) + TINY)
    slide = select(v < 0, -1.0, 1.0) * (v2 + hY * hY / 3)
    sway = select(abs(v) >= hY, slide, hY * v + v * v2 * per_r * (2 / (3 * p.CrY)))
    spin = hN * hN / 8 + v2 / 4 - v2 * v2 * per_r * per_r * (1 / (6 * p.CrN * p.CrN))
    yaw = select(abs(v) >= abs(hN), abs(v) * hN / 3, select(hN < 0, -spin, spin))
    X = (p.X0F + (p.X0A - p.X0F) / pi * drift_angle(u, v, U)) * u * U + p.Xvr * v * rL
    Y = p.Yv * v * abs(u) + p.Yr * rL * u - p.CD * sway
    N = p.Nv * v * u + p.Nr * rL * abs(u) - p.CD * yaw
    return p.q * X, p.q * Y, p.q * p.L * N


@inline
def propeller_inflow(p: Fields, u: Lanes, v: Lanes, r: Lanes, U: Lanes) -> Lanes:
    """uP in m/s, with a wake that thins as the stern drifts."""
    betaP = (v + p.xP * p.L * r) / (U + TINY)
    wP = p.wP0 - p.tau * abs(betaP) - p.Cp * betaP * betaP
    return select(u <= 0, u, u * clip(1 - wP, 0.0, 1.0))


@inline
def thrust(p: Fields, u: Lanes, uP: Lanes, nD: Lanes) -> Lanes:
    """T = KT·(nD)² in m²/s². Astern (Hachii 2004), Js ≥ c is written u ≤ c·nD, since n may be zero."""
    ahead = (p.k0 * nD + p.k1 * uP) * nD + p.k2 * uP * uP
    astern = nD * select(u <= p.C10 * nD, p.C6 * nD + p.C7 * u, p.C3 * nD)
    return select(nD >= 0, ahead, astern)


@inline
def propeller(p: Fields, u: Lanes, nD: Lanes, T: Lanes) -> Force:
    """Thrust, and the side force of a propeller that turns astern or against sternway."""
    low, high = u > p.Js_low * nD, u < p.Js_high * nD
    a = nD * select(low, p.A3 * nD + p.A4 * u, select(high, p.A5 * nD, p.A1 * nD + p.A2 * u))
    b = nD * select(low, p.B3 * nD + p.B4 * u, select(high, p.B5 * nD, p.B1 * nD + p.B2 * u))
    sternway = p.pitch2 * switch(-u, p.sharpness)
    Y = select(nD >= 0, sternway * (p.A6 * u * u + p.A7 * u * nD + p.A8 * nD * nD), a)
    N = select(nD >= 0, sternway * (p.B6 * u * u + p.B7 * u * nD + p.B8 * nD * nD), b)
    return p.rho_D2 * select(nD >= 0, 1 - p.tP, 1.0) * T, p.q * Y, p.q * p.L * N


@inline
def rudder_inflow(p: Fields, u: Lanes, uP: Lanes, nD: Lanes, T: Lanes) -> Lanes:
    """uR·|uR| in m²/s²: in the slipstream, going astern, or behind a braking propeller (Kitagawa et al.

    2015).
    """
    pushing = select(nD >= 0, T, 0.0) > 0
    jet = sqrt(select(pushing, uP * uP, 0.0) + 8 / pi * abs(T))
    wake = p.epsilon * uP
    u1 = wake + select(pushing, p.kx * (jet - uP), select(nD >= 0, p.kxR, -p.kxR) * jet)
    around = (1 - p.eta) * wake * wake
    braking = p.eta * u1 * abs(u1) + around + p.CPR * u * u
    astern = switch(-u, p.sharpness)
    return select(pushing, p.eta * u1 * u1 + around, (1 - astern) * braking - astern * u * u)


@inline
def rudder(p: Fields, v: Lanes, r: Lanes, S: Lanes, sin_delta: Lanes, cos_delta: Lanes) -> Force:
    """The normal force FN for S = uR·|uR|, using UR²·sin(δ − atan2(vR, uR)) = UR·(uR·sinδ − vR·cosδ)."""
    uR = select(S < 0, -1.0, 1.0) * sqrt(abs(S))
    gamma = p.gammaP + (p.gammaN - p.gammaP) * switch(-v - p.xR * p.L * r, p.sharpness)
    vR = -gamma * (v + p.lR * p.L * r)
    FN = p.lift * sqrt(abs(S) + vR * vR) * (uR * sin_delta - vR * cos_delta)
    return (
        -(1 - p.tR) * FN * sin_delta,
        -(1 + p.aH) * FN * cos_delta,
        -(p.xR + p.aH * p.xH) * p.L * FN * cos_delta,
    )


@inline
def thruster(t: Fields, u: Lanes, n: Lanes, sharpness: float) -> Force:
    """Kobayashi's side thruster as (Y, N, power in W)."""
    running = 1 - switch(abs(u) - t.cutoff, sharpness)
    F = running * select(n >= 0, t.F_starboard, t.F_port) * n * n
    return (1 + t.aY * abs(u)) * F, (1 + t.aN * abs(u)) * F * t.x, running * t.power * abs(n) * n * n


@inline
def wind(p: Fields, ax: Lanes, ay: Lanes) -> Force:
    """Fujiwara, Ueno and Nimura (1998) for the ship's velocity (ax, ay) through the air, in m/s."""
    square = ax * ax + ay * ay
    inverse = 1 / sqrt(square + TINY)
    cos1, sin1 = ax * inverse, -ay * inverse
    twice_cos2 = 4 * cos1 * cos1 - 2
    cos3, sin3 = twice_cos2 * cos1 - cos1, twice_cos2 * sin1 + sin1
    cos5, sin5 = twice_cos2 * cos3 - cos1, twice_cos2 * sin3 - sin1
    X = p.front * square * (p.WX0 + p.WX1 * cos1 + p.WX3 * cos3 + p.WX5 * cos5)
    Y = p.side * square * (p.WY1 * sin1 + p.WY3 * sin3 + p.WY5 * sin5)
    N = p.side * p.L * square * (p.WN1 * sin1 + p.WN2 * 2 * sin1 * cos1 + p.WN3 * sin3)
    return X, Y, N


@inline
def accelerations(
    p: Fields,
    cos_psi: Lanes,
    sin_psi: Lanes,
    u_ground: Lanes,
    v_ground: Lanes,
    r: Lanes,
    sin_delta: Lanes,
    cos_delta: Lanes,
    n: Lanes,
    n_bow: Lanes,
    n_stern: Lanes,
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The equations of motion: (du, dv, dr) over the ground, and the power drawn in W."""
    uC = p.current_north * cos_psi + p.current_east * sin_psi
    vC = p.current_east * cos_psi - p.current_north * sin_psi
    u, v, nD = u_ground - uC, v_ground - vC, n * p.D
    U = sqrt(u * u + v * v)
    uP = propeller_inflow(p, u, v, r, U)
    T = thrust(p, u, uP, nD)
    XH, YH, NH = hull(p, u, v, r, U)
    XP, YP, NP = propeller(p, u, nD, T)
    XR, YR, NR = rudder(p, v, r, rudder_inflow(p, u, uP, nD, T), sin_delta, cos_delta)
    YB, NB, bow_power = thruster(p.bow, u, n_bow, p.sharpness)
    YS, NS, stern_power = thruster(p.stern, u, n_stern, p.sharpness)
    ax = u_ground - p.wind_north * cos_psi - p.wind_east * sin_psi
    ay = v_ground - p.wind_east * cos_psi + p.wind_north * sin_psi
    XA, YA, NA = wind(p, ax, ay)
    X = XH + XP + XR + XA + p.sway_mass * v * r + p.xG_m * r * r
    Y = YH + YP + YR + YB + YS + YA - p.surge_mass * u * r
    N = NH + NP + NR + NB + NS + NA - p.xG_m * u * r
    power = select(n >= 0, p.power_ahead, p.power_astern) * abs(n) * n * n + bow_power + stern_power
    return p.inv_surge * X + r * vC, p.inv_vv * Y + p.inv_vr * N - r * uC, p.inv_vr * Y + p.inv_rr * N, power
