"""Sailing given controls through the model with its hard switches."""

import math

import numpy as np

from berthing.kernels.layout import CONTROLS, ENERGY, PROPELLER, SAMPLE, U
from berthing.kernels.rollout import replay
from berthing.scenario.scenario import Scenario
from berthing.scenario.ship import Ship
from berthing.simulation.model import pack_model
from berthing.simulation.schedule import Schedule, Track
from berthing.units import Array

# The replay's step in units of √(L/g), which is 0.5 s for a 150 m ship, and its error in units of √(gL).
_REPLAY_STEP = 0.128
_REPLAY_TOLERANCE = 1e-9


def time_unit(ship: Ship) -> float:
    """√(L/g) in seconds: steps scale with it."""
    return math.sqrt(ship.length_m / ship.gravity_mps2)


def sail(
    model: np.ndarray,
    ship: Ship,
    start: Array,
    t: Array,
    commands: Array,
    air: Array | None = None,
    fineness: float = 1.0,
) -> Track:
    """From the sample `start`, under commands[k] and the air's velocity air[k] from t[k] to t[k + 1]."""
    steady = [model["wind_north"][0], model["wind_east"][0]]
    air = np.array(np.broadcast_to(steady if air is None else air, (len(t), 2)), float, order="C")
    commands = np.array(np.broadcast_to(commands, (len(t), CONTROLS)), float, order="C")
    tolerance = _REPLAY_TOLERANCE * ship.length_m / time_unit(ship) / fineness
    return Track(t, replay(model, np.array(start, float), np.array(t, float), commands, air, tolerance))


def steady_revolutions(ship: Ship, speed: float) -> float:
    """The revolutions that hold `speed` on a straight course in calm, up to the ship's limit."""
    model, t = pack_model(ship, instant=True), np.array([0.0, 1e-3 * time_unit(ship)])
    start = np.zeros(SAMPLE)
    start[U] = speed
    # The surplus of thrust over drag is a parabola in n.
    n = ship.propeller.max_ahead_rps * np.array([0.5, 0.75, 1.0])
    gain = [
        sail(model, ship, start, t, np.array([0.0, value, 0.0, 0.0])).samples[-1, U] - speed for value in n
    ]
    return float(np.clip(np.roots(np.polyfit(n, gain, 2)).real.max(), 0.0, n[-1]))


def first_sample(scenario: Scenario) -> Array:
    """The start: rudder amidships, thrusters stopped, and the propeller turning for the entry speed."""
    sample = np.zeros(SAMPLE)
    sample[:ENERGY] = scenario.start
    if scenario.inbound and scenario.ship.propeller.rate_rps2:
        sample[PROPELLER] = min(steady_revolutions(scenario.ship, sample[U]), scenario.limits[1, 1])
    return sample


def replay_substeps(scenario: Scenario) -> int:
    return math.ceil(scenario.problem.segment_s / (_REPLAY_STEP * time_unit(scenario.ship)))


def sample_times(t_f: float, dt: float) -> Array:
    return np.append(np.arange(max(math.ceil(t_f / dt - 1e-9), 1)) * dt, t_f)


def sail_schedule(scenario: Scenario, schedule: Schedule, fineness: int = 1) -> Track:
    """The replay by which plans are judged. `fineness` divides its step."""
    t = sample_times(schedule.t_f, schedule.segment_s / (replay_substeps(scenario) * fineness))
    model = pack_model(scenario.ship, scenario.wind, scenario.current)
    return sail(model, scenario.ship, first_sample(scenario), t, schedule.at(t), fineness=fineness)
