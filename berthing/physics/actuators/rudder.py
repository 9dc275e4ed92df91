"""A rudder in a screw's slipstream. Velocities are the screw's own, in m/s."""

import math
from math import atan2, copysign, cos, pi, sin
from typing import Annotated, ClassVar

from pydantic import Field, model_validator

from berthing.physics.equations import Fields, Flow, Force, Lanes, equation, scalar_twin, select, sqrt, switch
from berthing.physics.parts import Dimensions, require_one_of
from berthing.physics.series import signed_drift
from berthing.record import Number, Positive, Record


class Rudder(Record):
    """In the paper's terms, or in the MMG standard method's: HR_m, f_alpha, kappa and γR by βR's sign."""

    FIELDS: ClassVar[str] = (
        "eta lift xR tR aH xH lR kx kxR epsilon CPR gammaP gammaN gammaR_plus gammaR_minus"
    )
    COEFFICIENTS: ClassVar[tuple[str, ...]] = (
        *("tR", "aH", "xH", "lR", "kx", "kappa", "kxR", "epsilon", "CPR", "f_alpha"),
        *("gammaP", "gammaN", "gammaR_plus", "gammaR_minus"),
    )

    area_m2: Positive
    aspect_ratio: Positive | None = None
    HR_m: Positive | None = None
    f_alpha: Positive | None = None
    max_deg: Annotated[Positive, Field(le=70)]
    rate_degps: Positive | None = None
    xR: Number
    tR: Number
    aH: Number
    xH: Number
    lR: Number
    kx: Number | None = None
    kappa: Number | None = None
    kxR: Number
    epsilon: Positive
    CPR: Number
    gammaP: Number | None = None
    gammaN: Number | None = None
    gammaR_plus: Positive | None = None
    gammaR_minus: Positive | None = None

    @model_validator(mode="after")
    def _one_form(self) -> "Rudder":
        require_one_of(self, ("aspect_ratio",), ("HR_m",))
        require_one_of(self, ("kx",), ("kappa",))
        require_one_of(self, ("gammaP", "gammaN"), ("gammaR_plus", "gammaR_minus"))
        return self

    @property
    def height(self) -> float:
        return self.HR_m or math.sqrt(self.area_m2 * (self.aspect_ratio or 0.0))

    @property
    def lift_slope(self) -> float:
        """fα, by Fujii's formula unless it is given."""
        aspect = self.aspect_ratio or self.height**2 / self.area_m2
        return self.f_alpha or 6.13 * aspect / (2.25 + aspect)

    def eta(self, propeller_diameter: float) -> float:
        """η, the share of the rudder's height that the slipstream covers."""
        return propeller_diameter / self.height

    def pack(self, ship: Dimensions, propeller_diameter: float) -> dict[str, float]:
        return self.model_dump(exclude_none=True) | {
            "eta": self.eta(propeller_diameter),
            "kx": self.kx or self.epsilon * (self.kappa or 0.0),
            "lift": ship.rho * self.area_m2 / 2 * self.lift_slope,
        }


@equation
def rudder_inflow(p: Fields, flow: Flow, uP: Lanes, n: Lanes, T: Lanes) -> Lanes:
    """uR·|uR|: in the slipstream, going astern, or behind a braking propeller (Kitagawa et al. 2015)."""
    u, pushing = flow.u, select(n >= 0, T, 0.0) > 0
    jet = sqrt(select(pushing, uP * uP, 0.0) + 8 / pi * abs(T))
    wake = p.epsilon * uP
    # Blades that drag slow the flow, whichever way they turn.
    overrun = -p.kxR if p.KT_stopped else p.kxR
    u1 = wake + select(pushing, p.kx * (jet - uP), select(n >= 0, overrun, -p.kxR) * jet)
    around = (1 - p.eta) * wake * wake
    braking = p.eta * u1 * abs(u1) + around + p.CPR * u * u
    astern = switch(-u, flow.sharpness)
    return select(pushing, p.eta * u1 * u1 + around, (1 - astern) * braking - astern * u * u)


@equation
def rudder_force(p: Fields, flow: Flow, S: Lanes, cos_delta: Lanes, sin_delta: Lanes) -> Force:
    """For S = uR·|uR|, using UR²·sin(δ − atan2(vR, uR)) = UR·(uR·sinδ − vR·cosδ) in the normal force FN."""
    v, rL = flow.v, flow.r * p.L
    uR = select(S < 0, -1.0, 1.0) * sqrt(abs(S))
    if p.gammaR_plus:
        U_betaR = flow.U * signed_drift(flow) - p.lR * rL
        vR = select(U_betaR > 0, p.gammaR_plus, p.gammaR_minus) * U_betaR
    else:
        gamma = p.gammaP + (p.gammaN - p.gammaP) * switch(-v - p.xR * rL, flow.sharpness)
        vR = -gamma * (v + p.lR * rL)
    FN = p.lift * sqrt(abs(S) + vR * vR) * (uR * sin_delta - vR * cos_delta)
    return (
        -(1 - p.tR) * FN * sin_delta,
        -(1 + p.aH) * FN * cos_delta,
        -(p.xR + p.aH * p.xH) * p.L * FN * cos_delta,
    )


@scalar_twin
def rudder_inflow_twin(p: Fields, D: float, u: float, uP: float, n: float, T: float, drags: bool) -> float:
    eta = D / (p.HR_m if p.HR_m else math.sqrt(p.area_m2 * p.aspect_ratio))
    if n >= 0 and T > 0:
        kappa = p.kappa if p.kappa else p.kx / p.epsilon
        jet = uP + kappa * (math.sqrt(uP**2 + 8 * T / pi) - uP)
        return p.epsilon * math.sqrt(eta * jet**2 + (1 - eta) * uP**2)
    if u < 0:
        return u
    u1 = p.epsilon * uP + (1 if n >= 0 and not drags else -1) * p.kxR * math.sqrt(8 * abs(T) / pi)
    S = eta * u1 * abs(u1) + (1 - eta) * (p.epsilon * uP) ** 2 + p.CPR * u**2
    return copysign(math.sqrt(abs(S)), S)


@scalar_twin
def rudder_twin(p: Fields, ship: Dimensions, uR: float, u: float, v: float, r: float, delta: float) -> Force:
    L, aspect = ship.L, p.HR_m**2 / p.area_m2 if p.HR_m else p.aspect_ratio
    slope = p.f_alpha if p.f_alpha else 6.13 * aspect / (2.25 + aspect)
    if p.gammaR_plus:
        U_betaR = math.hypot(u, v) * atan2(-v, abs(u)) - p.lR * L * r
        vR = (p.gammaR_plus if U_betaR > 0 else p.gammaR_minus) * U_betaR
    else:
        vR = -(p.gammaP if v + p.xR * L * r >= 0 else p.gammaN) * (v + p.lR * L * r)
    FN = ship.rho / 2 * p.area_m2 * slope * (uR**2 + vR**2) * sin(delta - atan2(vR, uR))
    return (
        -(1 - p.tR) * FN * sin(delta),
        -(1 + p.aH) * FN * cos(delta),
        -(p.xR + p.aH * p.xH) * L * FN * cos(delta),
    )
