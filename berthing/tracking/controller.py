"""Nonlinear model predictive control along a plan, for a batch of runs."""

import math

import numpy as np

from berthing.kernels.layout import ENERGY, PSI, SETTINGS, U, V
from berthing.kernels.programme import CODING, LINEAR
from berthing.kernels.shooting import NUDGE
from berthing.kernels.tracking import STAGES, Horizon, Unknowns, improve
from berthing.kernels.tracking_cost import PENALTIES, Aims
from berthing.plan.plan import Plan
from berthing.scenario.alongside import fender
from berthing.scenario.practice import EngineHistory
from berthing.scenario.scenario import Scenario
from berthing.simulation.coding import Coding
from berthing.simulation.model import scenario_model
from berthing.tracking.boats import Boats
from berthing.tracking.engine import Engine, ruled_engines
from berthing.tracking.guidance import Guidance
from berthing.tracking.prediction import BIASES, Estimate, with_bias
from berthing.tracking.rules import Rules
from berthing.tracking.scale import froude_scale
from berthing.units import Array

# An order lasts about as long as a gust. Sixteen of them see a large ship stop from the last ship length.
_HOLD_S = 10.0
# A boat that is fast for its length gets shorter orders: an unstable hull swings off within a length or two.
_HOLD_L = 0.35
# The most Gauss-Newton steps for each order. To earn another, a step must gain this share of the cost, and
# that of an error of this many ship lengths all through the horizon.
_STEPS, _SETTLED, _SETTLED_L = 6, 0.03, 0.01
# The price of leaving the plan's controls, and of changing the last solution, against errors in ship lengths.
# A much lower price turns the estimate's noise into orders that swing from limit to limit. With much less
# damping, a step turns a lightly loaded tug farther than its linear model holds.
_EFFORT, _DAMPING = 0.05, 0.03
# A telegraph's price is higher, which halves its changes and loses no arrivals.
_TELEGRAPH_EFFORT = 0.3
# Under way, a screw's first turns drag more than none, so its slope is taken over this share of its thrust.
_ENGINE_NUDGE = 0.1
# The forces' jumps are spread over the speed that this many g take off a ship during an order.
_BLEND_G = 1e-3
# After the plan's end the pose counts this many times more, or the ship would creep over the last metre.
_FINAL_WEIGHT = 3.0
# The last state counts this many times more, since it stands in for all that lies beyond the horizon.
_LAST_WEIGHT = 2.0
# A broken constraint outweighs the same error from the plan this many times, so the plan gives way to it.
_CLEARANCE_WEIGHT, _CLOSING_WEIGHT, _SPEED_WEIGHT = 10.0, 10.0, 3.0
# A plan reaches the fenders at the greatest speed allowed. The controller aims at this share of it, which
# leaves the rest for gusts and for the error in its estimate.
_CONTACT_SHARE = 0.4
# It brakes for that this many times as sharply as the plan's rule, and so loses little time.
_BRAKING = 3.0
# Only corners this near the berth's midship, along the face, can meet its fenders.
_ABREAST_L = 0.75


def hold_time(plan: Plan) -> float:
    """How long an order lasts. Orders divide the plan's segments evenly, so that they can repeat it."""
    ship, top_speed = plan.scenario.ship, np.hypot(*plan.track.states[:, [U, V]].T).max()
    longest = _HOLD_S * froude_scale(ship)
    longest /= max(longest * top_speed / (_HOLD_L * ship.length_m), 1.0)
    return plan.segment_s / math.ceil(plan.segment_s / longest - 1e-6)


