"""First guesses: a route, a way to take it, and controls that follow; or an earlier plan."""

import math
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from berthing.kernels.layout import PSI
from berthing.optimizers.guided.following import Guess, following
from berthing.optimizers.guided.handling import Handling
from berthing.optimizers.guided.reference import Style, reference
from berthing.optimizers.interface import Earlier
from berthing.optimizers.local.shooting import Shooting
from berthing.scenario.route import Route
from berthing.simulation.schedule import Track
from berthing.units import Array

# The first few starts are the plain ways: turning to either side, at the berth or early and backing in.
PLAIN_STARTS = 4
_LONGEST_DETOUR = 1.5


class Starts:
    def __init__(self, problem: Shooting) -> None:
        self.problem, self.handling = problem, Handling.of(problem)

    @cached_property
    def _routes(self) -> list[Route]:
        return [self.problem.scenario.route]

    def follow(
        self, track: Track, rng: np.random.Generator, kept: Array | None = None, guess: Array | None = None
    ) -> Guess:
        return following(self.problem, self.handling, track, rng, kept, guess)

    def add_routes(self) -> None:
        """Add a roomier way, a tighter one, and other channels if they are not much longer."""
        waters, length, first = self.problem.scenario.waters, self.problem.length, self._routes[0]
        self._routes += [waters.find(1.8 * length), waters.find(0.45 * length)]
        for _ in range(2):
            other = waters.find(0.9 * length, avoid=tuple(self._routes))
            apart = KDTree(np.vstack([route.points for route in self._routes])).query(other.points)[0].max()
            if other.length > _LONGEST_DETOUR * first.length or apart < length:
                break
            self._routes.append(other)

    def guess(self, index: int | None, rng: np.random.Generator, kept: Array | None = None) -> Guess:
        """Start number `index`, or one of any kind, after the controls `kept`."""
        index = PLAIN_STARTS + int(rng.integers(PLAIN_STARTS)) if index is None else index
        style = Style.draw(rng, len(self._routes), index, plain=index < PLAIN_STARTS)
        return self.follow(reference(self.problem.scenario, self._routes, self.handling, style), rng, kept)

    def warm_guess(self, earlier: Earlier, index: int, rng: np.random.Generator) -> Guess:
        """First an earlier plan's own controls; then controls refitted to its track in the new scenario."""
        z, states = self.problem.encode(earlier.schedule), earlier.track.states.copy()
        if index == 0 or not np.isfinite(states).all():
            return Guess(z, 0)
        states[:, PSI] += math.tau * round((self.problem.start[PSI] - states[0, PSI]) / math.tau)
        # A harder wind often needs more time.
        pace = (1.0, 0.95, 0.85)[(index - 1) % 3]
        states[:, 3:] *= pace
        return self.follow(Track(earlier.track.t / pace, states), rng, guess=z)
