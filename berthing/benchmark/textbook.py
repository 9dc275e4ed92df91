"""The model as docs/model.md prints it: scalar, with branches and libm.

It is the kernels' slow, obvious twin. Tests and the benchmark set them against it, and no plan depends on it.
"""

from math import atan2, copysign, cos, hypot, pi, radians, sin, sqrt
from typing import Any

import numpy as np
from numba import njit

from berthing.scenario.scenario import Wind
from berthing.scenario.ship import Ship
from berthing.simulation.windage import wind_coefficients
from berthing.units import Array


def figures(ship: Ship, wind: Wind) -> np.ndarray:
    """The ship's file and the wind as one record, with nothing worked out in advance."""
    values = {
        "L": ship.length_m,
        "d": ship.draft_m,
        "rho": ship.water_density_kgpm3,
        "rhoA": ship.air_density_kgpm3,
        "g": ship.gravity_mps2,
    }
    values |= {"UT": wind.speed_mps, "gammaT": radians(wind.from_deg), **wind_coefficients(ship)}
    for part in (ship.inertia, ship.hull, ship.propeller, ship.rudder, ship.windage):
        values |= {key: value for key, value in part if isinstance(value, float)}
    values |= {f"{key}{i}": value for key in "AB" for i, value in enumerate(getattr(ship.propeller, key), 1)}
    keys = ("diameter_m", "x_m", "cutoff_mps", "KT_starboard", "KT_port", "aY", "aN")
    sides = [[getattr(thruster, key, 0.0) for key in keys] for thruster in ship.thrusters]
    return np.array(
        [(*values.values(), sides)], [*((key, float) for key in values), ("sides", float, (2, len(keys)))]
    )


@njit
def _hull(p: Any, u: float, v: float, r: float) -> tuple[float, float, float]:
    q, L, h, k = p.rho * p.L * p.d / 2, p.L, p.CrY * r * p.L / 2, p.CrN * r * p.L / 2
    sway = copysign(v * v + h * h / 3, v) if abs(v) >= abs(h) else abs(h) * v + v**3 / (3 * abs(h))
    yaw = (
        abs(v) * k / 3
        if abs(v) >= abs(k)
        else copysign(1.0, k) * (k * k / 8 + v * v / 4 - v**4 / (24 * k * k))
    )
    X = (p.X0F + (p.X0A - p.X0F) * abs(atan2(v, u)) / pi) * u * hypot(u, v) + p.Xvr * v * r * L
    Y = p.Yv * v * abs(u) + p.Yr * r * L * u - p.CD * sway
    return q * X, q * Y, q * L * (p.Nv * v * u + p.Nr * r * L * abs(u) - p.CD * yaw)


@njit
def _stern(p: Any, u: float, v: float, r: float, delta: float, n: float) -> tuple[float, float, float]:
    q, L, D, nD, uP, a, b = p.rho * p.L * p.d / 2, p.L, p.diameter_m, n * p.diameter_m, u, 0.0, 0.0
    if u > 0:
        betaP = (v + p.xP * r * L) / hypot(u, v)
        uP = u * min(max(1 - (p.wP0 - p.tau * abs(betaP) - p.Cp * betaP**2), 0.0), 1.0)
    if n >= 0:
        T = p.k0 * nD**2 + p.k1 * uP * nD + p.k2 * uP**2
        X = p.rho * D**2 * (1 - p.tP) * T
        if u < 0:
            a = p.pitch_ratio**2 * (p.A6 * u**2 + p.A7 * u * nD + p.A8 * nD**2)
            b = p.pitch_ratio**2 * (p.B6 * u**2 + p.B7 * u * nD + p.B8 * nD**2)
    else:
        Js = u / nD
        T = nD**2 * (p.C6 + p.C7 * Js if Js >= p.C10 else p.C3)
        X = p.rho * D**2 * T
        a = nD**2 * (p.A3 + p.A4 * Js if Js < p.Js_low else p.A1 + p.A2 * Js if Js <= p.Js_high else p.A5)
        b = nD**2 * (p.B3 + p.B4 * Js if Js < p.Js_low else p.B1 + p.B2 * Js if Js <= p.Js_high else p.B5)
    eta, uR = D / sqrt(p.area_m2 * p.aspect_ratio), u
    if n >= 0 and T > 0:
        uR = p.epsilon * sqrt(
            eta * (uP + p.kx / p.epsilon * (sqrt(uP**2 + 8 * T / pi) - uP)) ** 2 + (1 - eta) * uP**2
        )
    elif u >= 0:
        u1 = p.epsilon * uP + (1 if n >= 0 else -1) * p.kxR * sqrt(8 * abs(T) / pi)
        S = eta * u1 * abs(u1) + (1 - eta) * (p.epsilon * uP) ** 2 + p.CPR * u**2
        uR = copysign(sqrt(abs(S)), S)
    vR = -(p.gammaP if v + p.xR * L * r >= 0 else p.gammaN) * (v + p.lR * L * r)
    FN = (
        p.rho
        / 2
        * p.area_m2
        * 6.13
        * p.aspect_ratio
        / (2.25 + p.aspect_ratio)
        * (uR**2 + vR**2)
        * sin(delta - atan2(vR, uR))
    )
    return (
        X - (1 - p.tR) * FN * sin(delta),
        q * a - (1 + p.aH) * FN * cos(delta),
        q * L * b - (p.xR + p.aH * p.xH) * L * FN * cos(delta),
    )


