"""From a schedule that suits a coarse model to one that suits the replay."""

from berthing.optimizers.local.descent import Descent
from berthing.optimizers.local.shooting import Shooting
from berthing.scenario.scenario import Scenario
from berthing.simulation.objective import search_substeps
from berthing.simulation.schedule import Schedule

# The squared violation, in ship lengths, that still fits between the aims and the true limits.
_MET = 3e-4**2
_HOPELESS = 0.05**2


class Finisher:
    """Descends at a finer step, then on the replay's own constraints with that step's gradients."""

    def __init__(self, scenario: Scenario) -> None:
        substeps = search_substeps(scenario, coarseness=0.5)
        self._fine, self._exact = Shooting(scenario, substeps), Shooting(scenario, substeps, exact=True)

    def finish(self, schedule: Schedule, shorten: int = 0) -> tuple[Schedule, bool, int]:
        """The schedule, whether it meets its aims, and the manoeuvres sailed.

        `shorten` steps are spent on t_f. With none, the schedule moves only as far as its constraints demand.
        """
        z, evaluations = self._fine.encode(schedule), 0
        # Shortening can end in a corner that the replay does not share. Then the schedule is only mended.
        for hurry in (1.0, 0.0) if shorten else (0.0,):
            fine = Descent(self._fine, z, hurry, damping=10.0)
            if hurry:
                fine.run(2e3, shorten, least_gain=1e-3, patience=4).run(
                    3e4, shorten // 3 + 2, least_gain=1e-3, patience=2
                )
            else:
                fine.run(3e2, 15, enough=_MET).run(3e4, 25, enough=_MET)
            evaluations += fine.evaluations
            if not fine.point.squares < _HOPELESS:
                return self._fine.decode(fine.point.z), False, evaluations
            exact = Descent(self._exact, fine.point.z, hurry=0.0, damping=10.0).run(
                1e6, 15, least_gain=1e-3, patience=4, enough=_MET
            )
            evaluations += exact.evaluations
            if exact.point.squares <= _MET:
                break
        return self._exact.decode(exact.point.z), exact.point.squares <= _MET, evaluations
