"""Time against energy, a cost or the impact after a failure, as a front of verified plans."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import Field, model_validator

from berthing.conditions import costs
from berthing.plan.plan import Plan
from berthing.planner import optimize
from berthing.record import Positive, Record
from berthing.scenario.failures import Emergency
from berthing.scenario.scenario import Scenario
from berthing.units import KNOT

# By default, weights at which the fastest plan's cost would be these shares of its time.
_COST_SHARES = (0.03, 0.1, 0.3, 1.0, 3.0)
_COSTS = {kind.NAME: kind for kind in costs.Cost.__subclasses__()}
_LIMITED = {"energy": ("energy_limit_kwh", "energy_kwh"), "impact": ("impact_limit_kn", "impact_kn")}


class Front(Record):
    """What time is traded against, and in which steps."""

    against: Literal["energy", "effort", "changes", "comfort", "impact"] = "energy"
    shares: tuple[Annotated[Positive, Field(lt=1)], ...] = ()
    weights: tuple[Positive, ...] = ()

    @model_validator(mode="after")
    def _weights_have_a_cost(self) -> "Front":
        if self.weights and self.against not in _COSTS:
            raise ValueError(
                f"weights are a cost's; name it, as in against=effort, or give shares of the {self.against}"
            )
        return self

    @property
    def columns(self) -> tuple[str, str]:
        """Those of what is set for each plan, and of what the plan then has."""
        return _LIMITED.get(self.against, ("weight", self.against))

    @property
    def count(self) -> int:
        return 1 + len(self.shares if self.against in _LIMITED else self.weights or _COST_SHARES)

    def amount(self, plan: Plan, emergency: Emergency | None = None) -> float:
        if self.against == "energy":
            return plan.verification.energy_kwh or 0.0
        if self.against == "impact":
            from berthing.studies.failures.study import failures

            keys = emergency.model_dump(include=set(Emergency.model_fields)) if emergency else {}
            return float(failures(plan, **keys, ships=0).table["impact_mps"].max()) / KNOT
        return _COSTS[self.against](plan.scenario).measure(plan.schedule, plan.track)

    def steps(self, scenario: Scenario, t_f: float, amount: float) -> list[float]:
        """After the fastest plan, which takes `t_f` and has that `amount`."""
        limits = [share * amount for share in sorted(self.shares, reverse=True)]
        if self.against == "impact" and scenario.failsafe and (least := scenario.failsafe.impact_kn) < amount:
            return [*(limit for limit in limits if limit > least), least]
        if self.against in _LIMITED:
            return limits if amount else []
        return sorted(self.weights) or [share * t_f / (amount or 1) for share in _COST_SHARES]

    def posed(self, scenario: Scenario, step: float | None) -> Scenario:
        if self.against == "energy":
            return scenario.replace(energy_limit_kwh=step)
        if self.against == "impact":
            return scenario.replace(failsafe=None) if step is None else _within_impact(scenario, step)
        return scenario.replace(costs={self.against: step})


def _within_impact(scenario: Scenario, knots: float) -> Scenario:
    from berthing.conditions.failsafe import FailSafe

    scenario = scenario.replace(failsafe={"impact_kn": knots})
    slower = FailSafe(scenario).slower_entrance()
    notes = [
        f"problem.{key} is lowered to {own:g} kn for this step's failsafe" for key, own in slower.items()
    ]
    return scenario.replace(problem=slower, notes=[*scenario.notes, *notes])


def tradeoff(
    scenario: Scenario,
    shares: Sequence[float] = (0.85, 0.7, 0.55, 0.4, 0.3, 0.2, 0.12),
    *,
    against: str = "energy",
    weights: Sequence[float] = (),
    optimizer: str = "guided",
    init: Plan | None = None,
    found: Callable[[Plan], None] | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """The fastest plan, and then plans with less and less of what it is traded `against`.

    Energy is limited to each of the `shares` of the fastest plan's, and so is the worst "impact" after a
    failure, down to that of the scenario's `failsafe`. A cost is given each of the `weights`.
    Each search starts from the plan before. `on_front` marks the feasible plans that no other beats in both,
    and `found` is called with each plan.
    """
    front = Front.parse({"against": against, "shares": list(shares), "weights": list(weights)})
    steps: list[float | None] = [{"energy": scenario.energy_limit_kwh, "impact": None}.get(against, 0.0)]
    rows: list[tuple[Any, ...]] = []
    for step in steps:
        explore = {"explore_from_init": True} if rows and optimizer == "guided" else {}
        init = optimize(front.posed(scenario, step), optimizer, init=init, **settings | explore)
        rows.append((step, front.amount(init, scenario.failsafe), init.t_f_s, init.feasible, init))
        if found:
            found(init)
        if not init.feasible:
            break
        steps += front.steps(scenario, init.t_f_s, rows[0][1]) if len(rows) == 1 else []
    table = pd.DataFrame(rows, columns=[*front.columns, "t_f_s", "feasible", "plan"])
    good, column = table[table["feasible"]], front.columns[1]
    beaten = [
        ((good[column] < amount) & (good["t_f_s"] <= t_f)).any()
        for amount, t_f in zip(table[column], table["t_f_s"], strict=True)
    ]
    table.insert(4, "on_front", table["feasible"] & ~pd.Series(beaten))
    return table
