"""The tracked runs of one case, and the better plans that are learnt from them."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import shapely

from berthing.plan.cutting_set import CuttingSet
from berthing.plan.judging import plan_of
from berthing.plan.plan import Plan
from berthing.record import Record
from berthing.studies.continuation import Continuation, solved
from berthing.studies.operability.limit import Search, Stage
from berthing.studies.operability.width import swept_width
from berthing.studies.robust import WARM_TESTS, Gusts, Lessons, Trial
from berthing.tracking.monte_carlo import Run, Tracker
from berthing.tracking.swept import swept_area

# The swept area is that of so many of the runs that confirm a limit, and is stored to this share of L.
_SWEPT_RUNS, _OUTLINE_L = 100, 1e-3


class Tried(Record):
    """A row of `winds.csv`. Of the `unsafe` runs, `contacts` touched, and the others did not arrive."""

    wind_mps: float
    stage: str
    passed: bool
    runs: int
    unsafe: int
    seed: int | None
    contacts: int = 0


def touched(row: dict[str, Any]) -> bool:
    """Whether a run made contact, with its hull, its keel or a tug's boat."""
    gaps = (row.get(key, math.inf) for key in ("min_boat_room_m", "min_keel_clearance_m"))
    return bool(row["contact"] or min(gaps) <= 0)


class Runs:
    """Runs of the `plans` by their steps, with the keywords `errors` of `Tracker`.

    Each test has a seed of its own, which `stream` sets apart from other cases'. `search` holds keywords of
    `optimize`. The plans of `winds` are steered by the `lessons` so far, unless those are None.
    """

    def __init__(
        self,
        plans: dict[int, Plan],
        errors: dict[str, Any],
        search: dict[str, Any],
        lessons: Lessons | None,
        winds: Continuation | None = None,
        stream: Sequence[int] = (0, 0),
    ) -> None:
        self._plans, self._errors, self._search, self._winds = plans, errors, search, winds
        self._entropy = [search["seed"], *stream]
        self._runs: list[Run] = []
        self._seeds: list[int] = []
        self._contacts: list[int] = []
        self._may_start_afresh = bool(winds)
        # The step whose plan was made with the latest lessons, and has passed its screening.
        self._relearnt: int | None = None
        self._learn(lessons)

    def _learn(self, lessons: Lessons | None) -> None:
        self.lessons = lessons
        if lessons and self._winds:
            self._winds.steering = lessons.costs(self._plans[0].scenario)

    def arrive(self, step: int, stage: Stage, runs: range) -> list[bool]:
        if runs.start == 0:
            if stage == "confirmation":
                self._apply_lessons(step)
            seed = int(np.random.SeedSequence([*self._entropy, len(self._seeds)]).generate_state(1)[0])
            self._tracker, self._runs = Tracker(self._plans[step], seed, **self._errors), []
            self._seeds.append(seed)
            self._contacts.append(0)
        batch = self._tracker.runs(runs)
        self._runs += [run for run in batch if run.row["run"] < _SWEPT_RUNS]
        self._contacts[-1] += sum(touched(run.row) for run in batch)
        if self.lessons and stage == "confirmation" and (trial := Trial(False, batch)).failed:
            # These steer only the plans for lighter winds, should this one fail.
            self._learn(self.lessons.learnt(self._plans[step], trial)[0])
        return [run.row["arrived_safely"] for run in batch]

    def _apply_lessons(self, step: int) -> None:
        """A confirmation costs far more than a search, so its plan first takes in all the lessons."""
        plan = self._plans[step]
        if self.lessons and step != self._relearnt and (changes := self.lessons.changes(plan.scenario)):
            steered = solved(self._search, plan.scenario.replace(**changes), plan)
            if (better := plan_of(plan.scenario, steered.schedule)).feasible:
                self._plans[step] = better.replace(search=steered.search)

    def screen(self, step: int, test: Callable[[], bool]) -> bool:
        """A plan that fails is made again with its lessons, and once in a case as another manoeuvre."""
        if not self.lessons:
            return test()

        def trial(plan: Plan) -> Trial:
            self._plans[step] = plan
            return Trial(test(), self._runs)

        first = self._plans[step]
        gusts = Gusts(first.scenario, trial, WARM_TESTS + self._may_start_afresh, self.lessons)
        rounds = CuttingSet(first.scenario, [gusts])
        best = rounds.run(first.replace(scenario=rounds.relaxed), partial(solved, self._search))
        self._plans[step] = best if best.feasible else first
        if self._winds:
            self._winds.kept(step, self._plans[step])
        self._may_start_afresh &= len(gusts.trials) <= WARM_TESTS
        self._learn(gusts.lessons)
        self._relearnt = step if gusts.passed and len(gusts.trials) > 1 else None
        return gusts.passed and best.feasible

    def tried(self, search: Search, resolution_mps: float) -> tuple[Tried, ...]:
        tests, rows = zip(self._seeds, self._contacts, strict=True), []
        for step, stage, passed, runs, unsafe in search.attempts:
            seed, contacts = next(tests) if runs else (None, 0)
            verdict = {"stage": stage, "passed": passed, "runs": runs, "unsafe": unsafe, "contacts": contacts}
            rows.append(Tried.parse({"wind_mps": round(step * resolution_mps, 9), "seed": seed, **verdict}))
        return tuple(rows)

    def swept(self, step: int) -> dict[str, Any]:
        """Of the last test's runs."""
        plan, tracks = self._plans[step], [run.with_feedback for run in self._runs]
        tolerance = _OUTLINE_L * plan.scenario.ship.length_m
        area = swept_area(plan.scenario, tracks, threads=1).envelope.simplify(tolerance)
        widths = swept_width(plan.scenario, plan.track, tracks)
        return {"swept_wkt": shapely.to_wkt(area, 3), "widths": widths.round(3).tolist()}
