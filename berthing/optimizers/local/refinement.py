"""From a schedule that suits a coarse model to one that suits the replay."""

from typing import NamedTuple

import numpy as np

from berthing.kernels.constraints import evaluate
from berthing.kernels.layout import Point
from berthing.optimizers.local.shooting import Shooting
from berthing.optimizers.local.sqp import Sqp
from berthing.scenario.scenario import Scenario
from berthing.simulation.objective import search_substeps
from berthing.simulation.replay import Replay, replay_substeps
from berthing.simulation.schedule import Schedule
from berthing.units import Array

# The squared violation, in ship lengths, that still fits between the aims and the true limits.
_MET = 3e-4**2
# From further off than this, the replay's small differences are not what stands in the way.
_HOPELESS = 0.05**2
# The correction contracts by a digit a round or not at all.
_CORRECTIONS = 8


class Refined(NamedTuple):
    """A schedule, whether the replay meets its aims, and the manoeuvres integrated."""

    schedule: Schedule
    met: bool
    evaluations: int


class Refinement:
    """Steps on a finer model, and then defect correction (Stetter 1978) against the replay.

    The replay has hard switches and no useful slopes. So the fine model's constraints are shifted by their
    difference from the replay's, feasibility is restored on the fine model, and that is repeated.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._replay, self._replay_dt = (
            Replay(scenario),
            scenario.problem.segment_s / replay_substeps(scenario),
        )
        self.problem = Shooting(scenario, search_substeps(scenario, coarseness=0.5), 2 * self._replay_dt)
        _ = self.problem.programme  # Built here, before threads share it.

    def refine(self, schedule: Schedule, shorten: int = 0) -> Refined:
        """`shorten` steps are spent on t_f. With none, the schedule moves only as its constraints demand."""
        problem, evaluations = self.problem, 0
        z = problem.encode(schedule)
        # Shortening can end in a corner that the replay does not share. Then feasibility alone is restored.
        for time_weight in (1.0, 0.0) if shorten else (0.0,):
            fine = Sqp(problem, z, time_weight, damping=10.0)
            if time_weight:
                fine.run(2e3, shorten, least_gain=1e-3, patience=4)
                fine.run(3e4, shorten // 3 + 2, least_gain=1e-3, patience=2)
            else:
                fine.run(3e2, 15, enough=_MET).run(3e4, 25, enough=_MET)
            evaluations += fine.evaluations
            if not fine.point.squares < _HOPELESS:
                return Refined(problem.decode(fine.point.z), False, evaluations)
            exact, count = self._corrected(fine.point.z)
            evaluations += count
            if exact.squares <= _MET:
                break
        return Refined(problem.decode(exact.z), exact.squares <= _MET, evaluations)

    def _replayed(self, z: Array) -> Point:
        problem, nlp = self.problem, self.problem.programme
        samples, stride = self._replay(problem.decode(z)).samples, problem.dt / self._replay_dt
        return evaluate(nlp.world, nlp.targets, z, samples, z[0] * problem.segment_s, self._replay_dt, stride)

    def _corrected(self, z: Array) -> tuple[Point, int]:
        problem, best, evaluations, damping = self.problem, self._replayed(z), 1, 10.0
        for _ in range(_CORRECTIONS):
            if not _MET < best.squares < np.inf:
                break
            sqp, targets = Sqp(problem, best.z, 0.0, damping), problem.programme.targets.copy()
            count = min(len(best.values), len(sqp.point.values))
            targets["aim"][:count] -= (best.values[:count] - sqp.point.values[:count]) / targets["weight"][
                :count
            ]
            shifted, t_f = problem.programme._replace(targets=targets), best.z[0] * problem.segment_s
            sqp.point = evaluate(shifted.world, targets, best.z, sqp.point.track, t_f, problem.dt, 1.0)
            sqp.run(1e6, 6, enough=_MET / 10, programme=shifted)
            trial = self._replayed(sqp.point.z)
            if not trial.squares < best.squares:
                trial = self._replayed(best.z + 0.3 * (trial.z - best.z))
            evaluations += sqp.evaluations + 2
            if not trial.squares < best.squares:
                break
            best = trial
        return best, evaluations
