"""The verdict on a response: the fine replay, against the exact outlines of all that the hull may touch."""

import math
import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from berthing.kernels.layout import SETTINGS, R, U, V
from berthing.scenario.actuation import Mounted, boat_draft
from berthing.scenario.alongside import fender
from berthing.scenario.clearance import name_at
from berthing.scenario.depth.shoals import closed_to
from berthing.scenario.domain import hull_corners, place
from berthing.scenario.scenario import Scenario
from berthing.simulation.forces import flow_at
from berthing.simulation.model import scenario_model
from berthing.simulation.replay import integrate, replay_substeps
from berthing.simulation.schedule import Schedule, Track, sample_times
from berthing.simulation.stowing import stowed_above
from berthing.units import KNOT, Array, metres

# The berth's own face reaches this many ship lengths each way, and takes in shore within so many breadths.
FACE_REACH_L, FACE_DEPTH_B = 0.6, 0.15
# Steps are first measured this many at a time, and a clearance is wanted to this share of itself.
_STRIDES, _PRECISION = (128, 16, 4, 1), 0.02
# A response keeps one sample in this many, for drawing.
_KEPT = 16


class Outcome(NamedTuple):
    """How a response ends. One that settles on its own fenders ends there, and is no `contact`.

    `impact_mj` is the kinetic energy of the ship and its added water, and `obstacle` is the nearest thing.
    """

    contact: bool
    impact_mps: float
    impact_mj: float
    obstacle: str
    clearance_m: float
    seconds_to_contact: float
    settles: bool
    leaves_chart: bool
    end_speed_mps: float


class Response(NamedTuple):
    """A failure's time and the hull's clearance then, and the orders and a thinned track from then on."""

    t_s: float
    room_m: float
    schedule: Schedule
    track: Track
    outcome: Outcome

    def account(self, scenario: Scenario) -> str:
        """When and where the failure is, and what comes of it."""
        outcome, away = self.outcome, math.dist(self.track.states[0, :2], scenario.port.berth.point)
        if outcome.contact:
            end = f"touches {outcome.obstacle} at {outcome.impact_mps / KNOT:.2f} kn with"
            end += f" {float(f'{outcome.impact_mj:.2g}'):g} MJ, {outcome.seconds_to_contact:.0f} s later"
        elif outcome.settles:
            end = "settles on its own fenders"
        else:
            end = f"keeps {metres(outcome.clearance_m)} from {outcome.obstacle or 'anything'}"
        return f"at {self.t_s:.0f} s, {metres(away)} from the berth, the hull {end}"


class _Approach(NamedTuple):
    """The sample that ends the first step to touch, or else the nearest, and the gap and the thing there."""

    gap: float
    sample: int
    point: Array
    ship: str | None = None


