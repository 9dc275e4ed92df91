"""A hull as M·dν + C(ν)·ν + D(ν)·ν = τ in SI, with ν = (u, v, r): the form of Fossen's school."""

from typing import Any, Literal

import numpy as np
from pydantic import model_validator

from berthing.physics.equations import Fields, Flow, Force, Lanes, equation, scalar_twin
from berthing.physics.parts import Dimensions, Hull
from berthing.record import Number, Positive, Record
from berthing.units import Array

_MASSES = ("m11", "m22", "m23", "m32", "m33")
_ENTRIES = ("d11", "d22", "d23", "d32", "d33")
# The power of the length ratio by which each term of an entry of D scales, over that entry's own.
_TERMS = {"linear": 0.0, "u": -0.5, "v": -0.5, "r": 0.5, "uu": -1.0, "vv": -1.0, "rr": 1.0}


class Damping(Record):
    """An entry of D(ν): linear + u·|u| + v·|v| + r·|r| + uu·u² + vv·v² + rr·r², each key a coefficient."""

    linear: Number = 0.0
    u: Number = 0.0
    v: Number = 0.0
    r: Number = 0.0
    uu: Number = 0.0
    vv: Number = 0.0
    rr: Number = 0.0


@equation
def _entry(terms: tuple[float, ...], flow: Flow) -> Lanes:
    u, v, r = abs(flow.u), abs(flow.v), abs(flow.r)
    return (
        terms[0]
        + (terms[1] + terms[4] * u) * u
        + (terms[2] + terms[5] * v) * v
        + (terms[3] + terms[6] * r) * r
    )


@scalar_twin
def _entry_twin(d: Fields, u: float, v: float, r: float) -> float:
    return d.linear + d.u * abs(u) + d.v * abs(v) + d.r * abs(r) + d.uu * u**2 + d.vv * v**2 + d.rr * r**2


class MatrixHull(Hull):
    """C(ν) follows from M: c13 = −c31 = −m22·v − m23·r and c23 = −c32 = m11·u."""

    NEEDS_INERTIA = False
    COEFFICIENTS = (*_MASSES, *(f"{entry}.{term}" for entry in _ENTRIES for term in _TERMS))
    FIELDS = " ".join((*_MASSES, *(f"{entry}[{len(_TERMS)}]" for entry in _ENTRIES)))

    model: Literal["matrices"] = "matrices"
    m11: Positive
    m22: Positive
    m23: Number = 0.0
    m32: Number = 0.0
    m33: Positive
    d11: Damping
    d22: Damping
    d23: Damping = Damping()
    d32: Damping = Damping()
    d33: Damping

    @model_validator(mode="after")
    def _physical(self) -> "MatrixHull":
        if self.m22 * self.m33 <= ((self.m23 + self.m32) / 2) ** 2:
            raise ValueError(
                "the mass matrix is not positive definite; m23 and m32 must be smaller than √(m22·m33)"
            )
        for key in ("d11", "d22", "d33"):
            if max(dict(getattr(self, key)).values()) <= 0:
                raise ValueError(
                    f"{key} has no positive term, so nothing would slow the ship; D stands on the left of"
                    " the equation, so change the sign of derivatives such as Xu"
                )
        return self

    def froude_scaled(self, ratio: float) -> "MatrixHull":
        def power(key: str) -> float:
            """A mass goes as the volume, and each index of yaw brings a lever arm."""
            return 3 + key[1:].count("3")

        masses = {key: getattr(self, key) * ratio ** power(key) for key in _MASSES}
        dampings = {
            key: {
                term: value * ratio ** (power(key) - 0.5 + _TERMS[term]) for term, value in getattr(self, key)
            }
            for key in _ENTRIES
        }
        return self.replace(**masses, **dampings)

    def pack(self, ship: Dimensions, inertia: Any) -> dict[str, Any]:
        return dict(self) | {key: [value for _, value in getattr(self, key)] for key in _ENTRIES}

    def mass_matrix(self, ship: Dimensions, inertia: Any) -> Array:
        return np.array([[self.m11, 0, 0], [0, self.m22, self.m23], [0, self.m32, self.m33]])

    @staticmethod
    @equation
    def force(p: Fields, flow: Flow) -> Force:
        u, v, r = flow.u, flow.v, flow.r
        surge, sway = p.m11 * u, p.m22 * v + p.m23 * r
        return (
            sway * r - _entry(p.d11, flow) * u,
            -surge * r - _entry(p.d22, flow) * v - _entry(p.d23, flow) * r,
            surge * v - sway * u - _entry(p.d32, flow) * v - _entry(p.d33, flow) * r,
        )

    @staticmethod
    @scalar_twin
    def twin(p: Fields, ship: Dimensions, inertia: Fields, flow: Flow) -> Force:
        u, v, r = flow.u, flow.v, flow.r
        c13, c23 = -p.m22 * v - p.m23 * r, p.m11 * u
        c31, c32 = -c13, -c23
        return (
            -(c13 * r + _entry_twin(p.d11, u, v, r) * u),
            -(c23 * r + _entry_twin(p.d22, u, v, r) * v + _entry_twin(p.d23, u, v, r) * r),
            -(c31 * u + c32 * v + _entry_twin(p.d32, u, v, r) * v + _entry_twin(p.d33, u, v, r) * r),
        )
