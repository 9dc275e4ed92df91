"""The paper's hull: Yoshimura, Nakao and Ishibashi (2009), valid at any drift angle and at rest."""

from math import atan2, copysign, hypot, pi
from typing import Annotated, Literal

from pydantic import Field

from berthing.physics.equations import TINY, Fields, Flow, Force, equation, scalar_twin, select
from berthing.physics.hulls.mmg import MMG_FIELDS, MmgHull, inertial_terms_twin, with_inertial_terms
from berthing.physics.parts import Dimensions
from berthing.physics.series import drift_angle
from berthing.record import NonNegative, Number, Positive


@equation
def low_speed_force(p: Fields, flow: Flow) -> Force:
    """X and Y over q and N over qL, in m²/s², with the cross-flow integrals in closed form."""
    u, v, U, rL = flow.u, flow.v, flow.U, flow.r * p.L
    hY, hN = p.CrY * abs(rL) / 2, p.CrN * rL / 2
    v2, per_r = v * v, 1 / (abs(rL) + TINY)
    slide = select(v < 0, -1.0, 1.0) * (v2 + hY * hY / 3)
    sway = select(abs(v) >= hY, slide, hY * v + v * v2 * per_r * (2 / (3 * p.CrY)))
    spin = hN * hN / 8 + v2 / 4 - v2 * v2 * per_r * per_r * (1 / (6 * p.CrN * p.CrN))
    yaw = select(abs(v) >= abs(hN), abs(v) * hN / 3, select(hN < 0, -spin, spin))
    X = (p.X0F + (p.X0A - p.X0F) / pi * drift_angle(u, v, U)) * u * U + p.Xvr * v * rL
    Y = p.Yv * v * abs(u) + p.Yr * rL * u - p.CD * sway
    N = p.Nv * v * u + p.Nr * rL * abs(u) - p.CD * yaw
    return X, Y, N


@scalar_twin
def low_speed_twin(p: Fields, X0F: float, L: float, u: float, v: float, r: float) -> Force:
    h, k = p.CrY * r * L / 2, p.CrN * r * L / 2
    sway = copysign(v * v + h * h / 3, v) if abs(v) >= abs(h) else abs(h) * v + v**3 / (3 * abs(h))
    if abs(v) >= abs(k):
        yaw = abs(v) * k / 3
    else:
        yaw = copysign(1.0, k) * (k * k / 8 + v * v / 4 - v**4 / (24 * k * k))
    X = (X0F + (p.X0A - X0F) * abs(atan2(v, u)) / pi) * u * hypot(u, v) + p.Xvr * v * r * L
    Y = p.Yv * v * abs(u) + p.Yr * r * L * u - p.CD * sway
    return X, Y, p.Nv * v * u + p.Nr * r * L * abs(u) - p.CD * yaw


class LowSpeedHull(MmgHull):
    COEFFICIENTS = ("X0F", "X0A", "Xvr", "Yv", "Yr", "Nv", "Nr", "CD", "CrY", "CrN")
    FIELDS = " ".join((MMG_FIELDS, *COEFFICIENTS))

    model: Literal["low_speed"] = "low_speed"
    X0F: Annotated[Number, Field(lt=0)]
    X0A: Annotated[Number, Field(lt=0)]
    Xvr: Number
    Yv: Number
    Yr: Number
    Nv: Number
    Nr: Number
    CD: NonNegative
    CrY: Positive
    CrN: Positive

    def drag_coefficient(self) -> float:
        return self.CD

    @staticmethod
    @equation
    def force(p: Fields, flow: Flow) -> Force:
        return with_inertial_terms(p, flow, low_speed_force(p, flow))

    @staticmethod
    @scalar_twin
    def twin(p: Fields, ship: Dimensions, inertia: Fields, flow: Flow) -> Force:
        q = ship.rho * ship.L * ship.d / 2
        X, Y, N = low_speed_twin(p, p.X0F, ship.L, flow.u, flow.v, flow.r)
        XI, YI, NI = inertial_terms_twin(ship, inertia, flow)
        return q * X + XI, q * Y + YI, q * ship.L * N + NI
