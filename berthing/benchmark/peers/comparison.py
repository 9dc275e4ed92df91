"""The default search against IPOPT and Fatrop, each timed on one thread to a verified plan of one t_f."""

import math
import time
from collections.abc import Iterator, Sequence
from itertools import accumulate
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
    """When a peer first had a verified plan as fast as t_f, and how long it took to its end."""

    seconds: float
    t_f: float
    whole_seconds: float = 0.0


def _soonest_of_the_fastest(runs: Sequence[Reached]) -> Reached:
    least = min(run.t_f for run in runs) * (1 + EQUAL)
    return min(run for run in runs if run.t_f <= least)


class Contest:
    """The peers' side of one scenario."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._refinement = scenario, Refinement(scenario)
        self._problem = Shooting(scenario, search_substeps(scenario, coarseness=1.5))
        self._form = Transcription(scenario, self._problem.substeps)

    def run(self, peer: Peer, guess: int, segments: int) -> Reached:
        """A peer cannot change its number of segments, so it gets the better of this one and the next."""
        problem = self._problem
        runs: list[Reached] = []
        z = Starts(problem).guess(guess, np.random.default_rng([0, guess])).z
        first = problem.decode(z), problem.track(problem.point(z))
        with threadpool_limits(1):
            for count in (segments, segments + 1):
                path = iterates(peer, Programme(self._form, *first, count, peer.staged))
                runs.append(self._earliest(path))
                # A plan that needs no more than these segments cannot be beaten with more.
                if runs[0].t_f <= count * self._scenario.problem.segment_s:
                    break
        return _soonest_of_the_fastest(runs)._replace(whole_seconds=sum(run.whole_seconds for run in runs))

    def _verified(self, iterate: Iterate) -> Reached:
        began = time.perf_counter()
        plan = plan_of(self._scenario, self._refinement.refine(iterate.schedule).schedule)
        return Reached(iterate.seconds + time.perf_counter() - began, t_f_or_inf(plan))

    def _earliest(self, path: Sequence[Iterate]) -> Reached:
        """The soonest that any iterate gives a plan as fast as one of the last iterates does.

        Only the chosen iterate's refinement is timed, as if the peer knew when to stop.
        """
        last = next((own for own in map(self._verified, path[::-20][:3]) if own.t_f < math.inf), None)
        if last is None:
            return Reached(math.inf, math.inf, path[-1].seconds)
        seconds, tried = last.seconds, 0.0
        for iterate in path:
            promising = abs(iterate.schedule.t_f / last.t_f - 1) < _PROMISING
            if promising and _RESOLUTION * tried < iterate.seconds < seconds:
                reached, tried = self._verified(iterate), iterate.seconds
                if reached.t_f <= last.t_f * (1 + EQUAL):
                    seconds = min(seconds, reached.seconds)
        return Reached(seconds, last.t_f, path[-1].seconds)


def _in_turn(runs: Sequence[Reached]) -> list[Reached]:
    """The same runs, each after those before it have gone to their ends."""
    waits = accumulate((run.whole_seconds for run in runs), initial=0.0)
    return [run._replace(seconds=wait + run.seconds) for run, wait in zip(runs, waits, strict=False)]


def against_peers(seeds: int) -> Iterator[Row]:
    """A row for each peer, one for the peer that does best from each guess, and two for the fastest plan."""
    scenario = build_scenario()
    contest, searches = Contest(scenario), [timeline(scenario, seed=seed, threads=1) for seed in range(seeds)]
    segments = math.ceil(min(search.plan.t_f_s for search in searches) / scenario.problem.segment_s)
    results = [[contest.run(peer, guess, segments) for guess in range(_GUESSES)] for peer in PEERS]

    def ours(run: Reached) -> float:
        return median(search.seconds_to(run.t_f) for search in searches)

    def row(measure: str, against: str, runs: Sequence[Reached]) -> Row:
        found, remark = [run for run in runs if run.t_f < math.inf], describe_t_f([run.t_f for run in runs])
        return Row(
            measure, list(map(ours, found)), against, [run.seconds for run in found], "s", f"t_f {remark}"
        )

    measure, how = "a verified plan of the peer's t_f", "compiled" if compiler() else "not compiled"
    for peer, runs in zip(PEERS, results, strict=True):
        yield row(measure, f"{peer.name}, {how}", runs)
    best = [min(runs, key=lambda run: run.seconds / ours(run)) for runs in zip(*results, strict=True)]
    yield row(measure, "the best of them from each guess", best)
    for against, by_peer in (
        ("the best peer, trying the guesses in turn", map(_in_turn, results)),
        ("the best peer, given the best guess", results),
    ):
        soonest = _soonest_of_the_fastest([run for runs in by_peer for run in runs])
        yield row("the fastest plan of any peer", against, [soonest])
