"""All the actuators of a ship and its tugs, and the controls that they take between them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from berthing.physics.controls import Control
from berthing.physics.parts import Actuator
from berthing.units import Array

# A search's time grows faster than their number; docs/benchmark.md gives it up to here.
MOST_ACTUATORS = 12
# Our assumption: a harbour tug draws up to 5 m, and keeps a metre under its keel.
_BOAT_DRAFT_M, _BOAT_REACH_M = 6.0, 50.0
_STATE_COLUMNS = ("heading_deg",)


class Mounted(NamedTuple):
    """An actuator, with the places of its drive and its angle among the controls."""

    name: str
    actuator: Actuator
    drive: int | None
    angle: int | None

    @property
    def escorts(self) -> bool:
        """Whether it is a stern boat on a line, which can work at any speed."""
        return getattr(self.actuator, "on_line", False) and self.actuator.x_m < 0


class Actuation:
    """The order of `controls` is the order of the columns of every array of commands.

    A bare control in place of an actuator moves nothing. Raises ValueError for parts that do not go together.
    """

    def __init__(self, actuators: Mapping[str, Actuator | Control]) -> None:
        declared = {
            name: (part,) if isinstance(part, Control) else part.controls(name)
            for name, part in actuators.items()
        }
        self.controls = _distinct(declared)
        self.keys = tuple(control.key for control in self.controls)
        self.to_si = np.array([control.to_si for control in self.controls])
        self.mounted = tuple(
            Mounted(name, part, self._place(declared[name], False), self._place(declared[name], True))
            for name, part in actuators.items()
            if isinstance(part, Actuator)
        )
        if len(self.mounted) > MOST_ACTUATORS:
            raise ValueError(
                f"there are {len(self.mounted)} actuators and tugs, and the limit is {MOST_ACTUATORS};"
                " merge those that work side by side into one"
            )

    def _place(self, controls: Sequence[Control], angle: bool) -> int | None:
        return next((self.keys.index(control.key) for control in controls if control.is_angle == angle), None)

    @property
    def boats(self) -> tuple[Mounted, ...]:
        """Those that take up room."""
        return tuple(part for part in self.mounted if part.actuator.reach)

    @property
    def engines(self) -> list[int]:
        """The controls that are the revolutions of fixed-pitch screws."""
        return [i for i, control in enumerate(self.controls) if control.is_engine]

    @property
    def slewing_all_round(self) -> tuple[int, ...]:
        """The directions that may point any way, but turn at a rate."""
        return tuple(i for i, control in enumerate(self.controls) if control.all_round and control.rate)

    @property
    def rate_limited(self) -> bool:
        return any(control.rate for control in self.controls)

    @property
    def idle(self) -> Array:
        """The commands nearest zero, in SI."""
        return self.to_si * [control.idle for control in self.controls]

    def limits(self, reserve: float = 0.0) -> Array:
        """The least and the greatest commands in SI, with a share of each force held back."""
        held = [control.with_reserve(reserve) for control in self.controls]
        return self.to_si * np.array([[control.low for control in held], [control.high for control in held]])

    def commands(self, orders: Mapping[str, Sequence[float]]) -> Array:
        """Rows of commands in SI from lists of orders by key. A direction may be written in any turn."""
        columns = []
        for control in self.controls:
            column = np.array(orders[control.key], float)
            if control.law == "direction":
                column -= 360 * np.round((column - (control.low + control.high) / 2) / 360)
            columns.append(column)
        return np.column_stack(columns) * self.to_si


def boat_draft(boats: Sequence[Mounted]) -> float:
    """The water in m that these boats need: that of a harbour tug, and less for one that reaches less far."""
    return _BOAT_DRAFT_M * min(max(boat.actuator.reach for boat in boats) / _BOAT_REACH_M, 1.0)


def _distinct(declared: Mapping[str, Sequence[Control]]) -> tuple[Control, ...]:
    own: dict[str, Control] = {}
    for name, controls in declared.items():
        for control in (control for control in controls if not control.follows):
            if control.key in own or control.key in _STATE_COLUMNS or control.key.startswith("commanded_"):
                raise ValueError(f"the name of {name}'s control, {control.key}, is taken; rename {name}")
            own[control.key] = control
    for name, controls in declared.items():
        for control in (control for control in controls if control.follows):
            if control.key not in own:
                raise ValueError(
                    f"{name} is coupled to {control.key}, which no other actuator has; check the name"
                )
            if own[control.key] != replace(control, follows=False):
                raise ValueError(
                    f"{name} is coupled to {control.key} but has other limits or rates; make them equal"
                )
    return tuple(own.values())
