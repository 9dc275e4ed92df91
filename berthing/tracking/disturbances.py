"""The random errors of a run: in the hull's coefficients, the start and the wind."""

import math
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from berthing.record import Count, NonNegative, Record, Whole
from berthing.scenario.clearance import gaps, no_go, shapes
from berthing.scenario.scenario import Scenario
from berthing.scenario.ship import Ship
from berthing.scenario.spread import QUANTITIES, Spread
from berthing.tracking.gusts import gusty_air
from berthing.tracking.scale import length_scale
from berthing.units import Array

# Our assumption of how well a pilot meets the planned start, along each axis.
_START_ERROR_M = 10.0
# No draw may change a coefficient's sign.
_LEAST_FACTOR = 0.05
# The error of each coefficient of the hull on its own, unless another is asked for.
_COEFFICIENT_ERROR = 0.05
# The start's pose, and each quantity of a ship's spread, is drawn within this many deviations.
_FARTHEST = 2.0
# The shares of a start error that are tried beside a quay, largest first, and of the clearance that stays.
_SHARES, _KEPT = np.append(0.5 ** np.arange(12), 0.0), 0.9

Threads = Annotated[Count, Field(le=1024)]


class Disturbances(Record):
    """One standard deviation of each error. A `coefficient_error` takes the place of the ship's spread."""

    turbulence: NonNegative
    start_error_m: NonNegative | None
    start_error_deg: NonNegative
    coefficient_error: NonNegative | None

    @property
    def hull_error(self) -> float:
        return _COEFFICIENT_ERROR if self.coefficient_error is None else self.coefficient_error

    def spread(self, ship: Ship) -> Spread | None:
        """The spread that the runs draw from, if any."""
        return ship.spread if self.coefficient_error is None else None

    def ship(self, ship: Ship, rng: np.random.Generator) -> Ship:
        """The ship with an independent error in each coefficient of its hull, and those of its spread."""

        def perturbed(part: Record) -> dict[str, Any]:
            return {
                key: perturbed(value)
                if isinstance(value, Record)
                else value * max(1 + self.hull_error * rng.standard_normal(), _LEAST_FACTOR)
                for key, value in part
                if isinstance(value, Record | float)
            }

        ship = ship.replace(hull=perturbed(ship.hull))
        if not (spread := self.spread(ship)):
            return ship
        # A stream of its own gives a run the same start and gusts with the spread and without it.
        draws = rng.spawn(1)[0].standard_normal(len(QUANTITIES)).clip(-_FARTHEST, _FARTHEST)
        return spread.applied(ship, draws)

    def start_deviation_m(self, ship: Ship) -> float:
        return _START_ERROR_M * length_scale(ship) if self.start_error_m is None else self.start_error_m

    def start_error(self, scenario: Scenario, rng: np.random.Generator) -> Array:
        """The error in (north, east, ψ).

        A ship that may start against a quay cannot be metres inside it, so there the error is halved until
        the hull keeps most of its clearance.
        """
        off = self.start_deviation_m(scenario.ship)
        draws = rng.standard_normal(3)
        # A pilot who found the ship farther off the line than that would not go on with this plan.
        draws /= max(math.hypot(*draws) / _FARTHEST, 1.0)
        error = draws * [off, off, math.radians(self.start_error_deg)]
        if not (scenario.start or (scenario.alongside and not scenario.inbound)):
            return error
        states = scenario.initial_state + np.outer(_SHARES, np.pad(error, (0, 3)))
        clearances = gaps(no_go(scenario.port), shapes(scenario.hull, states))
        return _SHARES[np.argmax(clearances >= _KEPT * clearances[-1])] * error


def gusts(scenario: Scenario, turbulence: float, count: int, dt: float, rng: np.random.Generator) -> Array:
    """The air's (north, east) velocity at the height of the bridge, or else at one breadth."""
    ship = scenario.ship
    height = (ship.windage and ship.windage.HBR_m) or ship.breadth_m
    return gusty_air(scenario.wind, turbulence, height, count, dt, rng)


class Settings(Disturbances):
    """With the runs' seed, and how often each may try to replan."""

    seed: Whole
    max_replans: Whole
