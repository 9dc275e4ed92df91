"""The jobs of a study. Each finds its task in a folder and leaves its result there, on any machine.

A choice's folder is named after all that decides its results. It holds `task.json`, and a folder for calm
and for each direction, in which `case.json` is written last.
"""

import contextlib
import hashlib
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from berthing.config.operability import Choice
from berthing.config.search import SearchOptions
from berthing.errors import InputError
from berthing.files import read_json, write_json
from berthing.plan.plan import Plan
from berthing.plan.storage import load_plan, save_plan
from berthing.planner import optimize
from berthing.record import Positive, Record, Whole
from berthing.scenario.scenario import Scenario
from berthing.simulation.holding import shortfall
from berthing.studies.continuation import Continuation
from berthing.studies.holding import hold_speed
from berthing.studies.operability.consequences import Consequence, consequences
from berthing.studies.operability.limit import Search
from berthing.studies.operability.runs import Runs, Tried
from berthing.studies.robust import Lessons
from berthing.tracking.disturbances import Disturbances

Bound = Literal["plan", "hold", "tracking", "cap", "water"]
Cause = Literal["contact", "did not arrive", "no plan", "cannot hold", "no water"]
_CAUSES: dict[Bound, Cause] = {"plan": "no plan", "hold": "cannot hold", "water": "no water"}
# Raise this when a change to the planner or the tracker outdates stored results, so that none is reused.
RULES = 2


class Criteria(Disturbances):
    """What a wind must pass, and which winds are tried."""

    resolution_mps: Positive
    max_mps: Annotated[Positive, Field(le=100)]
    safe_share: Annotated[Positive, Field(ge=0.5, le=0.999)]
    confidence: Annotated[Positive, Field(ge=0.5, le=0.999)]
    sensors: Any
    max_replans: Whole
    robust: bool
    failures: tuple[str, ...] | None

    @property
    def errors(self) -> dict[str, Any]:
        """The keywords of `Tracker`."""
        return self.model_dump(include={*Disturbances.model_fields, "sensors", "max_replans"})


class Outcome(Record):
    """`case.json`. `limit_mps` is None where even calm fails, or every wind `above_mps`, where it began.

    `widths` are as `swept_width` gives them. The `lessons` of calm are where each direction begins.
    """

    limit_mps: float | None
    bound_by: Bound
    hold_mps: float | None = None
    above_mps: float | None = None
    tried: tuple[Tried, ...] = ()
    swept_wkt: str = "POLYGON EMPTY"
    widths: tuple[tuple[float, float, float], ...] = ()
    failures: tuple[Consequence, ...] = ()
    lessons: Lessons = Lessons()

    @property
    def cause(self) -> Cause | None:
        """Why the next wind is no go. Of runs that failed in both ways, it is the commoner."""
        if self.bound_by != "tracking":
            return _CAUSES.get(self.bound_by)
        above = next((mps for mps in (self.limit_mps, self.above_mps) if mps is not None), -1.0)
        failed = [one for one in self.tried if one.unsafe and not one.passed and one.wind_mps > above]
        least = min((one.wind_mps for one in failed), default=None)
        balance = sum(2 * one.contacts - one.unsafe for one in failed if one.wind_mps == least)
        return "contact" if balance >= 0 else "did not arrive"


class _Task(Record):
    scenario: Scenario
    criteria: Criteria
    search: dict[str, Any]
    rules: int


def lay_out(folder: Path, choice: Choice, criteria: Criteria, options: SearchOptions) -> Path:
    """Write a choice's task, and return its folder."""
    digest = hashlib.sha256(
        f"{options.digest(choice.scenario)} {criteria.model_dump_json()} {RULES}".encode()
    ).hexdigest()
    words = re.sub(r"[^a-z0-9]+", "-", f"{choice.tugs} {choice.scenario.maneuver}".lower()).strip("-")
    own = folder / "plans" / f"{words[-40:]}-{digest[:10]}"
    if options.init:
        save_plan(options.init, own / "init.json")
    search = options.arguments() | {"threads": 1, "init": options.init and str(own.resolve() / "init.json")}
    task = _Task(scenario=choice.scenario, criteria=criteria, search=search, rules=RULES)
    write_json(own / "task.json", task.model_dump(mode="json"))
    return own


def outdated(folder: Path) -> bool:
    """Whether a study's folder holds results from under other rules."""
    for path in folder.glob("plans/*/task.json"):
        with contextlib.suppress(InputError):
            if read_json(path, "task").get("rules") != RULES:
                return True
    return False


