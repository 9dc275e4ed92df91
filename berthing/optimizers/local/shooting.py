"""A scenario as a nonlinear programme, by direct single shooting."""

import math
from functools import cached_property

import numpy as np

from berthing.conditions.condition import Sampling
from berthing.conditions.interlock import FULL_ORDER_L, TAPER_L, Interlock
from berthing.conditions.registry import conditions_of, search_limits
from berthing.conditions.terms import Terms, sampling
from berthing.kernels.constraints import evaluate
from berthing.kernels.layout import EAST, NORTH, PSI, SETTINGS, R, U, V
from berthing.kernels.programme import HORIZON_L, OUTPUTS, TARGET, Bounds, Point, Programme, Transcription
from berthing.kernels.shooting import NUDGE, shoot
from berthing.scenario.scenario import Scenario
from berthing.simulation.coding import Coding
from berthing.simulation.objective import search_model
from berthing.simulation.schedule import Schedule, Track
from berthing.simulation.trim import first_sample
from berthing.units import KWH, Array

# Plans aim inside the tolerances and off the obstacles, so that another integrator reaches the same verdict.
_TOLERANCE_USED = np.array([0.85, 0.85, 0.92, 0.97, 0.97, 0.95])
_CLEARANCE_L = 1e-3
_UNBOUNDED = 1e30
# An idle order stays barred until the ship is this many lengths clear of the states that bar it.
_BARRED_L = 0.02


