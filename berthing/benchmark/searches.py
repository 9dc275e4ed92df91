"""How good the plans are, and how soon they come."""

from collections.abc import Iterator
from statistics import median

import numpy as np
import pandas as pd

from berthing.benchmark.measure import Row
from berthing.config.scenarios import build_scenario
from berthing.plan.plan import Plan
from berthing.planner import Status, optimize

_PAPER_BEST_S = 1081.6
CASES = {
    "Nanko berthing": "port=nanko",
    "Nanko unberthing": "port=nanko maneuver=unberthing",
    "Nanko berthing, 15 m/s": "port=nanko wind=15ms",
    "Nanko unberthing, 15 m/s": "port=nanko wind=15ms maneuver=unberthing",
    "Ariake berthing": "port=ariake",
    "Ariake unberthing": "port=ariake maneuver=unberthing",
    "Ariake berthing, 15 m/s": "port=ariake wind=15ms",
    "Nanko from offshore": "port=nanko_offshore",
}
# Each option switched on but set too slack to bind, so that only its own work is timed.
_SLACK_OPTIONS = {
    "reserve": "reserve=1e-9",
    "actuator rates": "ship.rudder.rate_degps=1000",
    "current": "current.speed_mps=1e-9",
    "speed limits": "port.approach_limit={at_berth_kn:99,gain_kn_per_km:0}",
    "traffic": "traffic.ships=[{length_m:80,breadth_m:14,track:[{t_s:0,north_m:-1800,east_m:-3400}]}]",
    "energy limit": "energy_limit_kwh=1e6",
}


def plans(seeds: int) -> pd.DataFrame:
    rows = []
    for case, overrides in CASES.items():
        scenario = build_scenario(*overrides.split())
        found = [optimize(scenario, seed=seed) for seed in range(seeds)]
        t_f = pd.Series([plan.t_f_s for plan in found if plan.feasible], dtype=float)
        first = median(plan.search.first_feasible_seconds or np.inf for plan in found)
        rows.append(
            (
                case,
                f"{len(t_f)}/{seeds}",
                t_f.min(),
                t_f.median(),
                t_f.max(),
                first,
                median(plan.search.seconds for plan in found),
            )
        )
    return pd.DataFrame(
        rows, columns=["case", "feasible", "best_s", "median_s", "worst_s", "first_plan_after_s", "search_s"]
    )


def _beats_paper(plan: Plan | None) -> bool:
    return plan is not None and plan.feasible and plan.t_f_s < _PAPER_BEST_S


def against_cmaes(seeds: int, max_seconds: float) -> Iterator[Row]:
    """A search that ends without getting there counts its whole time, so the ratio is a lower bound."""
    scenario = build_scenario()

    def enough(status: Status) -> bool:
        return _beats_paper(status.best)

    ours, theirs = (
        [optimize(scenario, name, seed=seed, watch=enough, max_seconds=max_seconds) for seed in range(seeds)]
        for name in ("guided", "cmaes")
    )
    fast, slow = ([plan.search.seconds for plan in found] for found in (ours, theirs))
    remark = f"{sum(map(_beats_paper, ours))} and {sum(map(_beats_paper, theirs))} of {seeds} seeds got there"
    remark += f" within {max_seconds:g} s"
    yield Row(f"a verified Nanko plan under {_PAPER_BEST_S} s", fast, "`cmaes`", slow, remark=remark)


def options(repeats: int) -> Iterator[Row]:
    """What an option costs for each evaluation when it is on, which bounds what it costs when it is off."""
    scenarios = [build_scenario(), *(build_scenario(override) for override in _SLACK_OPTIONS.values())]
    records = [
        [optimize(scenario, threads=1, starts=12, hops=0).search for scenario in scenarios]
        for _ in range(repeats)
    ]
    off, *on = (
        [1e6 * search.seconds / search.evaluations for search in own] for own in zip(*records, strict=True)
    )
    for name, cost in zip(_SLACK_OPTIONS, on, strict=True):
        yield Row(f"an evaluation with {name} on", cost, "all off", off, "µs", inverted=True)
