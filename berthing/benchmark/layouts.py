"""Random harbour layouts for a ship of 150 m. The shore runs along north = 0, with the sea to its north."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from berthing.scenario.domain import place, rectangle
from berthing.units import Array

# The paper's berths lie about this far off their quays, in m.
_STAND_OFF = 40.0


class Layout(NamedTuple):
    """The obstacles' corners, and poses as (north, east, ψ)."""

    obstacles: list[Array]
    berth: Array
    entrance: Array

    def turned(self, angle: float) -> "Layout":
        turn = np.array([0.0, 0.0, angle])
        berth, entrance = (_relative(turn, *pose) for pose in (self.berth, self.entrance))
        return Layout([place(corners, turn) for corners in self.obstacles], berth, entrance)


def _relative(pose: Array, ahead: float, starboard: float, turn: float = 0.0) -> Array:
    return np.append(place(np.array([[ahead, starboard]]), pose)[0], pose[2] + turn)


def _entrance(rng: np.random.Generator, mouth: tuple[float, float], least_m: float) -> Array:
    """Out at sea, heading for the mouth."""
    return _relative(np.array([*mouth, math.pi + rng.uniform(-0.35, 0.35)]), -rng.uniform(least_m, 900), 0.0)


def piers(rng: np.random.Generator, inbound: bool) -> Layout:
    """A shore with piers, a breakwater with a gap, islands and piles. The berth faces either way."""
    shapes = [np.array([[0, -4000], [0, 4000], [-500, 4000], [-500, -4000]], float)]
    roots = np.cumsum(rng.uniform(400, 800, 4)) - 1500
    for across in roots:
        outline = rectangle(2 * rng.uniform(250, 700), rng.uniform(20, 160))
        shapes.append(place(outline, np.array([0.0, across, rng.uniform(-0.3, 0.3)])))
    out, gap, half = rng.uniform(1300, 1900), rng.uniform(-900, 900), rng.uniform(140, 280)
    shapes += [
        place(rectangle(12, 4000), np.array([out, gap + side * (2000 + half), 0.0])) for side in (-1, 1)
    ]
    for size in (*rng.uniform(60, 250, rng.integers(3)), *np.full(rng.integers(5), 2.0)):
        outline = rectangle(size, size * rng.uniform(0.5, 2))
        shapes.append(place(outline, rng.uniform([500, -1200, 0], [out - 200, 1200, math.pi])))
    if rng.random() < 0.3:
        berth = np.array([_STAND_OFF, rng.uniform(roots[0], roots[-1]), math.pi / 2])
    else:
        pier, side = shapes[1 + rng.integers(4)], rng.choice([-1, 1])
        tip, root = (pier[0], pier[1]) if side > 0 else (pier[3], pier[2])
        berth = _relative(
            np.append(tip, math.atan2(*(tip - root)[::-1])), -rng.uniform(80, 400), side * _STAND_OFF
        )
    berth[2] += math.pi * rng.integers(2)
    return Layout(shapes, berth, _entrance(rng, (out, gap), 100))


def _waterway(rng: np.random.Generator, legs: Array, width: float, basin_m: float, bow_in: bool) -> Layout:
    """A channel cut into the land, with a berth near its head and perhaps a round basin on its last leg."""
    poses = [np.array([0.0, 0.0, math.pi])]
    for i, length in enumerate(legs):
        poses.append(_relative(poses[-1], length, 0.0, rng.uniform(-0.6, 0.6) if i + 1 < len(legs) else 0.0))
    centreline = shapely.LineString([(10.0, 0.0), *(pose[:2] for pose in poses[1:])])
    water, from_head = centreline.buffer(width / 2, quad_segs=3, cap_style="flat"), rng.uniform(130, 300)
    side = rng.choice([-1, 1])
    if basin_m:
        # It opens from the bank opposite the berth, or from both.
        offset = -side * rng.integers(2) * (basin_m - width) / 2
        centre = _relative(poses[-1], -from_head - basin_m / 2 - rng.uniform(80, 250), offset)
        water |= shapely.Point(centre[:2]).buffer(basin_m / 2, quad_segs=4)
    berth = _relative(poses[-1], -from_head, side * (width / 2 - _STAND_OFF), 0.0 if bow_in else math.pi)
    land = shapely.box(-legs.sum() - 1000, -5000, 0, 5000) - water
    outlines = [shapely.get_coordinates(part.exterior)[:-1] for part in shapely.get_parts(land)]
    return Layout(outlines, berth, _entrance(rng, (0.0, 0.0), 300))


def channel(rng: np.random.Generator, inbound: bool) -> Layout:
    """Up to 4 km of channel with bends. It is too narrow to turn in, so the berth faces the way to go."""
    return _waterway(rng, rng.uniform(800, 1350, rng.integers(2, 4)), rng.uniform(110, 220), 0.0, inbound)


def basin(rng: np.random.Generator, inbound: bool) -> Layout:
    """A channel with a turning basin of 1.7 to 2.7 lengths, and a berth that faces the other way."""
    legs = np.array([rng.uniform(400, 900), rng.uniform(900, 1200)])
    return _waterway(rng, legs, rng.uniform(130, 220), rng.uniform(255, 405), not inbound)
