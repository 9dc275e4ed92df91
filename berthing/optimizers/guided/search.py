"""The guided search: multistart, basin hopping from the best, and refinement.

That is one attempt. Attempts go on until enough independent starts have led to the best plan: a better one
that is as easy to find would then have turned up too.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count

import numpy as np

from berthing.optimizers.guided.following import Guess, following
from berthing.optimizers.guided.hops import hop
from berthing.optimizers.guided.multistart import LAST_PENALTY, Multistart, Proposal, Round
from berthing.optimizers.guided.starts import PLAIN_STARTS, Starts
from berthing.optimizers.interface import Earlier, Progress, Search, Task
from berthing.optimizers.local.refinement import HOPELESS, Refined, Refinement
from berthing.optimizers.local.sqp import Sqp
from berthing.optimizers.settings import Guided

# A soft first penalty lets a candidate slide past corners to a quicker manoeuvre.
_BRISK = (Round(20.0, 10, 1.0), Round(100.0, 15, 0.4), Round(1000.0, 15, 0.2), Round(LAST_PENALTY, 6, 0.2))
# A hop sets out near a minimum, where a soft penalty would only undo what has been gained.
_NEARBY = (Round(200.0, 10, 1.0), Round(1000.0, 15, 0.33), Round(LAST_PENALTY, 6, 0.16))
# Where plans are scarce, a soft penalty prefers those that cheat, so this starts stiff and culls less.
_STRICT = (Round(500.0, 15, 1.0), Round(LAST_PENALTY, 20, 0.5), Round(30 * LAST_PENALTY, 25, 0.3))
# From an earlier plan the constraints nearly hold already. A rounded one has little freedom left to mend any.
_WARM = (Round(100.0, 8, 1.0), Round(1000.0, 12, 1.0))
_ROUNDED = (Round(LAST_PENALTY, 5, 1.0), Round(30 * LAST_PENALTY, 8, 0.5))

_HOPS_A_BATCH, _PARENTS = 12, 4
# A hop counts as a gain above this share of t_f, and hopping ends at this many times its budget regardless.
_GAIN, _MOST_HOPPING = 0.002, 4
# The best is confirmed by at least so many starts that end within this share of it.
_CONFIRMATIONS, _AGREEMENT = 3, 0.04
# Refinement has made a plan of a candidate if it loses at most this share.
_REALISED = 0.012
# The share of cautious starts at first, and then in later attempts with a plan and without one.
_CAUTION, _MORE_CAUTION, _MOST_CAUTION = 0.1, 0.3, 0.6
# SQP steps on t_f in a refinement: few for a first plan, and else enough to converge.
_QUICK, _FULL = 3, 25
# Roundings for a first plan, and in an attempt.
_FIRST_DIVES, _DIVES = 2, 6


def search(settings: Guided, task: Task) -> Search:
    return _Guided(settings, task).run()


class _Guided:
    def __init__(self, settings: Guided, task: Task) -> None:
        self._settings, self._task, numbers = settings, task, count()
        self._free = Multistart(task, numbers)
        # The candidates that are refined are others only if their orders must be rounded.
        self._final = Multistart(task, numbers, pinned=True) if self._free.rounding.needed else self._free
        self._starts, self._refinement = Starts(self._free.problem), Refinement(task.scenario)
        self._refined: dict[Sqp, int] = {}
        self._best_met, self._candidates, self._evaluations = math.inf, 0, 0
        self._planned = settings.starts + settings.hops

    def run(self) -> Search:
        settings, task = self._settings, self._task
        if task.init is not None:
            yield from self._warm_start(task.init)
            if not settings.attempts or (self._best_met < math.inf and not settings.explore_from_init):
                return
        _ = task.scenario.route  # Found here, before threads ask for it.
        yield from self._start(range(min(PLAIN_STARTS, settings.starts)), _BRISK, cull=False)
        # A second thread finds the other routes while the first plan is refined and verified.
        routes = task.pool.submit(self._add_routes, 0) if task.threads > 1 else None
        yield from self._round(_FIRST_DIVES)
        yield from self._refine(1, _QUICK)
        routes.result() if routes else self._add_routes(0)
        fruitless = 0
        for attempt in range(0 if task.stopped() else settings.attempts):
            before = self._best_met
            yield from self._attempt(attempt)
            fruitless = 0 if self._best_met < (1 - _REALISED / 2) * before else fruitless + 1
            # Rounding scatters a plan's time by more than further starts are then likely to gain.
            rounded = self._final is not self._free and self._best_met < math.inf
            exhausted = (4 if rounded else 2) * fruitless >= settings.attempts and not self._near_miss()
            if task.stopped() or exhausted or (self._realised() and self._confirmed()):
                return

    def _attempt(self, attempt: int) -> Search:
        """Later attempts go more cautiously, and hop only from their own starts."""
        settings, free, starts = self._settings, self._free, self._starts
        self._planned = self._candidates + settings.starts + settings.hops
        # Most candidates end on a minimum that cannot be made feasible.
        free.scarce |= bool(attempt) and free.plans < _CONFIRMATIONS * attempt
        if attempt:
            self._add_routes(attempt)
            free.set_aside()
        starts.caution = _CAUTION if not attempt else _MORE_CAUTION if self._realised() else _MOST_CAUTION
        starts.far_sighted = bool(attempt % 2)
        indices = range(attempt * settings.starts or PLAIN_STARTS, (attempt + 1) * settings.starts)
        yield from self._start(indices, _STRICT if free.scarce else _BRISK)
        yield from self._hop(
            "hops", free, partial(hop, starts), _STRICT if free.scarce else _NEARBY, settings.hops
        )
        free.merge()
        if self._final is not free:
            yield from self._round(_DIVES)
            yield from self._hop(
                "rounding", self._final, partial(_dive, free, True), _ROUNDED, settings.hops // 4
            )
        yield from self._refine(2, _FULL)

    def _add_routes(self, attempt: int) -> None:
        if not self._task.stopped():
            rng = np.random.default_rng([self._task.seed, attempt, 0])
            self._starts.add_routes(rng, lined=6 if attempt else 3)

    def _near_miss(self) -> bool:
        """Whether there is no plan yet, though an incumbent comes within metres of one."""
        return self._best_met == math.inf and self._free.least_squares < HOPELESS

    def _realised(self) -> bool:
        """Whether refinement has made a plan of the best incumbent, or one as good."""
        return self._best_met < (1 + _REALISED) * self._final.best

    def _confirmed(self) -> bool:
        """More orders make more minima and so call for more starts that agree, as scarce plans do."""
        free = self._free
        wanted = _CONFIRMATIONS * max(free.problem.width / 4, 1) * (1 + free.scarce)
        best = min(free.best, self._best_met)
        return sum(end < (1 + _AGREEMENT) * best for end in free.reached.values()) >= wanted

    def _warm_start(self, earlier: Earlier) -> Search:
        """With `first_feasible`, the likeliest guess is tried alone first, and its plan is enough."""
        free, guesses = self._free, [partial(self._starts.warm_guess, earlier, index) for index in range(4)]
        if earlier.first_feasible:
            yield from self._halve("warm start", free, [guesses.pop(1)], _WARM)
            yield from self._round(_FIRST_DIVES)
            yield from self._refine(1, _QUICK)
        if not (earlier.first_feasible and self._best_met < math.inf):
            yield from self._halve("warm start", free, guesses, _BRISK, cull=False)
            if self._final is not free and free.rounding.keeps(z := free.problem.encode(earlier.schedule)):
                yield from self._halve("warm start", self._final, [lambda _: Guess(z, 0)], _ROUNDED)
            yield from self._round(_DIVES)
            yield from self._refine(2, _FULL)

    def _start(self, indices: range, rounds: tuple[Round, ...], cull: bool = True) -> Search:
        proposals = [partial(self._starts.guess, index) for index in indices]
        yield from self._halve("starts", self._free, proposals, rounds, cull)

    def _hop(
        self,
        stage: str,
        level: Multistart,
        way: Callable[..., Guess],
        rounds: tuple[Round, ...],
        patience: int,
    ) -> Search:
        """Hop from the best incumbents until `patience` hops in a row gain nothing."""
        left, most = patience, _MOST_HOPPING * patience
        while (batch := min(_HOPS_A_BATCH, left, most)) and level.incumbents and not self._task.stopped():
            before = level.best
            yield from self._halve(stage, level, [partial(way, level.incumbents[:_PARENTS])] * batch, rounds)
            left, most = patience if level.best < (1 - _GAIN) * before else left - batch, most - batch

    def _round(self, dives: int) -> Search:
        free = self._free
        if self._final is not free and free.incumbents:
            proposal = partial(_dive, free, False, free.incumbents[:_PARENTS])
            yield from self._halve("rounding", self._final, [proposal] * dives, _ROUNDED)

    def _halve(
        self,
        stage: str,
        level: Multistart,
        proposals: Sequence[Proposal],
        rounds: tuple[Round, ...],
        cull: bool = True,
    ) -> Search:
        for done, _ in enumerate(level.halve(proposals, rounds, cull) if proposals else (), 1):
            yield self._progress(stage, self._candidates + len(proposals) * done / len(rounds))
        self._candidates += len(proposals)

    def _refine(self, most: int, shorten: int) -> Search:
        """Refine the best `most` incumbents that could beat the best plan so far."""
        # A search that is stopped before it has rounded anything still has something to show.
        level = self._free if self._task.stopped() and not self._final.incumbents else self._final
        hopeful = [
            own
            for own in level.incumbents
            if self._refined.get(own, 0) < shorten and level.seconds(own) < self._best_met
        ]
        batch = sorted(hopeful, key=level.seconds)[:most]
        refine = partial(self._refined_plan, shorten=0 if self._task.stopped() else shorten)
        results = list(self._task.pool.map(refine, batch))
        self._refined |= dict.fromkeys(batch, shorten)
        level.drop_stuck([own for own, result in zip(batch, results, strict=True) if not result.met])
        for result in sorted(results, key=lambda result: (not result.met, result.seconds)):
            self._evaluations += result.evaluations
            self._best_met = min(self._best_met, result.seconds if result.met else math.inf)
            yield self._progress("finish", self._candidates)
            yield result.schedule

    def _refined_plan(self, candidate: Sqp, shorten: int) -> Refined:
        """Linear feedback can lose a ship that steers by light pods, whose orders are then refitted."""
        refinement, fine = self._refinement, self._refinement.problem
        result = refinement.refine(refinement.transferred(candidate), shorten)
        if result.seconds < math.inf or not fine.scenario.actuation.slewing_all_round:
            return result
        z, track = (
            fine.encode(refinement.transferred(candidate, feedback=False)),
            candidate.problem.track(candidate.point),
        )
        guess = following(fine, self._starts.handling, track, np.random.default_rng(self._task.seed), guess=z)
        again = refinement.refine(fine.decode(guess.z), shorten)
        return again._replace(evaluations=result.evaluations + guess.evaluations + again.evaluations)

    def _progress(self, stage: str, candidates: float) -> Progress:
        levels = dict.fromkeys((self._free, self._final))
        return Progress(
            min(candidates / self._planned, 1.0),
            self._evaluations + sum(level.evaluations for level in levels),
            # These names are those of history.csv's columns.
            {"stage": stage, "runners": int(candidates), "estimate_s": self._free.best_so_far},
        )


def _dive(free: Multistart, rounded: bool, parents: list[Sqp], rng: np.random.Generator) -> Guess:
    """One of the parents rounded, the better ones more often. One that is `rounded` keeps its beginning."""
    z = parents[int(len(parents) * rng.random() ** 2)].point.z
    return Guess(*free.rounding.dive(z.copy(), rng, int(rng.integers(math.ceil(z[0]))) if rounded else 0))
