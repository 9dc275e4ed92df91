"""When a run ends, and how it went. All of it is judged on the true ship."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from berthing.kernels.layout import PSI, R, U, V
from berthing.scenario.alongside import RANGE_L, fender
from berthing.scenario.clearance import no_go, shapes
from berthing.scenario.domain import place
from berthing.scenario.fenders import own_face
from berthing.scenario.gate import crossing
from berthing.scenario.scenario import Scenario
from berthing.scenario.ship import Ship
from berthing.scenario.stand_offs import fender_gap
from berthing.simulation.schedule import Track
from berthing.tracking.clearance import HullClearance
from berthing.tracking.scale import froude_scale, length_scale
from berthing.units import KNOT, Array

# Our terms of arrival: near and slow enough for the mooring lines to do the rest.
_NEAR_M, _SQUARE_DEG, _SLOW_MPS = 5.0, 3.0, 0.15
# A touch is gentle up to this many times the speed that plans keep to. By default that gives 0.15 m/s, the
# top of the range for a sheltered berth (see `scenario.alongside`).
_GENTLE = 1.5
# A departure has arrived if it crosses the gate this near the entrance, and this near the outward course. It
# has missed it within the second pair, and may cross the same line farther off on its way.
_GATE_B, _GATE_DEG, _MISSED_B, _MISSED_DEG = 1.0, 15.0, 3.0, 60.0
# It is crossing while it is within this of the gate, which is more than it covers between two samples.
_CROSSING_L = 0.05
# A ship that is farther than this from its berth, or more askew, has drifted onto the face and not arrived.
_BERTHED_L, _BERTHED_DEG = 0.25, 10.0
# An arrival may be this late.
_GRACE_S = 120.0


def grace(ship: Ship) -> float:
    return _GRACE_S * froude_scale(ship)


def _misses(scenario: Scenario, states: Array) -> Array:
    """Rows of the distance, the angle in degrees and the speed by which each state misses the goal."""
    errors = scenario.end_errors(states)
    distances, speeds = np.hypot(*errors[:, :2].T), np.hypot(errors[:, U], errors[:, V])
    return np.column_stack([distances, np.degrees(np.abs(errors[:, PSI])), speeds])


def _at_gate(
    scenario: Scenario, states: Array, breadths: float = _GATE_B, degrees: float = _GATE_DEG
) -> np.ndarray:
    ship, (beyond, abeam, course, _) = scenario.ship, crossing(scenario.port, states)
    near = (
        (beyond >= 0) & (beyond <= _CROSSING_L * ship.length_m) & (np.abs(abeam) <= breadths * ship.breadth_m)
    )
    return near & (np.abs(course) <= math.radians(degrees)) & (states[:, U] > 0)


def near_goal(scenario: Scenario, states: Array) -> np.ndarray:
    if scenario.ends_at_gate:
        return _at_gate(scenario, states)
    allowed = _NEAR_M * length_scale(scenario.ship), _SQUARE_DEG, _SLOW_MPS * froude_scale(scenario.ship)
    return np.asarray((_misses(scenario, states) <= allowed).all(axis=1))


class Outcome(NamedTuple):
    """A run's columns of `tracking.csv`."""

    arrived: bool
    contact: bool
    min_hull_clearance_m: float
    arrival_s: float
    position_error_m: float
    heading_error_deg: float
    speed_error_mps: float
    contact_mps: float
    fender_mps: float
    arrived_safely: bool


