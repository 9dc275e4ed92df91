"""Seeded runs of a plan, each with feedback and without."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property, partial
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from berthing.config.search import available_cores
from berthing.errors import InputError
from berthing.plan.plan import Plan
from berthing.record import Record
from berthing.scenario.scenario import Scenario
from berthing.scenario.ship import Ship
from berthing.simulation.schedule import Track
from berthing.tracking.controller import Controller
from berthing.tracking.disturbances import Settings, Threads
from berthing.tracking.guidance import Guidance
from berthing.tracking.own_controller import MakeController, OwnController
from berthing.tracking.reference import Reference
from berthing.tracking.run import Batch, Setting
from berthing.tracking.safety import other_conditions
from berthing.tracking.sensors import sensors_for
from berthing.tracking.swept import SweptArea, saturation, swept_area
from berthing.tracking.truth import read_truth

# Runs that advance together. More would hardly lower the cost of each, and would hold back the progress. A
# thread is not worth having for fewer, since a batch's own overhead holds the GIL.
_BATCH, _LEAST_BATCH = 50, 16


class _Threads(Record):
    threads: Threads


@dataclass(frozen=True)
class Tracking:
    """`table` has a row for each run, and `scenario` is the plan's as it really was.

    The table's `open_loop_` columns and `open_loop` are the same runs without feedback.
    """

    table: pd.DataFrame
    with_feedback: list[Track]
    open_loop: list[Track]
    scenario: Scenario
    threads: int = 1

    @cached_property
    def swept(self) -> SweptArea:
        """The water that the hull covers in the runs with feedback."""
        return swept_area(self.scenario, self.with_feedback, self.threads)

    @cached_property
    def saturation(self) -> pd.DataFrame:
        """The share of those runs' time that each control spends at a limit."""
        return saturation(self.scenario, self.with_feedback)


class Run(NamedTuple):
    """A run's row of `tracking.csv`, and its tracks."""

    row: dict[str, Any]
    with_feedback: Track
    open_loop: Track | None


class Tracker:
    """The runs of one plan, for studies that ask for them a batch at a time. The keywords are `track`'s."""

    def __init__(
        self,
        plan: Plan,
        seed: int,
        *,
        sensors: object,
        truth: object = None,
        controller: MakeController | None = None,
        **settings: Any,
    ) -> None:
        checked = Settings.parse({"seed": seed, **settings})
        if controller is not None and not callable(controller):
            raise InputError(f"controller is {controller!r:.60}; give a function that makes one from a plan")
        self.true, self._make = read_truth(truth, plan.scenario).applied_to(plan.scenario), controller
        self._setting = Setting(Reference(plan), self.true, checked, sensors_for(sensors, plan.scenario.ship))

    def runs(self, numbers: Sequence[int], open_loop: bool = False) -> list[Run]:
        setting, reference = self._setting, self._setting.reference
        batch = Batch(setting, numbers)
        guidance = Guidance(reference, len(numbers), setting.settings.max_replans, setting.geometry)
        helm = (
            OwnController(self._make, reference.plan)
            if self._make
            else Controller(setting.planned, guidance, setting.hold_s, setting.boats)
        )
        closed = batch.with_feedback(guidance, helm)
        opened, runs = batch.open_loop() if open_loop else None, []
        for i, number in enumerate(numbers):
            with setting.geometry:
                own, without = self._judged(closed[i]), self._judged(opened[i]) if opened else {}
            searches = {"replans": guidance.replans[i], "failed_replans": guidance.failed_replans[i]}
            row = {"run": number, **own, **searches} | {f"open_loop_{key}": v for key, v in without.items()}
            runs.append(Run(row, closed[i], opened[i] if opened else None))
        return runs

    def _judged(self, track: Track) -> dict[str, Any]:
        outcome, (others, safe) = self._setting.arrival.outcome(track), other_conditions(self.true, track)
        return outcome._replace(arrived_safely=outcome.arrived_safely and safe)._asdict() | others


def track(
    plan: Plan,
    runs: int | Iterable[int] = 100,
    seed: int = 0,
    *,
    turbulence: float = 0.15,
    start_error_m: float | None = None,
    start_error_deg: float = 2.0,
    coefficient_error: float | None = None,
    sensors: str | Mapping[str, float] = "exact",
    truth: Mapping[str, Any] | Ship | str | Path | None = None,
    max_replans: int = 3,
    controller: MakeController | None = None,
    open_loop: bool = True,
    threads: int | None = None,
    done: Callable[[int], None] | None = None,
) -> Tracking:
    """Follow a plan through gusts, from a perturbed start, with perturbed hull coefficients.

    `start_error_m` is along each axis, by default 10 m for a 150 m ship. `sensors` is "exact", "gnss" or
    noise figures. `truth` holds any of `ship`, `depth_m` and `current` that differ from the plan's. `done`
    is told how many runs have ended.

    `runs` is a count, or the runs' own numbers, such as range(20, 40). A run depends only on `seed` and its
    number, whatever the `threads`. `open_loop=False` leaves out the runs without feedback.

    `controller(plan)` is called for each run, and what it returns as (t_s, state, wind) for each order, with
    the arrays of `Simulator`. It takes the place of our controller and of its new plans.
    """
    tracker = Tracker(
        plan,
        seed,
        turbulence=turbulence,
        start_error_m=start_error_m,
        start_error_deg=start_error_deg,
        coefficient_error=coefficient_error,
        sensors=sensors,
        truth=truth,
        max_replans=max_replans,
        controller=controller,
    )
    numbers, ended = _numbers(runs), []
    cores = _Threads.parse({"threads": available_cores() if threads is None else threads}).threads
    # A user's controller runs alone, since those that `controller` makes may share their state.
    workers, most = (1, 1) if controller else (min(cores, math.ceil(len(numbers) / _LEAST_BATCH)), _BATCH)
    size = math.ceil(len(numbers) / (workers * math.ceil(len(numbers) / (workers * most))))
    batches = [numbers[first : first + size] for first in range(0, len(numbers), size)]
    with ThreadPoolExecutor(workers) as pool:
        for batch in (pool.map if workers > 1 else map)(partial(tracker.runs, open_loop=open_loop), batches):
            ended += batch
            if done:
                done(len(ended))
    table = pd.DataFrame([run.row for run in ended])
    opened = [run.open_loop for run in ended if run.open_loop]
    return Tracking(table, [run.with_feedback for run in ended], opened, tracker.true, cores)


def _numbers(runs: Any) -> list[int]:
    given = list(runs) if isinstance(runs, Iterable) else [runs]
    if all(isinstance(one, Integral) and not isinstance(one, bool) and int(one) >= 0 for one in given):
        numbers = [int(one) for one in given] if isinstance(runs, Iterable) else list(range(given[0]))
        if numbers:
            return numbers
    raise InputError(f"runs is {runs!r:.60}; give a count from 1, or the runs' numbers, as in range(20, 40)")
