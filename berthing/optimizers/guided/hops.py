"""Ways to knock a good manoeuvre out of its local minimum."""

import math
import os

import numpy as np

from berthing.kernels.layout import CONTROLS, ENERGY
from berthing.optimizers.guided.fit import follow
from berthing.optimizers.guided.starts import Starts
from berthing.optimizers.local.shooting import Point, Shooting
from berthing.simulation.sailing import sample_times
from berthing.simulation.schedule import Track
from berthing.units import Array


class Hop:
    """One try from one of the leading manoeuvres. Each way returns unknowns and the manoeuvres it sailed."""

    def __init__(
        self, problem: Shooting, starts: Starts, leaders: list[Point], rng: np.random.Generator
    ) -> None:
        self._problem, self._starts, self._leaders, self._rng = problem, starts, leaders, rng
        self._parent = leaders[int(len(leaders) * rng.random() ** 1.5)]
        self._z, self._segments = self._parent.z.copy(), math.ceil(self._parent.z[0])
        self._controls = self._z[1:].reshape(-1, CONTROLS)

    def take(self) -> tuple[Array, int]:
        ways = (
            self._kick,
            self._refit,
            self._slide,
            self._flip,
            self._kick_repair,
            self._new_ending,
            self._splice,
            self._throttle,
        )
        self.k = int(self._rng.choice(list(os.environ.get("WAYS", "01234567"))))
        z, evaluations = ways[self.k]()
        return np.clip(z, self._problem.lower, self._problem.upper), evaluations

    def _track(self, point: Point) -> Track:
        t = sample_times(point.z[0] * self._problem.segment_s, self._problem.dt)
        return Track(t, point.track[: len(t), :ENERGY])

    def _busy_segment(self) -> int:
        """A segment drawn by how much the speed or heading changes in it, since that is where the choices are."""
        controls = self._controls[: self._segments]
        busy = 0.1 + (controls[:, 1] < 0.9 * self._problem.upper[2]) + np.abs(controls[:, 0])
        return int(self._rng.choice(self._segments, p=busy / busy.sum()))

    def _kick(self, segment: int | None = None) -> tuple[Array, int]:
        """Throw the rudder, the engine or both to another limit, across kinks that gradients cannot see past."""
        rng, controls = self._rng, self._controls[self._busy_segment() if segment is None else segment]
        for i in (0, 1) if rng.random() < 0.33 else (rng.integers(2),):
            controls[i] = -np.sign(controls[i]) if abs(controls[i]) > 0.7 else rng.choice([-1.0, 1.0])
        np.clip(self._z, self._problem.lower, self._problem.upper, out=self._z)
        return self._z, 0

    def _kick_repair(self):
        segment = self._busy_segment()
        z, _ = self._kick(segment)
        return follow(
            self._problem, self._track(self._parent), self._rng, z[1 : 1 + CONTROLS * (segment + 1)], z
        )

    def _refit(self) -> tuple[Array, int]:
        """Find fresh controls for the same track, sailed faster in one part and slower in another."""
        track = self._track(self._parent)
        pace = np.interp(track.t, np.linspace(0, track.t[-1], 5), self._rng.uniform(0.92, 1.15, 5))
        states = track.states.copy()
        states[:, 3:] *= pace[:, None]
        return follow(
            self._problem, Track(np.append(0.0, np.cumsum(np.diff(track.t) / pace[1:])), states), self._rng
        )

    def _slide(self) -> tuple[Array, int]:
        """Move the later controls a part of a segment earlier or later, so that they switch at other times."""
        controls, segments = self._controls, self._segments
        shift = self._rng.choice([-1.0, -0.5, 0.5, 1.0], p=[0.1, 0.2, 0.35, 0.35])
        index = np.arange(len(controls), dtype=float)
        source = np.where(index >= self._busy_segment(), index + shift, index)
        controls[:] = np.column_stack(
            [np.interp(source, index[:segments], column[:segments]) for column in controls.T]
        )
        self._z[0] -= shift
        return self._z, 0

    def _flip(self) -> tuple[Array, int]:
        """Reverse half-hearted engine orders, which are often stuck on the jump at zero."""
        thrust = self._controls[:, 1]
        chosen = (np.abs(thrust) < 0.7) & (self._rng.random(len(thrust)) < 0.6)
        thrust[chosen] = np.where(thrust[chosen] >= 0, -0.3, 0.4)
        return self._z, 0

    def _opening(self) -> Array:
        return self._z[1 : 1 + CONTROLS * max(self._busy_segment() - self._rng.integers(3), 0)]

    def _new_ending(self) -> tuple[Array, int]:
        """Keep the opening and take the rest in a new style."""
        return self._starts.guess(4 + int(self._rng.integers(4)), self._rng, self._opening())

    def _splice(self) -> tuple[Array, int]:
        """Keep the opening and go on along another leader's track."""
        other = self._leaders[self._rng.integers(len(self._leaders))]
        return follow(self._problem, self._track(other), self._rng, self._opening())

    def _throttle(self):
        slack = np.flatnonzero(self._controls[: self._segments - 1, 1] < 0.9 * self._problem.upper[2])
        if not len(slack):
            return self._kick()
        segment = slack[min(self._rng.geometric(0.6), len(slack)) - 1]
        self._controls[segment, :2] = self._controls[segment, 0] * 0.5, self._problem.upper[2]
        return follow(
            self._problem, self._track(self._parent), self._rng, self._z[1 : 1 + CONTROLS * (segment + 1)]
        )
