"""Controls that follow a reference track."""

import math

import numpy as np

from berthing.kernels.layout import CONTROLS, LANES, PSI, U, V
from berthing.optimizers.local.follower import Follower
from berthing.optimizers.local.shooting import Shooting
from berthing.simulation.schedule import Track
from berthing.units import Array

# Unknowns, and the manoeuvres that were sailed to find them.
Guess = tuple[Array, int]

# The segments that are fitted together: as many as one block can differentiate.
_WINDOW = LANES // CONTROLS
_STEPS = 2
_DAMPING = 0.05
# How far along the reference one segment may be taken to have brought the ship, in segments.
_PROGRESS = np.linspace(0.6, 1.3, 15)
# The least and most weight on being off the track, the heading and the speed, against 1 for being late.
_CARE = np.array([[0.8, 1.0, 2.0], [2.5, 3.0, 5.0]])
_BOLD_SHARE = 0.7


def follow(
    problem: Shooting,
    reference: Track,
    rng: np.random.Generator,
    kept: Array | None = None,
    guess: Array | None = None,
) -> Guess:
    """Unknowns that track the reference. The controls `kept` open them, and the rest set out from `guess`.

    The window slides a segment at a time, because a course-unstable hull strays far under a first guess.
    The reference waits for a ship that falls behind, which would otherwise cut corners to catch up.
    """
    z = np.zeros(len(problem.lower)) if guess is None else guess.copy()
    if guess is None:
        z[2::CONTROLS] = 0.8 * problem.upper[2]
    start, progress, evaluations, begin = problem.start, 0.0, 0, 0
    if kept is not None and len(kept):
        begin, z[1 : 1 + len(kept)] = len(kept) // CONTROLS, kept
        start = np.nan_to_num(problem.track(np.append(begin, kept))[-1])
    if begin or guess is not None:
        progress = _nearest(problem, reference, start, np.arange(0, reference.t[-1], problem.dt / 2))
    z[0] = problem.upper[0]
    care, bold = np.exp(rng.uniform(*np.log(_CARE))), rng.random() < _BOLD_SHARE
    for first in range(begin, math.ceil(problem.upper[0])):
        left = max((reference.t[-1] - progress) / problem.segment_s, 0.1)
        z[0] = min(max(first + left, problem.lower[0]), problem.upper[0])
        columns = slice(1 + CONTROLS * first, 1 + CONTROLS * min(first + _WINDOW, math.ceil(z[0])))
        window = _window(
            problem, np.append(min(z[0] - first, _WINDOW), z[columns]), start, reference, progress, care, bold
        )
        for _ in range(_STEPS + (first == begin)):
            window.improve()
        z[columns], evaluations = window.z[1:], evaluations + window.evaluations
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


def _window(
    problem: Shooting, z: Array, start: Array, reference: Track, progress: float, care: Array, bold: bool
) -> Follower:
    low, L, speed = problem.lower[1 : len(z)].copy(), problem.length, problem.speed
    if bold:
        # Stopping the engine to make a bend is a trap: the rudder needs the slipstream.
        u = reference.states_at(progress + problem.segment_s * np.arange(math.ceil(z[0]) + 1))[:, U]
        cruising = (np.diff(u) > -0.1 * u[:-1]) & (u[1:] > 0.5 * speed)
        low[1::CONTROLS][cruising] = 0.2 * problem.upper[2]
        z[1:] = np.maximum(z[1:], low)
    wanted = reference.states_at(progress + problem.times(z))
    course = wanted[:, PSI] + np.arctan2(wanted[:, V], wanted[:, U])
    weights = np.tile(np.diag([0, 0, care[1], care[2] / speed, 1 / speed, L / speed]), (len(wanted), 1, 1))
    weights[:, 0, 0], weights[:, 0, 1] = np.cos(course) / L, np.sin(course) / L
    weights[:, 1, 0], weights[:, 1, 1] = -care[0] * np.sin(course) / L, care[0] * np.cos(course) / L
    return Follower(problem, start, z, wanted, weights / math.sqrt(problem.substeps), low, _DAMPING)
