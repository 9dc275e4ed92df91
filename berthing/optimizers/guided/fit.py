"""Controls that follow a reference track."""

import math

import daqp
import numpy as np

from berthing.kernels.layout import CONTROLS, ENERGY, LANES
from berthing.optimizers.local.descent import P
from berthing.optimizers.local.shooting import Shooting
from berthing.simulation.schedule import Track
from berthing.units import Array

# The segments that are fitted together: as many as one block can differentiate.
_WINDOW = LANES // CONTROLS
_FRACTIONS = np.array([1.0, 0.6, 0.3, 0.1, 0.0])[:, None]
_DAMPING = P("FD", 0.05)
# How far along the reference one segment may be taken to have brought the ship, in segments.
_PROGRESS = np.linspace(0.6, 1.3, 15)
CROSS, ALONG, HEAD, FS = P("CROSS", 3), P("ALONG", 1), P("HEAD", 1), int(P("FS", 2))


def follow(problem: Shooting, reference: Track, rng: np.random.Generator) -> tuple[Array, int]:
    """Unknowns that track the reference, and the manoeuvres sailed to find them.

    The window slides a segment at a time, because a course-unstable hull strays far under a first guess.
    The reference waits for a ship that falls behind, which would otherwise cut corners to catch up.
    """
    z = np.zeros(len(problem.lower))
    z[2::CONTROLS] = P('N0', 0.8) * problem.upper[2]
    care = np.exp(rng.uniform(np.log([P('C0',0.8), P('H0',1), P('U0',2)]), np.log([P('C1',2.5), P('H1',3), P('U1',5)])))
    start, progress, evaluations = problem.start, 0.0, 0
    for first in range(problem.scenario.problem.segments):
        z[0] = first + max((reference.t[-1] - progress) / problem.segment_s, 0.1)
        z[0] = min(max(z[0], problem.lower[0]), problem.upper[0])
        columns = slice(1 + CONTROLS * first, 1 + CONTROLS * min(first + _WINDOW, math.ceil(z[0])))
        window = _Window(problem, np.append(min(z[0] - first, _WINDOW), z[columns]), start, reference, progress, care)
        for _ in range(FS + (first == 0)):
            window.improve()
            evaluations += len(window.z) + len(_FRACTIONS)
        z[columns] = window.z[1:]
        if columns.stop < len(z):
            z[columns.stop : columns.stop + CONTROLS] = window.z[-CONTROLS:] * [0, 1, 0, 0]
        if z[0] <= first + 1:
            break
        start, options = window.track[problem.substeps], progress + _PROGRESS * problem.segment_s
        apart = (reference.states_at(options)[:, :3] - start[:3]) / [problem.length, problem.length, 1.0]
        # The last stretch keeps its pace: waiting there would only add idle segments.
        progress = options[(apart**2).sum(axis=1).argmin()] if z[0] > first + 3 else progress + problem.segment_s
    return z, evaluations


class _Window:
    """A few segments' unknowns, fitted by bounded Levenberg-Marquardt steps."""

    def __init__(self, problem: Shooting, z: Array, start: Array, reference: Track, progress: float, care: Array) -> None:
        self._problem, self._start, self.z = problem, start, z
        self.track = problem.track(z, start)
        times = np.minimum(np.arange(len(self.track)) * problem.dt, z[0] * problem.segment_s)
        self._wanted = reference.states_at(progress + times)
        course = self._wanted[:, 2] + np.arctan2(self._wanted[:, 4], self._wanted[:, 3])
        L, speed = problem.length, problem.speed
        weights = np.tile(np.diag([0, 0, care[1], care[2] / speed, 1 / speed, L / speed]), (len(times), 1, 1))
        # Being off the track matters more than being late on it.
        weights[:, 0, 0], weights[:, 0, 1] = ALONG * np.cos(course) / L, ALONG * np.sin(course) / L
        weights[:, 1, 0], weights[:, 1, 1] = -care[0] * np.sin(course) / L, care[0] * np.cos(course) / L
        self._weights = weights / math.sqrt(problem.substeps)

    def _errors(self, tracks: Array) -> Array:
        return (self._weights @ (tracks[..., :ENERGY] - self._wanted)[..., None]).reshape(*tracks.shape[:-2], -1)

    def improve(self) -> None:
        problem, z, size = self._problem, self.z, len(self.z) - 1
        slopes = (self._weights @ problem.derivatives(z, self.track)[:, :ENERGY, 1:]).reshape(-1, size)
        if not math.isfinite(slopes.sum()):
            return
        low, high = problem.lower[1 : 1 + size], problem.upper[1 : 1 + size]
        hessian, gradient = slopes.T @ slopes + _DAMPING * np.eye(size), slopes.T @ self._errors(self.track)
        step, _, status, _ = daqp.solve(hessian, gradient, np.empty((0, size)), high - z[1:], low - z[1:])
        if status > 0:
            trials = z[None].repeat(len(_FRACTIONS), axis=0)
            trials[:, 1:] = np.minimum(np.maximum(z[1:] + _FRACTIONS * step, low), high)
            tracks = problem.tracks(trials, self._start)
            costs = (self._errors(tracks) ** 2).sum(axis=1)
            best = np.where(np.isfinite(costs), costs, np.inf).argmin()
            self.z, self.track = trials[best], tracks[best]
