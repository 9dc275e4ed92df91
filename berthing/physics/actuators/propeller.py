"""A screw's fixed-pitch propeller in all four quadrants. Velocities are the screw's own, in m/s."""

from math import atan2, exp, hypot, pi
from typing import Annotated, ClassVar

from pydantic import Field, model_validator

from berthing.physics.equations import (
    TINY,
    Fields,
    Flow,
    Force,
    Lanes,
    clip,
    equation,
    scalar_twin,
    select,
    switch,
)
from berthing.physics.parts import Dimensions, disc_power, require_one_of
from berthing.physics.series import decay, signed_drift
from berthing.record import NonNegative, Number, Positive, Record

# An engine that starts astern has all its revolutions once the ship has lost this share of that headway.
_STARTING = 0.1
_Eight = Annotated[tuple[Number, ...], Field(min_length=8, max_length=8)]


class Propeller(Record):
    """Its wake follows the paper's law (tau and Cp), or one of the MMG standard method's two.

    Those are 1 − wP = (1 − wP0)·[1 + (1 − exp(−C1·|βP|))·(C2 − 1)], with C2 by the sign of βP, and
    wP = wP0·exp(−Cw·βP²), with Cw usually 4.

    With `KT_stopped` the blades drag when the water overruns them, by KT_stopped·ρD²·uP² at rest. Above a
    headway of `reversing_mps` the engine cannot start astern, and stays stopped.
    """

    FIELDS: ClassVar[str] = (
        "D rho_D2 pitch_ratio tP wP0 tau Cp xP k0 k1 k2 C3 C6 C7 C10 Js_low Js_high power_ahead power_astern "
        "KT_stopped reversing_mps C1 C2_plus C2_minus Cw A1 A2 A3 A4 A5 A6 A7 A8 B1 B2 B3 B4 B5 B6 B7 B8"
    )
    COEFFICIENTS: ClassVar[tuple[str, ...]] = (
        *("tP", "wP0", "tau", "Cp", "C1", "C2_plus", "C2_minus", "Cw", "k0", "k1", "k2", "C3", "C6", "C7"),
        "KT_stopped",
        *(f"{key}.{i}" for key in "AB" for i in range(8)),
    )

    diameter_m: Positive
    pitch_ratio: Positive
    max_ahead_rps: Positive
    max_astern_rps: NonNegative
    rate_rps2: Positive | None = None
    reversing_mps: Positive | None = None
    tP: Annotated[Number, Field(lt=1)]
    wP0: Number
    tau: Number | None = None
    Cp: Number | None = None
    C1: Positive | None = None
    C2_plus: Positive | None = None
    C2_minus: Positive | None = None
    Cw: Positive | None = None
    xP: Number
    k0: Positive
    k1: Number
    k2: Number
    KT_stopped: Positive | None = None
    C3: Number
    C6: Number
    C7: Number
    C10: Number
    Js_low: Number
    Js_high: Number
    A: _Eight
    B: _Eight

    @model_validator(mode="after")
    def _one_wake_law(self) -> "Propeller":
        require_one_of(self, ("tau", "Cp"), ("C1", "C2_plus", "C2_minus"), ("Cw",))
        return self

    def pack(self, ship: Dimensions) -> dict[str, float]:
        D = self.diameter_m
        return self.model_dump(exclude_none=True) | {
            **{f"{key}{i}": value for key in "AB" for i, value in enumerate(getattr(self, key), 1)},
            "D": D,
            "rho_D2": ship.rho * D**2,
            # Over |n|³.
            "power_ahead": disc_power(ship.rho * D**4 * self.k0, pi * D**2 / 4, ship.rho),
            "power_astern": disc_power(ship.rho * D**4 * self.C6, pi * D**2 / 4, ship.rho),
        }


@equation
def revolutions(p: Fields, u: Lanes, n: Lanes) -> Lanes:
    """Those that the engine can give at this headway."""
    return select(n < 0, n * clip((1 - u / p.reversing_mps) / _STARTING, 0.0, 1.0), n)


@scalar_twin
def revolutions_twin(p: Fields, u: float, n: float) -> float:
    if n >= 0 or not p.reversing_mps or u <= (1 - _STARTING) * p.reversing_mps:
        return n
    return n * max(p.reversing_mps - u, 0.0) / (_STARTING * p.reversing_mps)


@equation
def _standard_inflow(p: Fields, flow: Flow) -> Lanes:
    """1 − wP."""
    betaP = signed_drift(flow) - p.xP * p.L * flow.r / (flow.U + TINY)
    left = decay(abs(betaP) * (p.C1 + p.Cw * abs(betaP)))
    if p.Cw:
        return 1 - p.wP0 * left
    return (1 - p.wP0) * (1 + (1 - left) * (select(betaP > 0, p.C2_plus, p.C2_minus) - 1))


