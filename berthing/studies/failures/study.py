"""Every failure at every moment of a plan, and the worst again with the ship's uncertainty."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np

from berthing.conditions.responses.contact import Response
from berthing.conditions.responses.search import Moments
from berthing.conditions.responses.sweep import Sweep
from berthing.errors import InputError
from berthing.plan.plan import Plan
from berthing.record import NonNegative, Positive, Whole
from berthing.scenario.failures import Emergency, Failure, failures_of
from berthing.second_process import available_cores
from berthing.studies.failures.results import Failures, Trial
from berthing.tracking.disturbances import Disturbances, Threads

_MOST_MOMENTS = 20_000
_Each = Callable[[Callable[[Any], Any], Sequence[Any]], Iterator[Any]]


class Settings(Emergency):
    every_s: Positive
    at_s: tuple[NonNegative, ...]
    ships: Whole
    coefficient_error: NonNegative | None = None
    seed: Whole
    threads: Threads | None = None

    @classmethod
    def of(cls, plan: Plan, keys: Mapping[str, Any]) -> "Settings":
        """Raises InputError for a time or a part that this plan does not have."""
        usual = plan.scenario.failsafe or Emergency()
        times = {key: getattr(usual, key) for key in ("delay_s", "horizon_s") if keys.get(key) is None}
        settings = cls.parse({**keys, **times})
        if max(settings.at_s, default=0.0) > plan.t_f_s:
            raise InputError(f"at_s is past the plan's end; give times up to {plan.t_f_s:.1f} s")
        if plan.t_f_s > _MOST_MOMENTS * settings.every_s:
            raise InputError(f"every_s gives over {_MOST_MOMENTS:,} moments; raise it")
        try:
            failures_of(plan.scenario.actuation, settings.failures)
        except ValueError as error:
            raise InputError(f"failures: {error}") from None
        return settings


def failures(
    plan: Plan,
    failures: Sequence[str] | None = None,
    *,
    every_s: float = 15.0,
    at_s: Sequence[float] = (),
    delay_s: float | None = None,
    horizon_s: float | None = None,
    ships: int = 20,
    coefficient_error: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    watch: Callable[[float, str], None] | None = None,
) -> Failures:
    """Try each of the `failures` every so many seconds, or only `at_s`, and seek the best response to each.

    The default failures are all that the ship can have but `hard_over`. `delay_s` and `horizon_s` are by
    default those of the plan's `failsafe`, or else 30 and 600 s. Each failure's worst moment is tried again
    with so many `ships`, drawn from `seed` as `track` draws them. `watch` is given the share that is done and
    the failure in hand.
    """
    given = locals()
    settings = Settings.of(plan, {key: given[key] for key in Settings.model_fields})
    scenario, cases = plan.scenario, failures_of(plan.scenario.actuation, settings.failures)
    sweep, trials, repeats, done = Sweep(scenario, settings), [], {}, 0.0
    others = [_of_another_ship(sweep, settings, number) for number in range(settings.ships)]

    def each(number: int, work: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
        """Each of a case's steps counts for most of what is left of it."""
        nonlocal done
        left = number + 1 - (done := max(done, number))
        for result in pool.map(work, items):
            done += 0.6 * left / len(items)
            if watch:
                watch(done / len(cases), cases[number].name)
            yield result

    with ThreadPoolExecutor(settings.threads or available_cores()) as pool:
        for number, case in enumerate(cases):
            trials += (own := _trials(plan, sweep, case, settings, partial(each, number)))
            worst = max(own, key=lambda trial: trial.severity).response
            repeats[case.name] = list(each(number, partial(_repeated, plan, case, worst), others))
    return Failures(plan, settings, trials, repeats)


def _trials(plan: Plan, sweep: Sweep, case: Failure, settings: Settings, each: _Each) -> list[Trial]:
    finer: list[Response] = []
    if settings.at_s:
        even = sweep.at(case, Moments.of(plan.schedule, plan.track, np.unique(settings.at_s)))
    else:
        even, finer = sweep.along(case, plan.schedule, plan.track, settings.every_s, each)
    trials = [Trial(case, one, sweep.severity(one), own is finer) for own in (even, finer) for one in own]
    return sorted(trials, key=lambda trial: trial.response.t_s)


def _of_another_ship(sweep: Sweep, settings: Settings, number: int) -> Sweep:
    errors = Disturbances(
        turbulence=0, start_error_m=0, start_error_deg=0, coefficient_error=settings.coefficient_error
    )
    ship = errors.ship(sweep.scenario.ship, np.random.default_rng([settings.seed, number]))
    return Sweep(sweep.scenario.replace(ship=ship), settings, hazards=sweep.hazards)


def _repeated(plan: Plan, case: Failure, worst: Response, other: Sweep) -> Response:
    """The other ship is where the plan is at the failure, and is given a response of its own."""
    return other.at(case, Moments.of(plan.schedule, plan.track, np.array([worst.t_s])), worst, retry=False)[0]
