"""Tracking's constants are for a 150 m ship, and reach other ships by Froude similarity."""

import math

from berthing.scenario.ship import Ship

_LENGTH_M = 150.0


def length_scale(ship: Ship) -> float:
    return ship.length_m / _LENGTH_M


def froude_scale(ship: Ship) -> float:
    """The factor on times and on speeds."""
    return math.sqrt(length_scale(ship))