@equation
def propeller_inflow(p: Fields, flow: Flow) -> Lanes:
    """uP, with a wake that thins as the stern drifts."""
    if p.C1 or p.Cw:
        return select(flow.u <= 0, flow.u, flow.u * _standard_inflow(p, flow))
    betaP = (flow.v + p.xP * p.L * flow.r) / (flow.U + TINY)
    wP = p.wP0 - p.tau * abs(betaP) - p.Cp * betaP * betaP
    return select(flow.u <= 0, flow.u, flow.u * clip(1 - wP, 0.0, 1.0))


@equation
def thrust(p: Fields, u: Lanes, uP: Lanes, nD: Lanes) -> Lanes:
    """T = KT·(nD)² in m²/s². Astern (Hachii 2004), Js ≥ c is written u ≤ c·nD, since n may be zero."""
    ahead = (p.k0 * nD + p.k1 * uP) * nD + p.k2 * uP * uP
    astern = nD * select(u <= p.C10 * nD, p.C6 * nD + p.C7 * u, p.C3 * nD)
    return select(nD >= 0, ahead, astern)


@equation
def blade_drag(p: Fields, uP: Lanes, nD: Lanes) -> Lanes:
    """What X gains beyond the curves of `thrust`, which were measured on a screw that drives."""
    overrun = select(uP > p.pitch_ratio * nD, uP - p.pitch_ratio * nD, 0.0)
    sternway = ((p.KT_stopped - p.k2) * uP - p.k1 * nD) * uP
    ahead = select(uP < 0, sternway, -(p.KT_stopped + p.k2) * overrun * overrun)
    return p.rho_D2 * (1 - p.tP) * select(nD >= 0, ahead, -p.KT_stopped * uP * abs(uP))


@equation
def propeller_force(p: Fields, flow: Flow, nD: Lanes, T: Lanes) -> Force:
    """Thrust, and the side force of a right-handed propeller that turns astern or against sternway."""
    u = flow.u
    low, high = u > p.Js_low * nD, u < p.Js_high * nD
    a = nD * select(low, p.A3 * nD + p.A4 * u, select(high, p.A5 * nD, p.A1 * nD + p.A2 * u))
    b = nD * select(low, p.B3 * nD + p.B4 * u, select(high, p.B5 * nD, p.B1 * nD + p.B2 * u))
    sternway = p.pitch_ratio * p.pitch_ratio * switch(-u, flow.sharpness)
    Y = select(nD >= 0, sternway * (p.A6 * u * u + p.A7 * u * nD + p.A8 * nD * nD), a)
    N = select(nD >= 0, sternway * (p.B6 * u * u + p.B7 * u * nD + p.B8 * nD * nD), b)
    return p.rho_D2 * select(nD >= 0, 1 - p.tP, 1.0) * T, p.q * Y, p.q * p.L * N


@scalar_twin
def propeller_twin(
    p: Fields, ship: Dimensions, u: float, v: float, r: float, n: float
) -> tuple[float, float, float, float, float]:
    """X, Y and N, then uP and T."""
    q, L, D, A, B = ship.rho * ship.L * ship.d / 2, ship.L, p.diameter_m, p.A, p.B
    nD, uP, a, b = n * D, u, 0.0, 0.0
    if u > 0 and (p.C1 or p.Cw):
        betaP = atan2(-v, u) - p.xP * r * L / hypot(u, v)
        if p.Cw:
            uP = u * (1 - p.wP0 * exp(-p.Cw * betaP**2))
        else:
            C2 = p.C2_plus if betaP > 0 else p.C2_minus
            uP = u * (1 - p.wP0) * (1 + (1 - exp(-p.C1 * abs(betaP))) * (C2 - 1))
    elif u > 0:
        betaP = (v + p.xP * r * L) / hypot(u, v)
        uP = u * min(max(1 - (p.wP0 - p.tau * abs(betaP) - p.Cp * betaP**2), 0.0), 1.0)
    if n >= 0:
        T = p.k0 * nD**2 + p.k1 * uP * nD + p.k2 * uP**2
        X = ship.rho * D**2 * (1 - p.tP) * T
        if p.KT_stopped and u < 0:
            X = ship.rho * D**2 * (1 - p.tP) * (p.k0 * nD**2 + p.KT_stopped * u**2)
        elif p.KT_stopped:
            X -= ship.rho * D**2 * (1 - p.tP) * (p.KT_stopped + p.k2) * max(uP - p.pitch_ratio * nD, 0.0) ** 2
        if u < 0:
            a = p.pitch_ratio**2 * (A[5] * u**2 + A[6] * u * nD + A[7] * nD**2)
            b = p.pitch_ratio**2 * (B[5] * u**2 + B[6] * u * nD + B[7] * nD**2)
    else:
        Js = u / nD
        T = nD**2 * (p.C6 + p.C7 * Js if Js >= p.C10 else p.C3)
        X = ship.rho * D**2 * (T - (1 - p.tP) * p.KT_stopped * uP * abs(uP))
        a = nD**2 * (A[2] + A[3] * Js if Js < p.Js_low else A[0] + A[1] * Js if Js <= p.Js_high else A[4])
        b = nD**2 * (B[2] + B[3] * Js if Js < p.Js_low else B[0] + B[1] * Js if Js <= p.Js_high else B[4])
    return X, q * a, q * L * b, uP, T
