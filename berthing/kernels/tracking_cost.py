"""The tracking controller's cost at one time: squared errors from the plan, and soft constraints."""

from math import copysign, cos, sin, sqrt
from typing import NamedTuple

import numpy as np

from berthing.kernels.jit import inline, inner
from berthing.kernels.layout import EAST, ENERGY, NORTH, PSI, Floats, R, U, V, numbers
from berthing.physics.equations import Fields

# The weights of broken constraints; then the berth, its face and its rule, as in `scenario.alongside.Face`.
# Corners within `abeam` of the face and `abreast` of the berth along it are held to that rule, and also brake
# at `braking` to meet the fenders at `contact_aim`.
PENALTIES = np.dtype(
    numbers(
        "clearance_weight speed_weight closing_weight half_length half_breadth berth_north berth_east "
        "face_north face_east face_offset fender contact_speed closing_gain abeam abreast contact_aim braking"
    )
)
# A half-plane holds a point of the hull (forward, starboard) to normal·position ≥ offset.
FORWARD, STARBOARD, NORMAL_NORTH, NORMAL_EAST, OFFSET = range(5)


class Aims(NamedTuple):
    """What is asked of each run at each time of its horizon, as [run, time, ...]."""

    states: Floats
    weights: Floats  # of the error in each row of the state
    planes: Floats
    fastest: Floats  # the speed limit over the ground
    along_quay: Floats  # and that along the face


@inline
def _square(value: float, gradient: tuple[float, ...], weight: float, quadratic: Floats) -> float:
    """Half of (weight·value)². `quadratic`, if it has rows, gains its Gauss-Newton [curvature, slope]."""
    for i in range(ENERGY if len(quadratic) else 0):
        scaled = weight * weight * gradient[i]
        for j in range(ENERGY):
            quadratic[i, j] += scaled * gradient[j]
        quadratic[i, -1] += scaled * value
    return (weight * value) ** 2 / 2


@inner
def closing_cost(p: Fields, x: Floats, c: float, s: float, quadratic: Floats) -> float:
    """Of corners that near the face too fast. The gradient leaves out the turning of the velocity."""
    cost, ahead, abeam = 0.0, c * p.face_north + s * p.face_east, c * p.face_east - s * p.face_north
    midship = x[NORTH] * p.face_north + x[EAST] * p.face_east - p.face_offset
    along = (x[EAST] - p.berth_east) * p.face_north - (x[NORTH] - p.berth_north) * p.face_east
    for forward in (p.half_length, -p.half_length):
        for starboard in (p.half_breadth, -p.half_breadth):
            gap, lever = midship + ahead * forward + abeam * starboard, ahead * starboard - abeam * forward
            if abs(gap) > p.abeam or abs(along - abeam * forward + ahead * starboard) > p.abreast:
                continue
            ruled = p.contact_speed + p.closing_gain * max(gap, 0.0)
            braking = p.contact_aim + p.braking * max(gap - p.fender, 0.0)
            excess = lever * x[R] - ahead * x[U] - abeam * x[V] - min(ruled, braking)
            if excess > 0:
                slope = p.braking * (gap > p.fender) if braking < ruled else p.closing_gain
                gradient = (-slope * p.face_north, -slope * p.face_east, slope * lever, -ahead, -abeam, lever)
                cost += _square(excess, gradient, p.closing_weight, quadratic)
    return cost


@inner
def state_cost(p: Fields, aims: Aims, run: int, k: int, x: Floats, quadratic: Floats) -> float:
    cost, c, s = 0.0, cos(x[PSI]), sin(x[PSI])
    for i in range(ENERGY):
        weight, error = aims.weights[run, k, i] ** 2, x[i] - aims.states[run, k, i]
        cost += weight * error * error / 2
        if len(quadratic):
            quadratic[i, i] += weight
            quadratic[i, -1] += weight * error
    for i in range(aims.planes.shape[2]):
        plane = aims.planes[run, k, i]
        north, east = c * plane[FORWARD] - s * plane[STARBOARD], s * plane[FORWARD] + c * plane[STARBOARD]
        a, b = plane[NORMAL_NORTH], plane[NORMAL_EAST]
        excess = plane[OFFSET] - a * (x[NORTH] + north) - b * (x[EAST] + east)
        if excess > 0:
            gradient = (-a, -b, a * east - b * north, 0.0, 0.0, 0.0)
            cost += _square(excess, gradient, p.clearance_weight, quadratic)
    speed = sqrt(x[U] ** 2 + x[V] ** 2)
    if speed > aims.fastest[run, k]:
        gradient = (0.0, 0.0, 0.0, x[U] / speed, x[V] / speed, 0.0)
        cost += _square(speed - aims.fastest[run, k], gradient, p.speed_weight, quadratic)
    ahead, abeam = s * p.face_north - c * p.face_east, c * p.face_north + s * p.face_east
    along = ahead * x[U] + abeam * x[V]
    if abs(along) > aims.along_quay[run, k]:
        excess = along - copysign(aims.along_quay[run, k], along)
        cost += _square(excess, (0.0, 0.0, 0.0, ahead, abeam, 0.0), p.speed_weight, quadratic)
    return cost + (closing_cost(p, x, c, s, quadratic) if p.closing_weight else 0.0)
