"""Moved."""

from typing import Any

from berthing.scenario.depth import shoals
from berthing.scenario.depth.shoals import closed_to, outgrown

__all__ = ["closed_to", "no_quay", "outgrown"]


def no_quay(port: Any, ship: Any, refusal: Any) -> str:
    return str(shoals.no_quay(port, ship, refusal))
