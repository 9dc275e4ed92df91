"""Plans that stand up to gusts: track a plan, back off where its runs came close, and plan again."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from berthing.conditions.back_off import Keys, distances
from berthing.conditions.condition import Cut
from berthing.plan.judging import plan_of
from berthing.plan.plan import Plan
from berthing.scenario.clearance import no_go, shapes
from berthing.scenario.depth.needs import keel_clearance
from berthing.scenario.scenario import Scenario
from berthing.simulation.schedule import Track
from berthing.studies.sequential import sequential_test
from berthing.tracking.monte_carlo import Run, track
from berthing.tracking.swept import saturation
from berthing.units import Array

# The plan is looked at so many times, and a run's closest approach is sought within so many looks of each.
_LOOKS, _WINDOW = 200, 12
# Room is kept for this many deviations of the runs' scatter and this many breadths more. A plan that lacks it
# for the second number of deviations is made again, even if no run has touched.
_DEVIATIONS, _SPARE_B, _RISKY = 3.0, 0.15, 2.3
# One point of the shore stands for all within this many breadths. It is kept if it asks for this share of the
# room that the plan has there, so that a later plan does not give that up.
_APART_B, _NEAR = 0.5, 0.7
# A control is short of force if failed runs have it at its limit for this share of their time. Each time its
# weight grows by this, up to the most.
_SATURATED, _WEIGHT, _MOST_WEIGHT = 0.04, 10.0, 30.0
# A boat that touched is planned as if it reached this much further.
_LONGER = 1.15
# After a run has squatted onto the bottom, the plan keeps this share of its keel clearance at rest.
_UNDER_WAY = 0.3
# After so many tests have failed, the search starts afresh, for another manoeuvre.
WARM_TESTS = 2
# No back-off will mend a plan if a second try still fails in this share of its runs.
_HOPELESS = 0.3
# `optimize` asks of a plan what an operability study does by default, in at most so many tests.
_SHARE, _RISK, _TESTS = 0.95, 0.05, 4
_ERRORS: dict[str, Any] = {"sensors": "gnss", "max_replans": 0, "coefficient_error": None, "open_loop": False}


class Trial(NamedTuple):
    """Whether a plan passed a test, and its runs."""

    passed: bool
    runs: Sequence[Run]

    @property
    def failed(self) -> list[Run]:
        return [run for run in self.runs if not run.row["arrived_safely"]]


class Lessons(Keys):
    """The back-off that runs have called for, the `boats` that touched, and whether one `grounded`."""

    boats: tuple[str, ...] = ()
    grounded: bool = False

    def learnt(self, plan: Plan, trial: Trial) -> tuple["Lessons", bool]:
        """With what these runs add, and whether the plan has too little room for their scatter."""
        scenario, failed = plan.scenario, trial.failed
        room, risky = _room_needed(plan, trial.runs)
        kept: list[tuple[float, float, float]] = []
        for point in sorted([*self.room, *room], key=lambda point: -point[2]):
            if all(math.dist(point[:2], other[:2]) > _APART_B * scenario.ship.breadth_m for other in kept):
                kept.append(point)
        # Force would not have saved a run that only lacked room.
        short = [run.with_feedback for run in failed if not (risky and _grazed(run))]
        force = dict(self.force)
        for key, share, _ in saturation(scenario, short).to_numpy() if short else ():
            if share > _SATURATED:
                force[key] = min(force.get(key, 0.0) + _WEIGHT, _MOST_WEIGHT)
        touched = any(not run.row.get("kept_boat_room", True) for run in failed)
        boats = tuple(boat.name for boat in scenario.actuation.boats) if touched else self.boats
        grounded = self.grounded or any(run.row.get("min_keel_clearance_m", 1) <= 0 for run in failed)
        return Lessons(room=tuple(kept), force=force, boats=boats, grounded=grounded), risky

    def for_wind(self, scenario: Scenario) -> "Lessons":
        """With force spared in the tugs and thrusters, which near a limit of wind is always wanted."""
        drives = [own.key for own in scenario.actuation.controls if not (own.is_angle or own.is_engine)]
        return self.replace(force=dict.fromkeys(drives, _WEIGHT) | self.force)

    def costs(self, scenario: Scenario) -> dict[str, Any]:
        """The changes to a scenario that steer its search, and rule out no plan."""
        if not (self.room or self.force):
            return {}
        return {"conditions": scenario.conditions | {"back_off": {"room": self.room, "force": self.force}}}

    def changes(self, scenario: Scenario) -> dict[str, Any]:
        """The costs, and longer boats and water under the keel, which may leave no plan."""
        tugs, port, changes = scenario.tugs, scenario.port, self.costs(scenario)
        if self.grounded:
            least = _UNDER_WAY * keel_clearance(scenario.ship.draft_m, port.keel_clearance_m)
            changes["port"] = {"min_keel_clearance_m": max(least, port.min_keel_clearance_m or 0.0)}
        longer = {name: tugs[name].replace(reach_m=_LONGER * tugs[name].reach) for name in self.boats}
        return changes | ({"tugs": tugs | longer} if longer else {})


def _grazed(run: Run) -> bool:
    return bool(run.row["arrived"] and run.row["min_hull_clearance_m"] <= 0)


def _room_needed(plan: Plan, runs: Sequence[Run]) -> tuple[list[tuple[float, float, float]], bool]:
    """For the shore nearest the plan, how much nearer the runs come, taken out to their scatter's tail."""
    scenario, t = plan.scenario, np.linspace(0, plan.t_f_s, _LOOKS)
    if (blocked := no_go(scenario.port)).is_empty:
        return [], False
    states, spare = plan.track.states_at(t), _SPARE_B * scenario.ship.breadth_m
    shore = blocked.boundary
    shapely.prepare(shore)
    points = shapely.get_coordinates(shapely.shortest_line(shore, shapes(scenario.hull, states)))[::2]
    meanwhile = abs(np.subtract.outer(range(_LOOKS), range(_LOOKS))) <= _WINDOW

    def closest(own: Track) -> Array:
        gaps = distances(scenario, own.states_at(t.clip(max=own.t[-1])), points)
        return np.where(meanwhile, gaps, np.inf).min(axis=0)

    planned = closest(plan.track)
    losses = planned - np.array([closest(run.with_feedback) for run in runs])
    mean, deviation = losses.mean(axis=0), losses.std(axis=0)
    needed = np.maximum(mean + _DEVIATIONS * deviation, losses.max(axis=0)) + spare
    # Runs are meant to reach the fenders.
    risky = (mean + _RISKY * deviation > planned) & (planned > spare)
    rows = np.column_stack([points, needed])[needed > _NEAR * planned]
    return [(north, east, metres) for north, east, metres in rows.tolist()], bool(risky.any())


