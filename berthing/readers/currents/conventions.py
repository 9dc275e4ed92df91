"""Moved."""

from berthing.readers.currents.request import chosen_time
from berthing.readers.tables.times import in_utc
from berthing.units import size_of

__all__ = ["chosen_time", "in_utc", "mps_in"]


def mps_in(unit: str) -> float | None:
    return size_of(unit, "mps")
