"""An azimuth thruster or pod, whose thrust coefficient falls linearly with the advance ratio."""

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


class Azimuth(Vectored):
    """At full order the thrust is nil at an inflow of `zero_thrust_mps`. Without that there is no loss."""

    FIELDS = f"{VECTORED_FIELDS} loss"
    COEFFICIENTS = ("zero_thrust_mps",)

    kind: Literal["azimuth"] = "azimuth"
    thrust_kN: Positive
    zero_thrust_mps: Positive | None = None

    @property
    def most_kN(self) -> float:
        return self.thrust_kN

    def pack(self, ship: Dimensions) -> dict[str, float]:
        return super().pack(ship) | {"loss": 1 / (self.zero_thrust_mps or math.inf)}

    @staticmethod
    @equation
    def force(p: Fields, flow: Flow, drive: Lanes, cos: Lanes, sin: Lanes) -> PoweredForce:
        Va = (flow.u - flow.r * p.y) * cos + (flow.v + flow.r * p.x) * sin
        mean = sqrt(abs(drive) * p.most)
        return directed(p, drive - mean * select(Va > 0, Va, 0.0) * p.loss, cos, sin, drive, mean)

    @staticmethod
    @scalar_twin
    def twin(p: Fields, ship: Dimensions, flow: Flow, drive: float, angle: float) -> Force:
        F = drive
        if p.zero_thrust_mps:
            Va = (flow.u - flow.r * p.y_m) * math.cos(angle) + (flow.v + flow.r * p.x_m) * math.sin(angle)
            F -= math.sqrt(drive * 1e3 * p.thrust_kN) * max(Va, 0.0) / p.zero_thrust_mps
        X, Y = F * math.cos(angle), F * math.sin(angle)
        return X, Y, p.x_m * Y - p.y_m * X
