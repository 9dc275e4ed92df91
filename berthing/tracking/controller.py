"""Nonlinear model predictive control along a plan, for a batch of runs."""

import math

import numpy as np

from berthing.kernels.layout import ENERGY, PSI, SETTINGS, U, V
from berthing.kernels.programme import CODING, LINEAR, ROOT
from berthing.kernels.shooting import NUDGE
from berthing.kernels.tracking import STAGES, Horizon, Unknowns
from berthing.kernels.tracking_cost import PENALTIES, Aims
from berthing.plan.plan import Plan
from berthing.scenario.alongside import fender
from berthing.scenario.practice import EngineHistory
from berthing.scenario.scenario import Scenario
from berthing.simulation.coding import Coding
from berthing.simulation.model import scenario_model
from berthing.tracking.boats import Boats
from berthing.tracking.guidance import Guidance
from berthing.tracking.prediction import BIASES, Estimate, with_bias
from berthing.tracking.rules import Rules
from berthing.tracking.scale import froude_scale
from berthing.tracking.subproblem import Subproblem
from berthing.tracking.telegraphs import Telegraphs
from berthing.units import Array, wrap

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
# A pod keeps this share of its thrust. With none its bearing has no slope, and its thrust an infinite one.
_IDLING = 0.03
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
        self._coding = coding = Coding(scenario.actuation, scenario.actuation.limits(), polar=True)
        self._horizon, count = _horizon(scenario, coding, hold_s), len(guidance.clocks)
        self._telegraphs = Telegraphs(scenario, coding, guidance, hold_s)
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
        for engine in self._telegraphs.engines:
            engine.sequences[renewed] = np.nan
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
        self._turn_shorter_way(tracks, unknowns)
        self._rules.bound(tracks, estimate.current, unknowns)
        aims = aims._replace(along_quay=self._rules.along_quay(tracks))
        if self._boats:
            self._boats.bound(t, tracks, coding, unknowns)
        subproblem = Subproblem(self._horizon, aims, unknowns, tracks, estimate)
        if self._telegraphs.engines:
            self._telegraphs.solve(runs, middles, subproblem)
        else:
            subproblem.solve()
        self._corrections[runs] = _moved_on(unknowns.values - planned)
        self._departures[runs] = _moved_on(tracks[..., :ENERGY] - aims.states)
        return coding.decode(unknowns.values[:, 0])

    def _histories(self, run: int) -> dict[str, EngineHistory]:
        return {
            self._scenario.actuation.keys[one.control]: one.history(run) for one in self._telegraphs.engines
        }

    def _turn_shorter_way(self, tracks: Array, unknowns: Unknowns) -> None:
        """A force that may point all round is ordered by its size and its bearing, in half turns.

        By its components, a small force would swing round faster than the pod or the tug can follow.
        """
        for part in self._scenario.actuation.mounted:
            if part.angle is None or not self._scenario.actuation.controls[part.angle].all_round:
                continue
            actual, bearing = SETTINGS + part.angle, self._coding.free.index(part.angle)
            tracks[..., actual] = wrap(tracks[..., actual])
            turns = np.column_stack([tracks[:, 0, actual] / math.pi, unknowns.values[..., bearing]])
            unknowns.values[..., bearing] = turns = np.unwrap(turns, period=2)[:, 1:]
            unknowns.planned[..., bearing] += 2 * np.rint((turns - unknowns.planned[..., bearing]) / 2)
            if part.drive in self._coding.free:
                unknowns.lower[..., self._coding.free.index(part.drive)] = _IDLING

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
            [i if i in slewing and coding.rows["law"][i] in (LINEAR, ROOT) else -1 for i in coding.free],
            np.int64,
        ),
        np.full(coding.width, _EFFORT),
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
