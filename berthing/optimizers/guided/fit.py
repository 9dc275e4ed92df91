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
# The least and most weight on being off the track, off the heading and off the speed. Each fit draws its own.
_CARE = np.array([[0.8, 1.0, 2.0], [2.5, 3.0, 5.0]])
ALONG, FS = 1, int(P("FS", 2))


def follow(
    problem: Shooting,
    reference: Track,
    rng: np.random.Generator,
    kept: Array | None = None,
    guess: Array | None = None,
) -> tuple[Array, int]:
    """Unknowns that track the reference, and the manoeuvres sailed to find them.

    The controls `kept` open the manoeuvre as they are, and the fit of the rest sets out from `guess`.
    The window slides a segment at a time, because a course-unstable hull strays far under a first guess.
    The reference waits for a ship that falls behind, which would otherwise cut corners to catch up.
    """
    z = np.zeros(len(problem.lower)) if guess is None else guess.copy()
    if guess is None:
        z[2::CONTROLS] = 0.8 * problem.upper[2]
    start, progress, evaluations, begin = problem.start, 0.0, 0, 0
    if kept is not None and len(kept):
        begin = len(kept) // CONTROLS
        z[1 : 1 + len(kept)] = kept
        start = np.nan_to_num(problem.track(np.append(begin, kept))[-1])
        progress = _nearest(problem, reference, start, np.arange(0, reference.t[-1], problem.dt / 2))
    care = np.exp(rng.uniform(*np.log(_CARE)))
    bold = rng.random() < P("BOLD", 0.7)
    for first in range(begin, problem.scenario.problem.segments):
        z[0] = first + max((reference.t[-1] - progress) / problem.segment_s, 0.1)
        z[0] = min(max(z[0], problem.lower[0]), problem.upper[0])
        if z[0] <= first:
            break
        columns = slice(1 + CONTROLS * first, 1 + CONTROLS * min(first + _WINDOW, math.ceil(z[0])))
        window = _Window(
            problem, np.append(min(z[0] - first, _WINDOW), z[columns]), start, reference, progress, care, bold
        )
        for _ in range(FS + (first == begin)):
            window.improve()
            evaluations += len(window.z) + len(_FRACTIONS)
        z[columns] = window.z[1:]
        if guess is None and columns.stop < len(z):
            z[columns.stop : columns.stop + CONTROLS] = window.z[-CONTROLS:] * [0, 1, 0, 0]
        if z[0] <= first + 1:
            break
        start = window.track[problem.substeps]
        # The last stretch keeps its pace: waiting there would only add idle segments.
        options = progress + (_PROGRESS if z[0] > first + 3 else np.ones(1)) * problem.segment_s
        progress = _nearest(problem, reference, start, options)
    return z, evaluations


def _nearest(problem: Shooting, reference: Track, sample: Array, times: Array) -> float:
    """The one of `times` at which the reference's pose is most like the sample's."""
    apart = (reference.states_at(times)[:, :3] - sample[:3]) / [problem.length, problem.length, 1.0]
    return float(times[(apart**2).sum(axis=1).argmin()])


class _Window:
    """A few segments' unknowns, fitted by bounded Levenberg-Marquardt steps."""

    def __init__(
        self,
        problem: Shooting,
        z: Array,
        start: Array,
        reference: Track,
        progress: float,
        care: Array,
        bold: bool,
    ) -> None:
        self._low, self._high = problem.lower[1 : len(z)].copy(), problem.upper[1 : len(z)]
        if bold:
            # Stopping the engine to make a bend is a trap: the rudder needs the slipstream.
            u = reference.states_at(progress + problem.segment_s * np.arange(math.ceil(z[0]) + 1))[:, 3]
            cruising = (np.diff(u) > -0.1 * u[:-1]) & (u[1:] > 0.5 * problem.speed)
            self._low[1::CONTROLS][cruising] = 0.2 * problem.upper[2]
            z[1:] = np.maximum(z[1:], self._low)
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
        return (self._weights @ (tracks[..., :ENERGY] - self._wanted)[..., None]).reshape(
            *tracks.shape[:-2], -1
        )

    def improve(self) -> None:
        problem, z, size = self._problem, self.z, len(self.z) - 1
        slopes = (self._weights @ problem.derivatives(z, self.track)[:, :ENERGY, 1:]).reshape(-1, size)
        if not math.isfinite(slopes.sum()):
            return
        low, high = self._low, self._high
        hessian, gradient = slopes.T @ slopes + _DAMPING * np.eye(size), slopes.T @ self._errors(self.track)
        step, _, status, _ = daqp.solve(hessian, gradient, np.empty((0, size)), high - z[1:], low - z[1:])
        if status > 0:
            trials = z[None].repeat(len(_FRACTIONS), axis=0)
            trials[:, 1:] = np.minimum(np.maximum(z[1:] + _FRACTIONS * step, low), high)
            tracks = problem.tracks(trials, self._start)
            costs = (self._errors(tracks) ** 2).sum(axis=1)
            best = np.where(np.isfinite(costs), costs, np.inf).argmin()
            self.z, self.track = trials[best], tracks[best]
