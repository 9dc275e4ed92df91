"""Timing things side by side."""

import time
from collections.abc import Callable
from typing import NamedTuple


class Row(NamedTuple):
    """One measure, what it is set against, and the ratio of the two."""

    measure: str
    ours: float
    against: str = ""
    theirs: float | None = None
    unit: str = "s"
    ratio: float | None = None
    remark: str = ""


def best_times(*jobs: Callable[[], object], repeats: int = 7) -> list[float]:
    """Each job's least time. They take turns, so that a busy spell on the machine falls on all."""
    times = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for i, job in enumerate(jobs):
            began = time.perf_counter()
            job()
            times[i] = min(times[i], time.perf_counter() - began)
    return times
