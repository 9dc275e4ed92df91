"""The race: starts are culled in heats, the leaders are hopped from, and the winners are finished."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from berthing.kernels.layout import PSI
from berthing.optimizers.guided.following import Guess
from berthing.optimizers.guided.hops import hop
from berthing.optimizers.guided.starts import PLAIN_STARTS, Starts
from berthing.optimizers.interface import Progress, Search, Task
from berthing.optimizers.local.refinement import Refinement
from berthing.optimizers.local.shooting import Shooting
from berthing.optimizers.local.sqp import Sqp
from berthing.optimizers.settings import Guided
from berthing.simulation.objective import search_substeps

Entry = Callable[[np.random.Generator], Guess]

# Each heat's penalty, its steps, and the share of the field that enters it.
_HEATS = ((20.0, 10, 1.0), (100.0, 15, 0.45), (1000.0, 20, 0.2))
_HOPS_A_ROUND = 12
_LEADERS, _PARENTS = 8, 4
# Merits closer than this, in the time to sail a ship length, belong to one and the same minimum.
_SAME = 0.03
# The handicap for each better runner that turns the same way, which keeps the other way in the race.
_CROWDING = 0.02
_QUICK_FINISH, _FULL_FINISH = 3, 25


def search(settings: Guided, task: Task) -> Search:
    return _Race(settings, task).run()


class _Race:
    """Each runner has its own generator and is judged only between heats, so threads change nothing."""

    def __init__(self, settings: Guided, task: Task) -> None:
        self._settings, self._task = settings, task
        self._problem = Shooting(task.scenario, search_substeps(task.scenario, coarseness=1.5))
        self._starts, self._finisher = Starts(self._problem), Refinement(task.scenario)
        self._leaders: list[Sqp] = []
        self._finished: dict[Sqp, int] = {}
        self._best_met = math.inf
        self._runners = self._evaluations = 0
        self._planned = settings.starts + settings.hops

    def run(self) -> Search:
        settings, task = self._settings, self._task
        if task.init is not None:
            yield from self._race(
                "warm start", [partial(self._starts.warm_guess, task.init, i) for i in range(4)], cull=False
            )
            yield from self._finish(1, _FULL_FINISH)
            if self._best_met < math.inf and not settings.explore_from_init:
                return
        made = min(PLAIN_STARTS, settings.starts)
        yield from self._race("starts", [partial(self._starts.guess, i) for i in range(made)], cull=False)
        yield from self._finish(1, _QUICK_FINISH)
        if not task.stopped():
            self._starts.add_routes()
        for attempt in range(1, settings.attempts + 1):
            self._planned = attempt * (settings.starts + settings.hops)
            yield from self._race(
                "starts", [partial(self._starts.guess, i) for i in range(made, attempt * settings.starts)]
            )
            made = attempt * settings.starts
            yield from self._finish(2, _FULL_FINISH)
            for done in range(0, settings.hops, _HOPS_A_ROUND):
                if parents := [leader.point for leader in self._leaders[:_PARENTS]]:
                    entry = partial(hop, self._starts, parents)
                    yield from self._race("hops", [entry] * min(_HOPS_A_ROUND, settings.hops - done))
            yield from self._finish(2, _FULL_FINISH)
            if self._best_met < math.inf or task.stopped():
                return

    def _enter(self, number: int, entry: Entry) -> Sqp | None:
        # The very first runner always sets out, so that a stopped search has something to show.
        if number and self._task.stopped():
            return None
        z, evaluations = entry(np.random.default_rng([self._task.seed, number]))
        runner = Sqp(self._problem, z)
        runner.evaluations += evaluations
        return runner

    def _advance(self, penalty: float, steps: int, runner: Sqp) -> int:
        before = runner.evaluations
        runner.run(penalty, 0 if self._task.stopped() else steps, least_gain=0.01, patience=4)
        return runner.evaluations - before

    def _race(self, stage: str, entries: list[Entry], cull: bool = True) -> Search:
        pool, numbers = self._task.pool, range(self._runners, self._runners + len(entries))
        field = [runner for runner in pool.map(self._enter, numbers, entries) if runner]
        entered = len(field)
        self._evaluations += sum(runner.evaluations for runner in field)
        for heat, (penalty, steps, share) in enumerate(_HEATS if field else (), 1):
            if cull and heat > 1:
                field = _distinct(field)[: math.ceil(share * len(entries))]
            self._evaluations += sum(pool.map(partial(self._advance, penalty, steps), field))
            if heat == len(_HEATS):
                self._leaders = _distinct(self._leaders + field)[:_LEADERS]
            yield self._progress(stage, self._runners + entered * heat / len(_HEATS))
        self._runners += entered

    def _finish(self, count: int, shorten: int) -> Search:
        """Finish `count` leaders that could beat the best so far, and as many again if all fail."""
        problem = self._problem
        for _ in range(2):
            stopped = self._task.stopped()
            hopeful = [
                runner
                for runner in self._leaders
                if self._finished.get(runner, 0) < shorten and self._could_win(runner)
            ]
            batch = sorted(hopeful, key=lambda runner: runner.predicted_merit)[:count]
            finish = partial(self._finisher.refine, shorten=0 if stopped else shorten)
            results = list(self._task.pool.map(finish, [problem.decode(runner.point.z) for runner in batch]))
            self._finished |= dict.fromkeys(batch, shorten)
            for schedule, met, evaluations in sorted(
                results, key=lambda result: (not result[1], result[0].t_f)
            ):
                self._evaluations += evaluations
                self._best_met = min(self._best_met, schedule.t_f if met else math.inf)
                yield self._progress("finish", self._runners)
                yield schedule
            if stopped or any(met for _, met, _ in results):
                return

    def _could_win(self, runner: Sqp) -> bool:
        return runner.predicted_merit * self._problem.time_scale < self._best_met

    def _progress(self, stage: str, runners: float) -> Progress:
        estimate = self._leaders[0].predicted_merit * self._problem.time_scale if self._leaders else math.nan
        return Progress(
            min(runners / self._planned, 1.0),
            self._evaluations,
            {"stage": stage, "runners": int(runners), "estimate_s": estimate},
        )


def _distinct(runners: list[Sqp]) -> list[Sqp]:
    """The runners from best to worst, one for each minimum."""
    families: dict[int, list[Sqp]] = {}
    for runner in sorted(runners, key=lambda runner: runner.predicted_merit):
        if runner.predicted_merit < math.inf:
            turns = round((runner.point.track[-1, PSI] - runner.problem.scenario.goal[PSI]) / math.tau)
            family = families.setdefault(turns, [])
            if not family or runner.predicted_merit - family[-1].predicted_merit > _SAME:
                family.append(runner)
    ranked = [
        (runner.predicted_merit * (1 + _CROWDING * rank), runner)
        for family in families.values()
        for rank, runner in enumerate(family)
    ]
    return [runner for _, runner in sorted(ranked, key=lambda pair: pair[0])]
