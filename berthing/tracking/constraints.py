"""The controller's soft constraints, linearised about a predicted track."""

from typing import NamedTuple

import numpy as np

from berthing.kernels.layout import ENERGY, PSI, R, U, V
from berthing.scenario.alongside import RANGE_L, fender
from berthing.scenario.domain import place, rectangle
from berthing.scenario.scenario import Scenario
from berthing.tracking.reference import HalfPlanes
from berthing.units import Array

# A plan reaches the fenders at the greatest speed allowed. The controller aims at this share of it, which
# leaves the rest for gusts and for the error in its estimate.
_CONTACT_SHARE = 0.4
# It brakes for that this many times as sharply as the plan's rule, and so loses little time.
_BRAKING = 3.0
# Only corners this near the berth's midship, along the face, can meet its fenders.
_ABREAST_L = 0.75


class Excess(NamedTuple):
    """How far each constraint is broken [time, constraint], or zero, and its gradient in the state."""

    values: Array
    gradients: Array


def _rotated(points: Array, states: Array) -> Array:
    return place(points, states[:, :3] * [0, 0, 1])


def clearance_excess(planes: HalfPlanes, states: Array) -> Excess:
    """In metres, by which points of the hull lie outside their half-planes."""
    arms, normals = _rotated(planes.points, states), planes.normals
    values = planes.offsets - (normals * (states[:, None, :2] + arms)).sum(axis=-1)
    gradients = np.zeros((*values.shape, ENERGY))
    gradients[..., :2] = -normals
    gradients[..., PSI] = normals[..., 0] * arms[..., 1] - normals[..., 1] * arms[..., 0]
    return Excess(np.maximum(values, 0.0), gradients)


class ClosingLimit:
    """The speed at which a corner of the hull may near the berth's face."""

    def __init__(self, scenario: Scenario) -> None:
        assert scenario.face
        self._face, self._ship, self._berth = scenario.face, scenario.ship, scenario.at_berth
        self._fender = fender(scenario.port, scenario.ship)
        self._corners = rectangle(self._ship.length_m, self._ship.breadth_m)

    def in_range(self, states: Array) -> bool:
        return bool(np.hypot(*(states[:, :2] - self._berth[:2]).T).min() <= RANGE_L * self._ship.length_m)

    def excess(self, states: Array) -> Excess:
        """In m/s. The gradient has the limit's slope with the gap, but not the turning of the velocity."""
        face, ship, (x, y) = self._face, self._ship, self._corners.T
        gaps, speeds = face.corners(ship, states)
        along = (place(self._corners, states) - self._berth[:2]) @ [-face.normal[1], face.normal[0]]
        ruled = (np.abs(gaps) <= ship.breadth_m) & (np.abs(along) <= _ABREAST_L * ship.length_m)
        free = np.maximum(gaps - self._fender, 0.0)
        braking = _CONTACT_SHARE * face.contact_speed + _BRAKING * free / face.closing_time
        planned = face.allowed(gaps)
        slopes = np.where(braking < planned, _BRAKING * (free > 0), 1.0) / face.closing_time
        # The face's normal in the ship's axes.
        ahead, abeam = _rotated(face.normal[None], -states).transpose(2, 0, 1)
        gradients = np.zeros((*gaps.shape, ENERGY))
        gradients[..., :2] = -slopes[..., None] * face.normal
        gradients[..., U], gradients[..., V], gradients[..., R] = -ahead, -abeam, ahead * y - abeam * x
        gradients[..., PSI] = slopes * gradients[..., R]
        return Excess(ruled * np.maximum(speeds - np.minimum(braking, planned), 0.0), gradients)
