"""Free water as a graph of square cells, and the cheapest ways through it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.scenario.edges import area_edges
from berthing.units import Array

_HALF_DIAGONAL = 0.71
# The sixteen moves of a knight and a king.
_MOVES = np.array([(i, j) for i in range(-2, 3) for j in range(-2, 3) if i * i + j * j in (1, 2, 5)])
# The cells whose cost is within that of this many cells of open water go on together.
_BUCKET_CELLS = 6


def inside(area: shapely.Polygon, norths: Array, easts: Array) -> np.ndarray:
    """Which points of a lattice lie in an area, by counting the edges that each row crosses."""
    a, b = area_edges(area)[0].swapaxes(0, 1)
    first, last = np.searchsorted(norths, np.sort([a[:, 0], b[:, 0]], axis=0))
    edge = np.repeat(np.arange(len(a)), last - first)
    row, a, b = np.arange(len(edge)) - (np.cumsum(last - first) - last)[edge], a[edge], b[edge]
    east = a[:, 1] + (norths[row] - a[:, 0]) * (b[:, 1] - a[:, 1]) / (b[:, 0] - a[:, 0])
    crossed = np.zeros((len(norths), len(easts) + 1), bool)
    np.logical_xor.at(crossed, (row, np.searchsorted(easts, east)), True)
    return np.logical_xor.accumulate(crossed[:, :-1], axis=1)


class Grid:
    """The `points` of the cells that a ship of this half width fits in, and their `room` from the shore."""

    def __init__(self, points: Array, room: Array, cell: float, half_width: float) -> None:
        self._lattice, self._field, self._cell, self._half_width = points, room, cell, half_width
        self._last = np.array(room.shape) - 1.001
        # A cell stands up to half a diagonal off a channel's middle. A move between cells that have
        # half its length of room cannot cross a wall, however thin.
        free = room > max(half_width - _HALF_DIAGONAL * cell, _HALF_DIAGONAL * cell)
        self.points, self.room = points[free], room[free]
        # A move that is barred stays where it is.
        padded, cells = np.pad(free, 2), np.arange(len(self.room))
        number, places = np.full(padded.size, -1), np.flatnonzero(padded)
        number[places] = cells
        self._move = cell * np.hypot(*_MOVES.T)
        neighbours = number[places[:, None] + _MOVES @ [padded.shape[1], 1]]
        barred = (neighbours < 0) | (self.room[:, None] + self.room[neighbours] <= self._move)
        self._neighbours = np.where(barred, cells[:, None], neighbours)

    @cached_property
    def coarser(self) -> "Grid":
        """The grid with cells twice as wide, on which a way is found in a quarter of the time."""
        return Grid(self._lattice[::2, ::2], self._field[::2, ::2].copy(), 2 * self._cell, self._half_width)

    def room_at(self, points: Array) -> Array:
        """The distance to the shore by bilinear interpolation, which is good to about half a cell."""
        at = np.minimum(np.maximum((points - self._lattice[0, 0]) / self._cell, 0), self._last)
        cells = at.astype(int)
        (x, y), width = (at - cells).T, self._field.shape[1]
        corners = self._field.take(cells @ [width, 1] + np.array([[[0], [width]], [[1], [width + 1]]]))
        south, north = corners[0] * (1 - y) + corners[1] * y
        return south + x * (north - south)

    def nearest(self, point: Array, count: int) -> np.ndarray:
        """The cells nearest a point, the nearest first."""
        squares = (self.points[:, 0] - point[0]) ** 2 + (self.points[:, 1] - point[1]) ** 2
        near = np.argpartition(squares, count)[:count] if len(squares) > count else np.arange(len(squares))
        return near[np.lexsort((near, squares[near]))]

    def shortest_paths(self, cost: Array, root: int, wanted_room: float) -> "ShortestPaths":
        """`cost` is each cell's price for a metre.

        By Δ-stepping (Meyer and Sanders 2003), which unlike Dijkstra's algorithm takes whole arrays of cells.
        """
        weights = (cost[:, None] + cost[self._neighbours]) * self._move
        total, waiting = np.full(len(cost), np.inf), np.zeros(len(cost), bool)
        total[root], waiting[root] = 0.0, True
        while (cells := waiting.nonzero()[0]).size:
            totals = total[cells]
            cells = cells[totals <= totals.min() + 2 * _BUCKET_CELLS * self._cell]
            onward, offers = self._neighbours.take(cells, 0), weights.take(cells, 0) + total[cells, None]
            better = offers < total.take(onward)
            onward = onward[better]
            np.minimum.at(total, onward, offers[better])
            waiting[cells], waiting[onward] = False, True
        before = total[self._neighbours]
        move = np.where(before + weights == total[:, None], before, np.inf).argmin(axis=1)
        previous = np.where(np.isfinite(total), self._neighbours[np.arange(len(cost)), move], -1)
        previous[root] = -1
        return ShortestPaths(self, root, previous, wanted_room)


@dataclass(frozen=True)
class ShortestPaths:
    """For each cell, the one before it on the cheapest way from the root that keeps `wanted_room`."""

    grid: Grid
    root: int
    previous: np.ndarray
    wanted_room: float

    def to(self, cell: int) -> Array:
        """The points from the root, which is left out, to a cell."""
        cells = []
        while cell != self.root:
            if cell < 0:
                raise InputError("port: the way to the berth is too narrow to route; use a smaller ship")
            cells.append(cell)
            cell = self.previous[cell]
        return self.grid.points[cells[::-1]]
