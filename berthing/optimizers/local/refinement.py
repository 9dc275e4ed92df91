"""From a schedule that suits a coarse model to one that suits the replay."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from berthing.conditions.terms import Terms
from berthing.kernels.constraints import evaluate
from berthing.kernels.feedback import correct, track_regulator
from berthing.kernels.layout import SETTINGS
from berthing.kernels.programme import OUTPUTS, Bounds, Point
from berthing.optimizers.local.rounding import Rounding
from berthing.optimizers.local.shooting import Shooting
from berthing.optimizers.local.sqp import Sqp
from berthing.scenario.scenario import Scenario
from berthing.simulation.idling import idled
from berthing.simulation.objective import search_substeps
from berthing.simulation.replay import Replay, replay_substeps
from berthing.simulation.schedule import Schedule, Track, sample_times
from berthing.units import Array, wrap

# The squared violation, in ship lengths, that still fits between the aims and the true limits.
_MET = 3e-4**2
# From further off than this, the replay's small differences are not what stands in the way.
HOPELESS = 0.05**2
# From this far off, steps are slow, since most constraints bind, and they seldom lead back.
_LOST = 3.0**2
# The correction contracts by a digit a round or not at all.
_CORRECTIONS = 8
# It is given up if the fine model itself keeps this share of the squared violation.
_STUCK = 0.8
# Where no search picks among roundings, this many are tried.
_ROUNDINGS = 24
# Errors against the replay are small, so feedback can be cheap. It leaves alone an unknown this near a bound.
# A bearing has fallen short of its order by this many radians.
_SHORT = 1e-3
# The share of its greatest force under which an order is too slight to give.
_DEAD_BAND = 0.04
# A correction that costs this share of t_f is made again, with steps on t_f after the first shift.
_COSTLY = 0.004
_EFFORT, _AT_BOUND = 1e-3, 1e-4


class Refined(NamedTuple):
    """A schedule, its t_f with the costs, whether the replay meets its aims, and the work spent."""

    schedule: Schedule
    seconds: float
    met: bool
    evaluations: int


def _holding(problem: Shooting, bounds: Bounds, point: Point, z: Array) -> Callable[[int, Array], Array]:
    """A function of (segment, its first sample) that corrects that segment of z towards the point's track."""
    used = 1 + problem.width * math.ceil((len(point.track) - 1) / problem.substeps)
    effort = _EFFORT * (np.minimum(z - bounds.lower, bounds.upper - z)[:used] > _AT_BOUND)
    regulator = track_regulator(problem.transcription, problem.programme.targets, z, point.track, effort)

    def hold(segment: int, sample: Array) -> Array:
        error = sample - point.track[segment * problem.substeps]
        correct(problem.transcription, regulator, bounds, segment, error, z)
        return problem.segments(z)[segment]

    return hold


