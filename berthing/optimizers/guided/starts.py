"""First guesses: a route, a way to take it, and controls that follow."""

import numpy as np
from scipy.spatial import KDTree

from berthing.optimizers.guided.fit import follow
from berthing.optimizers.guided.handling import Handling
from berthing.optimizers.guided.reference import Style, reference
from berthing.optimizers.local.shooting import Shooting
from berthing.scenario.route import Route
from berthing.units import Array

_LONGEST_DETOUR = 1.5


class Starts:
    def __init__(self, problem: Shooting) -> None:
        self._problem, self._handling = problem, Handling.of(problem)
        self._routes: list[Route] = [problem.scenario.route]

    def add_routes(self) -> None:
        """Add a roomier way, a tighter one, and other channels if they are not much longer."""
        scenario, length = self._problem.scenario, self._problem.length
        waters, first = scenario.waters, self._routes[0]
        self._routes += [waters.find(1.8 * length), waters.find(0.45 * length)]
        for _ in range(2):
            other = waters.find(0.9 * length, avoid=tuple(self._routes))
            apart = KDTree(np.vstack([route.points for route in self._routes])).query(other.points)[0].max()
            if other.length > _LONGEST_DETOUR * first.length or apart < length:
                break
            self._routes.append(other)

    def guess(self, index: int, rng: np.random.Generator, kept: Array | None = None) -> tuple[Array, int]:
        """The unknowns of a start, and the manoeuvres sailed to find them."""
        style = Style.draw(rng, len(self._routes), index)
        return follow(
            self._problem, reference(self._problem.scenario, self._routes, self._handling, style), rng, kept
        )
