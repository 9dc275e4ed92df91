"""What every optimizer is given and what it yields."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from berthing.scenario.scenario import Scenario
from berthing.simulation.schedule import Schedule, Track


@dataclass(frozen=True)
class Earlier:
    """A plan to start from, with its track in its own scenario.

    With `first_feasible`, the first verified plan is wanted, and not the best that the warm start could give.
    """

    schedule: Schedule
    track: Track
    first_feasible: bool = False


@dataclass(frozen=True)
class Task:
    scenario: Scenario
    seed: int
    pool: ThreadPoolExecutor
    threads: int
    # Once this is true, the optimizer hands over its best candidate and ends.
    stopped: Callable[[], bool]
    init: Earlier | None = None
    # The state of the last `Checkpoint` of an earlier search of this same task.
    resume: dict[str, Any] | None = None


@dataclass(frozen=True)
class Progress:
    """The share of the budget used, the manoeuvres integrated, and the optimizer's columns of the history."""

    share: float
    evaluations: int
    columns: dict[str, float | str]


@dataclass(frozen=True)
class Checkpoint:
    """JSON-ready state from which the search would go on exactly as it does now."""

    state: dict[str, Any]


# A yielded schedule is a candidate. Only verification says whether it is feasible.
Search = Iterator[Schedule | Progress | Checkpoint]
