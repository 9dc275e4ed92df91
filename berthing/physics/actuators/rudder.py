"""A rudder in a screw's slipstream. Velocities are the screw's own, in m/s."""

import math
from math import atan2, copysign, cos, pi, sin
from typing import Annotated, ClassVar

from pydantic import Field

from berthing.physics.equations import Fields, Flow, Force, Lanes, equation, scalar_twin, select, sqrt, switch
from berthing.physics.parts import Dimensions
from berthing.record import Number, Positive, Record


class Rudder(Record):
    FIELDS: ClassVar[str] = "eta lift xR tR aH xH lR kx kxR epsilon CPR gammaP gammaN"
    COEFFICIENTS: ClassVar[tuple[str, ...]] = (
        *("tR", "aH", "xH", "lR", "kx", "kxR", "epsilon", "CPR", "gammaP", "gammaN"),
    )

    area_m2: Positive
    aspect_ratio: Positive
    max_deg: Annotated[Positive, Field(le=70)]
    rate_degps: Positive | None = None
    xR: Number
    tR: Number
    aH: Number
    xH: Number
    lR: Number
    kx: Number
    kxR: Number
    epsilon: Positive
    CPR: Number
    gammaP: Number
    gammaN: Number

    def eta(self, propeller_diameter: float) -> float:
        """η, the share of the rudder's height that the slipstream covers."""
        return propeller_diameter / math.sqrt(self.area_m2 * self.aspect_ratio)

    def pack(self, ship: Dimensions, propeller_diameter: float) -> dict[str, float]:
        # Fujii's lift slope.
        slope = 6.13 * self.aspect_ratio / (2.25 + self.aspect_ratio)
        return self.model_dump() | {
            "eta": self.eta(propeller_diameter),
            "lift": ship.rho * self.area_m2 / 2 * slope,
        }


@equation
def rudder_inflow(p: Fields, flow: Flow, uP: Lanes, nD: Lanes, T: Lanes) -> Lanes:
    """uR·|uR|: in the slipstream, going astern, or behind a braking propeller (Kitagawa et al. 2015)."""
    u, pushing = flow.u, select(nD >= 0, T, 0.0) > 0
    jet = sqrt(select(pushing, uP * uP, 0.0) + 8 / pi * abs(T))
    wake = p.epsilon * uP
    u1 = wake + select(pushing, p.kx * (jet - uP), select(nD >= 0, p.kxR, -p.kxR) * jet)
    around = (1 - p.eta) * wake * wake
    braking = p.eta * u1 * abs(u1) + around + p.CPR * u * u
    astern = switch(-u, flow.sharpness)
    return select(pushing, p.eta * u1 * u1 + around, (1 - astern) * braking - astern * u * u)


@equation
def rudder_force(p: Fields, flow: Flow, S: Lanes, cos_delta: Lanes, sin_delta: Lanes) -> Force:
    """For S = uR·|uR|, using UR²·sin(δ − atan2(vR, uR)) = UR·(uR·sinδ − vR·cosδ) in the normal force FN."""
    v, rL = flow.v, flow.r * p.L
    uR = select(S < 0, -1.0, 1.0) * sqrt(abs(S))
    gamma = p.gammaP + (p.gammaN - p.gammaP) * switch(-v - p.xR * rL, flow.sharpness)
    vR = -gamma * (v + p.lR * rL)
    FN = p.lift * sqrt(abs(S) + vR * vR) * (uR * sin_delta - vR * cos_delta)
    return (
        -(1 - p.tR) * FN * sin_delta,
        -(1 + p.aH) * FN * cos_delta,
        -(p.xR + p.aH * p.xH) * p.L * FN * cos_delta,
    )


@scalar_twin
def rudder_inflow_twin(p: Fields, D: float, u: float, uP: float, n: float, T: float) -> float:
    eta = D / math.sqrt(p.area_m2 * p.aspect_ratio)
    if n >= 0 and T > 0:
        jet = uP + p.kx / p.epsilon * (math.sqrt(uP**2 + 8 * T / pi) - uP)
        return p.epsilon * math.sqrt(eta * jet**2 + (1 - eta) * uP**2)
    if u < 0:
        return u
    u1 = p.epsilon * uP + (1 if n >= 0 else -1) * p.kxR * math.sqrt(8 * abs(T) / pi)
    S = eta * u1 * abs(u1) + (1 - eta) * (p.epsilon * uP) ** 2 + p.CPR * u**2
    return copysign(math.sqrt(abs(S)), S)


@scalar_twin
def rudder_twin(p: Fields, ship: Dimensions, uR: float, v: float, r: float, delta: float) -> Force:
    L, slope = ship.L, 6.13 * p.aspect_ratio / (2.25 + p.aspect_ratio)
    vR = -(p.gammaP if v + p.xR * L * r >= 0 else p.gammaN) * (v + p.lR * L * r)
    FN = ship.rho / 2 * p.area_m2 * slope * (uR**2 + vR**2) * sin(delta - atan2(vR, uR))
    return (
        -(1 - p.tR) * FN * sin(delta),
        -(1 + p.aH) * FN * cos(delta),
        -(p.xR + p.aH * p.xH) * L * FN * cos(delta),
    )
