"""The best response to a failure at many moments at once, by an evolution strategy on staged orders."""

import math
from typing import NamedTuple

import numpy as np

from berthing.conditions import packing
from berthing.conditions.responses.contact import FACE_DEPTH_B, FACE_REACH_L, Hazards
from berthing.kernels.branches import Surroundings, follow_branches
from berthing.kernels.layout import SETTINGS, Fields, numbers
from berthing.scenario.alongside import fender
from berthing.scenario.failures import Emergency, Failure
from berthing.scenario.scenario import Scenario
from berthing.simulation.model import scenario_model
from berthing.simulation.replay import time_unit
from berthing.simulation.schedule import Schedule, Track
from berthing.simulation.stowing import stowed_above
from berthing.units import Array

# A response has about this many segments. Its orders change after these shares of the time that is left.
_SEGMENTS, _CHANGES = 20, (0.05, 0.1, 0.2, 0.35, 0.55, 0.75)
# In units of √(L/g): the step, which is 5 s for a 150 m ship, and the time by which a speed counts as metres.
_STEP, _BRAKING = 1.28, 25.0
# More clearance than this many breadths is not sought, and a boat keeps this share of its reach clear.
AMPLE_B, _BOAT_ROOM = 1.0, 0.01
# Candidates in a generation: the first ones, and then the neighbours' best and mutants.
_FIRST, _BORROWED, _MUTANTS = 64, 2, 14
# A moment's search ends after this many generations with no gain: once it is clear, and until then.
_PATIENCE_CLEAR, _PATIENCE, _MOST_GENERATIONS = 3, 20, 100
# A gain counts from this share of the score. A touch scores its speed in m/s more than any clear response.
_GAIN = 0.02


class Moments(NamedTuple):
    """Times on a plan's clock, with the sample and the orders in force at each."""

    t: Array
    samples: Array
    orders: Array

    @classmethod
    def of(cls, schedule: Schedule, track: Track, t: Array) -> "Moments":
        samples = np.column_stack([np.interp(t, track.t, column) for column in track.samples.T])
        return cls(t, samples, schedule.at(t))

    def take(self, rows: np.ndarray | list[int]) -> "Moments":
        return Moments(*(part[rows] for part in self))

    def after(self, failure: Failure, scenario: Scenario) -> "Moments":
        actual, orders = failure.applied(scenario.actuation, self.samples[:, SETTINGS:], self.orders)
        return Moments(self.t, np.hstack([self.samples[:, :SETTINGS], actual]), orders)