class Controller:
    """Every `hold_s` it chooses the next orders within the ship's full limits, reserve included.

    It minimises the squared errors from the reference's states and commands over a horizon, with quadratic
    penalties on nearing land, on speeding and on closing the berth too fast. This is a real-time iteration
    (Diehl, Bock and Schlöder 2005): a few Gauss-Newton steps from the last solution. Holding the estimated
    bias over the horizon removes the steady offset (Pannocchia and Rawlings 2003).
    """

    def __init__(self, scenario: Scenario, guidance: Guidance, hold_s: float, boats: Boats | None) -> None:
        self._scenario, self._guidance, self._hold_s, self._boats = scenario, guidance, hold_s, boats
        self._coding = coding = Coding(scenario.actuation, scenario.actuation.limits())
        self._horizon, count = _horizon(scenario, coding, hold_s), len(guidance.clocks)
        self._engines = [Engine(scenario, coding, i, count, hold_s) for i in ruled_engines(scenario)]
        self._rules, L = Rules(scenario, coding, hold_s), scenario.ship.length_m
        T = L / scenario.at_entrance[U]
        # A turn counts by how far it moves the ends, and a speed by the distance that it covers in T.
        self._weights = np.tile([1 / L, 1 / L, 0.7, T / L, T / L, 0.5 * T], (STAGES + 1, 1))
        self._weights[-1] *= _LAST_WEIGHT
        # The last solution, moved on by an order: its departures from the plan's orders and states.
        self._corrections = np.zeros((count, STAGES, coding.width))
        self._departures = np.zeros((count, STAGES + 1, ENERGY))

    def orders(self, t: float, runs: np.ndarray, estimate: Estimate) -> Array:
        """The commands that these runs hold from the time `t`."""
        guidance, coding = self._guidance, self._coding
        renewed = guidance.replan_if_behind(t, runs, estimate, self._histories)
        self._corrections[renewed] = self._departures[renewed] = 0.0
        times = guidance.clocks[runs, None] + self._hold_s * np.arange(STAGES + 1)
        middles, aims = times[:, 1:] - self._hold_s / 2, self._aims(runs, times, estimate)
        commands = guidance.look_up("commands", runs, middles)
        planned = (
            coding.encode(commands.reshape(-1, commands.shape[-1])).reshape(len(runs), STAGES, -1).copy()
        )
        bounds = (np.full(planned.shape, bound) for bound in (coding.lower, coding.upper))
        unknowns = Unknowns(planned + self._corrections[runs], planned, *bounds)
        # Until it is solved for, the track is the last solution's, moved to begin at the estimate.
        tracks = np.repeat(np.hstack([estimate.sample, estimate.bias])[:, None], STAGES + 1, axis=1)
        expected = aims.states + self._departures[runs]
        tracks[..., :ENERGY] += expected - expected[:, :1]
        self._rules.bound(tracks, estimate.current, unknowns)
        aims = aims._replace(along_quay=self._rules.along_quay(tracks))
        if self._boats:
            self._boats.bound(t, tracks, coding, unknowns)
        if self._engines:
            self._solve_by_telegraph(runs, middles, aims, unknowns, tracks, estimate)
        else:
            self._solve(aims, unknowns, tracks, estimate)
        self._corrections[runs] = _moved_on(unknowns.values - planned)
        self._departures[runs] = _moved_on(tracks[..., :ENERGY] - aims.states)
        return coding.decode(unknowns.values[:, 0])

    def _histories(self, run: int) -> dict[str, EngineHistory]:
        return {self._scenario.actuation.keys[one.control]: one.history(run) for one in self._engines}

    def _solve_by_telegraph(
        self,
        runs: np.ndarray,
        times: Array,
        aims: Aims,
        unknowns: Unknowns,
        tracks: Array,
        estimate: Estimate,
    ) -> None:
        """Solve with each engine keeping its direction, and again where one of them might better reverse."""
        allowed = np.array([unknowns.lower, unknowns.upper])
        for engine in self._engines:
            engine.give(runs, unknowns)
            engine.bound(runs, unknowns, allowed)
        before, costs = unknowns.values.copy(), self._solve(aims, unknowns, tracks, estimate)
        for engine in self._engines:
            to_come = self._guidance.look_up("reversals", runs, times)[:, :, engine.control]
            prices = engine.reversal_prices(runs, unknowns, to_come)
            if not len(rows := np.flatnonzero(prices < costs)):
                continue
            other, other_tracks = Unknowns(before[rows], *(part[rows] for part in unknowns[1:])), tracks[rows]
            engine.bound(runs[rows], other, allowed[:, rows], reversing=True)
            own = Aims(*(part[rows] for part in aims))
            lower = self._solve(own, other, other_tracks, estimate.of(rows))
            better = lower + prices[rows] < costs[rows]
            for whole, part in zip((costs, tracks, *unknowns), (lower, other_tracks, *other), strict=True):
                whole[rows[better]] = part[better]

    def _aims(self, runs: np.ndarray, times: Array, estimate: Estimate) -> Aims:
        guidance = self._guidance
        states = guidance.look_up("states", runs, times)
        # A new plan counts its turns from its own start.
        states[..., PSI] += (
            math.tau * np.rint((estimate.sample[:, PSI] - states[:, 0, PSI]) / math.tau)[:, None]
        )
        weights = np.tile(self._weights, (len(runs), 1, 1))
        weights[times > guidance.ends[runs, None], :U] *= _FINAL_WEIGHT
        planes, fastest = (guidance.look_up(name, runs, times) for name in ("half_planes", "speed_limits"))
        return Aims(states, weights, planes, fastest, fastest)

    def _solve(self, aims: Aims, unknowns: Unknowns, tracks: Array, estimate: Estimate) -> Array:
        """Improves the unknowns' values and the tracks in place, and gives their costs."""
        weather = np.ascontiguousarray(np.hstack([estimate.air, estimate.current]))
        return improve(self._horizon, aims, unknowns, tracks, weather, estimate.bias)


