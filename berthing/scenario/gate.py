"""The gate at which a departure ends: the line through the entrance, square to the outward heading."""

import math
from typing import NamedTuple

import numpy as np

from berthing.scenario.port import Port
from berthing.units import Array, wrap


class Crossing(NamedTuple):
    """How the midship stands to the gate, over the ground. `course` is in radians off the outward heading."""

    beyond: Array
    abeam: Array
    course: Array
    speed: Array


def crossing(port: Port, states: Array) -> Crossing:
    outward = port.entrance.heading + math.pi
    position = (states[..., :2] - port.entrance.point) @ [1, 1j] * np.exp(-1j * outward)
    velocity = states[..., 3] + 1j * states[..., 4]
    course = wrap(states[..., 2] + np.angle(velocity) - outward)
    return Crossing(position.real, position.imag, course, np.abs(velocity))
