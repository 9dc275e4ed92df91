"""The back-off of a robust plan: room from the shore, and force left unused, where tracked runs need them."""

from collections.abc import Iterator
from math import cos, sin, sqrt

import numpy as np
import shapely

from berthing.conditions.condition import TIME, Sampling, Step, Term
from berthing.conditions.costs import _COLUMN, _PART, Cost, _share
from berthing.kernels.layout import EAST, NORTH, PSI, Fields
from berthing.record import NonNegative, Number, Positive, Record
from berthing.scenario.clearance import shapes
from berthing.scenario.scenario import Scenario
from berthing.simulation.schedule import Schedule, Track
from berthing.units import Array

# The hull lies where it must at either end, so from there the room asked for grows no faster than this slope.
# It begins at this share of what the hull has there.
_SLOPE, _KEPT = 0.25, 0.5
# The seconds that each second costs with no room at all. It goes as the square of the share that is lacking.
_NO_ROOM = 40.0
# Force costs nothing up to this share of what a plan may use.
_FREE = 2 / 3
_NORTH, _EAST, _ROOM, _AT_START, _AT_GOAL = range(5)


class Keys(Record):
    """Rows of a point of the shore and the metres to keep from it, and a weight on force by control."""

    room: tuple[tuple[Number, Number, Positive], ...] = ()
    force: dict[str, NonNegative] = {}  # noqa: RUF012


class BackOff(Cost):
    """Both are costs, so that a plan gives what it can where the wind leaves less than is asked."""

    NAME = "back_off"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.keys = Keys.parse(scenario.conditions[self.NAME].model_dump(), "conditions.back_off")
        self._ends = np.array([scenario.initial_state, scenario.goal])
        self._free = _FREE * (1 - scenario.reserve)

    @property
    def weight(self) -> float:
        return 1.0

    @property
    def _points(self) -> Array:
        room = np.array(self.keys.room)
        at_ends = shapely.distance(shapely.points(room[:, None, :2]), shapes(self.scenario.hull, self._ends))
        return np.hstack([room, _KEPT * at_ends])

    @property
    def _weighted(self) -> Array:
        table, keys = self._orders, self.scenario.actuation.keys
        controls = table[:, _COLUMN].astype(int) - self.order_column(0)
        table[:, _PART] = [self.keys.force.get(keys[i], 0.0) for i in controls]
        return table

    def terms(self, sampling: Sampling) -> Iterator[Term]:
        hull = self.scenario.hull
        if self.keys.room:
            figures = {"half_length": hull.half_length, "half_breadth": hull.half_breadth}
            tables = self._points, self._ends[:, :2]
            yield Term("room", _room, figures, tables, (NORTH, EAST, PSI, TIME), is_cost=True)
        if self.keys.force:
            table = self._weighted[self._weighted[:, _PART] > 0]
            reads = (*table[:, _COLUMN].astype(int).tolist(), TIME)
            yield Term("force", _force, {"free": self._free}, (table,), reads, span="segment", is_cost=True)

    def measure(self, schedule: Schedule, track: Track) -> float:
        excess = (np.abs(self._shares(schedule.commands)) - self._free).clip(min=0)
        seconds = (schedule.t_f - schedule.segment_s * np.arange(len(excess))).clip(0, schedule.segment_s)
        total = seconds @ excess**2 @ self._weighted[:, _PART]
        if self.keys.room:
            points, states = self._points, track.states
            away = np.linalg.norm(states[:, None, None, :2] - self._ends[:, :2], axis=-1)
            wanted = np.minimum(points[:, _ROOM], (points[:, _AT_START:] + _SLOPE * away).min(axis=-1))
            lacking = (wanted - distances(self.scenario, states, points[:, :2])) / points[:, _ROOM]
            total += _NO_ROOM * np.trapezoid(lacking.max(axis=1, initial=0.0) ** 2, track.t)
        return float(total)


def distances(scenario: Scenario, states: Array, points: Array) -> Array:
    """[state, point] from the hull, and 0 within it."""
    offsets = (points @ [1, 1j] - (states[:, :2] @ [1, 1j])[:, None]) * np.exp(-1j * states[:, PSI, None])
    along, abeam = (
        abs(offsets.real) - scenario.hull.half_length,
        abs(offsets.imag) - scenario.hull.half_breadth,
    )
    return np.hypot(along.clip(min=0), abeam.clip(min=0))


def _room(p: Fields, step: Step) -> None:
    x, points, ends, lacking = step.x, step.tables[0], step.tables[1], 0.0
    c, s = cos(x[PSI]), sin(x[PSI])
    from_start = _SLOPE * sqrt((x[NORTH] - ends[0, 0]) ** 2 + (x[EAST] - ends[0, 1]) ** 2)
    from_goal = _SLOPE * sqrt((x[NORTH] - ends[1, 0]) ** 2 + (x[EAST] - ends[1, 1]) ** 2)
    for point in points:
        north, east = point[_NORTH] - x[NORTH], point[_EAST] - x[EAST]
        along, abeam = abs(north * c + east * s) - p.half_length, abs(east * c - north * s) - p.half_breadth
        gap = sqrt(max(along, 0.0) ** 2 + max(abeam, 0.0) ** 2)
        wanted = min(point[_ROOM], point[_AT_START] + from_start, point[_AT_GOAL] + from_goal)
        lacking = max(lacking, (wanted - gap) / point[_ROOM])
    step.out[0] = _NO_ROOM * lacking**2 * (x[TIME] - step.before[TIME])


def _force(p: Fields, step: Step) -> None:
    total = 0.0
    for order in step.tables[0]:
        total += order[_PART] * max(abs(_share(order, step.x)) - p.free, 0.0) ** 2
    step.out[0] = total * (step.x[TIME] - step.before[TIME])
