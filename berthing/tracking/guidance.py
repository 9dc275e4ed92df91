"""Where on its plan each ship of a batch should be, and when it needs a new plan."""

from collections.abc import Callable
from threading import Lock
from typing import Literal

import numpy as np

from berthing.errors import InputError
from berthing.kernels.layout import ENERGY, SETTINGS, U, V
from berthing.replanning import replan
from berthing.scenario.domain import hull_corners, place
from berthing.scenario.practice import EngineHistory
from berthing.simulation.schedule import STATE_KEYS, STATE_UNITS
from berthing.tracking.prediction import Estimate
from berthing.tracking.reference import Reference
from berthing.tracking.scale import froude_scale
from berthing.units import Array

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

_Lookup = Literal["states", "commands", "half_planes", "speed_limits", "reversals"]


class Guidance:
    """For each run: the plan in force, when it `began`, its t_f in `ends`, and in `clocks` the time on it.

    A search prepares geometry that threads share, so it holds the lock `geometry`.
    """

    def __init__(self, reference: Reference, count: int, most_replans: int, geometry: Lock) -> None:
        self._references, self._in_force, self._geometry = [reference], np.zeros(count, int), geometry
        self.clocks, self.began, self._not_before = np.zeros((3, count))
        self.ends = np.full(count, reference.plan.t_f_s)
        (self.replans, self.failed_replans), self._most = np.zeros((2, count), int), most_replans
        scenario = reference.plan.scenario
        self._ship, froude = scenario.ship, froude_scale(scenario.ship)
        self._delay = froude * (_DELAY_IN_TRAFFIC_S if scenario.traffic.ships else _DELAY_S)
        self._pause = froude * _PAUSE_S

    @property
    def due(self) -> Array:
        """When the plans in force end."""
        return self.began + self.ends

    def look_up(self, what: _Lookup, runs: np.ndarray, t: Array) -> Array:
        """What each run's own reference gives at its times t[run]."""
        values, in_force = getattr(self._references[0], what)(t), self._in_force[runs]
        for i in np.flatnonzero(in_force):
            values[i] = getattr(self._references[in_force[i]], what)(t[i : i + 1])[0]
        return values

    def advance(self, duration: float, runs: np.ndarray, estimate: Estimate) -> None:
        """Move the clocks on after an order, less the time that each ship needs to be within its lag."""
        wanted = self.look_up("states", runs, self.clocks[runs] + duration)
        velocity = place(wanted[:, None, U : V + 1], wanted[:, :U] * [0, 0, 1])[:, 0]
        speed = np.hypot(*velocity.T)
        behind = ((wanted[:, :2] - estimate.sample[:, :2]) * velocity).sum(axis=1)
        excess = np.maximum(behind - _LAG_L * self._ship.length_m * speed, 0.0)
        self.clocks[runs] += duration - np.minimum(excess / np.maximum(speed**2, 1e-30), duration)

    def replan_if_behind(
        self,
        t: float,
        runs: np.ndarray,
        estimate: Estimate,
        engines: Callable[[int], dict[str, EngineHistory]],
    ) -> list[int]:
        """The runs in which a new plan took over at the time `t`."""
        may = (self.replans + self.failed_replans < self._most) & (t >= self._not_before)
        if not may[runs].any():
            return []
        behind = np.flatnonzero(may[runs] & self._behind(t, runs, estimate))
        return [runs[i] for i in behind if self._replan(t, runs[i], estimate.sample[i], engines(runs[i]))]

    def _replan(self, t: float, run: int, sample: Array, engines: dict[str, EngineHistory]) -> bool:
        """If no feasible plan is found, the old one stays."""
        plan = self._references[self._in_force[run]].plan
        if plan.scenario.failsafe:
            # Its rounds would take longer than all the runs, and a ship that is behind needs any plan.
            plan = plan.replace(scenario={"failsafe": None})
        actuation = plan.scenario.actuation
        state = dict(zip(STATE_KEYS, (sample[:ENERGY] * STATE_UNITS).tolist(), strict=True))
        actual = np.clip(sample[SETTINGS:], *actuation.limits()) / actuation.to_si
        state |= {"actuators": dict(zip(actuation.keys, actual.tolist(), strict=True)), "engines": engines}
        with self._geometry:
            try:
                # A small search, since every run may need some.
                new = replan(plan, t - self.began[run], state, threads=1, attempts=1)
            except InputError:
                # No plan may start where the domain is broken. The ship has to regain free water first.
                return False
            self._not_before[run] = t + self._pause
            if not new.feasible:
                self.failed_replans[run] += 1
                return False
            self._references.append(Reference(new))
        self._in_force[run] = len(self._references) - 1
        self.clocks[run], self.began[run], self.ends[run] = 0.0, t, new.t_f_s
        self.replans[run] += 1
        return True

    def _behind(self, t: float, runs: np.ndarray, estimate: Estimate) -> np.ndarray:
        corners, wanted = hull_corners(self._ship), self.look_up("states", runs, self.clocks[runs])
        offsets = place(corners, estimate.sample) - place(corners, wanted)
        apart = np.linalg.norm(offsets, axis=-1).max(axis=1) / self._ship.length_m
        overdue = (t > self.due[runs] + self._delay) & (apart > _SHORT_L)
        return (t - (self.began + self.clocks)[runs] > self._delay) | overdue | (apart > _ASTRAY_L)
