"""The berth's own face, and the line of its fenders."""

from typing import NamedTuple

import numpy as np
import shapely

from berthing.scenario.alongside import RANGE_L, Face, fender
from berthing.scenario.domain import hull_corners, place
from berthing.scenario.port import Port
from berthing.scenario.ship import Ship
from berthing.units import Array

# The berth's own face is the shore this far each way from its midship, and this near the face's line.
_FACE_L, _FACE_B = 0.6, 0.15


def own_face(
    port: Port, ship: Ship, face: Face, behind: float = 0.0, lengths: float = _FACE_L
) -> shapely.Polygon:
    """The strip in which it lies, carried at least `behind` metres into the land."""
    middle = port.berth.point - face.normal * (face.normal @ port.berth.point - face.offset)
    along, out = lengths * ship.outline_length_m, _FACE_B * ship.breadth_m
    corners = np.array([[out, along], [out, -along], [-max(out, behind), -along], [-max(out, behind), along]])
    return shapely.Polygon(place(corners, np.append(middle, np.arctan2(*face.normal[::-1]))))


class Fenders(NamedTuple):
    """A stretch of line, by its `middle` and its direction `along`, each as north + i·east."""

    middle: complex
    along: complex
    half_length: float

    @classmethod
    def of(cls, port: Port, ship: Ship, face: Face) -> "Fenders":
        """They line the berth's own face, and the quay for as far as it runs on in line."""
        own, along = own_face(port, ship, face), 1j * complex(*face.normal)
        in_line = shapely.get_parts(port.land & own_face(port, ship, face, lengths=RANGE_L + _FACE_L))
        corners = shapely.get_coordinates([own, *in_line[shapely.intersects(in_line, own)]])
        ends = (corners @ [1, 1j] / along).real
        middle = (
            complex(*face.normal) * (face.offset + fender(port, ship)) + along * (ends.min() + ends.max()) / 2
        )
        return cls(middle, along, np.ptp(ends) / 2)

    def gaps(self, ship: Ship, states: Array) -> Array:
        """The hull's distance from them, which is zero once it presses on them."""
        midship = (states[..., :2] @ [1, 1j] - self.middle)[..., None] / self.along
        turn, body = np.exp(1j * states[..., 2:3]) / self.along, hull_corners(ship) @ [1, 1j]
        corners, ends = midship + turn * body, (self.half_length * np.array([1, -1]) - midship) / turn
        least = np.minimum(
            _outside(corners, self.half_length).min(axis=-1), _outside(ends, body[0]).min(axis=-1)
        )
        parted = (
            _parted(corners.imag, 0.0) | _parted(ends.real, body[0].real) | _parted(ends.imag, body[0].imag)
        )
        return np.where(parted, least, 0.0)

    def speeds(self, states: Array) -> Array:
        """The midship's speed along them, over the ground."""
        return ((states[..., 3] + 1j * states[..., 4]) * np.exp(1j * states[..., 2]) / self.along).real


def _parted(values: Array, half: float) -> np.ndarray:
    """Whether they all lie to one side of ±`half`, which makes theirs a separating axis."""
    return (values.min(axis=-1) > half) | (values.max(axis=-1) < -half)


def _outside(points: np.ndarray, corner: complex) -> Array:
    """The points' distances from the rectangle about the origin that has this corner."""
    return np.hypot((np.abs(points.real) - corner.real).clip(0), (np.abs(points.imag) - corner.imag).clip(0))
