"""Run an optimizer, verify what it offers, and keep the best."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from berthing.conditions.condition import Oracle
from berthing.conditions.registry import check
from berthing.config.search import SearchOptions, options_by_name
from berthing.errors import InputError
from berthing.files import read_json, write_json
from berthing.optimizers.compiling import load_kernels
from berthing.optimizers.interface import Checkpoint, Earlier, Progress, Task
from berthing.optimizers.registry import search
from berthing.optimizers.settings import Guided, Settings
from berthing.plan.cutting_set import CuttingSet
from berthing.plan.judging import plan_of, tidied
from berthing.plan.plan import Plan, SearchRecord
from berthing.plan.storage import plan_from_data, plan_to_data
from berthing.scenario.aims import Functions
from berthing.scenario.scenario import Scenario
from berthing.simulation.schedule import Schedule


@dataclass(frozen=True)
class Status:
    """How far a search has come: the share of its budget used, and its best plan so far.

    A search in rounds has no `best` until they end, and tells of them in `text`.
    """

    share: float
    seconds: float
    best: Plan | None
    text: str = ""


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
    **settings: Any,
) -> Plan:
    """The plain search of `berthing.optimize`, for studies, which pass their keywords on to it."""
    scenario = scenario.with_own(constraints, costs)
    options = options_by_name(optimizer, seed, threads, init, settings)
    check(scenario)
    return Planner(scenario, options, watch).run()


class Planner:
    """One search. It ends early once `halt()` is true. With a `checkpoint` path it saves its state there.

    `earlier` is a manoeuvre to start from where the options name no plan. With `oracles`, or a condition that
    has one, the search goes in the rounds of `CuttingSet`, which share its clock and its history.
    """

    def __init__(
        self,
        scenario: Scenario,
        options: SearchOptions,
        watch: Callable[[Status], bool | None] | None = None,
        halt: Callable[[], bool] = bool,
        checkpoint: Path | None = None,
        earlier: Earlier | None = None,
        oracles: Sequence[Oracle] = (),
    ) -> None:
        self._rounds = CuttingSet(scenario, oracles, options.threads)
        self._earlier = _earlier(options.init, scenario) if options.init else earlier
        self._options, self._watch, self._checkpoint = options, watch, checkpoint
        self._digest, self._halt, self._halted = options.digest(scenario), halt, False
        self._best: Plan | None = None
        self._rows: list[dict[str, Any]] = []
        self._progress = Progress(0.0, 0, {})
        self._began, self._earlier_seconds, self._earlier_evaluations = math.inf, 0.0, 0
        self._text = "a first plan" * bool(self._rounds.oracles)

    def _seconds(self) -> float:
        return self._earlier_seconds + time.perf_counter() - self._began

    def _evaluations(self) -> int:
        return self._earlier_evaluations + self._progress.evaluations

    def _stopped(self) -> bool:
        self._halted = self._halted or self._halt()
        return self._halted or self._seconds() >= (self._options.optimizer.max_seconds or math.inf)

    def run(self, resume_from: Path | None = None) -> Plan:
        """Goes on from the checkpoint `resume_from`, or from its own if that is of this same search."""
        scenario, resume = self._rounds.relaxed, self._restore(resume_from)
        load_kernels(scenario, self._options.optimizer, self._options.threads)
        self._began = time.perf_counter()
        first = self._search(scenario, self._options.optimizer, self._earlier, resume)
        plan = self._rounds.run(first, self._again, self._between)
        if self._text:
            self._best, self._text = plan, ""
            self._record()
        return self._with_record(plan)

    def _search(
        self,
        scenario: Scenario,
        settings: Settings,
        init: Earlier | None,
        resume: dict[str, Any] | None = None,
    ) -> Plan:
        options, self._scenario = self._options, scenario
        with ThreadPoolExecutor(options.threads) as pool:
            events = search(
                settings,
                Task(scenario, options.seed, pool, options.threads, self._stopped, init, resume),
            )
            try:
                if init is not None and not init.first_feasible and resume is None:
                    self._consider(
                        init.schedule.regridded(scenario.problem.segment_s, scenario.problem.segments)
                    )
                for event in events:
                    self._handle(event)
            except BaseException:
                # The pool waits for its work, so tell that to end.
                self._halted = True
                raise
        if self._best is None:
            raise InputError("every manoeuvre diverged; check the ship's coefficients with `berthing trials`")
        # Refinement has set idle what it could, but not in an earlier plan, and has left the boats alone.
        return tidied(self._best) if init or scenario.actuation.boats else self._best

    def _again(self, scenario: Scenario, last: Plan | None) -> Plan:
        """A later round. The checkpoint stays that of the first, from which the others follow."""
        self._earlier_evaluations += self._progress.evaluations
        self._best, self._checkpoint, self._progress = None, None, Progress(0.0, 0, {})
        if last is None:
            return self._search(scenario, self._options.optimizer, None)
        return self._search(scenario, warm_only(self._options.optimizer), _earlier(last, scenario))

    def _between(self, text: str) -> bool:
        self._text = text
        self._record()
        return self._stopped()

    def _handle(self, event: Schedule | Progress | Checkpoint) -> None:
        if isinstance(event, Schedule):
            self._consider(event)
        elif isinstance(event, Progress):
            self._progress = event
            self._record()
        elif self._checkpoint and self._best:
            saved = {
                "task": self._digest,
                "state": event.state,
                "history": self._rows,
                "seconds": self._seconds(),
            }
            write_json(self._checkpoint, saved | {"best": plan_to_data(self._best)})

    def _consider(self, schedule: Schedule) -> None:
        best = self._best
        if best and best.feasible and schedule.t_f >= best.total_s and not best.scenario.own.costs:
            return
        plan = plan_of(self._scenario, schedule)
        if best is None or _rank(plan) < _rank(best):
            self._best = plan
            self._record()

    def _record(self) -> None:
        # A round's plan has yet to meet its worst cases.
        best, progress = None if self._text else self._best, self._progress
        columns = {
            key: None if isinstance(value, float) and not math.isfinite(value) else value
            for key, value in progress.columns.items()
        }
        t_f = best.t_f_s if best and best.feasible else None
        self._rows.append(
            {"seconds": self._seconds(), "evaluations": self._evaluations(), "best_t_f_s": t_f, **columns}
        )
        if self._watch and self._watch(Status(progress.share, self._seconds(), best, self._text)) is True:
            self._halted = True

    def _restore(self, asked: Path | None) -> dict[str, Any] | None:
        path = asked or self._checkpoint
        if path is None or not path.exists():
            return None
        saved = read_json(path, "checkpoint")
        if saved.get("task") != self._digest:
            if not asked:
                return None
            raise InputError(f"{path} belongs to another search; resume with the first command's overrides")
        try:
            self._best, self._rows = plan_from_data(saved["best"], path), list(saved["history"])
            self._earlier_seconds, evaluations = float(saved["seconds"]), int(self._rows[-1]["evaluations"])
            self._progress = Progress(0.0, evaluations, {})
            return dict(saved["state"])
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise InputError(f"{path} is damaged ({error}); remove it to start afresh") from None

    def _with_record(self, plan: Plan) -> Plan:
        settings = self._options.optimizer
        record = SearchRecord(
            optimizer=settings.name,
            seed=self._options.seed,
            evaluations=self._evaluations(),
            seconds=self._seconds(),
            first_feasible_seconds=next((row["seconds"] for row in self._rows if row["best_t_f_s"]), None),
            interrupted=self._halted,
            settings=settings.model_dump(exclude={"name"}),
            task=self._digest,
        )
        return plan.replace(search=record, history_rows=self._rows)


def warm_only(settings: Settings) -> Settings:
    """A round that fails from the last plan is eased, which is far cheaper than a search afresh."""
    return settings.replace(attempts=0) if isinstance(settings, Guided) else settings


def _earlier(plan: Plan, scenario: Scenario) -> Earlier:
    """The plan's orders for the controls that this scenario shares with it, and idle for the others."""
    schedule, theirs = plan.schedule, plan.scenario.actuation.keys
    commands = np.tile(scenario.actuation.idle, (len(schedule.commands), 1))
    for i, key in enumerate(scenario.actuation.keys):
        if key in theirs:
            commands[:, i] = schedule.commands[:, theirs.index(key)]
    return Earlier(Schedule(schedule.t_f, schedule.segment_s, commands), plan.track)


def _rank(plan: Plan) -> tuple[bool, float]:
    """Feasible plans by their time with the costs, then the others by J."""
    return (False, plan.total_s) if plan.feasible else (True, plan.objective or math.inf)
