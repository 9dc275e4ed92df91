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
from berthing.studies.holding import hold_speed

# The first stride is this many steps of the resolution.
_FIRST_STRIDE = 16
# The budget of a try that fails from its warm start, unless a longer stride has only to be halved.
_GLANCE = {"starts": 1, "hops": 0, "attempts": 1}
_LAST_TRY = {"starts": 24, "hops": 24, "attempts": 1}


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
    can then lie still at its berth. `found` is called as each direction ends.
    """
    limits = Limits.parse(
        {"directions": list(directions), "resolution_mps": resolution_mps, "max_mps": max_mps}
    )
    scenario.replace(wind={"speed_mps": limits.max_mps})  # Refuses a ship with no windage.
    calm = optimize(
        scenario.replace(wind={"speed_mps": 0.0}),
        optimizer,
        seed=seed,
        threads=threads,
        init=init,
        **settings,
    )
    workers = min(threads or available_cores(), len(limits.directions))
    # Processes, because the searches' own threads share one interpreter.
    climbs = (
        joblib.delayed(_climb)(calm, direction, limits, optimizer, seed, settings)
        for direction in limits.directions
    )
    rows = []
    for direction, plan in zip(
        limits.directions, joblib.Parallel(workers, return_as="generator")(climbs), strict=True
    ):
        rows.append(
            {
                "from_deg": direction,
                "limit_mps": plan.scenario.wind.speed_mps if plan else float("nan"),
                "t_f_s": plan.t_f_s if plan else float("nan"),
                "plan": plan,
                "hold_mps": hold_speed(scenario, direction),
            }
        )
        if found:
            found(direction, plan)
    return pd.DataFrame(rows)


def _climb(
    calm: Plan, direction: float, limits: Limits, optimizer: str, seed: int, settings: dict[str, Any]
) -> Plan | None:
    """Raise the wind by strides that halve on each failure, until one step of the resolution fails."""
    if not calm.feasible:
        return None
    best = calm.replace(scenario=calm.scenario.replace(wind={"from_deg": direction}))
    steps, stride, top = 0, _FIRST_STRIDE, int(limits.max_mps / limits.resolution_mps + 1e-9)
    while stride and steps < top:
        stride = min(stride, top - steps)
        windier = best.scenario.replace(wind={"speed_mps": (steps + stride) * limits.resolution_mps})
        budget = (_GLANCE if stride > 1 else _LAST_TRY) if optimizer == "guided" else {}
        smaller = {key: min(value, settings.get(key, value)) for key, value in budget.items()}
        plan = optimize(windier, optimizer, seed=seed, threads=1, init=best, **settings | smaller)
        if plan.feasible:
            # After a single step the way may be open again, as when the search has found another manoeuvre.
            best, steps, stride = plan, steps + stride, max(stride, 2)
        else:
            stride //= 2
    return best
