"""A screw's controllable-pitch propeller. The whole model is our assumption.

The pitch order is a share of the bollard thrust, which falls with the inflow as an azimuth thruster's does.
"""

import math
from typing import Annotated, ClassVar

from pydantic import Field

from berthing.physics.equations import Fields, Flow, Lanes, equation, scalar_twin, select, sqrt
from berthing.physics.parts import Dimensions, disc_power
from berthing.record import NonNegative, Number, Positive, Record


class ControllablePitch(Record):
    """`side_force` is the share of its thrust astern with which a right-handed one pushes to starboard."""

    # It also sets the fixed-pitch propeller's D, rho_D2, wP0, power_ahead and power_astern.
    FIELDS: ClassVar[str] = "pitch_ahead pitch_astern loss side_force"
    COEFFICIENTS: ClassVar[tuple[str, ...]] = ("zero_thrust_mps", "wP0", "side_force")

    diameter_m: Positive
    thrust_kN: Positive
    astern_thrust_kN: Positive
    zero_thrust_mps: Positive | None = None
    rate_pctps: Positive | None = None
    wP0: Annotated[NonNegative, Field(lt=1)] = 0.0
    # As much as the paper's propeller gives at the bollard, though to port, since its shaft reverses.
    side_force: Annotated[Number, Field(ge=0, le=1)] = 0.14

    def pack(self, ship: Dimensions) -> dict[str, float]:
        D, ahead, astern = self.diameter_m, 1e3 * self.thrust_kN, 1e3 * self.astern_thrust_kN
        return {
            "pitch_ahead": ahead,
            "pitch_astern": astern,
            "loss": 1 / (self.zero_thrust_mps or math.inf),
            "side_force": self.side_force,
            "D": D,
            "rho_D2": ship.rho * D**2,
            "wP0": self.wP0,
            "power_ahead": disc_power(ahead, math.pi * D**2 / 4, ship.rho),
            "power_astern": disc_power(astern, math.pi * D**2 / 4, ship.rho),
        }


@equation
def pitch_force(p: Fields, flow: Flow, pitch: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]:
    """X, Y and N at the stern, the rudder's uP and T, and the power over that at full pitch."""
    u, share = flow.u, abs(pitch)
    Va, root = select(pitch >= 0, u, -u), sqrt(share)
    X = select(pitch >= 0, p.pitch_ahead, -p.pitch_astern) * (share - root * select(Va > 0, Va, 0.0) * p.loss)
    Y = select(pitch >= 0, 0.0, p.side_force * p.pitch_astern) * share
    return X, Y, -p.L / 2 * Y, select(u > 0, (1 - p.wP0) * u, u), X * (1 / p.rho_D2), share * root


@scalar_twin
def pitch_twin(
    p: Fields, ship: Dimensions, u: float, pitch: float
) -> tuple[float, float, float, float, float]:
    """X, Y and N, then uP and T."""
    sense, most = (1.0, 1e3 * p.thrust_kN) if pitch >= 0 else (-1.0, 1e3 * p.astern_thrust_kN)
    F = abs(pitch) * most
    loss = math.sqrt(F * most) * max(sense * u, 0.0) / p.zero_thrust_mps if p.zero_thrust_mps else 0.0
    X, Y = sense * (F - loss), p.side_force * F if pitch < 0 else 0.0
    return X, Y, -ship.L / 2 * Y, (1 - p.wP0) * u if u > 0 else u, X / (ship.rho * p.diameter_m**2)
