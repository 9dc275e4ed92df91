"""A file's velocities between its own points. All are (north, east) in m/s, and NaN marks a gap."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
import shapely
from numpy.typing import NDArray

from berthing.errors import InputError
from berthing.readers.currents.request import Axes, Request
from berthing.units import Array

Indices = NDArray[np.integer[Any]]

# Between scattered points, a triangle this many times longer than those round it spans a gap.
_GAP = 3.0
# Points are a lattice where they fill this share of one. Land may be left out of it.
_LEAST_FILLED = 0.25


def _weighted(values: Array, weights: Array) -> Array:
    """The mean of values[point, corner] over the corners that have one; a gap where the nearest has none."""
    known = np.isfinite(values.sum(axis=-1))
    covered = known[np.arange(len(known)), weights.argmax(axis=1)]
    weights = np.where(covered[:, None], weights * known, np.nan)
    return (np.nan_to_num(values) * weights[..., None]).sum(axis=1) / weights.sum(axis=1, keepdims=True)


@dataclass(frozen=True)
class Lattice:
    """velocities[row, column] at rising y[row] and x[column], bilinear between them."""

    axes: Axes
    x: Array
    y: Array
    velocities: Array

    def at(self, points: Array) -> tuple[Array, Array]:
        """The velocity at each point, and the size in metres of the cell that holds it."""
        if min(len(self.x), len(self.y)) < 2:
            return np.full(points.shape, np.nan), np.full(len(points), np.nan)
        x, y = self.axes.from_port(points).T
        (column, across), (row, up) = _between(self.x, x), _between(self.y, y)
        rows, columns = row[:, None] + [0, 0, 1, 1], column[:, None] + [0, 1, 0, 1]
        weights = np.column_stack(
            [(1 - up) * (1 - across), (1 - up) * across, up * (1 - across), up * across]
        )
        corners = self.axes.to_port(self.x[columns[:, :3]], self.y[rows[:, :3]])
        return _weighted(self.velocities[rows, columns], weights), np.sqrt(np.abs(_doubled_areas(corners)))


def _between(axis: Array, places: Array) -> tuple[Indices, Array]:
    """The node before each place, and the share of the way to the next, which is NaN off the axis."""
    node = (np.searchsorted(axis, places) - 1).clip(0, len(axis) - 2)
    share = (places - axis[node]) / (axis[node + 1] - axis[node])
    return node, np.where(np.abs(share - 0.5) <= 0.5 + 1e-6, share.clip(0, 1), np.nan)


def near_nodes(request: Request, axes: Axes, x: Array, y: Array) -> list[tuple[Indices, Array]]:
    """For a lattice's x and then its y, the nodes round the window in rising order, and their coordinates."""
    if axes.local:
        return [(np.argsort(axis), np.sort(axis)) for axis in (x, y)]
    outline = shapely.box(*request.window.ravel()).exterior
    wanted = axes.from_port(shapely.get_coordinates(outline.segmentize(outline.length / 32)))
    near = []
    for given, axis, places in zip((x, y), (axes.unwrapped(x), y), wanted.T, strict=True):
        steps = np.diff(np.sort(given))
        reach = 2 * steps[steps < 180 if axes.geographic else ...].max(initial=0)
        values, nodes = np.unique(axis, return_index=True)
        kept = (values >= places.min() - reach) & (values <= places.max() + reach)
        near.append((nodes[kept], values[kept]))
    return near


def _doubled_areas(corners: Array) -> Array:
    a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


@dataclass(frozen=True)
class Triangles:
    """velocities[triangle, corner] at corners[triangle, corner], linear between them."""

    corners: Array
    velocities: Array
    sizes: Array

    def at(self, points: Array) -> tuple[Array, Array]:
        """The velocity at each point, and the size in metres of the cell that holds it."""
        velocities, sizes = np.full(points.shape, np.nan), np.full(len(points), np.nan)
        solid = np.flatnonzero(_doubled_areas(self.corners))
        tree = shapely.STRtree(shapely.polygons(self.corners[solid]))
        inside, found = tree.query(shapely.points(points), "intersects")
        own, weights = self.corners[solid[found]], []
        for corner in range(3):
            opposite = own.copy()
            opposite[:, corner] = points[inside]
            weights.append(_doubled_areas(opposite) / _doubled_areas(own))
        velocities[inside] = _weighted(self.velocities[solid[found]], np.column_stack(weights))
        sizes[inside] = self.sizes[solid[found]]
        return velocities, sizes


