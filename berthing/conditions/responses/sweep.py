"""A failure tried all along a plan, with the best response that is found to each moment of it."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from berthing.conditions.responses.contact import Hazards, Judge, Response
from berthing.conditions.responses.search import AMPLE_B, Moments, Responder, impacts
from berthing.scenario.failures import Emergency, Failure
from berthing.scenario.scenario import Scenario
from berthing.simulation.schedule import Schedule, Track
from berthing.units import Array

# Round this many of the worst moments the interval is divided by so much, and that is done twice.
_PEAKS, _FINER, _LEVELS = 3, 3, 2
# A moment that ends in contact is searched again, with the step times this.
_CAREFUL = 0.7
# Under a limit, a margin of this many breadths ends a moment's search.
_ENOUGH_B = 0.2
# Up to this many neighbouring moments are searched together, and lend each other their responses.
_RUN = 32


class Sweep:
    """With a `limit`, a touch at that many m/s or none at all will do, and nothing better is sought."""

    def __init__(
        self, scenario: Scenario, emergency: Emergency, limit: float = -1.0, hazards: Hazards | None = None
    ) -> None:
        self.scenario, self._emergency, self._limit = scenario, emergency, limit
        self.hazards = hazards or Hazards(scenario)
        self.responder = Responder(scenario, self.hazards, emergency, limit)
        self._judge = Judge(self.hazards, scenario)

    @cached_property
    def _careful(self) -> Responder:
        return Responder(self.scenario, self.hazards, self._emergency, coarseness=_CAREFUL)

    def severity(self, response: Response) -> float:
        """The speed of a contact in m/s, and else minus the share that is kept of the room at the failure."""
        outcome, room = response.outcome, min(response.room_m, AMPLE_B * self.scenario.ship.breadth_m)
        kept = min(outcome.clearance_m / (room or 1.0), 1.0)
        return outcome.impact_mps + 1e-12 if outcome.contact else -kept

    def at(
        self, failure: Failure, moments: Moments, known: Response | None = None, retry: bool = True
    ) -> list[Response]:
        """The judged response to the failure at each moment. The search begins from a `known` one."""
        at, responder = moments.after(failure, self.scenario), self.responder
        enough = _ENOUGH_B * self.scenario.ship.breadth_m if self._limit >= 0 else math.inf
        orders = responder.best(failure, at, known and responder.response(known.schedule), enough)
        found = self._judged(at, orders)
        touching = [i for i, one in enumerate(found) if self.severity(one) > max(self._limit, 0.0)]
        if retry and touching and failure.working(self.scenario.actuation):
            # One more search goes on from the first's response, and another begins afresh.
            idle = np.broadcast_to(self.scenario.actuation.idle, orders[touching].shape)
            at = at.take(touching * 2)
            orders = self._careful.best(failure, at, np.vstack([orders[touching], idle]))
            expected = impacts(self._careful.follow(failure, at, orders[:, None], 1.0))[:, 0]
            for k, i in enumerate(touching * 2):
                if expected[k] < 0.98 * self.severity(found[i]):
                    found[i] = min(found[i], *self._judged(at.take([k]), orders[[k]]), key=self.severity)
        return found

    def _judged(self, at: Moments, orders: Array) -> list[Response]:
        schedules = map(self.responder.schedule, orders)
        return list(map(self._judge, at.t.tolist(), at.samples, schedules))

    def along(
        self,
        failure: Failure,
        schedule: Schedule,
        track: Track,
        every_s: float,
        each: Callable[..., Any] = map,
    ) -> tuple[list[Response], list[Response]]:
        """The responses every so many seconds, and the worst that a finer search finds round each of a few.

        `each` is a `map`, which may share the work out.
        """

        def tried(t: Array, known: Response | None = None, retry: bool = True) -> list[Response]:
            return self.at(failure, Moments.of(schedule, track, t), known, retry)

        def finer(peak: Response) -> Response:
            """Under a limit every contact counts. Otherwise only the worst is kept, and tried again."""
            offsets, judging = np.delete(np.arange(1 - _FINER, _FINER), _FINER - 1), self._limit >= 0
            found: list[Response] = []
            for level in range(1, _LEVELS + 1):
                centre = max([peak, *found], key=self.severity)
                t = centre.t_s + offsets * every_s / _FINER**level
                found += tried(t, centre, judging) if len(t := t[(t > 0) & (t < schedule.t_f)]) else []
            worst = max(found, key=self.severity, default=peak)
            again = tried(np.array([worst.t_s]), worst) if worst.outcome.contact and not judging else []
            return min([worst, *again], key=self.severity) if found else peak

        t = np.arange(math.ceil(schedule.t_f / every_s - 1e-9)) * every_s
        even = [one for run in each(tried, np.array_split(t, math.ceil(len(t) / _RUN))) for one in run]
        worst = np.pad([self.severity(one) for one in even], 1, constant_values=-np.inf)
        peaks = np.flatnonzero((worst[1:-1] > np.maximum(worst[:-2], -1)) & (worst[1:-1] >= worst[2:]))
        chosen = [even[i] for i in peaks[np.argsort(-worst[peaks + 1])[:_PEAKS]]]
        return even, [one for one in each(finer, chosen) if all(one is not peak for peak in chosen)]