class Shooting:
    """Immutable, so that threads can share one. Constraints are lengths in units of L.

    `speed` is the speed at the entrance, and `time_scale` the time to cover a ship length at it. `every_step`
    is that of `Terms`, `polar` of `Coding`, and `pinned` that of `Sampling`.
    """

    def __init__(
        self,
        scenario: Scenario,
        substeps: int,
        every_step: bool = False,
        polar: bool = False,
        pinned: bool = False,
    ) -> None:
        self.scenario, self.substeps, self.pinned = scenario, substeps, pinned
        self._every_step = every_step
        problem, self.length = scenario.problem, scenario.ship.length_m
        self.segment_s, self.dt = problem.segment_s, problem.segment_s / substeps
        self.speed = float(scenario.at_entrance[U])
        self.time_scale = self.length / self.speed
        self.start, self.coding = (
            first_sample(scenario),
            Coding(scenario.actuation, search_limits(scenario), polar=polar),
        )
        self.width = self.coding.width
        most = min(problem.t_f_max_s / self.segment_s, problem.segments)
        self.lower = np.append(
            problem.t_f_min_s / self.segment_s, np.tile(self.coding.lower, problem.segments)
        )
        self.upper = np.append(most, np.tile(self.coding.upper, problem.segments))
        self.bounds = Bounds(
            self.lower, self.upper, np.append(False, np.tile(self.coding.jumps, problem.segments))
        )
        self.interlocks = [
            (own, *self.coding.ranges(own.ranges))
            for own in conditions_of(scenario)
            if isinstance(own, Interlock) and own.ranges
        ]
        model = search_model(scenario, substeps, polar=polar)
        slewing = np.flatnonzero((model.servos["rate"] > 0) & (self.coding.rows["scale"] != 0))
        scales = {NORTH: self.length, EAST: self.length} if len(model.field) else {}
        scales |= {PSI: 1.0, U: self.speed, V: self.speed, R: 1 / self.time_scale}
        scales |= {SETTINGS + int(i): self.coding.rows["scale"][i] for i in slewing}
        self.transcription = Transcription(
            model,
            self.coding.rows,
            np.array(list(scales), np.int64),
            NUDGE * np.array(list(scales.values())),
            self.segment_s,
            substeps,
            self.width,
        )

    def sampling(self, dt: float) -> Sampling:
        """How the search looks at a track whose samples are `dt` apart."""
        return sampling(self.scenario, dt, HORIZON_L * self.length, 0.02 * self.speed)._replace(
            pinned=self.pinned
        )

    @cached_property
    def terms(self) -> Terms:
        return Terms(self.scenario, self.sampling(self.dt), self.substeps, self._every_step)

    @cached_property
    def programme(self) -> Programme:
        scenario, terms, L, T = self.scenario, self.terms, self.length, self.time_scale
        groups, slots = len(terms.metres), scenario.problem.segments * self.substeps + 1
        targets = np.zeros(OUTPUTS + slots * groups, TARGET)
        ends, margins = targets[:OUTPUTS], targets[OUTPUTS:].reshape(slots, groups)
        ends["aim"], ends["weight"] = scenario.goal, np.array([1, 1, L / 2, 2 * T, 2 * T, L * T]) / L
        ends["ceiling"] = scenario.tolerances * _TOLERANCE_USED * ends["weight"]
        ends["floor"] = -ends["ceiling"]
        if not (scenario.inbound or scenario.ends_at_gate):
            ends["floor"][U], ends["ceiling"][U] = 1e-3 * self.speed * ends["weight"][U], _UNBOUNDED
        if scenario.ends_at_gate:
            ends["ceiling"][U] = _UNBOUNDED
        # A ship that starts nearer than the usual clearance cannot be asked for it.
        usual, at_start = _CLEARANCE_L * L / terms.metres, np.concatenate(terms.at(np.zeros(()), self.start))
        clearance = np.where(at_start > 0, np.minimum(at_start / 2, usual), usual)
        margins["aim"], margins["weight"], margins["ceiling"] = (
            clearance + terms.spares,
            terms.metres / L,
            _UNBOUNDED,
        )
        controls = np.maximum(np.abs(scenario.limits).max(axis=0), 1e-3)
        nudges = NUDGE * np.concatenate([[1, 1, 0.1, 0.1, 0.1, 0.1 / L, KWH], controls, controls, [1.0]])
        return Programme(self.transcription, terms.rows, groups, nudges, targets, self.bounds, self.start)

    def interlocked(self, bounds: Bounds, point: Point, strictly: bool = False) -> Bounds:
        """With each order held to an interlock's range where, on this track, that is the nearer mend.

        The interlock's margin does the rest, but a penalty alone would leave no order exactly at stop.
        `strictly` holds them wherever its rule does.
        """
        if not (self.interlocks and point.squares < math.inf):
            return bounds
        box, firsts = np.array(bounds[:2]), np.arange(0, len(point.track) - 1, self.substeps)
        ends = box[:, 1:].reshape(2, -1, self.width)[:, : len(firsts)]
        orders = self.segments(point.z)[: len(firsts)]
        for interlock, low, high in self.interlocks:
            room = interlock.room(point.track) / self.length
            least = np.minimum.reduceat(np.minimum(room[:-1], room[1:]), firsts)[:, None]
            mending = FULL_ORDER_L * np.abs(orders - orders.clip(low, high)) + TAPER_L * (not self.pinned)
            barred = least < (0.0 if strictly else _BARRED_L - mending)
            ends[:] = np.where(barred, ends.clip(low, high), ends)
        return bounds._replace(lower=box[0], upper=box[1])

    def segments(self, z: Array) -> Array:
        """A view of z's unknowns with a row for each segment."""
        return z[1:].reshape(-1, self.width)

    def encode(self, schedule: Schedule) -> Array:
        """The nearest z, whatever the schedule's own segments."""
        commands = schedule.regridded(self.segment_s, self.scenario.problem.segments).commands
        return np.append(schedule.t_f / self.segment_s, self.coding.encode(commands)).clip(
            self.lower, self.upper
        )

    def decode(self, z: Array) -> Schedule:
        """The schedule of z, idle in the segments after t_f."""
        commands, problem = self.coding.decode(self.segments(z)), self.scenario.problem
        commands[math.ceil(z[0]) :] = self.scenario.actuation.idle
        t_f = min(max(float(z[0]) * self.segment_s, problem.t_f_min_s), problem.t_f_max_s)
        return Schedule(t_f, self.segment_s, commands)

    def samples(self, z: Array, start: Array | None = None) -> Array:
        return shoot(self.transcription, self.start if start is None else start, z[None])[0]

    def point(self, z: Array) -> Point:
        point = evaluate(self.programme, z, self.samples(z), self.substeps, math.inf)
        self.terms.raise_errors()
        return point

    def seconds(self, point: Point) -> float:
        """t_f with the costs."""
        return float(point.z[0]) * self.segment_s + point.costs

    def track(self, point: Point) -> Track:
        t = np.minimum(np.arange(len(point.track)) * self.dt, point.z[0] * self.segment_s)
        return Track(t, point.track)
