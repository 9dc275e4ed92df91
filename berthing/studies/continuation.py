"""The strongest wind that passes, by continuation: each plan starts from the one for the nearest wind."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from berthing.config.search import SEARCH_KEYS, options_by_name
from berthing.optimizers.guided.wind_limit import WindStep
from berthing.plan.cutting_set import CuttingSet
from berthing.plan.judging import plan_of, tidied
from berthing.plan.plan import Plan
from berthing.planner import Planner, optimize
from berthing.scenario.scenario import Scenario

# A plan is carried over at most this many steps of the wind at once.
_STRIDE = 8
# A wind is given up after this many fruitless tries, or the optimizer's starts and hops if those are fewer.
_MOST_TRIES = 32


class Bracket(NamedTuple):
    """The highest step that passed, and whether the next has no plan."""

    step: int
    unplanned: bool


def bracket(
    planned: Callable[[int, bool], bool], top: int, stride: int, accepted: Callable[[int], bool] | None = None
) -> Bracket:
    """Stride up from step 0, which has passed, to `top`; after a failure, bisect.

    `planned(step, thorough)` looks for a plan. A quick search from afar proves nothing by failing, so that
    step is tried again, thoroughly, from the one below. A step that is not `accepted` has failed for good.
    """
    reached, refused = 0, top + 1
    missed: list[int] = []
    while reached + 1 < refused:
        bound = min([refused, *missed])
        step = min(reached + stride, top) if bound > top else (reached + bound + 1) // 2
        thorough = step == reached + 1 and step in missed
        if not planned(step, thorough):
            if thorough:
                return Bracket(reached, True)
            missed.append(step)
        elif accepted and not accepted(step):
            refused = step
        else:
            reached, missed = step, [other for other in missed if other > step]
    return Bracket(reached, False)


def solved(search: dict[str, Any], scenario: Scenario, last: Plan | None) -> Plan:
    """A short search on one thread: the warm start from the `last` plan alone, or else one attempt afresh.

    A scenario that `optimize` would refuse only gives an infeasible plan.
    """
    settings = {key: value for key, value in search.items() if key not in SEARCH_KEYS}
    settings |= {"attempts": int(last is None)} if "attempts" in settings else {}
    return Planner(scenario, options_by_name(search["optimizer"], search["seed"], 1, last, settings)).run()


class Continuation:
    """Manoeuvres for winds from one direction, in whole steps of `resolution_mps`.

    `search` holds keywords of `optimize`. `plans` holds those that have been verified, which costs more than
    finding them. A condition on many cases, such as `failsafe`, is left out until then. `steering` are
    changes to the scenario that only the search sees, such as costs.
    """

    def __init__(self, calm: Plan, from_deg: float, resolution_mps: float, search: dict[str, Any]) -> None:
        self._resolution_mps, self._search = resolution_mps, search
        self.plans = {0: calm.replace(scenario=calm.scenario.replace(wind={"from_deg": from_deg}))}
        self._schedules, self._began = {0: calm.schedule}, time.perf_counter()
        self._given_up: set[int] = set()
        self._whole = self.plans[0].scenario
        self._relaxed = CuttingSet(self._whole).relaxed
        self.steering: dict[str, Any] = {}

    def speed(self, step: int) -> float:
        return round(step * self._resolution_mps, 9)

    def steps(self, speed_mps: float) -> int:
        return int(speed_mps / self._resolution_mps + 1e-9)

    def _scenario(self, step: int) -> Scenario:
        return self._relaxed.replace(wind={"speed_mps": self.speed(step)})

    def _steered(self, step: int) -> Scenario:
        return self._scenario(step).replace(**self.steering)

    def adopt(self, plan: Plan) -> None:
        """Go on from a plan with other tugs, if it leads to one with these in its wind."""
        step = self.steps(plan.scenario.wind.speed_mps)
        if step:
            self.kept(step, solved(self._search, self._steered(step), plan))

    def towards(self, goal: int) -> int:
        """The highest step up to `goal` for which the search meets its aims. `verified` makes that a plan."""
        base = max(step for step in self._schedules if step <= goal)
        if base + 1 not in self._given_up:
            base += bracket(lambda up, thorough: self._found(base + up, thorough), goal - base, _STRIDE).step
            if base < goal:
                self._given_up.add(base + 1)
        return base

    def _found(self, step: int, thorough: bool) -> bool:
        nearest, search = min(self._schedules, key=lambda own: abs(own - step)), self._search
        if nearest == step:
            return True
        if search["optimizer"] != "guided":
            plan = optimize(self._scenario(step), **search | {"threads": 1, "init": self.plans[nearest]})
            return self.kept(step, self._under_whole(plan))
        tries = (
            min(search.get("starts", _MOST_TRIES) + search.get("hops", _MOST_TRIES), _MOST_TRIES) * thorough
        )
        earlier = self._scenario(nearest), self._schedules[nearest]
        rng = np.random.default_rng([search["seed"], step])
        if schedule := WindStep(self._steered(step)).carried(*earlier, tries, rng):
            self._schedules[step] = schedule
        return step in self._schedules

    def verified(self, step: int) -> bool:
        if self.towards(step) < step or step in self.plans:
            return step in self.plans
        scenario, schedule = self._scenario(step), self._schedules.pop(step)
        record = {"optimizer": "continuation", "seed": self._search["seed"]}
        for own in (WindStep(self._steered(step)).shortened(schedule), schedule):
            if own and (plan := plan_of(scenario, own)).feasible:
                seconds = time.perf_counter() - self._began
                plan = tidied(plan).replace(search=record | {"seconds": seconds})
                if self.kept(step, self._under_whole(plan)):
                    return True
                break
        self._given_up.add(step)
        return False

    def _under_whole(self, plan: Plan) -> Plan:
        if self._relaxed is self._whole or not plan.feasible:
            return plan
        return optimize(
            self._whole.replace(wind=plan.scenario.wind), **self._search | {"threads": 1, "init": plan}
        )

    def kept(self, step: int, plan: Plan) -> bool:
        if plan.feasible:
            self.plans[step], self._schedules[step] = plan, plan.schedule
        return plan.feasible
