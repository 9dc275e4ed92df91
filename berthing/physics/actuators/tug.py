"""A vector tug: a force on the hull, whose boat and line take up no room.

Its fade with speed, F·max(0, 1 − (U/fade)²), is our assumption.
"""

import math
from typing import Literal

from berthing.physics.actuators.vectored import VECTORED_FIELDS, Vectored, directed
from berthing.physics.equations import (
    Fields,
    Flow,
    Force,
    Lanes,
    PoweredForce,
    equation,
    scalar_twin,
    select,
    sqrt,
)
from berthing.physics.parts import Dimensions
from berthing.record import Positive
from berthing.units import KNOT


class Tug(Vectored):
    ABOARD = False
    FIELDS = f"{VECTORED_FIELDS} per_fade2"

    kind: Literal["tug"] = "tug"
    bollard_pull_kN: Positive
    fade_kn: Positive

    @property
    def most_kN(self) -> float:
        return self.bollard_pull_kN

    def pack(self, ship: Dimensions) -> dict[str, float]:
        return super().pack(ship) | {"per_fade2": (self.fade_kn * KNOT) ** -2}

    @staticmethod
    @equation
    def force(p: Fields, flow: Flow, drive: Lanes, cos: Lanes, sin: Lanes) -> PoweredForce:
        share = 1 - flow.U * flow.U * p.per_fade2
        return directed(p, drive * select(share > 0, share, 0.0), cos, sin, drive, sqrt(abs(drive) * p.most))

    @staticmethod
    @scalar_twin
    def twin(p: Fields, ship: Dimensions, flow: Flow, drive: float, angle: float) -> Force:
        F = drive * max(0.0, 1 - (math.hypot(flow.u, flow.v) / (p.fade_kn * KNOT)) ** 2)
        X, Y = F * math.cos(angle), F * math.sin(angle)
        return X, Y, p.x_m * Y - p.y_m * X
