"""What the controller solves for one order, for some runs of a batch."""

from typing import NamedTuple

import numpy as np

from berthing.kernels.tracking import Horizon, Unknowns, improve
from berthing.kernels.tracking_cost import Aims
from berthing.tracking.prediction import Estimate
from berthing.units import Array


class Subproblem(NamedTuple):
    horizon: Horizon
    aims: Aims
    unknowns: Unknowns
    tracks: Array
    estimate: Estimate

    def of(self, rows: np.ndarray) -> "Subproblem":
        """A copy for some of its runs."""
        aims, unknowns = (
            Aims(*(part[rows] for part in self.aims)),
            Unknowns(*(part[rows] for part in self.unknowns)),
        )
        return Subproblem(self.horizon, aims, unknowns, self.tracks[rows], self.estimate.of(rows))

    def solve(self) -> Array:
        """Improves the unknowns' values and the tracks in place, and gives their costs."""
        weather = np.ascontiguousarray(np.hstack([self.estimate.air, self.estimate.current]))
        return improve(self.horizon, self.aims, self.unknowns, self.tracks, weather, self.estimate.bias)
