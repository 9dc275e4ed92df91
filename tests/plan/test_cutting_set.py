"""The rounds, with a made-up oracle whose worst case is a plan's top speed."""

import pytest
from conftest import SMALL

from berthing.conditions.condition import Cut
from berthing.config.search import options_by_name
from berthing.planner import Planner


class LateSpeed:
    """Wants no more than 6 kn after the first 600 m, but asks for `first_kn` there."""

    def __init__(self, first_kn):
        self.asks, self.seen = [first_kn, 5.9], []

    def relaxed(self):
        return {}

    def _ask(self):
        knots = self.asks.pop(0)
        return {
            "own": self.own.given({"slow": lambda x: knots + (600 - x.north_m).clip(0) - x.speed_kn}, None)
        }

    def cut(self, plan):
        self.own = plan.scenario.own
        self.seen.append(top_speed(plan))
        excess = max(top_speed(plan) - 6, 0)
        return Cut(excess, self._ask() if excess else None, text="too fast")

    def eased(self, plan):
        return self._ask()


def top_speed(plan):
    return plan.trajectory().query("north_m > 600")["speed_kn"].max()


def planned(scenario, oracle, watch=None):
    options = options_by_name("guided", 0, 1, None, SMALL | {"attempts": 1})
    return Planner(scenario, options, watch, oracles=[oracle]).run()


@pytest.fixture(scope="module")
def leaving(open_water):
    return open_water.replace(problem={"exit_speed_kn": 4})


# The exit needs 4 kn, so that a cut to 2 kn leaves no plan, and must be eased.
@pytest.mark.parametrize("first_kn", [5.9, 2])
def test_the_plan_meets_the_worst_case_and_belongs_to_the_scenario_as_given(leaving, first_kn):
    oracle, told = LateSpeed(first_kn), []
    plan = planned(leaving, oracle, told.append)
    assert oracle.seen[0] > 6.5
    assert (plan.feasible, plan.scenario, len(oracle.seen)) == (True, leaving, 2)
    assert top_speed(plan) == pytest.approx(5.9, abs=0.1)
    # No plan that has yet to meet its worst cases is shown as the best so far.
    assert {status.best and status.best.t_f_s for status in told} == {None, plan.t_f_s}
    assert plan.history["evaluations"].is_monotonic_increasing


def test_a_search_that_is_stopped_ends_its_rounds(leaving):
    oracle = LateSpeed(5.9)
    plan = planned(leaving, oracle, lambda status: "too fast" in status.text)
    assert (len(oracle.seen), plan.search.interrupted, top_speed(plan) > 6.5) == (1, True, True)
