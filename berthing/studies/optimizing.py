"""The public `optimize`. A robust plan is tracked, so this stands above the planner that tracking uses."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from berthing.conditions.registry import check
from berthing.config.search import SearchOptions, options_by_name
from berthing.plan.plan import Plan
from berthing.planner import Planner, Status
from berthing.scenario.aims import Functions
from berthing.scenario.scenario import Scenario


def optimize(
    scenario: Scenario,
    optimizer: str = "guided",
    *,
    seed: int = 0,
    threads: int | None = None,
    init: Plan | str | Path | None = None,
    watch: Callable[[Status], bool | None] | None = None,
    constraints: Functions | None = None,
    costs: Functions | None = None,
    robust: bool = False,
    **settings: Any,
) -> Plan:
    """The fastest verified plan that the optimizer finds, or else its best attempt: see `plan.feasible`.

    `settings` are the optimizer's config keys, such as `max_seconds=5`. `init` is a plan to start from.
    `watch` is called as the search goes on; if it returns True, the search ends with its best plan so far.
    `constraints` and `costs` are functions of `x`, which has the trajectory's columns as attributes. A
    constraint must be 0 or more at every instant, and a cost gives seconds for each second. With costs, the
    best plan has the least `total_s`. A `robust` plan is tracked in gusts, and keeps more room or force where
    its runs need them.
    """
    scenario = scenario.with_own(constraints, costs)
    options = options_by_name(optimizer, seed, threads, init, settings).replace(robust=robust)
    check(scenario)
    return run_search(scenario, options, watch=watch)


def run_search(scenario: Scenario, options: SearchOptions, resume: Path | None = None, **keys: Any) -> Plan:
    """`keys` are those of `Planner`."""
    if not options.robust:
        return Planner(scenario, options, **keys).run(resume)
    from berthing.studies.robust import gusts_for  # Tracking is slow to import.

    gusts = gusts_for(scenario, options.seed, options.threads)
    return gusts.reported(Planner(scenario, options, oracles=[gusts], **keys).run(resume))
