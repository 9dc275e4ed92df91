"""The measured ship from which an estimate borrows what no regression gives."""

from typing import Any

from berthing.errors import InputError
from berthing.physics.hulls.low_speed import LowSpeedHull
from berthing.record import Record
from berthing.scenario.ship import Ship


class Donor:
    def __init__(self, ship: Ship) -> None:
        hull, propeller, rudder = ship.hull, ship.propeller, ship.rudder
        if not (isinstance(hull, LowSpeedHull) and propeller and rudder):
            raise InputError(
                "the ship to borrow from needs the paper's kind of hull, one propeller and a rudder;"
                " use ship=esso_osaka"
            )
        self.ship, self.hull, self.propeller, self.rudder = ship, hull, propeller, rudder

    def side_force(self, D: float, L: float, d: float) -> dict[str, Any]:
        """A and B for another propeller. They are given per lateral area of hull, but go with the disc."""
        ratio = (D / self.propeller.diameter_m) ** 2 * self.ship.length_m * self.ship.draft_m / (L * d)
        return {key: [value * ratio for value in getattr(self.propeller, key)] for key in "AB"}


def filled(name: str, own: dict[str, Any], like: Record) -> tuple[dict[str, Any], list[str]]:
    """`own` with the rest of its keys from `like`, and a line that lists those."""
    rest = {key: value for key, value in like.model_dump(exclude_none=True).items() if key not in own}
    listed = [key for key in rest if key not in ("model", "kind", "y_m")]
    return rest | own, [f"{name}: {', '.join(listed)}"]
