"""The search for one limit: bracket it with a few runs at each wind, and then confirm it with new ones.

The wind that the bracket ends on was chosen for its good runs, so those runs prove nothing about it. Each
confirmation spends a part of the risk, and the parts sum to no more than the whole.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Literal, NamedTuple

from berthing.studies.continuation import bracket
from berthing.studies.sequential import sequential_test

Stage = Literal["screening", "confirmation"]
Failure = Literal["plan", "tracking"]
# Says which of the runs with these numbers arrive safely, at a step of the wind.
Arrive = Callable[[int, Stage, range], Iterable[bool]]
# Says whether a step passes a test. It may make another plan for the step, and run the test again.
Screen = Callable[[int, Callable[[], bool]], bool]

# A wrong screening costs only a confirmation that fails, so one flawless batch passes.
_SCREENING_RISK = 0.6
# The first wind tried, as a share of the strongest that could pass. Gusts keep most limits near it.
_FIRST_SHARE = 0.75
# With fewer steps than this up to the top, the strides of a retreat grow by less than a step each.
_FINE_STEPS = 32
# Calm lies below every limit and is common, so it gets a stricter screening, and a second plan if that fails.
_CALM_RISK, _CALM_PLANS = 0.2, 2


class Attempt(NamedTuple):
    """The verdict on one step of the wind."""

    step: int
    stage: Stage | Literal["plan"]
    passed: bool
    runs: int = 0
    unsafe: int = 0


class Search:
    """`planned` says whether a step has a plan. A confirmation that passes is the last of `attempts`."""

    def __init__(
        self,
        planned: Callable[[int], bool],
        arrive: Arrive,
        share: float,
        confidence: float,
        screen: Screen = lambda step, test: test(),
    ) -> None:
        self._screen = screen
        self._planned, self._arrive, self._share, self._risk = planned, arrive, share, 1 - confidence
        self.attempts: list[Attempt] = []

    def calm(self) -> tuple[int | None, Failure | None]:
        """The first plan that passes, or why there is none. Here a step is a new search in calm."""
        for step in range(_CALM_PLANS):
            if not self._planned(step):
                self.attempts.append(Attempt(step, "plan", False))
                return None, "tracking" if step else "plan"
            if self._screened(step, max(_CALM_RISK, self._risk)):
                return step, None
        return None, "tracking"

    def strongest(self, top: int, known: int = -1) -> tuple[int | None, Failure | None]:
        """The limit's step if there is one, and what stopped the one above it unless that is beyond `top`.

        Steps up to one that is `known` to pass are not tried.
        """
        base = max(known, 0)
        step, unplanned = bracket(
            lambda up, _: self._planned(base + up),
            top - base,
            max(round(_FIRST_SHARE * (top - base)), 1),
            lambda up: self._screened(base + up, _SCREENING_RISK),
        )
        step += base
        if unplanned:
            self.attempts.append(Attempt(step + 1, "plan", False))
        failure: Failure | None = "plan" if unplanned else "tracking" if step < top else None
        for lower, risk in self._retreat(step, top):
            if lower <= known:
                break
            if not self._planned(lower):
                self.attempts.append(Attempt(lower, "plan", False))
            elif self._test(lower, "confirmation", risk):
                return lower, failure
            failure = "plan" if self.attempts[-1].stage == "plan" else "tracking"
        return None, failure

    def _retreat(self, step: int, top: int) -> Iterator[tuple[int, float]]:
        """Ever longer strides down to calm, each with its part of the risk: 3/4, 3/16, 3/64 and so on."""
        growth = min(top / _FINE_STEPS, 1.0)
        stride, risk = growth, self._risk * 3 / 4
        while step > 0:
            yield step, risk
            step, stride, risk = step - min(math.ceil(stride), (step + 1) // 2), stride + growth, risk / 4
        yield 0, risk

    def _screened(self, step: int, risk: float) -> bool:
        return self._screen(step, lambda: self._test(step, "screening", risk))

    def _test(self, step: int, stage: Stage, risk: float) -> bool:
        evidence = sequential_test(lambda runs: self._arrive(step, stage, runs), self._share, risk)
        self.attempts.append(Attempt(step, stage, *evidence))
        return evidence.passed
