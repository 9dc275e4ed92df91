"""The guided search: multistart, then basin hopping from the incumbents, then refinement of the best.

It repeats that while there is no plan or while independent starts disagree on the best. Short segments are
searched at the usual length first, and the incumbents are then carried over to them.
"""

import math
from collections.abc import Sequence
from functools import partial
from itertools import count

import numpy as np

from berthing.optimizers.guided.following import Guess
from berthing.optimizers.guided.hops import hop
from berthing.optimizers.guided.multistart import BRISK, STRICT, Multistart, Proposal, Round
from berthing.optimizers.guided.starts import PLAIN_STARTS
from berthing.optimizers.interface import Earlier, Progress, Search, Task
from berthing.optimizers.local.refinement import Refinement
from berthing.optimizers.local.sqp import Sqp
from berthing.optimizers.settings import Guided
from berthing.scenario.scenario import Scenario
from berthing.simulation.replay import time_unit

# The usual segment in units of √(L/g): the paper's 90 s for a 150 m ship.
_USUAL_SEGMENT = 23.0
_HOPS_A_BATCH, _PARENTS = 12, 4
# A hop counts as a gain above this share of t_f, and hopping ends at this many times its budget regardless.
_GAIN, _MOST_HOPPING = 0.002, 4
# The best is confirmed by so many starts that end within this share of it.
_CONFIRMATIONS, _AGREEMENT = 2, 0.012
# A problem is easy if a plain start comes within this share of the best. Others get this many attempts.
_EASY, _HARD_ATTEMPTS = 0.04, 3
# The share of cautious starts at first, and then in later attempts with a plan and without one.
_CAUTION, _MORE_CAUTION, _MOST_CAUTION = 0.1, 0.3, 0.6
# SQP steps on t_f in a refinement: few when replanning, and else enough to converge.
_QUICK, _FULL = 3, 25
# From a nearby plan, the constraints nearly hold already.
_WARM = (Round(100.0, 8, 1.0), Round(1000.0, 12, 1.0))
_FINER = (Round(100.0, 25, 1.0), Round(1000.0, 40, 1.0))


def search(settings: Guided, task: Task) -> Search:
    return _Guided(settings, task).run()


