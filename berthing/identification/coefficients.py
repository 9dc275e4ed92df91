"""The coefficients that a fit may change, each as an unknown z with a standard normal prior."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any, Literal

from berthing.errors import InputError
from berthing.record import Record, suggest
from berthing.scenario.calibration import WIND_DIRECTION, Calibration
from berthing.scenario.ship import Ship
from berthing.units import Array

# Tank tests and regressions often miss a ship's coefficient by half, and seldom by a factor of three.
_LOG_SPREAD = 0.5
# Shares of a whole, which stay between 0 and 1.
_FRACTIONS = ("tP", "wP0", "tR")
# These may have either sign. Each spread is about the range of the figure among ships, or sensors.
_SPREADS = {
    **dict.fromkeys(("windage.X0", "windage.X3", "windage.X5", "windage.Y3", "windage.Y5"), 0.15),
    **dict.fromkeys(("windage.N1", "windage.N3"), 0.04),
}
_DRIFT_SPREAD, _VANE_SPREAD_DEG, _ANGLE_SPREAD_DEG = 0.005, 8.0, 1.5


@dataclass(frozen=True)
class Coefficient:
    """`key` is its dotted key in the ship file. A `factor` keeps its sign, and a `fraction` stays below 1."""

    key: str
    start: float
    kind: Literal["factor", "fraction", "term"] = "factor"
    spread: float = _LOG_SPREAD

    def at(self, z: float) -> float:
        if self.kind == "term":
            return self.start + self.spread * z
        scaled = self.start * math.exp(self.spread * z)
        return scaled if self.kind == "factor" else scaled / (1 - self.start + scaled)


class Unknowns:
    """A ship as a function of z. `hold` has patterns of keys that stay as they are, such as `rudder.*`."""

    def __init__(self, ship: Ship, hold: Sequence[str] = ()) -> None:
        windage = ship.windage and ship.windage.replace(**ship.windage.harmonics(ship.dimensions))
        self._start = ship.replace(windage=windage, calibration=ship.calibration or Calibration())
        fields = self._start.model_dump()
        found = [
            _coefficient(key, value)
            for key in _declared(self._start)
            if (value := _value(fields, key)) or (key in _SPREADS and value is not None)
        ]
        found += _calibration(self._start)
        names = [*dict.fromkeys(each.key.partition(".")[0] for each in found), *(each.key for each in found)]
        for pattern in hold:
            if not any(_matches(each.key, pattern) for each in found):
                raise InputError(
                    f"hold: '{pattern}' names no coefficient of this ship; {suggest(pattern, names)}"
                )
        self.coefficients = [
            each for each in found if not any(_matches(each.key, pattern) for pattern in hold)
        ]
        if not self.coefficients:
            raise InputError("hold leaves no coefficient to fit; shorten it")
        self._ship, self._fields = ship, fields

    def ship(self, z: Array) -> Ship:
        """Raises InputError where the figures make no ship. A part whose z are all zero stays as it was."""
        changed: dict[str, Any] = {}
        for coefficient, value in zip(self.coefficients, z.tolist(), strict=True):
            if value:
                part, *path = coefficient.key.split(".")
                changed[part] = _with(changed.get(part, self._fields[part]), path, coefficient.at(value))
        return self._ship.replace(**changed)


def _declared(record: Record, prefix: str = "") -> Iterator[str]:
    """The dotted keys of the `COEFFICIENTS` of every part."""
    if keys := getattr(record, "COEFFICIENTS", ()):
        yield from (prefix + key for key in keys)
        return
    for name, value in record:
        parts = (
            {f"{name}.{inner}": part for inner, part in value.items()}
            if isinstance(value, Mapping)
            else {name: value}
        )
        for key, part in parts.items():
            if isinstance(part, Record):
                yield from _declared(part, f"{prefix}{key}.")


def _coefficient(key: str, start: float) -> Coefficient:
    if key in _SPREADS:
        return Coefficient(key, start, "term", _SPREADS[key])
    return Coefficient(key, start, "fraction" if key.endswith(_FRACTIONS) and 0 < start < 1 else "factor")


def _calibration(ship: Ship) -> list[Coefficient]:
    known = ship.calibration or Calibration()
    angles = [control.key for control in ship.controls if control.is_angle and not control.fixed]
    spreads = {WIND_DIRECTION: _VANE_SPREAD_DEG} | dict.fromkeys(angles, _ANGLE_SPREAD_DEG)
    return [
        Coefficient("calibration.wind_drift", known.wind_drift, "term", _DRIFT_SPREAD),
        *(
            Coefficient(f"calibration.offsets.{key}", known.offsets.get(key, 0.0), "term", spread)
            for key, spread in spreads.items()
        ),
    ]


def _matches(key: str, pattern: str) -> bool:
    return fnmatchcase(key, pattern) or key.startswith(f"{pattern}.")


def _value(node: Any, key: str) -> float | None:
    for step in key.split("."):
        node = node[int(step)] if isinstance(node, tuple | list) else node and node.get(step)
    return node


def _with(node: Any, path: list[str], value: float) -> Any:
    """A copy of plain data with one value changed."""
    if not path:
        return value
    if isinstance(node, tuple | list):
        return [_with(item, path[1:], value) if i == int(path[0]) else item for i, item in enumerate(node)]
    return {**node, path[0]: _with(node.get(path[0]), path[1:], value)}
