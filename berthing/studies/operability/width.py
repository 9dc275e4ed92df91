"""The width of the water that a set of runs sweeps, and of the safe water, along the planned track."""

from collections.abc import Sequence

import numpy as np
import shapely

from berthing.scenario.clearance import no_go
from berthing.scenario.domain import hull_corners, place
from berthing.scenario.route import arc_length
from berthing.scenario.scenario import Scenario
from berthing.simulation.schedule import Track
from berthing.units import Array

# Stations stand this far apart, and each run is looked at this many times between two of them.
_SPACING_L, _LOOKS = 0.1, 8
# The track's direction is that of a chord this long, and a run passes a station within this of its own
# distance from the berth. That keeps apart the legs of a track that doubles back.
_CHORD_L, _WINDOW_L = 0.2, 0.5
# Safe water is measured this far to either side. Our own error at the start sets the width for this long.
SEEN_L, START_L = 2.0, 2.0


def swept_width(scenario: Scenario, planned: Track, runs: Sequence[Track]) -> Array:
    """Rows of the distance along the track from the berth, and the swept and the safe width there, in metres.

    The swept width is the extent of the runs' hulls, square to the planned track, as each midship passes.
    A ship that moves sideways thus sweeps its length.
    """
    ship, from_berth = scenario.ship, slice(None, None, -1 if scenario.inbound else 1)
    states, length = planned.states[from_berth], ship.length_m
    stations = np.arange(0.0, arc_length(states[:, :2])[-1], _SPACING_L * length)
    before, here, after = (_at(states, stations + half * _CHORD_L * length)[:, :2] for half in (-0.5, 0, 0.5))
    across = (after - before)[:, ::-1] * [-1, 1]
    across /= np.maximum(np.hypot(*across.T), 1e-12)[:, None]
    reach = round(_LOOKS * _WINDOW_L / _SPACING_L)
    windows = _LOOKS * np.arange(len(stations))[:, None] + np.arange(2 * reach + 1)
    offsets = []
    for run in runs:
        looks = _at(
            run.states[from_berth], (np.arange(windows.max() + 1) - reach) * _SPACING_L * length / _LOOKS
        )
        nearest = ((looks[windows, :2] - here[:, None]) ** 2).sum(axis=-1).argmin(axis=1)
        corners = place(hull_corners(ship), looks[windows[:, 0] + nearest])
        offsets.append(((corners - here[:, None]) * across[:, None]).sum(axis=-1))
    sides = [_free_distance(scenario, here, side * across) for side in (1, -1)]
    return np.column_stack([stations, np.ptp(np.hstack(offsets), axis=1), sum(sides)])


def past_start(scenario: Scenario, widths: Array) -> Array:
    """The rows beyond the start, which is at most half of the track."""
    from_start = widths[-1, 0] - widths[:, 0] if scenario.inbound else widths[:, 0]
    return widths[from_start >= min(START_L * scenario.ship.length_m, widths[-1, 0] / 2)]


def _free_distance(scenario: Scenario, points: Array, directions: Array) -> Array:
    """From each point to the first obstacle in its direction."""
    seen = SEEN_L * scenario.ship.length_m
    rays = shapely.linestrings(np.stack([points, points + seen * directions], axis=1))
    blocked = no_go(scenario.port) & shapely.multilinestrings(rays).envelope.buffer(seen)
    return np.fmin(shapely.distance(shapely.points(points), shapely.intersection(rays, blocked)), seen)


def _at(states: Array, distances: Array) -> Array:
    """The poses at these distances along a track."""
    along = arc_length(states[:, :2])
    return np.column_stack([np.interp(distances, along, column) for column in states[:, :3].T])
