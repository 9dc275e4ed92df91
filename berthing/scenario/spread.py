"""How well a ship's main quantities are known, and the ship with errors in them."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from berthing.physics.actuators.rudder import Rudder
from berthing.physics.hulls.standard import CUBIC_TERMS
from berthing.record import NonNegative, R, Record
from berthing.units import Array

_Share = Annotated[NonNegative, Field(le=0.5)]
# Our assumption: this much is left however well trials were matched, since a ship's load and its hull change.
_LEAST = 0.05
# The keys that move together, so that a ship with errors is still a ship. A key may name its group too.
_RESISTANCE, _ASTERN = ("X0F", "X0A", "R0", "RL", "RW"), ("C3", "C6", "C7", "astern_thrust_kN")
QUANTITIES = {
    "resistance": _RESISTANCE,
    # A ship's speed is known better than the forces that balance at it.
    "thrust": ("k0", "k1", "k2", "controllable_pitch.thrust_kN", *_ASTERN, *_RESISTANCE),
    "astern": _ASTERN,
    "rudder": ("f_alpha",),
    "damping": ("Yv", "Yr", "Nr", *CUBIC_TERMS),
    "cross_flow": ("CD",),
    "added_mass": ("mx", "my", "I"),
    "thrusters": ("KT_starboard", "KT_port"),
    "wind": ("air_density_kgpm3",),
}


class Spread(Record):
    """One standard deviation of the logarithm of each quantity, so that 0.2 is about 20%."""

    resistance: _Share = 0.0
    thrust: _Share = 0.0
    astern: _Share = 0.0
    rudder: _Share = 0.0
    damping: _Share = 0.0
    cross_flow: _Share = 0.0
    added_mass: _Share = 0.0
    thrusters: _Share = 0.0
    wind: _Share = 0.0

    def applied(self, ship: R, z: Array) -> R:
        """The ship with each quantity so many of its deviations out."""
        return scaled(
            ship, {QUANTITIES[name]: math.exp(sd * x) for (name, sd), x in zip(self, z, strict=True)}
        )

    def narrowed(self, information: Array) -> "Spread":
        """After a fit with this JᵀJ, whose unknowns are those of `applied`."""
        left = np.sqrt(np.diag(np.linalg.inv(information + np.eye(len(information))))).tolist()
        pairs = zip(self, left, strict=True)
        return self.replace(**{name: round(max(sd * part, min(sd, _LEAST)), 3) for (name, sd), part in pairs})

    def __str__(self) -> str:
        return ", ".join(f"{name.replace('_', ' ')} {share:.0%}" for name, share in self if share)


def scaled(record: R, factors: Mapping[tuple[str, ...], float], group: str = "") -> R:
    """A ship, or a part of one, with each set of keys multiplied by its factor wherever they stand."""
    changes: dict[str, Any] = {}
    implied = {"f_alpha": record.lift_slope} if isinstance(record, Rudder) else {}
    for key, value in (dict(record) | implied).items():
        if isinstance(value, Record) and not isinstance(value, Spread):
            changes[key] = scaled(value, factors, key)
        elif key == "actuators":
            changes[key] = {name: scaled(part, factors) for name, part in value.items()}
        elif isinstance(value, float):
            for keys, factor in factors.items():
                if key in keys or f"{group}.{key}" in keys:
                    changes[key] = changes.get(key, value) * factor
    return record.replace(**changes) if changes else record
