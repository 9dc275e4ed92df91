"""Each listed failure, at any moment, has a response that touches at no more than `failsafe.impact_kn`."""

from berthing.conditions.condition import Condition, Finding, Margin
from berthing.conditions.responses.sweep import Sweep
from berthing.scenario.failures import failures_of
from berthing.simulation.schedule import Schedule, Track
from berthing.units import KNOT


class FailSafe(Condition):
    def check(self, schedule: Schedule, track: Track) -> Finding:
        scenario, keys, margins = self.scenario, self.scenario.failsafe, {}
        assert keys
        sweep = Sweep(scenario, keys, keys.impact_kn * KNOT)
        for failure in failures_of(scenario.actuation, keys.failures):
            even, finer = sweep.along(failure, schedule, track, 5.0)
            worst = max(even + finer, key=sweep.severity)
            spare, words = keys.impact_kn - worst.outcome.impact_mps / KNOT, worst.account(scenario)
            margins[f"failsafe_{failure.name}"] = Margin.of(
                "fail-safe", failure.name, spare, "kn", worst.t_s, words
            )
        return Finding(margins)