class Refinement:
    """Steps on a finer model, and then defect correction (Stetter 1978) against the replay.

    The replay has hard switches and no useful slopes. So the fine model's constraints are shifted by their
    difference from the replay's, feasibility is restored on the fine model, and that is repeated.
    Feedback holds each model to the last one's track, or an unstable hull would magnify their difference.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._replay, self._substeps = Replay(scenario), replay_substeps(scenario)
        substeps = search_substeps(scenario, coarseness=0.5)
        self.problem = problem = Shooting(scenario, substeps, every_step=True, polar=True, pinned=True)
        # Most steps on t_f do with fewer constraints.
        self._brisk = Shooting(scenario, substeps, polar=True, pinned=True)
        _ = self._brisk.programme  # Built here, before threads share it.
        self._rounding = Rounding(problem)
        seen = problem.sampling(2 * problem.segment_s / self._substeps)
        self._terms = Terms(scenario, seen, substeps, every_step=True)
        self._exact = problem.programme._replace(terms=self._terms.rows)

    def refine(self, schedule: Schedule, shorten: int = 0) -> Refined:
        """`shorten` steps are spent on t_f. With none, the schedule moves only as its constraints demand.

        Orders that go in steps or in sequence keep their steps and their signs.
        """
        problem, evaluations = self.problem, 0
        bounds = self._rounding.pinned(z := problem.encode(schedule))
        z = z.clip(bounds.lower, bounds.upper)
        quick = Sqp(self._brisk, z, 1.0, 10.0, bounds)
        if not quick.point.squares < _LOST:
            return Refined(schedule, math.inf, False, 1)
        if shorten:
            short = quick.run(2e3, shorten, least_gain=1e-3, patience=4).point.z
            fine = Sqp(problem, short, 1.0, 10.0, self._with_dead_band(bounds, short))
            refined = self._finished(fine.run(3e4, shorten // 3 + 2, least_gain=1e-3, patience=2), shorten)
            evaluations = quick.evaluations + refined.evaluations
            if refined.met or not quick.point.squares < HOPELESS:
                return refined._replace(evaluations=evaluations)
        # Shortening can end in a corner that the replay does not share. Then feasibility alone is restored.
        fine = Sqp(problem, z, 0.0, 10.0, bounds).run(3e2, 15, enough=_MET).run(3e4, 25, enough=_MET)
        refined = self._finished(fine, 0)
        return refined._replace(evaluations=evaluations + refined.evaluations)

    def _with_dead_band(self, bounds: Bounds, z: Array) -> Bounds:
        """Where orders have a cost, one that is too slight to give is held at idle."""
        problem, controls = self.problem, self.problem.scenario.actuation.controls
        if not any(problem.scenario.costs.model_dump().values()):
            return bounds
        sized = np.append(
            False, np.resize([controls[i].law != "direction" for i in problem.coding.free], len(z) - 1)
        )
        slight = sized & (np.abs(z) < _DEAD_BAND) & (bounds.lower <= 0) & (bounds.upper >= 0) & ~bounds.jumps
        return bounds._replace(
            lower=np.where(slight, 0.0, bounds.lower), upper=np.where(slight, 0.0, bounds.upper)
        )

    def _finished(self, fine: Sqp, shorten: int) -> Refined:
        """A candidate of the fine model, corrected against the replay."""
        problem, bounds = self.problem, fine.programme.bounds
        if not fine.point.squares < HOPELESS:
            return Refined(problem.decode(fine.point.z), math.inf, False, fine.evaluations)
        exact, evaluations = self._corrected(fine.point, bounds)
        costly = problem.seconds(exact) > (1 + _COSTLY) * problem.seconds(fine.point)
        if shorten and costly and exact.squares <= _MET:
            again, more = self._corrected(fine.point, bounds, shorten)
            exact = min(exact, again, key=lambda own: (own.squares > _MET, problem.seconds(own)))
            evaluations += more
        schedule = problem.decode(exact.z)
        track = Track(sample_times(schedule.t_f, problem.segment_s / self._substeps), exact.track)
        schedule = idled(problem.scenario, schedule, track)
        met = exact.squares <= _MET and self._rounding.keeps(exact.z)
        return Refined(schedule, problem.seconds(exact), met, fine.evaluations + evaluations)

    def transferred(self, coarse: Sqp, feedback: bool = True) -> Schedule:
        """The orders with which the fine model keeps to the track of a candidate of a coarser one."""
        problem, point, sample = self.problem, coarse.point, self.problem.start
        z = point.z.copy()
        hold = _holding(coarse.problem, coarse.programme.bounds, point, z)
        schedule, stride = coarse.problem.decode(z), coarse.problem.substeps
        slewing = np.array(problem.scenario.actuation.slewing_all_round, int)
        for segment in range(math.ceil((len(point.track) - 1) / stride)):
            commands = schedule.commands[segment : segment + 1]
            ordered = commands[0, slewing]
            if feedback:
                commands[:] = coarse.problem.coding.decode(hold(segment, sample)[None])
            # The coarse model slews by its own rule, so a bearing that fell short of its order is the order.
            reached = wrap(point.track[min((segment + 1) * stride, len(point.track) - 1), SETTINGS + slewing])
            commands[0, slewing] = np.where(
                abs(wrap(ordered - reached)) > _SHORT, reached, commands[0, slewing]
            )
            sample = problem.samples(np.append(1.0, problem.coding.encode(commands)), sample)[-1]
        return schedule

    def _replayed(self, fine: Point, bounds: Bounds) -> Point:
        """The unknowns with which the replay keeps to a track of the fine model, and its constraints."""
        problem, z = self.problem, fine.z.copy()
        hold = _holding(problem, bounds, fine, z)

        def orders(segment: int, sample: Array) -> Array:
            return problem.coding.decode(hold(segment, sample)[None])

        samples = self._replay.closed_loop(z[0] * problem.segment_s, problem.segment_s, orders)
        point = evaluate(self._exact, z, samples, self._substeps, np.inf)
        self._terms.raise_errors()
        return point

    def _corrected(self, fine: Point, bounds: Bounds, shorten: int = 0) -> tuple[Point, int]:
        problem, evaluations = self.problem, 1
        best = latest = self._replayed(fine, bounds)
        for _ in range(_CORRECTIONS):
            # One round may go wrong as a switch moves, but a tenfold growth will not come back.
            if best.squares <= _MET or not latest.squares < min(10 * best.squares, 100 * HOPELESS):
                break
            sqp, targets = (
                Sqp(problem, fine.z, float(shorten > 0), 10.0, bounds),
                problem.programme.targets.copy(),
            )
            count = min(len(latest.values), len(sqp.point.values))
            defect = latest.values[:count] - sqp.point.values[:count]
            # The fine model's margins are cautious between its samples, and stay so.
            defect[OUTPUTS:] = np.minimum(defect[OUTPUTS:], 0.0)
            targets["aim"][:count] -= defect / targets["weight"][:count]
            sqp.programme = sqp.programme._replace(targets=targets)
            sqp.point = evaluate(sqp.programme, fine.z, sqp.point.track, problem.substeps, np.inf)
            sqp.run(3e4, shorten, least_gain=1e-3, patience=3) if shorten else sqp.run(
                1e6, 6, enough=_MET / 10
            )
            if sqp.point.squares > max(_STUCK * latest.squares, 10 * _MET) and not shorten:
                break
            fine, shorten = sqp.point, 0
            latest, evaluations = self._replayed(fine, bounds), evaluations + sqp.evaluations + 1
            best = min(best, latest, key=lambda point: point.squares)
        return best, evaluations


def rounded_and_refined(
    rounding: Rounding, refinement: Refinement, schedule: Schedule, rng: np.random.Generator
) -> Refined:
    """A schedule made feasible. If its orders must be rounded, that is tried until one rounding succeeds."""
    z = rounding.problem.encode(schedule)
    best = refinement.refine(schedule) if rounding.keeps(z) else Refined(schedule, math.inf, False, 0)
    for _ in range(_ROUNDINGS if rounding.needed else 0):
        if best.met:
            break
        best = refinement.refine(rounding.problem.decode(rounding.dive(z, rng)[0]), shorten=10)
    return best