class Gusts:
    """The oracle of robust plans for `scenario`. `test` tracks a plan, on runs that no other test has.

    It makes at most `tests`, and adds to the `lessons` of other plans. `trials` has each plan tested.
    """

    def __init__(
        self, scenario: Scenario, test: Callable[[Plan], Trial], tests: int, lessons: Lessons | None = None
    ) -> None:
        self._scenario, self._test, self._tests = scenario, test, tests
        self.lessons = lessons or Lessons()
        self.trials: list[tuple[Plan, Trial]] = []

    def relaxed(self) -> dict[str, Any]:
        return {}

    def cut(self, plan: Plan) -> Cut:
        # A longer boat may have started on another bearing than the real one does.
        if (real := self.eased(plan)) and not plan_of(plan.scenario.replace(**real), plan.schedule).feasible:
            return Cut(math.inf, real)
        plan = plan.replace(scenario=self._scenario)
        self.trials.append((plan, trial := self._test(plan)))
        self.lessons, risky = self.lessons.learnt(plan, trial)
        share, count = len(trial.failed) / len(trial.runs), len(self.trials)
        text = f"{len(trial.failed)} of {len(trial.runs)} runs in gusts failed"
        if trial.passed and not risky:
            return Cut(0.0, text=text)
        # A plan that passed ranks above all that did not, and one with more lessons above an earlier one.
        shortfall = 1 / (1 + count) if trial.passed else 1 + share
        if count + self.passed >= self._tests or (count > 1 and share > _HOPELESS):
            return Cut(shortfall, text=text)
        afresh = count == WARM_TESTS and not self.passed
        return Cut(shortfall, self.lessons.changes(self._scenario), afresh, text)

    def eased(self, plan: Plan) -> dict[str, Any] | None:
        return None if plan.scenario.tugs == self._scenario.tugs else {"tugs": self._scenario.tugs}

    @property
    def passed(self) -> bool:
        return any(trial.passed for _, trial in self.trials)

    def reported(self, plan: Plan) -> Plan:
        """The plan that the rounds ended on, with a note of its runs, or a warning."""
        trials = [trial for own, trial in self.trials if np.isclose(own.t_f_s, plan.t_f_s, rtol=1e-12)]
        trial, verification = max(trials, key=lambda own: own.passed, default=None), plan.verification
        words = "the plan was not tracked"
        if trial:
            words = (
                f"{len(trial.runs) - len(trial.failed)} of {len(trial.runs)} runs in gusts arrive safely, and"
                f" the plan takes {plan.t_f_s - self.trials[0][0].t_f_s:+.0f} s against the first one found"
            )
        if trial and trial.passed:
            verification = verification.replace(notes=(*verification.notes, f"robust: {words}"))
        elif plan.feasible:
            doubt = f"not shown to be robust, which needs {_SHARE:.0%} of runs with confidence: {words}"
            verification = verification.replace(warnings=(*verification.warnings, doubt))
        return plan.replace(verification=verification)


def gusts_for(scenario: Scenario, seed: int, threads: int) -> Gusts:
    """The oracle of `robust=true`. Its tests share the risk, and none has the runs of a seed of `track`'s."""
    seeds = iter(np.random.SeedSequence(seed).generate_state(_TESTS).tolist())

    def test(plan: Plan) -> Trial:
        own = next(seeds)
        runs: list[Run] = []

        def arrive(numbers: range) -> list[bool]:
            batch = track(plan, numbers, own, threads=threads, **_ERRORS)
            rows = (dict(row) for _, row in batch.table.iterrows())
            runs.extend(Run(row, own, None) for row, own in zip(rows, batch.with_feedback, strict=True))
            return batch.table["arrived_safely"].tolist()

        return Trial(sequential_test(arrive, _SHARE, _RISK / _TESTS).passed, runs)

    return Gusts(scenario, test, _TESTS)
