"""Other ships on known timed tracks."""

from typing import Annotated

import numpy as np
from pydantic import Field, model_validator

from berthing.record import Bearing, Number, Positive, Record
from berthing.scenario.port import Position
from berthing.units import Array


class Fix(Position):
    t_s: Number
    heading_deg: Bearing | None = None


class OtherShip(Record):
    """A rectangle that moves steadily from fix to fix, and lies still before the first and after the last."""

    name: str = "other ship"
    length_m: Positive
    breadth_m: Positive
    track: Annotated[tuple[Fix, ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _in_time_order(self) -> "OtherShip":
        if np.any(np.diff([fix.t_s for fix in self.track]) <= 0):
            raise ValueError("t_s must rise from each fix of the track to the next")
        return self

    @property
    def fixes(self) -> Array:
        """Rows of (t, north, east, ψ). A fix without a heading points along the track."""
        rows = np.array([[fix.t_s, *fix.point, 0.0] for fix in self.track])
        course = np.gradient(rows[:, 1:3], axis=0) if len(rows) > 1 else np.zeros((1, 2))
        along = np.arctan2(course[:, 1], course[:, 0])
        given = [fix.heading_deg for fix in self.track]
        rows[:, 3] = np.unwrap([a if g is None else np.radians(g) for a, g in zip(along, given, strict=True)])
        return rows

    def poses(self, t: Array) -> Array:
        """Rows of (north, east, ψ) at the times `t`."""
        fixes = self.fixes
        return np.stack([np.interp(t, fixes[:, 0], fixes[:, i]) for i in (1, 2, 3)], axis=-1)


class Traffic(Record):
    ships: tuple[OtherShip, ...] = ()