class Quay:
    """The stretch of shore at a berth alongside, and its fenders, which mark a line but exert no force."""

    def __init__(self, scenario: Scenario, true: Scenario) -> None:
        """The face is where the plan's `scenario` put it, whatever the size of the true ship."""
        assert scenario.face
        self._face, self._true = scenario.face, true
        self._fender, self._berth = fender(scenario.port, scenario.ship), scenario.at_berth
        self.gentle = _GENTLE * self._face.contact_speed
        ship, normal = scenario.ship, self._face.normal
        self._along = np.array([-normal[1], normal[0]])
        self._shore = scenario.port.land & own_face(scenario.port, ship, self._face)
        self._rest = no_go(scenario.port) - self._shore.buffer(1e-6 * ship.length_m)
        # Solid fenders stop a ship that comes in. One that leaves may lean on them as it gathers way.
        self.stops_at = scenario.inbound * fender_gap(scenario)
        self._shore = self._shore.buffer(self.stops_at, join_style="mitre")
        # How far that stands out from the face's line.
        self._proud = (shapely.get_coordinates(self._shore) @ normal).max(
            initial=-math.inf
        ) - self._face.offset

    def _near(self, states: Array, lengths: float = 0.5) -> np.ndarray:
        return np.hypot(*(states[:, :2] - self._berth[:2]).T) <= lengths * self._true.ship.length_m

    def _gaps(self, states: Array) -> Array:
        """Of the hull from the face's line."""
        ship, (north, east) = self._true.ship, self._face.normal
        askew = states[:, PSI] - math.atan2(east, north)
        reach = ship.outline_length_m * np.abs(np.cos(askew)) + ship.breadth_m * np.abs(np.sin(askew))
        return north * states[:, 0] + east * states[:, 1] - self._face.offset - reach / 2

    def on_fenders(self, states: Array) -> np.ndarray:
        return self._near(states) & (self._gaps(states) <= self._fender)

    def fender_speed(self, states: Array) -> float:
        """The greatest closing speed at which a corner of the hull comes onto the fenders, or zero."""
        gaps, speeds = self._face.corners(self._true.ship, states)
        onto = (gaps[:-1] > self._fender) & (gaps[1:] <= self._fender) & self._near(states[1:])[:, None]
        return float(speeds[1:][onto].max(initial=0.0))

    def touches(self, states: Array) -> np.ndarray:
        touching = self._near(states, RANGE_L) & (self._gaps(states) <= self._proud)
        if touching.any():
            touching[touching] = shapely.intersects(self._shore, shapes(self._true.hull, states[touching]))
        return touching

    def touch(self, state: Array) -> tuple[float, bool]:
        """The closing speed where the hull overlaps the face, and whether that touch is a gentle one.

        A gentle touch also slides slowly along the face and meets nothing else.
        """
        hull = shapes(self._true.hull, state)
        arms = shapely.get_coordinates(hull & self._shore) - state[:2]
        velocity = place(state[None, [U, V]], state * [0, 0, 1, 0, 0, 0])[0]
        closing = float(
            (-(velocity + state[R] * arms[:, ::-1] * [-1, 1]) @ self._face.normal).max(initial=0.0)
        )
        slow = max(closing, abs(velocity @ self._along)) <= self.gentle
        return closing, bool(slow and not self._rest.intersects(hull))


class Arrival:
    """A run ends when the ship arrives, misses the gate, touches the berth's face, or runs out of time."""

    def __init__(self, planned: Scenario, true: Scenario) -> None:
        self._scenario, self._quay = true, Quay(planned, true) if planned.alongside else None
        self._planned, self._clearance = planned, HullClearance(true)

    def _at_goal(self, states: Array) -> np.ndarray:
        if not self._planned.inbound:
            return _at_gate(self._planned, states)
        there = near_goal(self._planned, states)
        if self._quay and there.any():
            there[there] = self._quay.on_fenders(states[there])
        return there

    def ends(self, states: Array) -> np.ndarray:
        rows = states.reshape(-1, states.shape[-1])
        ends = self._at_goal(rows) | (self._quay.touches(rows) if self._quay else False)
        if not self._planned.inbound:
            ends |= _at_gate(self._planned, rows, _MISSED_B, _MISSED_DEG)
        return ends.reshape(states.shape[:-1])

    def until_end(self, track: Track) -> Track:
        ends = self.ends(track.states)
        count = max(int(ends.argmax()) + 1, 2) if ends.any() else len(ends)
        return Track(track.t[:count], track.samples[:count])

    def outcome(self, track: Track) -> Outcome:
        """Of a track that has been cut at its end."""
        scenario, quay, end = self._scenario, self._quay, track.states[-1:]
        arrived, closing, onto_fenders, hard = bool(self._at_goal(end)[0]), 0.0, 0.0, False
        distance, angle, speed = _misses(scenario, end)[0].tolist()
        if not scenario.inbound:
            through = crossing(scenario.port, end[0])
            angle = math.degrees(abs(through.course))
            speed = max(scenario.problem.exit_speed_kn * KNOT - float(through.speed), 0.0)
        touched = bool(quay and quay.touches(end)[0])
        # The touch itself is judged apart from all that came before it.
        before = Track(track.t[:-1], track.samples[:-1]) if touched and len(track.t) > 2 else track
        gap = self._clearance.least(before)
        if quay:
            onto_fenders = quay.fender_speed(track.states)
            hard = onto_fenders > quay.gentle
            if touched:
                closing, gentle = quay.touch(end[0])
                berthed = distance <= _BERTHED_L * scenario.ship.length_m and angle <= _BERTHED_DEG
                arrived = gentle and berthed and scenario.inbound
                hard |= not arrived
        contact = gap <= 0 or hard
        return Outcome(
            arrived=arrived,
            contact=contact,
            min_hull_clearance_m=min(gap, quay.stops_at) if quay and touched else gap,
            arrival_s=float(track.t[-1]) if arrived else math.nan,
            position_error_m=distance,
            heading_error_deg=angle,
            speed_error_mps=speed,
            contact_mps=closing,
            fender_mps=onto_fenders,
            arrived_safely=arrived and not contact,
        )
