"""Tugs as a preset writes them, for a ship of any length, to tugs in metres and kN a second."""

from typing import Any

from pydantic import ConfigDict

from berthing.errors import InputError
from berthing.record import Number, Positive, Record
from berthing.scenario.ship import Ship

# Each relative key, and the key of a tug that it stands for.
_STANDS_FOR = {"x_L": "x_m", "y_B": "y_m", "rise_s": "rate_kNps"}


class _Relative(Record):
    """A place in ship lengths and breadths, and the time from no force to the bollard pull."""

    model_config = ConfigDict(extra="ignore")

    x_L: Number | None = None
    y_B: Number | None = None
    rise_s: Positive | None = None
    bollard_pull_kN: Positive


def placed_tugs(tugs: Any, ship: Ship) -> Any:
    """Anything that is not a group of tugs passes through, for the scenario to refuse."""
    if not isinstance(tugs, dict):
        return tugs
    return {
        name: _placed(tug, ship, f"tugs.{name}") if isinstance(tug, dict) else tug
        for name, tug in tugs.items()
    }


def _placed(tug: dict[str, Any], ship: Ship, where: str) -> dict[str, Any]:
    if not tug.keys() & _STANDS_FOR.keys():
        return tug
    given = _Relative.parse(tug, where)
    fields = {key: value for key, value in tug.items() if key not in _STANDS_FOR}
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
