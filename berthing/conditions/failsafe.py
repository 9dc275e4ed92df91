"""Each listed failure, at any moment, has a response that touches at no more than `failsafe.impact_kn`.

The search branches at each of its steps and constrains the branch, as Breger and How (2008) do for
spacecraft. A branch follows a fixed response, and between searches the responses are found afresh.
"""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from berthing.conditions.condition import TIME, Condition, Cut, Finding, Margin, Oracle, Sampling, Term
from berthing.conditions.responses.branching import REACH_L, Branching, nearest
from berthing.conditions.responses.contact import Response
from berthing.conditions.responses.search import Moments, Responder, impacts
from berthing.conditions.responses.sweep import Sweep
from berthing.kernels.layout import ENERGY, SETTINGS, U
from berthing.scenario.failures import Branches, Failure, failures_of
from berthing.scenario.scenario import Scenario
from berthing.simulation.replay import Replay, time_unit
from berthing.simulation.schedule import Schedule, Track, sample_times
from berthing.simulation.trim import first_sample
from berthing.units import KNOT, Array

if TYPE_CHECKING:
    from berthing.plan.plan import Plan

# In units of √(L/g): the check tries a failure every 3 s for a 150 m ship, and responses are learned every 5.
_CHECKED, _LEARNED = 0.77, 1.28
# A branch's step lies between so many times that of the search for responses.
_FINEST, _COARSEST = 0.6, 3.0
# Searches after the first, in all and once a plan is safe. The latter go on while they gain this share.
_MOST_ROUNDS, _POLISHES, _GAIN = 6, 2, 0.01
# The shortfall of a plan that looks safe and is yet to be swept.
_UNSWEPT = 1e-15
# The search keeps this many breadths to spare, and as much again for each plan that the check belies.
# Within a round, to fall short by that much costs this share of t_f.
_SPARE_B, _SHORT = 0.02, 0.1
# The shares of its speed at which a ship is tried at the entrance, and the angles of helm for each.
_SLOWER, _HELMS = 0.93 ** np.arange(20), 21
# A dead ship is also followed for this many horizons, for a warning.
_LONGER = 3


