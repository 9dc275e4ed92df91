"""Wald's (1945) sequential probability ratio test of whether more than a given share of runs arrives safely.

It weighs "a third as many fail" against "just that share arrives". For any plan that is no better than the
share, the chance that the likelihood ratio ever reaches 1/risk is at most `risk`, whenever the runs stop.
"""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

_FEWER_FAILURES = 3.0
# The most runs, over those that a flawless plan needs, and the most failures that they may have to make up.
_PATIENCE, _MOST_FAILURES = 4, 9
# The test gives up once it could not pass even if the remaining runs failed at this part of the rate allowed,
# or once the ratio is this low.
_HOPE, _HOPELESS = 0.2, 0.1
# Runs are cheapest in batches of this many, or twice as many.
_BATCH = 16


class Evidence(NamedTuple):
    passed: bool
    runs: int
    unsafe: int


def sequential_test(arrive: Callable[[range], Iterable[bool]], share: float, risk: float) -> Evidence:
    """`arrive` says which of the runs with these numbers arrive safely."""
    gain, loss = math.log((1 - (1 - share) / _FEWER_FAILURES) / share), math.log(_FEWER_FAILURES)
    enough, runs, unsafe, log_ratio = -math.log(risk), 0, 0, 0.0
    most = min(_PATIENCE * enough, enough + _MOST_FAILURES * loss) / gain
    hoped = gain - _HOPE * (1 - share) * (gain + loss)
    while log_ratio < enough:
        if log_ratio < math.log(_HOPELESS) or log_ratio + hoped * (most - runs) < enough:
            return Evidence(False, runs, unsafe)
        # Most plans that fail do so at once, so the first batches are small.
        double = runs > _BATCH and enough - log_ratio > gain * _BATCH
        batch = range(runs, runs + _BATCH * (1 + double))
        runs, unsafe = batch.stop, unsafe + sum(not safe for safe in arrive(batch))
        log_ratio = gain * (runs - unsafe) - loss * unsafe
    return Evidence(True, runs, unsafe)
