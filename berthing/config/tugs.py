"""Tugs as a preset writes them, for a ship of any length, to tugs in metres and kN a second."""

import math
from typing import Any

from pydantic import ConfigDict

from berthing.errors import InputError
from berthing.record import Number, Positive, Record
from berthing.scenario.ship import Ship

# Each relative key, and the key of a tug that it stands for.
_STANDS_FOR = {"x_L": "x_m", "y_B": "y_m", "rise_s": "rate_kNps"}
_RELATIVE = {*_STANDS_FOR, "max_weight_share"}


class _Relative(Record):
    """A place in ship lengths and breadths, the time to full force, and a cap on the pull."""

    model_config = ConfigDict(extra="ignore")

    x_L: Number | None = None
    y_B: Number | None = None
    rise_s: Positive | None = None
    max_weight_share: Positive | None = None
    bollard_pull_kN: Positive


def placed_tugs(tugs: Any, ship: Ship) -> tuple[Any, list[str]]:
    """With a note for each pull that was capped. What is no tug is left for the scenario to refuse."""
    if not isinstance(tugs, dict):
        return tugs, []
    placed, notes = dict(tugs), []
    for name, tug in tugs.items():
        if isinstance(tug, dict) and tug.keys() & _RELATIVE:
            given = _Relative.parse(tug, f"tugs.{name}")
            pull = min(given.bollard_pull_kN, (given.max_weight_share or math.inf) * _weight_kN(ship))
            if pull < given.bollard_pull_kN:
                notes.append(
                    f"tugs.{name}.max_weight_share holds its pull to {pull:.3g} kN for this small ship"
                )
            placed[name] = _placed(tug, given.replace(bollard_pull_kN=pull), ship, f"tugs.{name}")
    return placed, notes


def _weight_kN(ship: Ship) -> float:
    size = ship.dimensions
    return ship.block_coefficient * size.L * size.B * size.d * size.rho * size.g / 1e3


def _placed(tug: dict[str, Any], given: _Relative, ship: Ship, where: str) -> dict[str, Any]:
    fields = {key: value for key, value in tug.items() if key not in _RELATIVE}
    fields["bollard_pull_kN"] = given.bollard_pull_kN
    for key, own in _STANDS_FOR.items():
        if (value := getattr(given, key)) is None:
            continue
        if fields.get(own) is not None:
            raise InputError(f"{where} has both {key} and {own}; set one of them to null")
        if key == "rise_s":
            fields[own] = given.bollard_pull_kN / value
        elif abs(value) > 0.5:
            raise InputError(f"{where}.{key} lies off the hull; keep it between -0.5 and 0.5")
        else:
            fields[own] = value * (ship.length_m if key == "x_L" else ship.breadth_m)
    return fields