class Hazards:
    """What stops a scenario's hull and its boats: all but the chart's edge, and water by the bare draught."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, port, boats = scenario, scenario.port, scenario.actuation.boats
        self.to_hull = self._closed(scenario.ship.draft_m, scenario.ship.air_draft_m)
        self.to_boats = self._closed(boat_draft(boats), None) if boats else shapely.Polygon()
        self.middle_of_face, self._indexed = np.array(port.berth.point), threading.local()
        if face := scenario.face:
            self.middle_of_face -= face.normal * (face.normal @ port.berth.point - face.offset)

    def _closed(self, draft_m: float, air_draft_m: float | None) -> shapely.Geometry:
        port = self.scenario.port
        parts = shapely.get_parts(closed_to(port, draft_m, air_draft_m) & port.land)
        return shapely.multipolygons(parts[shapely.area(parts) > 0]) or shapely.Polygon()

    def _own(self, name: str) -> tuple[shapely.Geometry, shapely.Geometry]:
        """The area and its edges, prepared for this thread, since threads cannot share those."""
        if not hasattr(self._indexed, name):
            area = shapely.from_wkb(getattr(self, name).wkb)
            setattr(self._indexed, name, pair := (area, area.boundary))
            shapely.prepare(pair)
        return getattr(self._indexed, name)

    def approach(self, name: str, outlines: Array, t: Array) -> _Approach:
        """Of outlines [sample, corner, (north, east)] at the times `t`, to other ships and to `name`."""
        found = [_approach(*self._own(name), outlines)] if getattr(self, name) else []
        for other in self.scenario.traffic.ships:
            frames = other.poses(t)
            seen = place(outlines - frames[:, None, :2], frames * [0, 0, -1])
            gap, k, point, _ = _approach(hull := shapely.Polygon(other.corners), hull, seen)
            found.append(_Approach(gap, k, place(point[None], frames[k])[0], other.name))
        return min(found, key=lambda own: own[:2], default=_Approach(math.inf, 0, outlines[0, 0]))


def _approach(area: shapely.Geometry, edges: shapely.Geometry, outlines: Array) -> _Approach:
    """Runs of steps are split until their first outline's gap, less how far they stray from it, is clear."""

    def measured(shapes: np.ndarray) -> Array:
        return shapely.length(shapely.shortest_line(edges, shapes)) * ~shapely.intersects(area, shapes)

    last = len(outlines) - 1
    firsts, least, nearest, touch = np.arange(0, last, _STRIDES[0]), math.inf, 0, last
    for stride, finer in zip(_STRIDES, (*_STRIDES[1:], 1), strict=True):
        runs = outlines[np.minimum(firsts[:, None] + np.arange(stride + 1), last)]
        if stride == 1:
            break
        gaps = measured(_hulls(runs[:, :1]))
        if gaps.min() < least:
            least, nearest = gaps.min(), firsts[gaps.argmin()]
        touch = min(touch, firsts[gaps == 0].min(initial=last))
        strayed = np.sqrt(np.square(runs - runs[:, :1]).sum(axis=-1).max(axis=(1, 2)))
        near = firsts[(gaps - strayed <= (1 - _PRECISION) * least) & (firsts <= touch)]
        firsts = np.union1d((near[:, None] + np.arange(0, stride, finer)).clip(max=last - 1), [nearest])
    # Over one step of the replay the motion is as good as straight.
    gaps = measured(swept := _hulls(runs))
    k = int(gaps.argmin())
    spot = shapely.shortest_line(edges, swept[k]) if gaps[k] else (area & swept[k] or swept[k]).centroid
    return _Approach(float(gaps[k]), int(firsts[k]) + 1, shapely.get_coordinates(spot)[0])


def _hulls(runs: Array) -> np.ndarray:
    return shapely.convex_hull(shapely.linestrings(runs.reshape(len(runs), -1, 2)))