class FailSafe(Condition):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        assert scenario.failsafe
        self.keys, self.limit = scenario.failsafe, scenario.failsafe.impact_kn * KNOT
        self.failures = failures_of(scenario.actuation, self.keys.failures)

    @cached_property
    def sweep(self) -> Sweep:
        return Sweep(self.scenario, self.keys, self.limit)

    def oracle(self, threads: int) -> Oracle | None:
        return None if self.keys.branches else _WorstMoments(self, threads)

    def terms(self, sampling: Sampling) -> Iterator[Term]:
        if not (branches := self.keys.branches):
            return
        scenario, count = self.scenario, len(self.scenario.actuation.controls)
        coarseness = min(max(sampling.dt / time_unit(scenario.ship), _FINEST), _COARSEST)
        limit = self.limit + branches.leeway
        responder = Responder(scenario, self.sweep.hazards, self.keys, limit, coarseness, boats=False)
        widest = sampling.horizon + branches.spare_m
        for failure in (one for one in self.failures if one.name in branches.responses):
            working = failure.working(scenario.actuation)
            settings = [SETTINGS + i for i in (*working, *failure.jammed)]
            reads = [*range(ENERGY), *settings, *[TIME] * bool(scenario.traffic.ships)]
            yield Term(
                f"failsafe_{failure.name}",
                Branching(responder, *branches.responses[failure.name], failure, widest),
                reads=[*reads, *(column + count for column in settings)],
                reads_before=reads,
                spare=branches.spare_m,
                span="segment",
                on_rows=True,
            )

    def check(self, schedule: Schedule, track: Track) -> Finding:
        if self.keys.branches:
            return self._check_branches(schedule, track)
        found = {one.name: self._margin(one, self.worst(one, schedule)) for one in self.failures}
        margins = {f"failsafe_{name}": margin for name, margin in found.items()}
        kept = not any(margin.fault for margin in margins.values())
        return Finding(margins, warnings=list(self._later_contacts(schedule, track)) if kept else [])

    def _later_contacts(self, schedule: Schedule, track: Track) -> Iterator[str]:
        """A ship that is left with nothing to stop it drifts on, and a plan may rest on the horizon's end."""
        scenario, horizon_s = self.scenario, _LONGER * self.keys.horizon_s
        for failure in (one for one in self.failures if not one.working(scenario.actuation)):
            sweep = Sweep(scenario, self.keys.replace(horizon_s=horizon_s), self.limit)
            even, finer = sweep.along(
                failure, schedule, track, _LONGER * _LEARNED * time_unit(scenario.ship), map
            )
            if sweep.severity(worst := max(even + finer, key=sweep.severity)) > self.limit:
                yield (
                    f"the plan is fail-safe only for the {self.keys.horizon_s:g} s of failsafe.horizon_s."
                    f" Followed for {horizon_s:g} s, '{failure.name}' ends at"
                    f" {worst.outcome.impact_mps / KNOT:.2f} kn: after a failure {worst.account(scenario)}"
                )

    def _check_branches(self, schedule: Schedule, track: Track) -> Finding:
        """Within a round a shortfall is only a cost, since a near miss is a good start for the next."""
        at = Moments.of(schedule, track, sample_times(schedule.t_f, _CHECKED * time_unit(self.scenario.ship)))
        rows, costs = np.column_stack([at.samples, at.orders, at.t]), {}
        for term in self.terms(Sampling(0.0, 0.0, 0.0, 0.0)):
            least = term.function(rows[:-1], rows[1:], np.full(len(rows) - 1, -1)).min()
            costs[term.name] = min(max(term.spare / 2 - least, 0.0) / term.spare * _SHORT, 1e3) * schedule.t_f
        return Finding(costs=costs)

    def worst(self, failure: Failure, schedule: Schedule, threads: int = 1) -> Response:
        """The last round of a search and the verdict on its plan ask for the same sweep."""
        known = _swept(self.scenario, schedule.t_f, schedule.commands.tobytes())
        if failure not in known:
            track, every_s = Replay(self.scenario)(schedule), _CHECKED * time_unit(self.scenario.ship)
            with ThreadPoolExecutor(threads) as pool:
                even, finer = self.sweep.along(failure, schedule, track, every_s, pool.map)
            known[failure] = max(even + finer, key=self.sweep.severity)
        return known[failure]

    def _margin(self, failure: Failure, worst: Response) -> Margin:
        most, outcome, account = self.keys.impact_kn, worst.outcome, worst.account(self.scenario)
        found = f"{outcome.impact_mps / KNOT:.2f} kn" if outcome.contact else "no contact"
        required = f"{most:g} kn or less" if most else "no contact"
        fault = f"no safe response to '{failure.name}' was found: after a failure {account}"
        return Margin(
            label="fail-safe",
            text=f"{failure.name}: {found}; after a failure {account}",
            title=f"Contact after the worst failure: {failure.name}",
            value=found,
            required=required,
            least=most - outcome.impact_mps / KNOT,
            unit="kn",
            t_s=worst.t_s,
            fault=fault if self.sweep.severity(worst) > self.limit else None,
        )

    def slower_entrance(self) -> dict[str, float]:
        """The change to `problem` that `entrance_speed_kn` calls for, if any."""
        scenario = self.scenario
        knots = None if scenario.start and scenario.inbound else self.entrance_speed_kn()
        return {"entry_speed_kn" if scenario.inbound else "exit_speed_kn": knots} if knots else {}

    def entrance_speed_kn(self) -> float | None:
        """A lower speed at which a failure at the entrance is safe, if one is needed.

        A failure that leaves nothing working must be so wherever the helm is, or the ship could not turn.
        """
        scenario, actuation, responder = self.scenario, self.scenario.actuation, self.sweep.responder
        rudders = [control.is_rudder for control in actuation.controls]
        helms = np.linspace(scenario.limits[0], scenario.limits[1], _HELMS)
        orders = np.where(rudders, helms, first_sample(scenario)[SETTINGS:])
        samples = np.hstack([np.tile([*scenario.at_entrance, 0.0], (_HELMS, 1)), orders])
        for share in _SLOWER:
            samples[:, U] = speed = share * scenario.at_entrance[U]
            for failure in self.failures:
                at = Moments(np.zeros(_HELMS), samples, orders).after(failure, scenario)
                at = at.take([_HELMS // 2] * 3) if failure.working(actuation) else at
                responses = responder.best(failure, at, enough=0.0)[:, None]
                if impacts(responder.follow(failure, at, responses, 1.0)).max() > self.limit:
                    break
            else:
                return math.floor(100 * speed / KNOT) / 100 if share < 1 else None
        return None


@lru_cache(maxsize=4)
def _swept(scenario: Scenario, t_f: float, commands: bytes) -> dict[Failure, Response]:
    return {}


class _WorstMoments:
    """The rounds of a search. A failure gets branches once it has been seen to break the limit.

    Where a round gains little, the next asks for half as much, so that the best attempt tells what speed of
    impact can be had.
    """

    def __init__(self, condition: FailSafe, threads: int) -> None:
        self._condition, self._threads = condition, threads
        self._spare = _SPARE_B * condition.scenario.ship.breadth_m
        self._branches = Branches({}, self._spare, 0.0)
        self._rounds_left, self._excess, self._unsafe_s = _MOST_ROUNDS, math.inf, 0.0
        self._safe_s: list[float] = []

    def relaxed(self) -> dict[str, Any]:
        return {"failsafe": None}

    def cut(self, plan: "Plan") -> Cut:
        condition, old, failures = self._condition, self._branches, self._condition.failures
        self._unsafe_s = self._unsafe_s or plan.total_s
        t = sample_times(plan.t_f_s, _LEARNED * time_unit(plan.scenario.ship))
        moments = Moments.of(plan.schedule, plan.track, t)
        with ThreadPoolExecutor(self._threads) as pool:
            responses, speeds = zip(*pool.map(partial(self._learn, moments), failures), strict=True)
        if max(speeds) <= condition.limit and not self._worth_shortening(plan):
            worst = (condition.worst(one, plan.schedule, self._threads) for one in failures)
            if max(speeds := tuple(map(condition.sweep.severity, worst))) <= condition.limit:
                return Cut(0.0)
        kept = {
            failure.name: own
            for failure, own, speed in zip(failures, responses, speeds, strict=True)
            if speed > condition.limit or failure.name in old.responses
        }
        before, self._excess = self._excess, max(max(speeds) - condition.limit, 0.0)
        self._branches = replace(old, responses=kept)
        if not self._excess:
            self._safe_s.append(plan.total_s)
            return Cut(_UNSWEPT, self._posed(0.0), text=f"shortening a safe plan of {plan.t_f_s:.0f} s")
        text = f"{failures[np.argmax(speeds)].name} touches at {max(speeds) / KNOT:.2f} kn"
        if old.responses and not any(plan.verification.costs_s[f"failsafe_{name}"] for name in old.responses):
            # The search met its branches, so they need more to spare, or else it was asked for too little.
            self._branches = replace(self._branches, spare_m=old.spare_m + self._spare * (not old.leeway))
        elif self._excess > (before + old.leeway) / 2:
            return Cut(self._excess, self.eased(plan), text=text)
        return Cut(self._excess, self._posed(0.0), text=text)

    def _worth_shortening(self, plan: "Plan") -> bool:
        """The full sweep is dear, so it waits for the last of these rounds."""
        gains = (1 + 2 * _GAIN) * self._unsafe_s < plan.total_s < (1 - _GAIN) * min([math.inf, *self._safe_s])
        return gains and len(self._safe_s) < _POLISHES and self._rounds_left > 1

    def eased(self, plan: "Plan") -> dict[str, Any] | None:
        return self._posed((self._branches.leeway + self._excess) / 2) if self._excess else None

    def _posed(self, leeway: float) -> dict[str, Any] | None:
        self._rounds_left, self._branches = self._rounds_left - 1, replace(self._branches, leeway=leeway)
        keys = self._condition.keys.replace(branches=self._branches)
        return {"failsafe": keys} if self._rounds_left >= 0 else None

    def _learn(self, moments: Moments, failure: Failure) -> tuple[tuple[Array, Array], float]:
        """The poses at which to branch with a response for each, and the worst speed in the search's model.

        Branches that steer are dear and few of them bind, so they are kept only where one has come close.
        """
        scenario, responder = self._condition.scenario, self._condition.sweep.responder
        at, ship = moments.after(failure, scenario), scenario.ship
        known, close = None, np.full(len(at.t), not failure.working(scenario.actuation))
        if old := self._branches.responses.get(failure.name):
            places, lengths = nearest(at.samples, old[0], ship.length_m)
            known, close = old[1][places[:, 0]], close | (lengths < REACH_L / 2)
        responses = responder.best(failure, at, known, ship.breadth_m)
        found = responder.follow(failure, at, responses[:, None], ship.breadth_m)[:, 0]
        close |= found["margin"] <= max(ship.breadth_m / 2, found["margin"].min())
        return (at.samples[close], responses[close]), float(impacts(found).max())
