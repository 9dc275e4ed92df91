"""Bounded Levenberg-Marquardt steps that make a few segments follow given states."""

import math
from dataclasses import dataclass

import daqp
import numpy as np

from berthing.kernels.layout import ENERGY
from berthing.optimizers.local.shooting import Shooting
from berthing.units import Array

_FRACTIONS = np.array([1.0, 0.6, 0.3, 0.1, 0.0])[:, None]


@dataclass
class Follower:
    """Least squares on weights[k] @ (state − wanted[k]) and effort·(controls − usual).

    The length z[0] stays.
    """

    problem: Shooting
    start: Array
    z: Array
    wanted: Array
    weights: Array
    low: Array
    damping: float
    effort: Array | float = 0.0
    usual: Array | float = 0.0

    def __post_init__(self) -> None:
        self.track, self.evaluations = self.problem.track(self.z, self.start), 1

    def _errors(self, tracks: Array) -> Array:
        return (self.weights @ (tracks[..., :ENERGY] - self.wanted)[..., None]).reshape(
            *tracks.shape[:-2], -1
        )

    def improve(self) -> None:
        problem, controls = self.problem, self.z[1:]
        size, high = len(controls), problem.upper[1 : len(self.z)]
        slopes = (self.weights @ problem.derivatives(self.z, self.track)[:, :ENERGY, 1:]).reshape(-1, size)
        self.evaluations += size + len(_FRACTIONS)
        if not math.isfinite(slopes.sum()):
            return
        hessian = slopes.T @ slopes + (self.damping + self.effort**2) * np.eye(size)
        gradient = slopes.T @ self._errors(self.track) + self.effort**2 * (controls - self.usual)
        step, _, status, _ = daqp.solve(
            hessian, gradient, np.empty((0, size)), high - controls, self.low - controls
        )
        if status > 0:
            trials = self.z[None].repeat(len(_FRACTIONS), axis=0)
            trials[:, 1:] = np.minimum(np.maximum(controls + _FRACTIONS * step, self.low), high)
            tracks = problem.tracks(trials, self.start)
            costs = (self._errors(tracks) ** 2).sum(axis=1) + (
                (self.effort * (trials[:, 1:] - self.usual)) ** 2
            ).sum(axis=1)
            best = np.where(np.isfinite(costs), costs, np.inf).argmin()
            self.z, self.track = trials[best], tracks[best]
