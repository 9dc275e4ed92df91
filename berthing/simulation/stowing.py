"""Above `practice.tugs_below_kn` a tug's boat lies along the hull, where it needs no room."""

import math

import numpy as np

from berthing.scenario.actuation import Mounted
from berthing.scenario.scenario import Scenario
from berthing.simulation.forces import flow_at
from berthing.simulation.model import scenario_model
from berthing.units import Array


def stowed_above(scenario: Scenario, boat: Mounted) -> float:
    """The speed through the water in m/s, which is infinite for a boat that always stands out."""
    knots = scenario.practice.tugs_below_kn
    return math.inf if knots is None or boat.escorts else scenario.practice_speed(knots)


def is_stowed(scenario: Scenario, boat: Mounted, states: Array) -> np.ndarray:
    flow = flow_at(scenario_model(scenario), states)
    return np.hypot(flow.u, flow.v) > stowed_above(scenario, boat)
