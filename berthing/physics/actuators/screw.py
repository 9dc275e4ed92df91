"""A propeller of either hand and of fixed or controllable pitch, with or without a rudder in its slipstream.

Its coefficients describe a right-handed screw on the centreline at the stern, x = −L/2. A screw elsewhere is
that one moved as a whole, and a left-handed one is its mirror image.
"""

from typing import Literal

from pydantic import model_validator

from berthing.physics.actuators.pitch import ControllablePitch, pitch_force, pitch_twin
from berthing.physics.actuators.propeller import (
    Propeller,
    blade_drag,
    propeller_force,
    propeller_inflow,
    propeller_twin,
    revolutions,
    revolutions_twin,
    thrust,
)
from berthing.physics.actuators.rudder import (
    Rudder,
    rudder_force,
    rudder_inflow,
    rudder_inflow_twin,
    rudder_twin,
)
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
)
from berthing.physics.parts import Actuator, Dimensions

# The name of the screw that a ship's own `propeller` and `rudder` make up.
SINGLE_SCREW = "propeller"


class Screw(Actuator):
    """With `coupled_to`, its rudder takes the orders of that other screw's."""

    FIELDS = f"L q shift y hand moved {Propeller.FIELDS} {ControllablePitch.FIELDS} {Rudder.FIELDS}"
    COEFFICIENTS = (
        *(f"propeller.{key}" for key in Propeller.COEFFICIENTS),
        *(f"controllable_pitch.{key}" for key in ControllablePitch.COEFFICIENTS),
        *(f"rudder.{key}" for key in Rudder.COEFFICIENTS),
    )

    kind: Literal["screw"] = "screw"
    left_handed: bool = False
    propeller: Propeller | None = None
    controllable_pitch: ControllablePitch | None = None
    rudder: Rudder | None = None
    coupled_to: str | None = None

    @model_validator(mode="after")
    def _complete(self) -> "Screw":
        if self.propeller and self.controllable_pitch:
            raise ValueError("it has both a propeller and a controllable_pitch one; set one to null")
        if not (self.propeller or self.controllable_pitch or self.rudder):
            raise ValueError("it has neither a propeller nor a rudder; add one")
        if self.coupled_to and not self.rudder:
            raise ValueError(
                "coupled_to joins two rudders, and this screw has none; add one, or remove the key"
            )
        return self

    def controls(self, name: str) -> tuple[Control, ...]:
        controls = []
        if rudder := self.rudder:
            owner, most = self.coupled_to or name, rudder.max_deg
            key = "rudder_deg" if owner == SINGLE_SCREW else f"{owner}_rudder_deg"
            controls.append(
                Control(key, "deflection", -most, most, rudder.rate_degps, follows=bool(self.coupled_to))
            )
        if propeller := self.propeller:
            limits = -propeller.max_astern_rps, propeller.max_ahead_rps
            controls.append(
                Control(
                    f"{name}_rps",
                    "revolutions",
                    *limits,
                    propeller.rate_rps2,
                    jumps_at_zero=True,
                    is_engine=True,
                )
            )
        if pitch := self.controllable_pitch:
            controls.append(
                Control(f"{name}_pitch_pct", "force", -100.0, 100.0, pitch.rate_pctps, jumps_at_zero=True)
            )
        return tuple(controls)

    def cautions(self, ship: Dimensions) -> list[str]:
        propeller = self.propeller or self.controllable_pitch
        if not (propeller and self.rudder) or (eta := self.rudder.eta(propeller.diameter_m)) <= 1:
            return []
        return [
            f"the propeller's diameter is η = {eta:.2f} times the rudder's height, and the slipstream formula"
            " holds only up to 1, so the rudder is too strong; check its area_m2 and its aspect_ratio or HR_m"
        ]

    def pack(self, ship: Dimensions) -> dict[str, float]:
        # With all of its figures at zero, a propeller or a rudder gives no force.
        values = dict.fromkeys(self.FIELDS.split(), 0.0)
        propeller = self.propeller or self.controllable_pitch
        values |= propeller.pack(ship) if propeller else {}
        values |= self.rudder.pack(ship, values["D"]) if self.rudder else {}
        shift = self.x_m + ship.L / 2
        return values | {
            "L": ship.L,
            "q": ship.q,
            "shift": shift,
            "y": self.y_m,
            "hand": -1.0 if self.left_handed else 1.0,
            "moved": bool(shift or self.y_m or self.left_handed),
        }

    @staticmethod
    @equation
    def force(p: Fields, flow: Flow, drive: Lanes, cos: Lanes, sin: Lanes) -> PoweredForce:
        if p.moved:
            u, v = flow.u - flow.r * p.y, p.hand * (flow.v + flow.r * p.shift)
            flow = Flow(u, v, p.hand * flow.r, sqrt(u * u + v * v), flow.u_air, flow.v_air, flow.sharpness)
        if p.pitch_ahead:
            XP, YP, NP, uP, T, load = pitch_force(p, flow, drive)
        else:
            if p.reversing_mps:
                drive = revolutions(p, flow.u, drive)
            nD, uP = drive * p.D, propeller_inflow(p, flow)
            T, load = thrust(p, flow.u, uP, nD), abs(drive) * drive * drive
            XP, YP, NP = propeller_force(p, flow, nD, T)
            if p.KT_stopped:
                XP = XP + blade_drag(p, uP, nD)
        XR, YR, NR = rudder_force(p, flow, rudder_inflow(p, flow, uP, drive, T), cos, p.hand * sin)
        X, Y = XP + XR, p.hand * (YP + YR)
        power = select(drive >= 0, p.power_ahead, p.power_astern) * load
        return X, Y, p.hand * (NP + NR) + p.shift * Y - p.y * X, power

    @staticmethod
    @scalar_twin
    def twin(p: Fields, ship: Dimensions, flow: Flow, drive: float, angle: float) -> Force:
        shift, mirror = p.x_m + ship.L / 2, -1.0 if p.left_handed else 1.0
        u, v, r = flow.u - flow.r * p.y_m, mirror * (flow.v + flow.r * shift), mirror * flow.r
        if p.controllable_pitch.diameter_m:
            D = p.controllable_pitch.diameter_m
            X, Y, N, uP, T = pitch_twin(p.controllable_pitch, ship, u, drive)
        else:
            D, drive = p.propeller.diameter_m, revolutions_twin(p.propeller, u, drive)
            X, Y, N, uP, T = propeller_twin(p.propeller, ship, u, v, r, drive)
        if p.rudder.area_m2:
            uR = rudder_inflow_twin(p.rudder, D, u, uP, drive, T, p.propeller.KT_stopped > 0)
            XR, YR, NR = rudder_twin(p.rudder, ship, uR, u, v, r, mirror * angle)
            X, Y, N = X + XR, Y + YR, N + NR
        return X, mirror * Y, mirror * (N + shift * Y) - p.y_m * X
