"""Ways to knock a good manoeuvre out of its local minimum."""

import math

import numpy as np

from berthing.kernels.layout import CONTROLS, ENERGY
from berthing.optimizers.guided.fit import Guess, follow
from berthing.optimizers.guided.starts import Starts
from berthing.optimizers.local.shooting import Point, Shooting
from berthing.simulation.schedule import Track
from berthing.units import Array

_RUDDER, _ENGINE = 0, 1


def hop(problem: Shooting, starts: Starts, leaders: list[Point], rng: np.random.Generator) -> Guess:
    """A new guess from one of the leading manoeuvres, the better ones more often."""
    ways = _Hop(problem, leaders[int(len(leaders) * rng.random() ** 1.5)], rng)
    choices = (
        ways.kick,
        ways.flip,
        ways.open_up,
        ways.repace,
        lambda: starts.guess(None, rng, ways.opening()),
        lambda: follow(problem, _track(problem, leaders[rng.integers(len(leaders))]), rng, ways.opening()),
    )
    z, evaluations = choices[rng.integers(len(choices))]()
    return np.clip(z, problem.lower, problem.upper), evaluations


def _track(problem: Shooting, point: Point) -> Track:
    return Track(problem.times(point.z), point.track[:, :ENERGY])


class _Hop:
    def __init__(self, problem: Shooting, parent: Point, rng: np.random.Generator) -> None:
        self._problem, self._rng, self._z, self._track = (
            problem,
            rng,
            parent.z.copy(),
            _track(problem, parent),
        )
        self._controls = self._z[1:].reshape(-1, CONTROLS)[: math.ceil(parent.z[0])]
        self._slack = self._controls[:, _ENGINE] < 0.9 * problem.upper[1 + _ENGINE]

    def _busy_segment(self) -> int:
        """A segment drawn by how hard the ship brakes or steers in it: that is where the choices are."""
        busy = 0.1 + self._slack + np.abs(self._controls[:, _RUDDER])
        return int(self._rng.choice(len(busy), p=busy / busy.sum()))

    def _until(self, segment: int) -> Array:
        return np.clip(self._z, self._problem.lower, self._problem.upper)[1 : 1 + CONTROLS * segment]

    def opening(self) -> Array:
        """The controls up to shortly before something happens, for another ending to follow."""
        return self._until(max(self._busy_segment() - int(self._rng.integers(3)), 0))

    def kick(self) -> Guess:
        """Throw the rudder, the engine or both to another limit, past kinks that stop gradients."""
        rng, segment = self._rng, self._busy_segment()
        controls = self._controls[segment]
        for i in ((_RUDDER,), (_ENGINE,), (_RUDDER, _ENGINE))[rng.integers(3)]:
            controls[i] = -np.sign(controls[i]) if abs(controls[i]) > 0.7 else rng.choice([-1.0, 1.0])
        return follow(self._problem, self._track, rng, self._until(segment + 1), self._z)

    def flip(self) -> Guess:
        """Reverse half-hearted engine orders, which are often stuck on the jump at zero."""
        thrust = self._controls[:, _ENGINE]
        chosen = (np.abs(thrust) < 0.7) & (self._rng.random(len(thrust)) < 0.6)
        thrust[chosen] = np.where(thrust[chosen] >= 0, -0.3, 0.4)
        return self._z, 0

    def open_up(self) -> Guess:
        """Go full ahead in one of the first segments that do not."""
        slack = np.flatnonzero(self._slack[:-1])
        if not len(slack):
            return self.kick()
        segment = int(slack[min(self._rng.geometric(0.6), len(slack)) - 1])
        self._controls[segment, :2] = self._controls[segment, _RUDDER] / 2, 1.0
        return follow(self._problem, self._track, self._rng, self._until(segment + 1))

    def repace(self) -> Guess:
        """Find fresh controls for the same track, sailed faster in one part and slower in another."""
        t, states = self._track.t, self._track.states.copy()
        pace = np.interp(t, np.linspace(0, t[-1], 5), self._rng.uniform(0.92, 1.15, 5))
        states[:, 3:] *= pace[:, None]
        return follow(
            self._problem, Track(np.append(0.0, np.cumsum(np.diff(t) / pace[1:])), states), self._rng
        )
