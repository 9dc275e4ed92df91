"""The MMG standard method's hull (Yasukawa and Yoshimura 2015), checked only second-hand.

Its polynomials hold ahead, at the drift and yaw rates of captive tests, and are singular at rest. Beyond that
range they give way to the low-speed hull with the same linear terms. That blend is our own.
"""

import math
from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field

from berthing.physics.equations import TINY, Fields, Flow, Force, Lanes, clip, equation, scalar_twin
from berthing.physics.hulls.low_speed import low_speed_force, low_speed_twin
from berthing.physics.hulls.mmg import MMG_FIELDS, MmgHull, inertial_terms_twin, with_inertial_terms
from berthing.physics.parts import Dimensions, Inertia
from berthing.record import NonNegative, Number, Positive

CUBIC_TERMS = ("Yvvv", "Yvvr", "Yvrr", "Yrrr", "Nvvv", "Nvvr", "Nvrr", "Nrrr")
# The polynomials are gone at this multiple of their range. A wider blend lets Xvvvv push the ship ahead.
_BLEND_END = 1.5


@equation
def polynomial_force(p: Fields, v: Lanes, r: Lanes) -> Force:
    """X′, Y′ and N′ at v′ and r′."""
    v2, r2 = v * v, r * r
    return (
        p.X0F + (p.Xvv + p.Xvvvv * v2) * v2 + p.Xvr * v * r + p.Xrr * r2,
        (p.Yv + p.Yvvv * v2 + p.Yvrr * r2) * v + (p.Yr + p.Yvvr * v2 + p.Yrrr * r2) * r,
        (p.Nv + p.Nvvv * v2 + p.Nvrr * r2) * v + (p.Nr + p.Nvvr * v2 + p.Nrrr * r2) * r,
    )


@equation
def _smoothstep(x: Lanes) -> Lanes:
    t = clip(x, 0.0, 1.0)
    return t * t * (3 - 2 * t)


@scalar_twin
def _weight_twin(x: float, full: float, none: float) -> float:
    t = min(max((x - none) / (full - none), 0.0), 1.0)
    return 3 * t**2 - 2 * t**3


class StandardHull(MmgHull):
    """The polynomials hold in full up to a drift of `max_drift_deg` and an r′ of `max_yaw_rate`.

    We let the resistance be R0 + RL/Fn + RW·Fn⁶, since friction falls with speed and waves rise.
    """

    COEFFICIENTS = (
        *("R0", "RL", "RW", "Xvv", "Xvr", "Xrr", "Xvvvv", "Yv", "Yr", "Nv", "Nr"),
        *CUBIC_TERMS,
        *("X0A", "CD", "CrY", "CrN"),
    )
    FIELDS = " ".join((MMG_FIELDS, *COEFFICIENTS[1:], "X0F cos_end per_cos r_end per_r"))

    model: Literal["standard"] = "standard"
    R0: Positive
    RL: NonNegative | None = None
    RW: NonNegative | None = None
    Xvv: Number
    Xvr: Number
    Xrr: Number
    Xvvvv: Number
    Yv: Number
    Yr: Number
    Yvvv: Number
    Yvvr: Number
    Yvrr: Number
    Yrrr: Number
    Nv: Number
    Nr: Number
    Nvvv: Number
    Nvvr: Number
    Nvrr: Number
    Nrrr: Number
    X0A: Annotated[Number, Field(lt=0)]
    CD: NonNegative
    CrY: Positive
    CrN: Positive
    # Captive tests end near 20° and 0.8, but full ships that slow down in a 35° turn reach 25° and 1.8.
    max_drift_deg: Annotated[Number, Field(ge=5, le=60)] = 30.0
    max_yaw_rate: Annotated[Number, Field(ge=0.1, le=5)] = 2.0

    @property
    def X0F(self) -> float:
        return -self.R0

    def pack(self, ship: Dimensions, inertia: Inertia) -> dict[str, float]:
        drift, r_end = math.radians(self.max_drift_deg), _BLEND_END * self.max_yaw_rate
        cos_end, gL = math.cos(_BLEND_END * drift), ship.g * ship.L
        return super().pack(ship, inertia) | {
            "X0F": self.X0F,
            "RL": (self.RL or 0.0) * math.sqrt(gL),
            "RW": (self.RW or 0.0) / gL**3,
            "cos_end": cos_end,
            "per_cos": 1 / (math.cos(drift) - cos_end),
            "r_end": r_end,
            "per_r": 1 / (r_end - self.max_yaw_rate),
        }

    def drag_coefficient(self) -> float:
        return self.CD

    def in_shallow_water(self, factors: Mapping[str, float]) -> "StandardHull":
        """The cubic terms stand for the cross-flow drag, so we assume that they grow as CD does."""
        return super().in_shallow_water({**factors, **dict.fromkeys(CUBIC_TERMS, factors["CD"])})

    @staticmethod
    @equation
    def force(p: Fields, flow: Flow) -> Force:
        per_U = 1 / (flow.U + TINY)
        r = clip(flow.r * p.L * per_U, -p.r_end, p.r_end)
        w = _smoothstep((flow.u * per_U - p.cos_end) * p.per_cos) * _smoothstep((p.r_end - abs(r)) * p.per_r)
        XS, YS, NS = polynomial_force(p, flow.v * per_U, r)
        XL, YL, NL = low_speed_force(p, flow)
        S, C = w * flow.U * flow.U, 1 - w
        X = S * XS + C * XL
        if p.RL or p.RW:
            u2 = flow.u * flow.u
            X = X - (p.RL + p.RW * abs(flow.u) * u2 * u2 * u2) * flow.u
        return with_inertial_terms(p, flow, (X, S * YS + C * YL, S * NS + C * NL))

    @staticmethod
    @scalar_twin
    def twin(p: Fields, ship: Dimensions, inertia: Fields, flow: Flow) -> Force:
        q, U = ship.rho * ship.L * ship.d / 2, math.hypot(flow.u, flow.v)
        X, Y, N = low_speed_twin(p, -p.R0, ship.L, flow.u, flow.v, flow.r)
        if flow.u > 0:
            v, r, drift = flow.v / U, flow.r * ship.L / U, math.radians(p.max_drift_deg)
            w = _weight_twin(flow.u / U, math.cos(drift), math.cos(_BLEND_END * drift))
            w *= _weight_twin(abs(r), p.max_yaw_rate, _BLEND_END * p.max_yaw_rate)
            XS = -p.R0 + p.Xvv * v**2 + p.Xvr * v * r + p.Xrr * r**2 + p.Xvvvv * v**4
            YS = p.Yv * v + p.Yr * r + p.Yvvv * v**3 + p.Yvvr * v**2 * r + p.Yvrr * v * r**2 + p.Yrrr * r**3
            NS = p.Nv * v + p.Nr * r + p.Nvvv * v**3 + p.Nvvr * v**2 * r + p.Nvrr * v * r**2 + p.Nrrr * r**3
            X, Y, N = X + w * (U**2 * XS - X), Y + w * (U**2 * YS - Y), N + w * (U**2 * NS - N)
        Fn = abs(flow.u) / math.sqrt(ship.g * ship.L)
        if Fn > 0:
            X -= (p.RL / Fn + p.RW * Fn**6) * flow.u * abs(flow.u)
        XI, YI, NI = inertial_terms_twin(ship, inertia, flow)
        return q * X + XI, q * Y + YI, q * ship.L * N + NI
