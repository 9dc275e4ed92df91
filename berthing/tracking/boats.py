"""The bearings that the land and other ships leave to the tugs' boats."""

import numpy as np

from berthing.kernels.layout import PSI, SETTINGS, U
from berthing.kernels.tracking import STAGES, Unknowns
from berthing.kernels.tracking_boats import viable_bearings
from berthing.scenario.boats import closed_to_boats, made_fast
from berthing.scenario.domain import place
from berthing.scenario.edges import area_edges
from berthing.scenario.scenario import Scenario
from berthing.simulation.coding import Coding
from berthing.units import Array

# A boat keeps this share of its reach from land, for the errors in the ship's estimated and predicted pose.
_MARGIN = 0.04
# The share of a boat's rate of swing that is counted on to get it out of the way, and a rate for none.
_SWING, _AT_ONCE_DEGPS = 0.7, 1e6
# When the room is looked at, in orders. The first few are looked into, or a buoy could pass unseen.
_LOOKS = np.append(np.arange(0, 6, 0.25), np.arange(6, STAGES + 1))
_BETWEEN = np.maximum(1 - np.abs(_LOOKS[:, None] - np.arange(STAGES + 1)), 0.0)


class Boats:
    def __init__(self, scenario: Scenario, hold_s: float) -> None:
        self._scenario, self._hold_s = scenario, hold_s
        self._edges = area_edges(np.array([closed_to_boats(scenario)]))[0].reshape(-1, 4)
        self._least, self._most = (
            f(self._edges[:, :2], self._edges[:, 2:]) for f in (np.minimum, np.maximum)
        )

    def bound(self, t: float, tracks: Array, coding: Coding, unknowns: Unknowns) -> None:
        """Narrow each boat's orders to bearings that are clear on the runs' tracks from the time `t`."""
        poses = _BETWEEN @ tracks[..., :U]
        for boat in self._scenario.actuation.boats:
            assert boat.angle is not None
            code, column, tug = coding.rows[boat.angle], coding.free.index(boat.angle), boat.actuator
            places = made_fast(boat, poses)
            edges = self._near(t + self._hold_s * _LOOKS, places, (1 + _MARGIN) * tug.reach)
            if not edges.size:
                continue
            control = self._scenario.actuation.controls[boat.angle]
            swing = _SWING * (control.rate or _AT_ONCE_DEGPS) * control.to_si * self._hold_s / code["scale"]
            # A boat takes the plan's side of an obstacle if it can get there in time.
            actual = (tracks[:, :1, SETTINGS + boat.angle] - code["offset"]) / code["scale"]
            planned = unknowns.planned[:, np.minimum(_LOOKS.astype(int), STAGES - 1), column]
            given = planned.clip(actual - swing * _LOOKS, actual + swing * _LOOKS)
            lines = np.ascontiguousarray(np.dstack([places, poses[..., PSI] + code["offset"], given]))
            swings = swing * np.diff(_LOOKS, append=STAGES + 1)
            ends = viable_bearings(edges, lines, swings, tug.reach, _MARGIN * tug.reach, code["scale"])
            unknowns.lower[..., column], unknowns.upper[..., column] = _throughout(*ends.T)

    def _near(self, times: Array, places: Array, reach: float) -> Array:
        """The edges [time] of the land within reach of any of these places, and of the other ships."""
        least, most = places.min(axis=(0, 1)) - reach, places.max(axis=(0, 1)) + reach
        land = self._edges[((self._most >= least) & (self._least <= most)).all(axis=1)]
        edges = [np.broadcast_to(land, (len(times), *land.shape))]
        for other in self._scenario.traffic.ships:
            corners = place(other.corners, other.poses(times))
            edges.append(np.dstack([corners, np.roll(corners, 1, axis=1)]))
        return np.ascontiguousarray(np.hstack(edges))


def _throughout(low: Array, high: Array) -> Array:
    """The bounds [2, run, order] that hold at all of an order's looks, or else at the earlier ones."""
    bounds, wanted = np.empty((2, low.shape[1], STAGES)), np.array([low[-1], high[-1]])
    for look in range(len(_LOOKS) - 2, -1, -1):
        wanted = np.minimum(np.maximum(wanted, low[look]), high[look])
        if _LOOKS[look] % 1 == 0:
            bounds[..., int(_LOOKS[look])], wanted = wanted, np.array([low[look], high[look]])
    return bounds