def _moved_on(stages: Array) -> Array:
    return np.hstack([stages[:, 1:], stages[:, -1:]])


def _horizon(scenario: Scenario, coding: Coding, hold_s: float) -> Horizon:
    ship, controls, speed = scenario.ship, scenario.actuation.controls, scenario.at_entrance[U]
    model = with_bias(scenario_model(scenario, _BLEND_G * ship.gravity_mps2 * hold_s), ship)
    slewing = [i for i, control in enumerate(controls) if control.rate and not control.fixed]
    position = ship.length_m if scenario.current.varies else 0.0
    scales = [position, position, 1.0, speed, speed, speed / ship.length_m, *coding.rows["scale"][slewing]]
    engines = [controls[i].is_engine for i in coding.free]
    return Horizon(
        model,
        np.append(coding.rows, np.zeros(BIASES, CODING)),
        np.array([*range(ENERGY), *(SETTINGS + i for i in slewing)], np.int64),
        np.append(NUDGE * np.array(scales), np.where(engines, _ENGINE_NUDGE, NUDGE)),
        np.array(
            [i if i in slewing and coding.rows["law"][i] == LINEAR else -1 for i in coding.free],
            np.int64,
        ),
        np.where(np.logical_and(engines, bool(scenario.practice.telegraph)), _TELEGRAPH_EFFORT, _EFFORT),
        penalties(scenario),
        hold_s,
        _DAMPING,
        _STEPS,
        (_SETTLED, STAGES * _SETTLED_L**2 / 2),
    )


def penalties(scenario: Scenario) -> np.ndarray:
    ship, speed = scenario.ship, scenario.at_entrance[U]
    values = {"clearance_weight": _CLEARANCE_WEIGHT / ship.length_m, "speed_weight": _SPEED_WEIGHT / speed}
    if face := scenario.face:
        values |= {
            "closing_weight": _CLOSING_WEIGHT / speed,
            "half_length": ship.outline_length_m / 2,
            "half_breadth": ship.breadth_m / 2,
            "berth_north": scenario.port.berth.north_m,
            "berth_east": scenario.port.berth.east_m,
            "face_north": face.normal[0],
            "face_east": face.normal[1],
            "face_offset": face.offset,
            "fender": fender(scenario.port, ship),
            "contact_speed": face.contact_speed,
            "closing_gain": 1 / face.closing_time,
            "abeam": ship.breadth_m,
            "abreast": _ABREAST_L * ship.length_m,
            "contact_aim": _CONTACT_SHARE * face.contact_speed,
            "braking": _BRAKING / face.closing_time,
        }
    return np.array([tuple(values.get(name, 0.0) for name in PENALTIES.names or ())], PENALTIES)