def scattered(request: Request, points: Array, velocities: Array) -> Triangles:
    """Over the Delaunay triangles of points in the port's metres, except those that span a gap."""
    distances = np.nan_to_num(np.linalg.norm(points - request.window.mean(axis=0), axis=1), nan=np.inf)
    reach = np.linalg.norm(np.ptp(request.window, axis=0)) + 2 * np.sort(distances)[:16].max()
    near = np.isfinite(distances) & (distances <= reach)
    points, velocities = points[near], velocities[near]
    try:
        nodes = scipy.spatial.Delaunay(points).simplices
    except (scipy.spatial.QhullError, ValueError):
        # Points on a line cover no water.
        nodes = np.empty((0, 3), int)
    corners, spacing = points[nodes], np.full(len(points), np.inf)
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    np.minimum.at(spacing, nodes, longest[:, None])
    nodes = nodes[longest <= _GAP * spacing[nodes].max(axis=1)]
    return Triangles(points[nodes], velocities[nodes], np.sqrt(np.abs(_doubled_areas(points[nodes]))))


def meshed(request: Request, points: Array, cells: Indices, velocities: Array, on_cells: bool) -> Triangles:
    """Each cell as a fan round its centre, so the file's values are kept and nothing passes through land.

    cells[cell] holds its nodes, padded with its first. The velocities are the cells', or else the nodes'.
    """
    low, high = points[cells].min(axis=1), points[cells].max(axis=1)
    reach = (high - low).max(axis=1, keepdims=True)
    near = ((high + reach >= request.window[0]) & (low - reach <= request.window[1])).all(axis=1)
    if on_cells:
        near &= np.isfinite(velocities).all(axis=1)
    cells, following = cells[near], np.roll(cells[near], -1, axis=1)
    real = cells != following
    shares = (real / real.sum(axis=1, keepdims=True).clip(1))[..., None]
    centres, (cell, side) = (points[cells] * shares).sum(axis=1), np.nonzero(real)
    first, second = cells[cell, side], following[cell, side]
    if on_cells:
        central, sums = velocities[near], np.zeros((len(points), 3))
        weights = 1 / np.linalg.norm(points[first] - centres[cell], axis=1, keepdims=True).clip(1e-6)
        np.add.at(sums, first, np.hstack([weights * central[cell], weights]))
        velocities = sums[:, :2] / sums[:, 2:].clip(1e-300)
    else:
        central = (velocities[cells] * shares).sum(axis=1)
    corners = np.stack([centres[cell], points[first], points[second]], axis=1)
    doubled = np.bincount(cell, np.abs(_doubled_areas(corners)), len(cells))
    # The side of a square cell, or of the square that two triangular ones make.
    sizes = np.sqrt(doubled / np.where(real.sum(axis=1) > 3, 2, 1))[cell]
    return Triangles(corners, np.stack([central[cell], velocities[first], velocities[second]], axis=1), sizes)


Interpolant = Lattice | Triangles


def between_points(request: Request, axes: Axes, x: Array, y: Array, velocities: Array) -> Interpolant:
    """Bilinear if the places make a lattice in the file's own coordinates, and else over triangles."""
    (xs, column), (ys, row) = (np.unique(values, return_inverse=True) for values in (x, y))
    if min(len(xs), len(ys)) < 2:
        raise InputError(
            f"{request.path.name} has its points on one line, so it covers no water; give two rows and two"
            " columns of them or more, or set current.speed_mps and current.toward_deg for a uniform current"
        )
    if len(x) > _LEAST_FILLED * len(xs) * len(ys):
        lattice, given = np.full((len(ys), len(xs), 2), np.nan), np.zeros((len(ys), len(xs)), bool)
        lattice[row, column], given[row, column] = velocities, True
        # A grid that is slightly askew splits each of its lines into several, which have no place in common.
        if all((lines[1:] & lines[:-1]).any(axis=1).all() for lines in (given, given.T)):
            (across, xs), (up, ys) = near_nodes(request, axes, xs, ys)
            return Lattice(axes, xs, ys, lattice[up][:, across])
    return scattered(request, axes.to_port(x, y), velocities)


def from_bearing(speed: Array, toward_deg: Array) -> Array:
    toward = np.radians(toward_deg)
    return np.stack([speed * np.cos(toward), speed * np.sin(toward)], axis=-1)
