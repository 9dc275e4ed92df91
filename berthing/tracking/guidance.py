"""Where on its plan the ship should be, and when it needs a new plan."""

import numpy as np

from berthing.errors import InputError
from berthing.kernels.layout import ENERGY, PSI, SETTINGS, U, V
from berthing.replanning import replan
from berthing.scenario.domain import place, rectangle
from berthing.simulation.schedule import STATE_KEYS, STATE_UNITS
from berthing.tracking.prediction import Estimate
from berthing.tracking.reference import Reference
from berthing.tracking.scale import froude_scale

# The reference waits for a ship that is farther behind than this, which would otherwise cut corners.
_LAG_L = 0.15
# It replans at half of the time that an arrival may be late. Among other ships, whose tracks are timed, it
# does so once the delay has used up a good part of the domain's length at the entry speed.
_DELAY_S, _DELAY_IN_TRAFFIC_S = 60.0, 15.0
# It also replans when a corner of the hull is this far from its place: beyond what the domain keeps clear at
# rest, and beyond the lag allowed.
_ASTRAY_L = 0.35
# A ship that is overdue by that delay, and still this far from its goal, will not arrive in the time left.
_SHORT_L = 0.05
# After a search the ship gets this long to settle before another.
_PAUSE_S = 60.0


class Guidance:
    """The plan in force, the time when it `began`, and `clock`, the time on it that the ship has reached."""

    def __init__(self, reference: Reference, most_replans: int) -> None:
        self.reference, self.clock, self.began = reference, 0.0, 0.0
        self.replans, self.failed_replans, self._most = 0, 0, most_replans
        scenario = reference.plan.scenario
        self._ship, froude = scenario.ship, froude_scale(scenario.ship)
        self._delay = froude * (_DELAY_IN_TRAFFIC_S if scenario.traffic.ships else _DELAY_S)
        self._pause, self._not_before = froude * _PAUSE_S, 0.0

    @property
    def due(self) -> float:
        """When the plan in force ends."""
        return self.began + self.reference.plan.t_f_s

    def advance(self, duration: float, estimate: Estimate) -> None:
        """Move the clock on after an order, less the time that the ship needs to be within its lag."""
        wanted = self.reference.states(np.array([self.clock + duration]))[0]
        velocity = place(wanted[None, [U, V]], np.array([0.0, 0.0, wanted[PSI]]))[0]
        speed = float(np.hypot(*velocity))
        excess = (wanted[:2] - estimate.sample[:2]) @ velocity - _LAG_L * self._ship.length_m * speed
        self.clock += duration - (min(excess / speed**2, duration) if excess > 0 else 0.0)

    def replan_if_behind(self, t: float, estimate: Estimate) -> bool:
        """Whether a new plan took over at the time `t`. If no feasible one is found, the old one stays."""
        if self.replans + self.failed_replans >= self._most or t < self._not_before:
            return False
        if not self._behind(t, estimate):
            return False
        plan = self.reference.plan
        actuation, sample = plan.scenario.actuation, estimate.sample
        state = dict(zip(STATE_KEYS, (sample[:ENERGY] * STATE_UNITS).tolist(), strict=True))
        actual = np.clip(sample[SETTINGS:], *actuation.limits()) / actuation.to_si
        actuators = dict(zip(actuation.keys, actual.tolist(), strict=True))
        try:
            # A small search, since every run may need some.
            new = replan(plan, t - self.began, state | {"actuators": actuators}, threads=1, attempts=1)
        except InputError:
            # No plan may start where the domain is already broken. The ship has to regain free water first.
            return False
        self._not_before = t + self._pause
        if not new.feasible:
            self.failed_replans += 1
            return False
        self.reference, self.clock, self.began = Reference(new), 0.0, t
        self.replans += 1
        return True

    def _behind(self, t: float, estimate: Estimate) -> bool:
        ship, wanted = self._ship, self.reference.states(np.array([self.clock]))[0]
        corners = rectangle(ship.length_m, ship.breadth_m)
        apart = np.hypot(*(place(corners, estimate.sample) - place(corners, wanted)).T).max() / ship.length_m
        overdue = t > self.due + self._delay and apart > _SHORT_L
        return bool(t - self.began - self.clock > self._delay or overdue or apart > _ASTRAY_L)
