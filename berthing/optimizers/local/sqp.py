"""One candidate on its way down by the steps of `kernels.sqp`."""

import math

import numpy as np

from berthing.kernels.programme import Bounds, Point
from berthing.kernels.sqp import Memory, Stop, minimise
from berthing.optimizers.local.shooting import Shooting
from berthing.units import Array

# A damping that one penalty drove above this would only slow the first steps under the next.
_MOST_CARRIED_DAMPING = 30.0


class Sqp:
    """`time_weight` weighs t_f and the costs; at zero the steps only restore feasibility.

    `bounds` may be changed between runs, and the next step then goes within them. Those of `programme` are
    the same, as the interlocks narrow them.
    """

    def __init__(
        self,
        problem: Shooting,
        z: Array,
        time_weight: float = 1.0,
        damping: float = 3.0,
        bounds: Bounds | None = None,
    ) -> None:
        # `origin` numbers the start that a candidate comes from, for the search that made it.
        self.problem, self.evaluations, self.origin = problem, 1, 0
        self.bounds = bounds or problem.bounds
        self.programme = problem.programme._replace(bounds=self.bounds)
        self.point: Point = problem.point(z)
        self._cost, self.penalty = time_weight / problem.time_scale, 0.0
        multipliers = np.zeros(len(problem.programme.targets))
        self._memory = Memory(
            np.array([damping]), np.zeros(1, np.int64), np.ones(len(z)), np.zeros(len(z)), multipliers
        )

    @property
    def predicted_merit(self) -> float:
        """t_f and the costs once the constraints are met, to first order, in the time to cover a ship length.

        A quadratic penalty's minimum falls short of the constrained one by the penalty itself, so that counts
        twice.
        """
        squares = self.point.squares
        return (
            self._cost * self.problem.seconds(self.point) + self.penalty * squares
            if squares < math.inf
            else math.inf
        )

    def run(
        self,
        penalty: float,
        steps: int,
        least_gain: float = 0.0,
        patience: int = 6,
        enough: float = -1.0,
    ) -> "Sqp":
        """Step until `patience` steps gain at most `least_gain`, or the squared violation is `enough`."""
        self.penalty, memory = penalty, self._memory
        memory.damping[0] = min(memory.damping[0], _MOST_CARRIED_DAMPING)
        self.programme = self.programme._replace(bounds=self.problem.interlocked(self.bounds, self.point))
        stop = Stop(steps, least_gain, patience, enough)
        self.point, evaluations = minimise(self.programme, self.point, memory, self._cost, penalty, stop)
        self.problem.terms.raise_errors()
        self.evaluations += evaluations
        return self