class Responder:
    """A response is an array [stage, control] of orders, whose first stage is the delay.

    `coarseness` multiplies the step. The moments that its methods take are those just after the failure.
    With a `limit`, in m/s, the best response is the one with the widest margin from touching any faster.
    Without `boats`, their room is not measured.
    """

    def __init__(
        self,
        scenario: Scenario,
        hazards: Hazards,
        emergency: Emergency,
        limit: float = -1.0,
        coarseness: float = 1.0,
        boats: bool = True,
    ) -> None:
        self.scenario, self.limit = scenario, limit
        delay, self._horizon = emergency.delay_s, emergency.horizon_s
        # Segments are of one length, so that a response is a plan like any other.
        waiting = math.ceil(delay * _SEGMENTS / self._horizon)
        self._segment_s = delay / waiting if delay else self._horizon / _SEGMENTS
        count = math.ceil(self._horizon / self._segment_s - 1e-9)
        changes = waiting + np.unique(np.ceil(np.array([0, *_CHANGES]) * (count - waiting)))
        self._stage_of = np.searchsorted(changes, np.arange(count), "right")
        self.stages = self._stage_of[-1] + 1
        begins = np.searchsorted(self._stage_of, np.arange(self.stages)) * self._segment_s
        spans, dt = np.diff(begins, append=self._horizon), coarseness * _STEP * time_unit(scenario.ship)
        self._stages = np.repeat(np.arange(self.stages), counts := np.ceil(spans / dt).astype(int))
        self._steps = spans[self._stages] / counts[self._stages]
        self._model = scenario_model(scenario, 1e-3 * scenario.ship.gravity_mps2 * dt)
        self._around, self._ample = _surroundings(hazards, dt, boats), AMPLE_B * scenario.ship.breadth_m

    def schedule(self, response: Array) -> Schedule:
        return Schedule(self._horizon, self._segment_s, response[self._stage_of])

    def response(self, schedule: Schedule) -> Array:
        return schedule.commands[np.searchsorted(self._stage_of, np.arange(self.stages))]

    def follow(self, failure: Failure, at: Moments, responses: Array, widest: float) -> Fields:
        """The outcomes [moment, candidate]. The delay and the failed parts are given the moment's orders."""
        orders, count = self._completed(failure, at, responses), responses.shape[1]
        starts, clocks = at.samples.repeat(count, axis=0), at.t.repeat(count)
        orders, timing = orders.reshape(-1, *orders.shape[2:]), (self._steps, self._stages)
        outcomes = follow_branches(
            self._model, self._around, starts, clocks, orders, *timing, self.limit, widest
        )
        return outcomes.reshape(-1, count)

    def _completed(self, failure: Failure, at: Moments, responses: Array) -> Array:
        orders, working = np.empty(responses.shape), failure.working(self.scenario.actuation)
        orders[:] = at.orders[:, None, None]
        orders[:, :, 1:, working] = responses[:, :, 1:, working]
        return orders

    def best(
        self, failure: Failure, at: Moments, known: Array | None = None, enough: float = math.inf
    ) -> Array:
        """A response for each moment. `known` ones are tried first, and a margin of `enough` will do.

        Each moment breeds from two: the best so far, and the one that enters obstacles least, since the
        gentlest touch is often a near wall that leads away from the escape.
        """
        rng, actuation, count = np.random.default_rng(0), self.scenario.actuation, len(at.t)
        parents = np.tile(at.orders[:, None, None], (1, 2, self.stages, 1))
        if not failure.working(actuation):
            return parents[:, 0]
        active, waited, scores = np.arange(count), np.zeros(count, int), np.full((count, 2), np.inf)
        candidates = self._first(parents[:, 0], parents[:, 0] if known is None else known, rng)
        for _ in range(_MOST_GENERATIONS):
            found = self._scores(self.follow(failure, at.take(active), candidates, self._ample))
            winners, least = found.argmin(axis=1), found.min(axis=1)
            gained = (least < scores[active] - _GAIN * np.maximum(np.abs(least), 0.1)).any(axis=1)
            rows, kinds = np.nonzero(least < scores[active])
            parents[active[rows], kinds] = candidates[rows, winners[rows, kinds]]
            scores[active], waited[active] = np.minimum(scores[active], least), (waited[active] + 1) * ~gained
            patience = np.where(scores[:, 0] < 0, _PATIENCE_CLEAR, _PATIENCE) * (
                -scores[:, 0] * self._ample < enough
            )
            if not len(active := np.flatnonzero(waited < patience)):
                break
            neighbours = (active[:, None] + rng.integers(-3, 4, (len(active), _BORROWED))).clip(0, count - 1)
            mutants = self._mutated(parents[active].repeat(_MUTANTS // 2, axis=1), rng)
            candidates = np.concatenate([parents[neighbours, 0], mutants], axis=1)
        return self._completed(failure, at, parents[:, :1])[:, 0]

    def _scores(self, outcomes: Fields) -> Array:
        """[..., (by the speed of a touch, by how deep and long it is)]. A clear response scores under 0."""
        speed, crowded = outcomes["speed"], outcomes["crowded"] / 10
        clear = -(0.5 + outcomes["margin"] / self._ample) * (1 + 0.5 / (1 + speed))
        touches = np.stack([speed, np.sqrt(np.abs(1 - outcomes["afloat"] / self._horizon))], axis=-1)
        scores = np.where(outcomes["touched"][..., None], touches, clear[..., None])
        scores[(outcomes["touched"] > 0) & (speed < outcomes["allowed"])] = -0.25
        if self.limit >= 0:
            scores[..., 0] = -outcomes["margin"] / self._ample
        return np.nan_to_num(scores + (crowded + (crowded > 0))[..., None], nan=1e9)

    def _drawn(self, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
        """Orders that are mostly at a limit or idle, as the best ones are, and directions that are any."""
        actuation = self.scenario.actuation
        (low, high), shape = actuation.limits(), (*shape, len(actuation.controls))
        ways = rng.integers([3 * (control.law == "direction") for control in actuation.controls], 4, shape)
        return np.choose(ways, (low, high, actuation.idle, rng.uniform(low, high, shape)))

    def _first(self, held: Array, known: Array, rng: np.random.Generator) -> Array:
        """The orders in force, the known ones, all idle, and one order for a while followed by another."""
        shape, idle = (len(held), _FIRST), self.scenario.actuation.idle
        early = np.arange(self.stages)[:, None] <= rng.integers(1, self.stages + 1, (*shape, 1, 1))
        later = np.where(rng.random((*shape, 1, 1)) < 0.5, idle, self._drawn((*shape, 1), rng))
        first = np.where(early, self._drawn((*shape, 1), rng), later)
        first[:, 0], first[:, 1], first[:, 2] = known, held, idle
        return first

    def _mutated(self, parents: Array, rng: np.random.Generator) -> Array:
        """Some controls, over a run of stages, are nudged or drawn afresh."""
        (low, high), shape = self.scenario.actuation.limits(), parents.shape[:2]
        stage, first = np.arange(self.stages)[:, None], rng.integers(-1, self.stages, (*shape, 1, 1))
        run = (first <= stage) & (stage < np.maximum(first, 1) + rng.geometric(0.35, first.shape))
        draws = rng.random((*shape, 1, len(low)))
        chosen = run & (draws <= np.maximum(draws.min(axis=-1, keepdims=True), 0.3))
        nudges = (high - low) * 0.3 ** rng.uniform(1, 3, first.shape) * rng.standard_normal(draws.shape)
        nudged = (parents + nudges).clip(low, high)
        changed = np.where(rng.random(first.shape) < 0.5, nudged, self._drawn((*shape, 1), rng))
        return np.where(chosen, changed, parents)


def impacts(outcomes: Fields) -> Array:
    """The speed at which each branch touches, or 0 if it does not, or only settles."""
    return outcomes["speed"] * outcomes["touched"] * (outcomes["speed"] > outcomes["allowed"])


def _surroundings(hazards: Hazards, step_s: float, with_boats: bool) -> Surroundings:
    scenario = hazards.scenario
    ship, face, actuation = scenario.ship, scenario.face, scenario.actuation
    boats = [
        (
            *(boat.actuator.x_m, boat.actuator.y_m, boat.actuator.reach),
            *(SETTINGS + boat.drive, SETTINGS + boat.angle, actuation.limits()[1, boat.drive]),
            stowed_above(scenario, boat) + scenario.current.top_speed,
        )
        for boat in actuation.boats
        if with_boats and boat.drive is not None and boat.angle is not None
    ]
    figures = {
        "half_length": ship.outline_length_m / 2,
        "half_breadth": ship.breadth_m / 2,
        "braking_s": _BRAKING * time_unit(ship),
        "step_s": step_s,
        "boat_room": _BOAT_ROOM * min((boat[2] for boat in boats), default=0.0),
        "fender": fender(scenario.port, ship),
        "face_depth": FACE_DEPTH_B * ship.breadth_m,
        "face_reach": FACE_REACH_L * ship.length_m * bool(face),
    }
    rule = (*face.normal, face.contact_speed, face.closing_time) if face else (0.0,) * 4
    names = f"{' '.join(figures)} face_north face_east normal_north normal_east contact_speed closing_s"
    row = np.array([(*figures.values(), *hazards.middle_of_face, *rule)], numbers(names))
    shore, boats_shore = (
        packing.shore(area, ship.length_m) if area else (np.empty((0, 7)), np.empty((0, 4)))
        for area in (hazards.to_hull, hazards.to_boats)
    )
    traffic = packing.other_ships(scenario)
    return Surroundings(row, shore, boats_shore, np.array(boats, float).reshape(-1, 7), traffic)
