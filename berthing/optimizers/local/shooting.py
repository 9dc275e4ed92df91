"""A scenario as a nonlinear programme in the unknowns z of `kernels.shooting`."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from berthing.kernels.layout import CONTROLS, ENERGY, GROUPS, SPEED, TO_PORT, TO_STARBOARD, U
from berthing.kernels.shooting import (
    AIM,
    CEILING,
    FLOOR,
    OUTPUTS,
    WEIGHT,
    constraints,
    gradients,
    sensitivities,
    shoot,
)
from berthing.scenario.scenario import Scenario
from berthing.simulation.objective import search_model
from berthing.simulation.sailing import first_sample, replay_substeps, sail_schedule
from berthing.simulation.schedule import Schedule
from berthing.simulation.world import THINNING_L, pack_world
from berthing.units import KWH, Array

# Plans aim inside the tolerances and off the obstacles, so that another integrator reaches the same verdict.
_TOLERANCE_USED = np.array([0.85, 0.85, 0.92, 0.97, 0.97, 0.95])
_CLEARANCE_L = 1e-3
# Margins wider than this many ship lengths are not constraints.
_HORIZON_L = 0.2
_UNBOUNDED = 1e30


class Point(NamedTuple):
    """One z with what `kernels.shooting.constraints` says of it. Constraints are lengths in units of L."""

    z: Array
    track: Array
    values: Array
    found: Array
    edges: np.ndarray
    squares: float


class Shooting:
    """Immutable, so that threads can share one. With `exact`, constraints come from the replay itself."""

    def __init__(self, scenario: Scenario, substeps: int, exact: bool = False) -> None:
        self.scenario, self.exact = scenario, exact
        problem, self.length = scenario.problem, scenario.ship.length_m
        self.segment_s = problem.segment_s
        self.speed = float(scenario.at_entrance[U])
        self.time_scale = self.length / self.speed
        fine = replay_substeps(scenario)
        self._stride = math.ceil(fine / substeps) if exact else 1
        self.substeps = substeps
        self.dt = self.segment_s / substeps
        self.model, self.start = search_model(scenario, substeps), first_sample(scenario)
        sampling = 2 * self.segment_s / fine if exact else self.dt
        self.world = pack_world(scenario, _HORIZON_L * self.length, 0.02 * self.speed, sampling)
        limits = scenario.limits
        self.scale = np.abs(limits).max(axis=0)
        bounds = np.where(self.scale > 0, self._unknowns(limits), [[-1.0], [1.0]])
        self.lower = np.append(problem.t_f_min_s / self.segment_s, np.tile(bounds[0], problem.segments))
        self.upper = np.append(
            min(problem.t_f_max_s / self.segment_s, problem.segments), np.tile(bounds[1], problem.segments)
        )
        self._targets = self._set_targets()
        self.floor, self.ceiling = self._targets[FLOOR], self._targets[CEILING]

    def _set_targets(self) -> Array:
        scenario, L, T, unknowns = self.scenario, self.length, self.time_scale, len(self.lower)
        runs = scenario.problem.segments * self.substeps + 2
        targets = np.zeros((4, unknowns + OUTPUTS + runs * GROUPS))
        targets[WEIGHT], targets[CEILING] = 1 / L, _UNBOUNDED
        targets[FLOOR, :unknowns], targets[CEILING, :unknowns] = self.lower, self.upper
        ends, margins = targets[:, unknowns : unknowns + ENERGY], targets[:, unknowns + OUTPUTS :]
        ends[AIM], ends[WEIGHT] = scenario.goal, np.array([1, 1, L / 2, 2 * T, 2 * T, L * T]) / L
        ends[CEILING] = scenario.tolerances * _TOLERANCE_USED * ends[WEIGHT]
        ends[FLOOR] = -ends[CEILING]
        if not scenario.inbound:
            ends[FLOOR, U], ends[CEILING, U] = 1e-3 * self.speed * ends[WEIGHT, U], _UNBOUNDED
        limit = (scenario.energy_limit_kwh or _UNBOUNDED) * KWH
        targets[:, unknowns + ENERGY] = 0.999 * limit, 5 / limit, -_UNBOUNDED, 0.0
        # A ship that starts nearer than the usual clearance cannot be asked for it.
        at_start = constraints(self.world, targets, self.lower, np.tile(self.start, (2, 1)), 0.0, 0.0, 1)[0]
        clearance = np.clip(at_start[unknowns + OUTPUTS + GROUPS :][:GROUPS] / 2, 0.0, _CLEARANCE_L)
        clearance[[TO_PORT, TO_STARBOARD]] += THINNING_L
        clearance[SPEED] = _CLEARANCE_L
        margins[AIM] = np.tile(L * clearance, runs)
        return targets

    def _unknowns(self, commands: Array) -> Array:
        shares = commands / np.where(self.scale > 0, self.scale, 1.0)
        shares[:, 1:] *= np.abs(shares[:, 1:])
        return shares

    def encode(self, schedule: Schedule) -> Array:
        """The nearest z, whatever the schedule's own segments."""
        commands = schedule.regridded(self.segment_s, self.scenario.problem.segments).commands
        z = np.append(schedule.t_f / self.segment_s, self._unknowns(commands))
        return np.clip(z, self.lower, self.upper)

    def decode(self, z: Array) -> Schedule:
        """The schedule of z, with zeros in the segments after t_f."""
        shares, problem = z[1:].reshape(-1, CONTROLS).copy(), self.scenario.problem
        shares[:, 1:] = np.sign(shares[:, 1:]) * np.sqrt(np.abs(shares[:, 1:]))
        shares[math.ceil(z[0]) :] = 0.0
        t_f = min(max(float(z[0]) * self.segment_s, problem.t_f_min_s), problem.t_f_max_s)
        return Schedule(t_f, self.segment_s, np.clip(shares * self.scale, *self.scenario.limits) + 0.0)

    def times(self, z: Array) -> Array:
        """When the samples of z's track fall."""
        t_f = z[0] * self.segment_s
        return np.minimum(
            np.arange(min(math.ceil(t_f / self.dt), math.ceil(z[0]) * self.substeps) + 1) * self.dt, t_f
        )

    def tracks(self, zs: Array, start: Array | None = None) -> Array:
        return shoot(
            self.model, self.start if start is None else start, zs, self.scale, self.segment_s, self.substeps
        )

    def track(self, z: Array, start: Array | None = None) -> Array:
        return self.tracks(z[None], start)[0]

    def derivatives(self, z: Array, track: Array) -> Array:
        return sensitivities(self.model, track, z, self.scale, self.segment_s, self.substeps)

    def points(self, zs: Array) -> Iterator[Point]:
        """Each row's constraints, worked out only when asked for."""
        if self.exact:
            for z in zs:
                track = sail_schedule(self.scenario, self.decode(z))
                yield self._point(z, track.samples, float(track.t[1]))
        else:
            for z, track in zip(zs, self.tracks(zs), strict=True):
                yield self._point(z, track[: math.ceil(z[0] * self.segment_s / self.dt) + 1], self.dt)

    def point(self, z: Array) -> Point:
        return next(self.points(z[None]))

    def _point(self, z: Array, track: Array, dt: float) -> Point:
        return Point(
            z,
            track,
            *constraints(self.world, self._targets, z, track, dt, z[0] * self.segment_s, self._stride),
        )

    def linearise(self, point: Point) -> tuple[Array, np.ndarray]:
        """The gradients of the end state and the near margins, and their places in the point's values."""
        derivatives = self.derivatives(point.z, self.track(point.z) if self.exact else point.track)
        first = len(point.z)
        near = point.values[first:] < 0.9 * _HORIZON_L
        near[:OUTPUTS] = True
        chosen = first + near.nonzero()[0]
        return (
            gradients(self.world, self._targets, point.found, point.edges, chosen, first, derivatives),
            chosen,
        )
