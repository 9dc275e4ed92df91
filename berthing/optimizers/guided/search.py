"""The race: starts are culled in heats, the best are hopped from, and the winners are finished."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeVar

import numpy as np

from berthing.optimizers.guided.hops import Hop
from berthing.optimizers.guided.starts import Starts
from berthing.optimizers.interface import Progress, Search, Task
from berthing.optimizers.local.descent import Descent, P
from berthing.optimizers.local.finish import Finisher
from berthing.optimizers.local.shooting import Point, Shooting
from berthing.optimizers.settings import Guided
from berthing.simulation.objective import search_substeps
from berthing.units import Array

T, S = TypeVar("T"), TypeVar("S")
Guess = Callable[[np.random.Generator], tuple[Array, int]]

# Each heat's penalty, its steps, and the share of the field that enters it.
_HEATS = (
    (P("M0", 20.0), int(P("S0", 10)), 1.0),
    (P("M1", 100.0), int(P("S1", 15)), P("K1", 0.45)),
    (P("M2", 1000.0), int(P("S2", 20)), P("K2", 0.2)),
)
_OPENING_STARTS = 4
_HOPS_A_ROUND = int(P("HR", 12))
_PARENTS = int(P("PAR", 4))
# Merits closer than this, in the time to sail a ship length, belong to one and the same minimum.
_SAME = 0.03
LOG = []


def search(settings: Guided, task: Task) -> Search:
    return _Race(settings, task).run()


class _Race:
    """Every runner draws from its own generator and is judged only between heats, so threads change nothing."""

    def __init__(self, settings: Guided, task: Task) -> None:
        self._settings, self._task = settings, task
        self._problem = Shooting(task.scenario, search_substeps(task.scenario, coarseness=P("CO", 1.5)))
        self._finisher = Finisher(task.scenario)
        self._starts = Starts(self._problem)
        self._leaders: list[Descent] = []
        self._finished: list[Descent] = []
        self._best_met = math.inf
        self._runners = self._evaluations = self._starts_made = 0
        self._planned = settings.starts + settings.hops

    def run(self) -> Search:
        settings, task = self._settings, self._task
        if task.init is not None:
            z = self._problem.encode(task.init)
            yield from self._race("warm start", [lambda rng: (z, 0)], cull=False)
            yield from self._finish(1)
            if self._best_met < math.inf and not settings.explore_from_init:
                self._planned = settings.hops // 2
                yield from self._hop(self._planned)
                yield from self._finish(2)
                return
        starts = self._starts
        yield from self._start(starts, min(_OPENING_STARTS, settings.starts), cull=False)
        yield from self._finish(1, shorten=3)
        if not task.stopped():
            starts.add_routes()
        for attempt in range(settings.attempts):
            self._planned = (attempt + 1) * (settings.starts + settings.hops)
            yield from self._start(starts, (attempt + 1) * settings.starts - self._starts_made)
            if self._best_met == math.inf:
                yield from self._finish(1, shorten=3)
            yield from self._hop(settings.hops)
            yield from self._finish(2)
            if self._best_met < math.inf or task.stopped():
                return

    def _map(self, work: Callable[[T], S], items: Iterable[T]) -> list[S]:
        return list(self._task.pool.map(work, items))

    def _start(self, starts: Starts, count: int, cull: bool = True) -> Search:
        first, self._starts_made = self._starts_made, self._starts_made + count
        yield from self._race("starts", [partial(starts.guess, first + i) for i in range(count)], cull)

    def _hop(self, count: int) -> Search:
        for done in range(0, count, _HOPS_A_ROUND):
            parents = [leader.point for leader in self._leaders[:_PARENTS]]
            if parents:
                yield from self._race(
                    "hops", [partial(self._hop_from, parents)] * min(_HOPS_A_ROUND, count - done)
                )

    def _hop_from(self, parents: list[Point], rng: np.random.Generator) -> tuple[Array, int]:
        hop = Hop(self._problem, self._starts, parents, rng)
        result = hop.take()
        self._k = hop.k
        return result

    def _enter(self, entry: tuple[int, Guess]) -> Descent | None:
        number, guess = entry
        # The very first runner always sets out, so that a stopped search has something to show.
        if number and self._task.stopped():
            return None
        self._k = -1
        z, evaluations = guess(np.random.default_rng([self._task.seed, number]))
        runner = Descent(self._problem, z)
        runner.k = self._k
        runner.evaluations += evaluations
        return runner

    def _advance(self, penalty: float, steps: int, runner: Descent) -> int:
        before = runner.evaluations
        runner.run(penalty, 0 if self._task.stopped() else steps, least_gain=0.01, patience=4)
        return runner.evaluations - before

    def _race(self, stage: str, guesses: list[Guess], cull: bool = True) -> Search:
        field = [runner for runner in self._map(self._enter, enumerate(guesses, self._runners)) if runner]
        self._evaluations += sum(runner.evaluations for runner in field)
        for heat, (penalty, steps, share) in enumerate(_HEATS, 1):
            if cull and heat > 1:
                field = _distinct(field)[: math.ceil(share * len(guesses))]
            self._evaluations += sum(self._map(partial(self._advance, penalty, steps), field))
            if heat == len(_HEATS):
                if self._leaders and field:
                    b = min(field, key=lambda r: r.promise)
                    if b.promise < self._leaders[0].promise - _SAME:
                        LOG.append((b.k, (self._leaders[0].promise - b.promise) / b.promise))
                self._leaders = _distinct(self._leaders + field)[: 2 * _PARENTS]
            yield self._progress(stage, self._runners + len(guesses) * heat / len(_HEATS))
        self._runners += len(guesses)

    def _finish(self, count: int, shorten: int = 25) -> Search:
        """Finish the leaders that could beat the best so far; go down the list until one meets its aims."""
        problem = self._problem
        waiting = sorted(
            (runner for runner in self._leaders if runner not in self._finished), key=lambda r: r.promise
        )
        for first in range(0, len(waiting) if count > 1 else min(len(waiting), 2), count):
            batch = [
                r for r in waiting[first : first + count] if r.point.z[0] * problem.segment_s < self._best_met
            ]
            stopped = self._task.stopped()
            finish = partial(self._finisher.finish, shorten=0 if stopped else shorten)
            results = self._map(finish, [problem.decode(runner.point.z) for runner in batch])
            for runner, (schedule, met, evaluations) in zip(batch, results, strict=True):
                self._evaluations += evaluations
                if met:
                    self._best_met = min(self._best_met, schedule.t_f)
                else:
                    self._finished.append(runner)
                yield self._progress("finish", self._runners)
                yield schedule
            if stopped or any(met for _, met, _ in results):
                return

    def _progress(self, stage: str, runners: float) -> Progress:
        estimate = self._leaders[0].promise * self._problem.time_scale if self._leaders else math.nan
        return Progress(
            min(runners / self._planned, 1.0),
            self._evaluations,
            {"stage": stage, "runners": int(runners), "estimate_s": estimate},
        )


def _distinct(runners: list[Descent]) -> list[Descent]:
    """The runners from best to worst, one for each minimum, with a handicap on those that turn as a better one does."""
    families: dict[int, list[Descent]] = {}
    for runner in sorted(runners, key=lambda runner: runner.promise):
        if runner.promise < math.inf:
            problem, end = runner.problem, runner.point.track[-1]
            family = families.setdefault(round((end[2] - problem.scenario.goal[2]) / math.tau), [])
            if not family or runner.promise - family[-1].promise > _SAME:
                family.append(runner)
    ranked = [
        (runner.promise * (1 + P("HC", 0.02) * rank), runner)
        for family in families.values()
        for rank, runner in enumerate(family)
    ]
    return [runner for _, runner in sorted(ranked, key=lambda pair: pair[0])]
