"""One run: a draw of the ship, its start, the gusts and the sensors' errors, with feedback and without."""

import math

import numpy as np

from berthing.kernels.layout import ENERGY, SETTINGS
from berthing.scenario.scenario import Scenario
from berthing.simulation.model import pack_model
from berthing.simulation.replay import integrate, sample_times
from berthing.simulation.schedule import Track
from berthing.simulation.trim import first_sample
from berthing.tracking.arrival import Arrival
from berthing.tracking.controller import Controller
from berthing.tracking.disturbances import Disturbances
from berthing.tracking.estimator import Estimator
from berthing.tracking.guidance import Guidance
from berthing.tracking.reference import Reference
from berthing.tracking.scale import froude_scale
from berthing.tracking.sensors import MEASURED, Readings, Sensors
from berthing.units import Array

# An arrival may be this late.
_GRACE_S = 120.0
# The sensors are read, and the gusts change, about once a second.
_STEPS_AN_ORDER = 10
# Gusts are drawn for this many times the plan's length, and repeat if new plans make a run longer still.
_RECORD = 2
# The replay's tolerance suits a verdict to the centimetre. A run in random gusts needs far less.
_FINENESS = 1e-3


class Simulator:
    """What the runs of one plan share. `true` is the plan's scenario as it really is."""

    def __init__(self, reference: Reference, true: Scenario, disturbances: Disturbances, sensors: Sensors):
        self.reference, self.true, self.disturbances, self.sensors = reference, true, disturbances, sensors
        self.planned = planned = reference.plan.scenario
        self.controller, self.arrival = Controller(reference.plan), Arrival(planned, true)
        self.dt, self.grace = self.controller.hold_s / _STEPS_AN_ORDER, _GRACE_S * froude_scale(planned.ship)
        # Orders go to the true ship's controls by key. Those that it lacks are lost.
        self._wiring = np.array(
            [[own == key for own in true.actuation.keys] for key in planned.actuation.keys]
        )
        self._limits = true.actuation.limits()
        start = first_sample(planned)
        self.start = np.append(start[:SETTINGS], self.true_commands(start[SETTINGS:]))

    def true_commands(self, commands: Array) -> Array:
        return np.clip(commands @ self._wiring, *self._limits)

    def known_settings(self, sample: Array) -> Array:
        """The true ship's actual settings, in the order of the plan's controls."""
        return self._wiring @ sample[SETTINGS:]


class Run:
    def __init__(self, simulator: Simulator, rng: np.random.Generator) -> None:
        self._shared, true, disturbances = simulator, simulator.true, simulator.disturbances
        ship = disturbances.ship(true.ship_at_depth, rng)
        self._model = pack_model(ship, true.wind, true.current, tugs=true.tugs)
        self._start = simulator.start.copy()
        self._start[:3] += disturbances.start_error(true, rng)
        count = math.ceil(_RECORD * (simulator.reference.plan.t_f_s + simulator.grace) / simulator.dt)
        self._air = disturbances.air(true, count, simulator.dt, rng)
        self._errors = simulator.sensors.errors(count, simulator.dt, rng)

    def _integrate(self, start: Array, t: Array, commands: Array) -> Array:
        shared = self._shared
        air = self._air[np.rint(t / shared.dt).astype(int) % len(self._air)]
        orders = shared.true_commands(commands)
        return integrate(self._model, shared.true.ship, start, t, orders, air, _FINENESS).samples

    def open_loop(self) -> Track:
        shared = self._shared
        t = sample_times(shared.reference.plan.t_f_s + shared.grace, shared.dt)
        samples = self._integrate(self._start, t, shared.reference.commands(t))
        return shared.arrival.until_end(Track(t, samples))

    def with_feedback(self, guidance: Guidance) -> Track:
        """Order by order: choose the commands, move the true ship, read the sensors, and update."""
        shared, hold_s = self._shared, self._shared.controller.hold_s
        fix = np.append(self._start[:SETTINGS], shared.known_settings(self._start))
        fix[MEASURED] += self._errors.motion[0]
        estimator = Estimator(shared.planned, shared.sensors, fix)
        pieces, steps, corrections = [self._start[None]], np.arange(_STEPS_AN_ORDER + 1), None
        estimate = estimator.estimate
        while (t := steps[0] * shared.dt) < guidance.due + shared.grace:
            if guidance.replan_if_behind(t, estimate):
                corrections = None
            commands, corrections = shared.controller.orders(
                guidance.reference, guidance.clock, estimate, corrections
            )
            piece = self._integrate(pieces[-1][-1], steps * shared.dt, commands)[1:]
            pieces.append(piece)
            if shared.arrival.ends(piece[:, :ENERGY]).any():
                break
            estimator.update(commands, hold_s, self._read(piece, steps), shared.known_settings(piece[-1]))
            estimate = estimator.estimate
            if shared.sensors.exact:
                estimate = estimate._replace(sample=np.append(piece[-1, :ENERGY], estimate.sample[ENERGY:]))
            guidance.advance(hold_s, estimate)
            steps += _STEPS_AN_ORDER
        samples = np.vstack(pieces)[: math.floor((guidance.due + shared.grace) / shared.dt) + 1]
        return shared.arrival.until_end(Track(np.arange(len(samples)) * shared.dt, samples))

    def _read(self, piece: Array, steps: np.ndarray) -> Readings:
        """The motion at the end of each step, and the wind during it."""
        steps, errors = steps % len(self._air), self._errors
        return Readings(
            piece[:, MEASURED] + errors.motion[steps[1:]], self._air[steps[:-1]] + errors.air[steps[:-1]]
        )