def _coarsened(scenario: Scenario) -> Scenario | None:
    """The scenario with each few segments joined into one of about the usual length, if they are short."""
    problem = scenario.problem
    joined = min(round(_USUAL_SEGMENT * time_unit(scenario.ship) / problem.segment_s), problem.segments // 8)
    longer = {
        "segment_s": joined * problem.segment_s,
        "segments": math.ceil(problem.segments / max(joined, 1)),
    }
    return scenario.replace(problem=longer) if joined > 1 else None


class _Guided:
    def __init__(self, settings: Guided, task: Task) -> None:
        self._settings, self._task, self._numbers = settings, task, count()
        self._own = self._coarse = Multistart(task, task.scenario, self._numbers)
        self._refinement = Refinement(task.scenario)
        self._refined: dict[Sqp, int] = {}
        self._carried: set[Sqp] = set()
        self._ends: list[float] = []
        self._best_met, self._candidates, self._evaluations = math.inf, 0, 0
        self._planned = settings.starts + settings.hops

    def run(self) -> Search:
        settings, task = self._settings, self._task
        if task.init is not None:
            yield from self._warm_start(task.init)
            if self._best_met < math.inf and not settings.explore_from_init:
                return
        if coarse := _coarsened(task.scenario):
            self._coarse = Multistart(task, coarse, self._numbers)
        starts, made = self._coarse.starts, min(PLAIN_STARTS, settings.starts)
        _ = task.scenario.route  # Found here, before threads ask for it.
        yield from self._start(range(made), BRISK, cull=False)
        plain = self._coarse.best
        yield from self._carry_over(1)
        yield from self._refine(1, _FULL, tries=1)
        for attempt in range(0 if task.stopped() else settings.attempts):
            solved = self._best_met < math.inf
            starts.caution = _CAUTION if not attempt else _MORE_CAUTION if solved else _MOST_CAUTION
            starts.add_routes(np.random.default_rng([task.seed, attempt, 0]), lined=6 if attempt else 3)
            self._planned = self._candidates + settings.starts + settings.hops
            rounds = STRICT if attempt % 2 and not solved else BRISK
            yield from self._start(range(made, (attempt + 1) * settings.starts), rounds)
            made = (attempt + 1) * settings.starts
            yield from self._hop(self._coarse, settings.hops, rounds)
            yield from self._carry_over(_PARENTS)
            if self._own is not self._coarse:
                yield from self._hop(self._own, settings.hops // 2, rounds)
            yield from self._refine(2, _FULL)
            if not (task.stopped() or self._realised() or self._own.stiff):
                self._ends.clear()
                for level in dict.fromkeys((self._coarse, self._own)):
                    level.stiffen()
                yield from self._refine(2, _FULL)
            if task.stopped() or (self._realised() and self._confirmed(attempt, plain)):
                return

    def _realised(self) -> bool:
        """Whether refinement has made a plan of the best incumbent, or one as good."""
        return self._best_met < (1 + _AGREEMENT) * self._own.best

    def _confirmed(self, attempt: int, plain: float) -> bool:
        """Whether independent starts agree on the best. If the `plain` ones were far off, more must try."""
        best = self._coarse.best
        tried_enough = plain < (1 + _EASY) * best or attempt + 1 >= _HARD_ATTEMPTS
        return tried_enough and sum(end < (1 + _AGREEMENT) * best for end in self._ends) >= _CONFIRMATIONS

    def _warm_start(self, earlier: Earlier) -> Search:
        """With `hurried`, the likeliest guess is tried alone first, and its plan is enough."""
        guesses = [partial(self._own.starts.warm_guess, earlier, index) for index in range(4)]
        if earlier.hurried:
            yield from self._halve("warm start", self._own, [guesses.pop(1)], _WARM)
            yield from self._refine(1, _QUICK, tries=1)
        if not (earlier.hurried and self._best_met < math.inf):
            yield from self._halve("warm start", self._own, guesses, BRISK, cull=False)
            yield from self._refine(1, _FULL)

    def _start(self, indices: range, rounds: tuple[Round, ...], cull: bool = True) -> Search:
        level = self._coarse
        proposals = [partial(level.starts.guess, index) for index in indices]
        yield from self._halve("starts", level, proposals, rounds, cull)

    def _hop(self, level: Multistart, patience: int, rounds: tuple[Round, ...]) -> Search:
        """Hop until `patience` hops in a row gain nothing."""
        left, most = patience, _MOST_HOPPING * patience
        while (batch := min(_HOPS_A_BATCH, left, most)) and level.incumbents and not self._task.stopped():
            before, parents = level.best, [own.point for own in level.incumbents[:_PARENTS]]
            yield from self._halve("hops", level, [partial(hop, level.starts, parents)] * batch, rounds)
            left, most = patience if level.best < (1 - _GAIN) * before else left - batch, most - batch

    def _carry_over(self, most: int) -> Search:
        """Go on from the best coarse incumbents with the scenario's own segments."""
        if self._own is self._coarse:
            return
        fresh = [own for own in self._coarse.incumbents[:most] if own not in self._carried]
        self._carried |= set(fresh)
        zs = [self._own.problem.encode(self._coarse.problem.decode(own.point.z)) for own in fresh]
        yield from self._halve(
            "finer orders", self._own, [partial(_given, z) for z in zs], _FINER, cull=False
        )

    def _halve(
        self,
        stage: str,
        level: Multistart,
        proposals: Sequence[Proposal],
        rounds: tuple[Round, ...],
        cull: bool = True,
    ) -> Search:
        total = len(level.rounds(rounds))
        for done, candidates in enumerate(level.halve(proposals, rounds, cull) if proposals else (), 1):
            if stage == "starts" and done == total:
                self._ends += map(level.seconds, candidates)
            yield self._progress(stage, self._candidates + len(proposals) * done / total)
        self._candidates += len(proposals)

    def _refine(self, most: int, shorten: int, tries: int = 3) -> Search:
        """Refine `most` incumbents that could beat the best so far, and more if they all fail."""
        level = self._own
        for _ in range(tries):
            stopped = self._task.stopped()
            hopeful = [
                own
                for own in level.incumbents
                if self._refined.get(own, 0) < shorten and level.seconds(own) < self._best_met
            ]
            batch = sorted(hopeful, key=level.seconds)[:most]
            refine = partial(self._refinement.refine, shorten=0 if stopped else shorten)
            schedules = [self._refinement.transferred(level.problem, own.point) for own in batch]
            results = list(self._task.pool.map(refine, schedules))
            self._refined |= dict.fromkeys(batch, shorten)
            for result in sorted(results, key=lambda result: (not result.met, result.schedule.t_f)):
                self._evaluations += result.evaluations
                self._best_met = min(self._best_met, result.schedule.t_f if result.met else math.inf)
                yield self._progress("finish", self._candidates)
                yield result.schedule
            if stopped or not results or results[0].met:
                return

    def _progress(self, stage: str, candidates: float) -> Progress:
        levels = {self._own, self._coarse}
        return Progress(
            min(candidates / self._planned, 1.0),
            self._evaluations + sum(level.evaluations for level in levels),
            # These names are those of history.csv's columns.
            {"stage": stage, "runners": int(candidates), "estimate_s": min(level.best for level in levels)},
        )


def _given(z: np.ndarray, rng: np.random.Generator) -> Guess:
    return Guess(z, 0)
