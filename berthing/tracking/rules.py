"""What a plan's conditions leave to the controller, along the tracks that it predicts."""

import math

import numpy as np

from berthing.conditions.engine import EndStopped
from berthing.conditions.interlock import Interlock
from berthing.conditions.quay import AlongQuay
from berthing.conditions.registry import conditions_of
from berthing.kernels.layout import ENERGY, U, V
from berthing.kernels.tracking import STAGES, Unknowns
from berthing.scenario.fenders import Fenders
from berthing.scenario.scenario import Scenario
from berthing.simulation.coding import Coding
from berthing.simulation.model import scenario_model
from berthing.tracking.arrival import near_goal
from berthing.tracking.prediction import in_ship_axes
from berthing.units import Array

# The estimate may be out by this many ship lengths of an interlock's room, which is 0.05 m/s at 150 m.
_ERROR_L = 0.012
# The engine is stopped this many orders before the ship arrives.
_LAST_ORDERS = 2


class Rules:
    """The interlocks, the engine's last order and the speed along the quay, as the plan keeps them."""

    def __init__(self, scenario: Scenario, coding: Coding, hold_s: float) -> None:
        self._scenario, conditions = scenario, conditions_of(scenario)
        body = scenario_model(scenario).body[0]
        self._planned_current = np.array([body["current_north"], body["current_east"]])
        self._interlocks = [
            (own, coding.ranges(own.ranges), math.ceil(own.running_down_s / hold_s))
            for own in conditions
            if isinstance(own, Interlock) and own.ranges
        ]
        self._quay = next((own for own in conditions if isinstance(own, AlongQuay)), None)
        self._fenders = scenario.face and Fenders.of(scenario.port, scenario.ship, scenario.face)
        self._final = next(
            (
                coding.ranges({i: own.final_range(i) for i in own.engines})
                for own in conditions
                if isinstance(own, EndStopped)
            ),
            None,
        )

    def bound(self, tracks: Array, current: Array, unknowns: Unknowns) -> None:
        """Narrow the orders of the runs on tracks[run, time], which have each estimated its own `current`."""
        states = tracks[..., :ENERGY].copy()
        states[..., U : V + 1] -= in_ship_axes((current - self._planned_current)[:, None], states)
        for interlock, ends, lead in self._interlocks:
            holds = interlock.room(states) < _ERROR_L * self._scenario.ship.length_m
            holds = np.pad(holds, ((0, 0), (0, lead)), "edge")
            _narrow(unknowns, np.any([holds[:, k : k + STAGES] for k in range(2 + lead)], axis=0), ends)
        if self._final is not None:
            # The ship has arrived, or is about to touch.
            arriving = near_goal(self._scenario, tracks[:, 0])
            if self._fenders:
                arriving |= self._fenders.gaps(self._scenario.ship, tracks[:, _LAST_ORDERS]) <= 0
            _narrow(unknowns, arriving[:, None] & (np.arange(STAGES) < _LAST_ORDERS), self._final)

    def along_quay(self, tracks: Array) -> Array:
        return self._quay.allowed(tracks) if self._quay else np.full(tracks.shape[:-1], np.inf)


def _narrow(unknowns: Unknowns, stages: np.ndarray, ends: Array) -> None:
    for bound in (unknowns.lower, unknowns.upper):
        bound[stages] = bound[stages].clip(*ends)
