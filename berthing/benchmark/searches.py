"""How good the plans are, and how soon they come."""

from collections.abc import Iterator
from statistics import median
from typing import Any

import numpy as np
import pandas as pd
import shapely

from berthing.benchmark.measure import Row
from berthing.config.scenarios import build_scenario
from berthing.plan.plan import Plan
from berthing.planner import Status, optimize
from berthing.scenario.scenario import Scenario

_PAPER_BEST_S = 1081.6
_CASES = (
    "port=nanko",
    "port=nanko maneuver=unberthing",
    "port=nanko wind=15ms",
    "port=nanko wind=15ms maneuver=unberthing",
    "port=ariake",
    "port=ariake maneuver=unberthing",
    "port=ariake wind=15ms",
    "port=nanko_offshore",
)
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
    for case in _CASES:
        scenario = build_scenario(*case.split())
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


def against_cmaes(seeds: int) -> Iterator[Row]:
    """A search that ends without getting there counts its whole time, so the ratio is a lower bound."""
    scenario = build_scenario()

    def enough(status: Status) -> bool:
        return _beats_paper(status.best)

    ours, theirs = (
        [optimize(scenario, name, seed=seed, watch=enough) for seed in range(seeds)]
        for name in ("guided", "cmaes")
    )
    fast, slow = (median(plan.search.seconds for plan in found) for found in (ours, theirs))
    remark = f"{sum(map(_beats_paper, ours))} and {sum(map(_beats_paper, theirs))} of {seeds} seeds got there"
    yield Row(f"a verified Nanko plan under {_PAPER_BEST_S} s", fast, "cmaes", slow, "s", slow / fast, remark)


def _median_search(scenario: Scenario, seeds: int, **options: Any) -> tuple[float, float]:
    found = [optimize(scenario, seed=seed, **options) for seed in range(seeds)]
    return median(plan.search.seconds for plan in found), median(
        plan.t_f_s if plan.feasible else np.inf for plan in found
    )


def scaling(seeds: int) -> Iterator[Row]:
    base, rng = build_scenario(), np.random.default_rng(0)
    seconds, _ = _median_search(base, seeds)
    rough = []
    for obstacle in base.port.obstacles:
        ring = shapely.get_coordinates(obstacle.shape)
        corners = np.linspace(ring[:-1], ring[1:], 10, endpoint=False, axis=1).reshape(-1, 2)
        # Jitter, so that the new corners cannot simply be thinned away.
        rough.append(
            {"name": obstacle.name, "corners_m": (corners + rng.uniform(-0.3, 0.3, corners.shape)).tolist()}
        )
    finer, t_f = _median_search(base.replace(port={"obstacles": rough}), seeds)
    yield Row(
        "search with ten times the corners", finer, "Nanko", seconds, "s", finer / seconds, f"t_f {t_f:.1f} s"
    )
    entrance = base.port.entrance
    north, east = entrance.point - base.route.length * np.array(
        [np.cos(entrance.heading), np.sin(entrance.heading)]
    )
    far = build_scenario("port.chart=null", f"port.entrance.north_m={north}", f"port.entrance.east_m={east}")
    longer, t_f = _median_search(far, seeds)
    yield Row(
        f"search on a route {far.route.length / base.route.length:.2f} times as long",
        longer,
        "Nanko",
        seconds,
        "s",
        longer / seconds,
        f"t_f {t_f:.1f} s",
    )


def replanning(seeds: int) -> Iterator[Row]:
    init = optimize(build_scenario("wind=10ms"))
    for change, overrides in (
        ("wind from 10 to 15 m/s", ["wind=15ms"]),
        ("start moved 60 m", ["wind=10ms", "port.entrance.east_m=-1785.2"]),
    ):
        scenario = build_scenario(*overrides)
        (warm, warm_t_f), (cold, cold_t_f) = (
            _median_search(scenario, seeds, init=init),
            _median_search(scenario, seeds),
        )
        yield Row(
            f"replan, {change}",
            warm,
            "from scratch",
            cold,
            "s",
            cold / warm,
            f"t_f {warm_t_f:.1f} s against {cold_t_f:.1f} s",
        )


def options(repeats: int) -> Iterator[Row]:
    """What an option costs for each evaluation when it is on, which bounds what it costs when it is off."""
    scenarios = [build_scenario(), *(build_scenario(override) for override in _SLACK_OPTIONS.values())]
    records = [
        [optimize(scenario, threads=1, starts=12, hops=0).search for scenario in scenarios]
        for _ in range(repeats)
    ]
    off, *on = (
        min(1e6 * search.seconds / search.evaluations for search in own) for own in zip(*records, strict=True)
    )
    for name, cost in zip(_SLACK_OPTIONS, on, strict=True):
        yield Row(f"search time for each evaluation with {name} on", cost, "all off", off, "µs", cost / off)
