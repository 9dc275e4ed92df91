"""Given controls, integrated through the model with its hard switches."""

import math
from collections.abc import Callable

import numpy as np

from berthing.kernels.layout import Model
from berthing.kernels.rollout import replay
from berthing.scenario.scenario import Scenario
from berthing.scenario.ship import Ship
from berthing.simulation.model import scenario_model
from berthing.simulation.schedule import Schedule, Track, sample_times
from berthing.simulation.trim import first_sample
from berthing.units import Array

# The replay's step in units of √(L/g), which is 0.5 s for a 150 m ship, and its error in units of √(gL).
_REPLAY_STEP = 0.128
_REPLAY_TOLERANCE = 1e-9


def time_unit(ship: Ship) -> float:
    """√(L/g) in seconds: steps scale with it."""
    return math.sqrt(ship.length_m / ship.gravity_mps2)


def integrate(
    model: Model,
    ship: Ship,
    start: Array,
    t: Array,
    commands: Array,
    air: Array | None = None,
    fineness: float = 1.0,
) -> Track:
    """From the sample `start`, under commands[k] and the air's velocity air[k] from t[k] to t[k + 1]."""
    steady = [model.body["air_north"][0], model.body["air_east"][0]]
    air = np.array(np.broadcast_to(steady if air is None else air, (len(t), 2)), float, order="C")
    commands = np.array(np.broadcast_to(commands, (len(t), len(model.servos))), float, order="C")
    tolerance = _REPLAY_TOLERANCE * ship.length_m / time_unit(ship) / fineness
    return Track(t, replay(model, np.array(start, float), np.array(t, float), commands, air, tolerance))


def replay_substeps(scenario: Scenario) -> int:
    return math.ceil(scenario.problem.segment_s / (_REPLAY_STEP * time_unit(scenario.ship)))


class Replay:
    """The replay by which a scenario's plans are judged."""

    def __init__(self, scenario: Scenario) -> None:
        self._ship, self._substeps = scenario.ship, replay_substeps(scenario)
        self._model, self._start = scenario_model(scenario), first_sample(scenario)

    def __call__(self, schedule: Schedule, fineness: int = 1) -> Track:
        """`fineness` divides its step."""
        t = sample_times(schedule.t_f, schedule.segment_s / (self._substeps * fineness))
        return integrate(self._model, self._ship, self._start, t, schedule.at(t), fineness=fineness)

    def closed_loop(self, t_f: float, segment_s: float, orders: Callable[[int, Array], Array]) -> Array:
        """The same samples, with each segment's commands from `orders(segment, its first sample)`."""
        t, pieces = sample_times(t_f, segment_s / self._substeps), [self._start[None]]
        for segment, k in enumerate(range(0, len(t) - 1, self._substeps)):
            start, own = pieces[-1][-1], t[k : k + self._substeps + 1]
            pieces.append(integrate(self._model, self._ship, start, own, orders(segment, start)).samples[1:])
        return np.vstack(pieces)
