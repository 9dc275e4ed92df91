"""Time against energy, as a front of verified plans."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any

import pandas as pd
from pydantic import Field

from berthing.plan.plan import Plan
from berthing.planner import optimize
from berthing.record import Positive, Record
from berthing.scenario.scenario import Scenario


class Shares(Record):
    shares: tuple[Annotated[Positive, Field(lt=1)], ...]


def tradeoff(
    scenario: Scenario,
    shares: Sequence[float] = (0.85, 0.7, 0.55, 0.4, 0.3, 0.2, 0.12),
    *,
    optimizer: str = "guided",
    init: Plan | None = None,
    found: Callable[[Plan], None] | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """The fastest plan, then the fastest within each share of its energy, each started from the one before.

    `on_front` marks the feasible plans that no other beats in both. `found` is called with each plan.
    """
    ordered = sorted(Shares.parse({"shares": list(shares)}).shares, reverse=True)
    plans: list[Plan] = []
    for share in (None, *ordered):
        limit = share * (plans[0].verification.energy_kwh or 0.0) if share else scenario.energy_limit_kwh
        explore = {"explore_from_init": True} if share and optimizer == "guided" else {}
        plans.append(
            optimize(scenario.replace(energy_limit_kwh=limit), optimizer, init=init, **settings | explore)
        )
        if found:
            found(plans[-1])
        if not plans[-1].feasible:
            break
        init = plans[-1]
    columns = ["energy_limit_kwh", "energy_kwh", "t_f_s", "feasible", "plan"]
    table = pd.DataFrame(
        [(p.scenario.energy_limit_kwh, p.verification.energy_kwh, p.t_f_s, p.feasible, p) for p in plans],
        columns=columns,
    )
    good = table[table["feasible"]]
    beaten = [
        ((good["energy_kwh"] < energy) & (good["t_f_s"] <= t_f)).any()
        for energy, t_f in zip(table["energy_kwh"], table["t_f_s"], strict=True)
    ]
    table.insert(4, "on_front", table["feasible"] & ~pd.Series(beaten))
    return table
