"""A tunnel thruster, by Kobayashi's model: force and moment fall with speed, and stop at a cut-off."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, model_validator

from berthing.physics.actuators.vectored import power_at_full
from berthing.physics.controls import Control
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
    switch,
)
from berthing.physics.parts import Actuator, Dimensions, disc_power
from berthing.record import NonNegative, Number, Positive

_BY_REVOLUTIONS = ("diameter_m", "max_rps", "KT_starboard", "KT_port", "cutoff_mps")
# A speed that no ship reaches, for a thruster with no cut-off.
_NEVER_MPS = 1e9


class Tunnel(Actuator):
    """Ordered in revolutions, or in kN if it is given by its bollard `thrust_kN`."""

    FIELDS = "in_newtons F_starboard F_port x y aY aN cutoff power"
    COEFFICIENTS = ("KT_starboard", "KT_port", "aY", "aN")

    kind: Literal["tunnel"] = "tunnel"
    diameter_m: Positive | None = None
    max_rps: NonNegative | None = None
    rate_rps2: Positive | None = None
    KT_starboard: Positive | None = None
    KT_port: Annotated[Number, Field(lt=0)] | None = None
    thrust_kN: Positive | None = None
    rate_kNps: Positive | None = None
    cutoff_mps: Positive | None = None
    aY: Number = 0.0
    aN: Number = 0.0

    @model_validator(mode="after")
    def _one_form(self) -> "Tunnel":
        if self.thrust_kN:
            for key in ("max_rps", "rate_rps2", "KT_starboard", "KT_port"):
                if getattr(self, key) is not None:
                    raise ValueError(f"it has both thrust_kN and {key}; set one of them to null")
        elif missing := [key for key in _BY_REVOLUTIONS if getattr(self, key) is None]:
            raise ValueError(f"{missing[0]} is missing; add it, or give the thruster by its thrust_kN alone")
        elif self.rate_kNps:
            raise ValueError("rate_kNps goes with thrust_kN; limit its revolutions with rate_rps2")
        return self

    def controls(self, name: str) -> tuple[Control, ...]:
        if self.thrust_kN:
            return (Control(f"{name}_kN", "force", -self.thrust_kN, self.thrust_kN, self.rate_kNps),)
        most = self.max_rps or 0.0
        return (Control(f"{name}_rps", "revolutions", -most, most, self.rate_rps2),)

    def cut_off(self, flow: Flow) -> np.ndarray:
        return np.abs(flow.u - flow.r * self.y_m) > (self.cutoff_mps or _NEVER_MPS)

    def pack(self, ship: Dimensions) -> dict[str, float]:
        D, per_froude = self.diameter_m or 0.0, 1 / math.sqrt(ship.g * ship.L)
        starboard, port = (
            (1.0, -1.0)
            if self.thrust_kN
            else (ship.rho * D**4 * (KT or 0.0) for KT in (self.KT_starboard, self.KT_port))
        )
        if self.thrust_kN and not D:
            power = power_at_full(1e3 * self.thrust_kN, ship) / (1e3 * self.thrust_kN) ** 1.5
        else:
            power = disc_power((starboard - port) / 2, math.pi * D**2 / 4, ship.rho)
        return {
            "in_newtons": bool(self.thrust_kN),
            "F_starboard": starboard,
            "F_port": port,
            "x": self.x_m,
            "y": self.y_m,
            "aY": self.aY * per_froude,
            "aN": self.aN * per_froude,
            "cutoff": self.cutoff_mps or _NEVER_MPS,
            "power": power,
        }

    @staticmethod
    @equation
    def force(p: Fields, flow: Flow, drive: Lanes, cos: Lanes, sin: Lanes) -> PoweredForce:
        speed, n = abs(flow.u - flow.r * p.y), abs(drive)
        if p.in_newtons:
            n = sqrt(n)
        running = (1 - switch(speed - p.cutoff, flow.sharpness)) * n * n
        F = running * select(drive >= 0, p.F_starboard, p.F_port)
        return 0.0, (1 + p.aY * speed) * F, (1 + p.aN * speed) * F * p.x, running * p.power * n

    @staticmethod
    @scalar_twin
    def twin(p: Fields, ship: Dimensions, flow: Flow, drive: float, angle: float) -> Force:
        speed = abs(flow.u - flow.r * p.y_m)
        if p.cutoff_mps and speed > p.cutoff_mps:
            return 0.0, 0.0, 0.0
        Fr, KT = speed / math.sqrt(ship.g * ship.L), p.KT_starboard if drive >= 0 else p.KT_port
        F = drive if p.thrust_kN else ship.rho * p.diameter_m**4 * drive**2 * KT
        return 0.0, (1 + p.aY * Fr) * F, (1 + p.aN * Fr) * F * p.x_m
