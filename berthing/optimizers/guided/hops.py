"""Ways to knock a good manoeuvre out of its local minimum."""

import math

import numpy as np

from berthing.kernels.layout import CONTROLS, ENERGY
from berthing.optimizers.guided.fit import follow
from berthing.optimizers.local.shooting import Point, Shooting
from berthing.simulation.sailing import sample_times
from berthing.simulation.schedule import Track
from berthing.units import Array


def _track(problem: Shooting, point: Point) -> Track:
    t = sample_times(point.z[0] * problem.segment_s, problem.dt)
    return Track(t, point.track[: len(t), :ENERGY])


def kick(problem: Shooting, point: Point, rng: np.random.Generator) -> tuple[Array, int]:
    """Throw a few controls of neighbouring segments to a limit, across kinks that gradients cannot see past."""
    z, segments = point.z.copy(), math.ceil(point.z[0])
    controls = z[1:].reshape(-1, CONTROLS)
    # Changes of speed and heading are where the choices are.
    busy = 0.1 + (controls[:segments, 1] < 0.9 * problem.upper[2]) + np.abs(controls[:segments, 0])
    first = rng.choice(segments, p=busy / busy.sum())
    for segment in range(first, min(first + rng.integers(1, 3), segments)):
        for i in (0, 1) if rng.random() < 0.5 else (rng.integers(2),):
            old = controls[segment, i]
            controls[segment, i] = -np.sign(old) if abs(old) > 0.7 else rng.choice([-1.0, 1.0])
    return np.clip(z, problem.lower, problem.upper), 0


def refit(problem: Shooting, point: Point, rng: np.random.Generator) -> tuple[Array, int]:
    """Find fresh controls for the same track, sailed faster in one part and slower in another."""
    track = _track(problem, point)
    pace = np.interp(track.t, np.linspace(0, track.t[-1], 5), rng.uniform(0.92, 1.15, 5))
    states = track.states.copy()
    states[:, 3:] *= pace[:, None]
    return follow(problem, Track(np.append(0.0, np.cumsum(np.diff(track.t) / pace[1:])), states), rng)


def slide(problem: Shooting, point: Point, rng: np.random.Generator) -> tuple[Array, int]:
    """Move the later controls a part of a segment earlier or later, so that they switch at other times."""
    z, segments = point.z.copy(), math.ceil(point.z[0])
    controls, shift = z[1:].reshape(-1, CONTROLS), rng.choice([-1.0, -0.5, 0.5, 1.0], p=[0.1, 0.2, 0.35, 0.35])
    index = np.arange(len(controls), dtype=float)
    source = np.where(index >= rng.integers(segments), index + shift, index)
    controls[:] = np.column_stack([np.interp(source, index[:segments], column[:segments]) for column in controls.T])
    z[0] -= shift
    return np.clip(z, problem.lower, problem.upper), 0


def flip(problem: Shooting, point: Point, rng: np.random.Generator) -> tuple[Array, int]:
    """Put every half-hearted engine order to full ahead or astern."""
    z = point.z.copy()
    n = z[2::CONTROLS]
    pick = (np.abs(n) < 0.7) & (rng.random(len(n)) < 0.6)
    n[pick] = np.where(n[pick] >= 0, -0.3, 0.4)
    return np.clip(z, problem.lower, problem.upper), 0


HOPS = (kick, refit, slide, flip)
