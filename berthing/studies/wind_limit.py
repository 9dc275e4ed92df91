"""The strongest steady wind with a verified plan, by warm-started continuation."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any

import joblib
import pandas as pd
from pydantic import Field

from berthing.config.search import available_cores
from berthing.plan.plan import Plan
from berthing.planner import optimize
from berthing.record import Bearing, Positive, Record
from berthing.scenario.scenario import Scenario
from berthing.studies.continuation import Continuation
from berthing.studies.holding import hold_speed


class Limits(Record):
    directions: Annotated[tuple[Bearing, ...], Field(min_length=1)]
    resolution_mps: Positive
    max_mps: Annotated[Positive, Field(le=100)]


def wind_limit(
    scenario: Scenario,
    directions: Sequence[float] = range(0, 360, 30),
    *,
    resolution_mps: float = 0.5,
    max_mps: float = 60.0,
    optimizer: str = "guided",
    seed: int = 0,
    threads: int | None = None,
    init: Plan | None = None,
    found: Callable[[float, Plan | None], None] | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """For each direction that the wind comes from, `limit_mps` and the `plan` that proves it: a lower bound.

    Both are missing where there is no plan even in calm. `hold_mps` is the strongest wind in which the ship
    can then lie still at its berth. `bound_by` is "cap" where the limit is only the strongest wind tried, and
    else "plan". `found` is called as each direction ends.
    """
    limits = Limits.parse(
        {"directions": list(directions), "resolution_mps": resolution_mps, "max_mps": max_mps}
    )
    scenario.replace(wind={"speed_mps": limits.max_mps})  # Refuses a ship with no windage.
    search = {"optimizer": optimizer, "seed": seed, **settings}
    calm = optimize(scenario.replace(wind={"speed_mps": 0.0}), threads=threads, init=init, **search)
    workers = min(threads or available_cores(), len(limits.directions))
    # Processes, because the searches' own threads share one interpreter.
    jobs = (joblib.delayed(_strongest)(calm, direction, limits, search) for direction in limits.directions)
    rows = []
    for direction, (plan, capped, hold) in zip(
        limits.directions, joblib.Parallel(workers, return_as="generator")(jobs), strict=True
    ):
        rows.append(
            {
                "from_deg": direction,
                "limit_mps": plan.scenario.wind.speed_mps if plan else float("nan"),
                "t_f_s": plan.t_f_s if plan else float("nan"),
                "plan": plan,
                "hold_mps": hold,
                "bound_by": "cap" if capped else "plan",
            }
        )
        if found:
            found(direction, plan)
    return pd.DataFrame(rows)


def _strongest(
    calm: Plan, direction: float, limits: Limits, search: dict[str, Any]
) -> tuple[Plan | None, bool, float]:
    """The plan for the strongest wind, whether that wind is the cap, and the wind that can be held."""
    hold = hold_speed(calm.scenario, direction)
    if not calm.feasible:
        return None, False, hold
    winds = Continuation(calm, direction, limits.resolution_mps, search)
    top = winds.steps(limits.max_mps)
    step = next(step for step in range(winds.towards(top), -1, -1) if winds.verified(step))
    return winds.plans[step], step == top, hold