@dataclass(frozen=True)
class Case:
    """One direction of one choice, or its calm, on which the directions build. Calling it works it out.

    It tries only winds above the limits of its `weaker` cases, which must be finished first.
    """

    choice_folder: Path
    from_deg: float | None = None
    weaker: tuple["Case", ...] = ()

    @property
    def folder(self) -> Path:
        return self.choice_folder / ("calm" if self.from_deg is None else f"from_{self.from_deg:.10g}")

    def finished(self) -> Outcome | None:
        """None also where a file is damaged or gone, so that the case is worked out again."""
        try:
            outcome = Outcome.parse(read_json(self.folder / "case.json", "case"))
            if outcome.limit_mps is not None:
                read_json(self.folder / "plan.json", "plan")
        except InputError:
            return None
        # A search that found nothing above a weaker choice's limit says nothing without that choice.
        if outcome.limit_mps is None and outcome.above_mps is not None:
            return outcome if self.best_weaker()[1] >= outcome.above_mps else None
        return outcome

    def best_weaker(self) -> tuple["Case | None", float]:
        """The weaker case with the highest limit, and that limit, or −1."""
        outcomes = {case: case.finished() for case in self.weaker}
        limits = {case: own.limit_mps for case, own in outcomes.items() if own and own.limit_mps is not None}
        return max(limits.items(), key=lambda item: item[1], default=(None, -1.0))

    def __call__(self) -> None:
        task = _Task.parse(read_json(self.choice_folder / "task.json", "task"))
        outcome, plan = _in_calm(task) if self.from_deg is None else self._in_wind(task, self.from_deg)
        if plan:
            save_plan(plan, self.folder / "plan.json")
        write_json(self.folder / "case.json", outcome.model_dump(mode="json"))

    def _in_wind(self, task: _Task, from_deg: float) -> tuple[Outcome, Plan | None]:
        calm, criteria = Case(self.choice_folder), task.criteria
        # A case that goes on from a weaker one can do without a calm of its own.
        in_calm = calm.finished() or Outcome(limit_mps=None, bound_by="plan")
        hold = hold_speed(task.scenario, from_deg)
        if math.isnan(hold):
            return Outcome(limit_mps=None, bound_by="hold"), None
        weaker, known_mps = self.best_weaker()
        first = load_plan(calm.folder) if in_calm.limit_mps is not None else None
        if weaker and not first:
            first = optimize(task.scenario, **task.search | {"init": load_plan(weaker.folder)})
        above = known_mps if weaker else None
        if not (first and first.feasible):
            return in_calm.replace(hold_mps=hold, above_mps=above), None
        winds = Continuation(first, from_deg, criteria.resolution_mps, task.search)
        # A plan that was learnt or chosen on a weaker case's runs must not be confirmed on them.
        stream = 1 + round(from_deg), len(self.weaker)
        lessons = in_calm.lessons.for_wind(task.scenario) if criteria.robust else None
        runs = Runs(winds.plans, criteria.errors, task.search, lessons, winds, stream)
        top = winds.steps(min(hold, criteria.max_mps))
        known = winds.steps(known_mps) if weaker else -1
        if weaker and known < top:
            winds.adopt(load_plan(weaker.folder))
        search = Search(winds.verified, runs.arrive, criteria.safe_share, criteria.confidence, runs.screen)
        # The top is tried even if weaker tugs reached it, to show what these buy there.
        step, failure = search.strongest(top, min(known, top - 1))
        at_top: Bound = "cap" if hold >= criteria.max_mps else "hold"
        bound_by = failure if failure and known < top else at_top
        tried = (*in_calm.tried, *runs.tried(search, criteria.resolution_mps))
        outcome = Outcome(limit_mps=None, bound_by=bound_by, hold_mps=hold, above_mps=above, tried=tried)
        if step is None:
            return outcome, None
        plan = winds.plans[step]
        failures = consequences(plan, criteria.failures)
        return outcome.replace(limit_mps=winds.speed(step), failures=failures, **runs.swept(step)), plan


def _in_calm(task: _Task) -> tuple[Outcome, Plan | None]:
    if task.scenario.current.top_speed and shortfall(task.scenario):
        return Outcome(limit_mps=None, bound_by="hold"), None
    plans: dict[int, Plan] = {}

    def planned(number: int) -> bool:
        again = {"seed": task.search["seed"] + number, "init": None} if number else {}
        plans[number] = optimize(task.scenario, **task.search | again)
        return plans[number].feasible

    criteria = task.criteria
    runs = Runs(plans, criteria.errors, task.search, Lessons() if criteria.robust else None)
    search = Search(planned, runs.arrive, criteria.safe_share, criteria.confidence, runs.screen)
    number, failure = search.calm()
    outcome = Outcome(
        limit_mps=None,
        bound_by=failure or "cap",
        tried=runs.tried(search, 0.0),
        lessons=runs.lessons or Lessons(),
    )
    # A plan that failed is kept too, for the user to look into.
    if number is None:
        return outcome, plans[0]
    return outcome.replace(limit_mps=0.0), plans[number]