@njit
def rates(p: Any, x: tuple[float, ...], controls: Array) -> tuple[float, float, float, float, float, float]:
    """The derivative of (north, east, ψ, u, v, r)."""
    psi, u, v, r = x[2], x[3], x[4], x[5]
    XH, YH, NH = _hull(p, u, v, r)
    XS, YS, NS = _stern(p, u, v, r, controls[0], controls[1])
    ax, ay = u + p.UT * cos(p.gammaT - psi), v + p.UT * sin(p.gammaT - psi)
    a, P = -atan2(ay, ax), p.rhoA / 2 * (ax**2 + ay**2)
    X = XH + XS + P * p.AT_m2 * (p.X0 + p.X1 * cos(a) + p.X3 * cos(3 * a) + p.X5 * cos(5 * a))
    Y = YH + YS + P * p.AL_m2 * (p.Y1 * sin(a) + p.Y3 * sin(3 * a) + p.Y5 * sin(5 * a))
    N = NH + NS + P * p.AL_m2 * p.L * (p.N1 * sin(a) + p.N2 * sin(2 * a) + p.N3 * sin(3 * a))
    for i in range(2):
        s, n, Fr = p.sides, controls[2 + i], abs(u) / sqrt(p.g * p.L)
        if abs(u) <= s[i, 2]:
            F = p.rho * s[i, 0] ** 4 * n**2 * (s[i, 3] if n >= 0 else s[i, 4])
            Y, N = Y + (1 + s[i, 5] * Fr) * F, N + (1 + s[i, 6] * Fr) * F * s[i, 1]
    unit = p.rho * p.L**2 * p.d / 2
    m, mx, my, xG = p.m * unit, p.mx * unit, p.my * unit, p.xG * p.L
    inertia, Y, N = p.I * unit * p.L**2 + xG**2 * m, Y - (m + mx) * u * r, N - xG * m * u * r
    determinant = (m + my) * inertia - (xG * m) ** 2
    du = (X + (m + my) * v * r + xG * m * r**2) / (m + mx)
    dv, dr = (inertia * Y - xG * m * N) / determinant, ((m + my) * N - xG * m * Y) / determinant
    return u * cos(psi) - v * sin(psi), u * sin(psi) + v * cos(psi), r, du, dv, dr


@njit
def _ahead(x: tuple[float, ...], h: float, k: tuple[float, ...]) -> tuple[float, ...]:
    return (
        x[0] + h * k[0],
        x[1] + h * k[1],
        x[2] + h * k[2],
        x[3] + h * k[3],
        x[4] + h * k[4],
        x[5] + h * k[5],
    )


@njit
def sail(
    record: np.ndarray, start: Array, commands: Array, t_f: float, segment_s: float, substeps: int, every: int
) -> Array:
    """Classical RK4 at a fixed step: the state after every so many steps, and at t_f."""
    p, dt = record[0], segment_s / substeps
    steps = min(int(np.ceil(t_f / dt)), len(commands) * substeps)
    x: tuple[float, ...] = (start[0], start[1], start[2], start[3], start[4], start[5])
    states = np.empty(((steps - 1) // every + 1, 6))
    for k in range(steps):
        h, controls = min(dt, t_f - k * dt), commands[k // substeps]
        k1 = rates(p, x, controls)
        k2 = rates(p, _ahead(x, h / 2, k1), controls)
        k3 = rates(p, _ahead(x, h / 2, k2), controls)
        k4 = rates(p, _ahead(x, h, k3), controls)
        x = _ahead(_ahead(_ahead(_ahead(x, h / 6, k1), h / 3, k2), h / 3, k3), h / 6, k4)
        for i in range(6):
            states[k // every, i] = x[i]
    return states