class Judge:
    def __init__(self, hazards: Hazards, scenario: Scenario) -> None:
        """`scenario` is that of the hazards, or the same with another ship of that size."""
        self._hazards, self._scenario, self._model = hazards, scenario, scenario_model(scenario)
        ship = scenario.ship_at_depth
        self._mass = ship.hull.mass_matrix(ship.dimensions, ship.inertia)
        self._step_s = scenario.problem.segment_s / replay_substeps(scenario)

    def __call__(self, t_s: float, start: Array, schedule: Schedule) -> Response:
        """A boat that would work with no room is made to let go in time, and the response is replayed."""
        ship, controls = self._scenario.ship, self._scenario.actuation.controls
        t = sample_times(schedule.t_f, schedule.segment_s / math.ceil(schedule.segment_s / self._step_s))
        start, commands = start.copy(), schedule.commands.copy()
        schedule = Schedule(schedule.t_f, schedule.segment_s, commands)
        while True:
            track = integrate(self._model, ship, start, t, schedule.at(t))
            corners = place(hull_corners(ship), track.states)
            end = (landing := self._landing(track, corners)) or len(t) - 1
            nearest = self._hazards.approach("to_hull", corners[: end + 1], t_s + t[: end + 1])
            end = end if nearest.gap else nearest.sample
            track = Track(t[: end + 1], track.samples[: end + 1])
            if not (crowded := next(self._crowded(t_s, track), None)):
                break
            drive, lost_s = crowded
            lost_s -= controls[drive].high / (controls[drive].rate or math.inf)
            commands[max(math.floor(lost_s / schedule.segment_s), 0) :, drive] = 0.0
            start[SETTINGS + drive] *= lost_s >= 0
        room = self._hazards.approach("to_hull", corners[:2], t_s + t[:2]).gap
        kept = [*range(0, len(track.t) - 1, _KEPT), -1]
        return Response(
            t_s,
            room,
            Schedule(float(track.t[-1]), schedule.segment_s, commands),
            Track(track.t[kept], track.samples[kept]),
            self._outcome(track, corners[: end + 1], nearest, bool(landing and nearest.gap)),
        )

    def _crowded(self, t_s: float, track: Track) -> Iterator[tuple[int, float]]:
        """Each boat's drive that gives force after the boat has lacked room, and when it last had room."""
        for boat in self._scenario.actuation.boats:
            assert boat.drive is not None
            if len(working := np.flatnonzero(np.abs(track.actuators[:, boat.drive]) > 1e-3)):
                flow = flow_at(self._model, track.states[: working[0] + 1])
                out = np.append(
                    np.hypot(flow.u, flow.v)[:-1] <= stowed_above(self._scenario, boat), True
                ).argmax()
                span = slice(max(out - 1, 0), working[-1] + 2)
                t = track.t[span]
                nearest = self._hazards.approach("to_boats", _lines(boat, track.samples[span]), t_s + t)
                if not nearest.gap:
                    yield boat.drive, t[nearest.sample - 1] - 1e-6

    def _outcome(self, track: Track, corners: Array, nearest: _Approach, settles: bool) -> Outcome:
        scenario, chart, end = self._scenario, self._scenario.port.chart, track.states[-1]
        bounds = np.reshape(chart.shape.bounds, (2, 2)) if chart else np.array([[-np.inf], [np.inf]])
        leaves = bool((corners < bounds[0]).any() or (corners > bounds[1]).any())
        port = scenario.port.model_copy(update={"chart": None})
        name = nearest.ship or (name_at(port, nearest.point) if nearest.gap < math.inf else "")
        arm = nearest.point - end[:2]
        velocity = place(end[None, U : V + 1], end * [0, 0, 1, 0, 0, 0])[0] + end[R] * arm[::-1] * [-1, 1]
        speed = math.hypot(end[U], end[V])
        if nearest.gap:
            return Outcome(False, 0.0, 0.0, name, nearest.gap, math.nan, settles, leaves, speed)
        energy = float(end[U:] @ self._mass @ end[U:]) / 2e6
        return Outcome(True, math.hypot(*velocity), energy, name, 0.0, track.t[-1], False, leaves, speed)

    def _landing(self, track: Track, corners: Array) -> int:
        """The first sample at which the hull comes onto its own fenders within the closing rule, or 0."""
        scenario, ship = self._scenario, self._scenario.ship
        away = np.abs(track.states[:, :2] - scenario.port.berth.point).max(axis=1).min()
        if not (face := scenario.face) or away > 2 * ship.length_m:
            return 0
        gaps, speeds = face.corners(ship, track.states)
        along = (corners - self._hazards.middle_of_face) @ (face.normal[::-1] * [1, -1])
        there = (gaps > -FACE_DEPTH_B * ship.breadth_m) & (gaps <= fender(scenario.port, ship))
        there &= np.abs(along) <= FACE_REACH_L * ship.length_m
        there &= (speeds > 0) & (np.abs(np.gradient(along, track.t, axis=0)) <= face.contact_speed)
        landed = there.any(axis=1) & (speeds <= face.allowed(gaps)).all(axis=1)
        return int((landed & (track.t > 0)).argmax())


def _lines(boat: Mounted, samples: Array) -> Array:
    """[sample, its root and its tip, (north, east)]."""
    bearings, part = samples[:, SETTINGS + (boat.angle or 0)], boat.actuator
    ways = np.column_stack([np.cos(bearings), np.sin(bearings)])[:, None] * [[0], [part.reach]]
    return place(ways + np.array([part.x_m, part.y_m]), samples)
