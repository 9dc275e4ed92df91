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
        fine = Descent(self._fine, self._fine.encode(schedule), hurry=float(shorten > 0), damping=10.0)
        if shorten:
            fine.run(2e3, shorten, least_gain=1e-3, patience=4).run(3e4, 5, least_gain=1e-3, patience=2)
        else:
            fine.run(3e2, 15, enough=_MET).run(3e4, 25, enough=_MET)
        if not fine.point.squares < _HOPELESS:
            return self._fine.decode(fine.point.z), False, fine.evaluations
        exact = Descent(self._exact, fine.point.z, hurry=0.0, damping=10.0).run(1e6, 20, enough=_MET)
        return (
            self._exact.decode(exact.point.z),
            exact.point.squares <= _MET,
            fine.evaluations + exact.evaluations,
        )
