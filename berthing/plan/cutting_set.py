"""The cutting-set method: solve, find the worst case, add it as a condition, and solve again.

Few of the cases bind, so a few rounds do the work of a search under all of them.
"""

import math
from collections.abc import Callable, Sequence

from berthing.conditions.condition import Cut, Oracle
from berthing.conditions.registry import conditions_of
from berthing.plan.judging import plan_of
from berthing.plan.plan import Plan
from berthing.scenario.scenario import Scenario

# Searches a scenario, from a plan or else afresh.
Solve = Callable[[Scenario, Plan | None], Plan]
# An oracle ends the rounds once it has nothing more to try. This bounds one that never does.
_MOST_ROUNDS = 30


class CuttingSet:
    """Plans for `scenario` under the oracles of its conditions, and then under `others`.

    An oracle is asked only about plans that those before it accept. `relaxed` is the first search's scenario.
    """

    def __init__(self, scenario: Scenario, others: Sequence[Oracle] = (), threads: int = 1) -> None:
        own = (condition.oracle(threads) for condition in conditions_of(scenario))
        self.oracles = [*filter(None, own), *others]
        self._scenario = self.relaxed = scenario
        for oracle in self.oracles:
            if changes := oracle.relaxed():
                self.relaxed = self.relaxed.replace(**changes)

    def run(self, plan: Plan, solve: Solve, stopped: Callable[[str], bool] = lambda text: False) -> Plan:
        """From a `plan` of the relaxed scenario, the quickest that falls least short, judged in full.

        `stopped` is told what each round has found, and ends the rounds by returning True.
        """
        if not self.oracles:
            return plan
        best, least, last, cutter = plan, [math.inf], plan, None
        for number in range(1, _MOST_ROUNDS + 1):
            if stopped(f"round {number}: seeking the worst case"):
                break
            if plan.feasible:
                cutter, cut, shortfalls = self._worst(last := plan)
                if (rank := [*shortfalls, plan.total_s]) < least:
                    best, least = plan, rank
            else:
                cut = Cut(math.inf, cutter.eased(plan) if cutter else None, text="no plan, so asking less")
            if cut.changes is None or number == _MOST_ROUNDS or stopped(f"round {number}: {cut.text}"):
                break
            plan = solve(plan.scenario.replace(**cut.changes), None if cut.afresh else last)
        if best.scenario is self._scenario:
            return best
        return plan_of(self._scenario, best.schedule).replace(search=best.search)

    def _worst(self, plan: Plan) -> tuple[Oracle, Cut, list[float]]:
        """The first oracle that the plan fails, its cut, and the shortfalls by which the plan ranks."""
        shortfalls = []
        for oracle in self.oracles:
            cut = oracle.cut(plan)
            shortfalls.append(cut.shortfall)
            if cut.shortfall:
                break
        return oracle, cut, shortfalls
