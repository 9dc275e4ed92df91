"""The default search against IPOPT and Fatrop, each timed on one thread to a verified plan of one t_f."""

import math
import time
from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from berthing.benchmark.measure import EQUAL, Row, describe_t_f, t_f_or_inf, timeline
from berthing.benchmark.peers.blocks import compiler
from berthing.benchmark.peers.programme import Programme, Transcription
from berthing.benchmark.peers.solvers import PEERS, Iterate, Peer, iterates
from berthing.config.scenarios import build_scenario
from berthing.optimizers.guided.starts import Starts
from berthing.optimizers.local.refinement import Refinement
from berthing.optimizers.local.shooting import Shooting
from berthing.plan.judging import plan_of
from berthing.scenario.scenario import Scenario
from berthing.simulation.objective import search_substeps

# The search's first guesses that are not drawn at random.
_GUESSES = 4
# An iterate whose own t_f is further than this share from the goal is not worth refining.
_PROMISING = 0.02
# Nor is one that comes within this factor of the last one tried, since a failing refinement is slow.
_RESOLUTION = 1.1


class Reached(NamedTuple):
    """When a peer first had a verified plan as fast as t_f."""

    seconds: float
    t_f: float


def _soonest_of_the_fastest(runs: Sequence[Reached]) -> Reached:
    least = min(run.t_f for run in runs) * (1 + EQUAL)
    return min(run for run in runs if run.t_f <= least)


class Contest:
    """The peers' side of one scenario."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._refinement = scenario, Refinement(scenario)
        self._problem = Shooting(scenario, search_substeps(scenario, coarseness=1.5))
        self._form = Transcription(scenario, self._problem.substeps)

    def run(self, peer: Peer, guess: int, segments: int) -> Reached | None:
        """A peer cannot change its number of segments, so it gets the better of this one and the next."""
        problem = self._problem
        runs: list[Reached] = []
        z = Starts(problem).guess(guess, np.random.default_rng([0, guess])).z
        first = problem.decode(z), problem.track(problem.point(z))
        with threadpool_limits(1):
            for count in (segments, segments + 1):
                path = iterates(peer, Programme(self._form, *first, count, peer.staged))
                runs += filter(None, [self._earliest(path)])
                # A plan that needs no more than these segments cannot be beaten with more.
                if runs and runs[0].t_f <= count * self._scenario.problem.segment_s:
                    break
        return _soonest_of_the_fastest(runs) if runs else None

    def _verified(self, iterate: Iterate) -> Reached:
        began = time.perf_counter()
        plan = plan_of(self._scenario, self._refinement.refine(iterate.schedule).schedule)
        return Reached(iterate.seconds + time.perf_counter() - began, t_f_or_inf(plan))

    def _earliest(self, path: Sequence[Iterate]) -> Reached | None:
        """The soonest that any iterate gives a plan as fast as one of the last iterates does.

        Only the chosen iterate's refinement is timed, as if the peer knew when to stop.
        """
        last = next((own for own in map(self._verified, path[::-20][:3]) if own.t_f < math.inf), None)
        if last is None:
            return None
        seconds, tried = last.seconds, 0.0
        for iterate in path:
            promising = abs(iterate.schedule.t_f / last.t_f - 1) < _PROMISING
            if promising and _RESOLUTION * tried < iterate.seconds < seconds:
                reached, tried = self._verified(iterate), iterate.seconds
                if reached.t_f <= last.t_f * (1 + EQUAL):
                    seconds = min(seconds, reached.seconds)
        return Reached(seconds, last.t_f)


def against_peers(seeds: int) -> Iterator[Row]:
    """A row for each peer, one for the peer that does best from each guess, and one for the fastest plan."""
    scenario = build_scenario()
    contest, searches = Contest(scenario), [timeline(scenario, seed=seed, threads=1) for seed in range(seeds)]

    def ours(run: Reached) -> float:
        return median(search.seconds_to(run.t_f) for search in searches)

    def row(measure: str, against: str, runs: Sequence[Reached]) -> Row:
        remark = (
            f"t_f {describe_t_f([run.t_f for run in runs])}; {len(runs)} of {_GUESSES} guesses gave a plan"
        )
        return Row(measure, list(map(ours, runs)), against, [run.seconds for run in runs], remark=remark)

    measure, how = "a verified plan of the peer's t_f", "compiled" if compiler() else "not compiled"
    segments = math.ceil(min(search.plan.t_f_s for search in searches) / scenario.problem.segment_s)
    results = [[contest.run(peer, guess, segments) for guess in range(_GUESSES)] for peer in PEERS]
    for peer, runs in zip(PEERS, results, strict=True):
        yield row(measure, f"{peer.name}, {how}", list(filter(None, runs)))
    by_guess = [found for runs in zip(*results, strict=True) if (found := list(filter(None, runs)))]
    best = [min(runs, key=lambda run: run.seconds / ours(run)) for runs in by_guess]
    yield row(measure, "the best of them from each guess", best)
    if every := [run for runs in by_guess for run in runs]:
        soonest = _soonest_of_the_fastest(every)
        ends = describe_t_f([t_f_or_inf(search.plan) for search in searches])
        fastest = row("the fastest plan of any peer", "the best peer and guess for it", [soonest])
        yield fastest._replace(remark=f"t_f {soonest.t_f:.1f} s; ours end at {ends}")
