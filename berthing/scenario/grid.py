"""Free water as a graph of square cells, and the cheapest ways through it by Dijkstra's algorithm."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy  # Its submodules load on first use, which keeps refusals quick.

from berthing.errors import InputError
from berthing.units import Array

_HALF_DIAGONAL = 0.71
# The sixteen moves of a king and a knight, one of each opposite pair.
_MOVES = ((0, 1), (1, 0), (1, 1), (1, -1), (1, 2), (2, 1), (1, -2), (2, -1))


class Grid:
    """The `points` of the cells that a ship of this half width fits in, and their `room` from the shore."""

    def __init__(self, points: Array, room: Array, cell: float, half_width: float) -> None:
        self._lattice, self._field, self._cell, self._half_width = points, room, cell, half_width
        # A cell stands up to half a diagonal off a channel's middle. A move between cells that have
        # half its length of room cannot cross a wall, however thin.
        free = room > max(half_width - _HALF_DIAGONAL * cell, _HALF_DIAGONAL * cell)
        self.points, self.room = points[free], room[free]
        number = np.pad(np.where(free, np.cumsum(free).reshape(free.shape) - 1, -1), 2, constant_values=-1)
        rows, columns = np.nonzero(free)
        self._neighbours = np.stack([number[rows + 2 + i, columns + 2 + j] for i, j in _MOVES], axis=1)
        self._move = cell * np.hypot(*np.array(_MOVES).T)
        self._open = (self._neighbours >= 0) & (self.room[:, None] + self.room[self._neighbours] > self._move)

    @cached_property
    def coarser(self) -> "Grid":
        """The grid with cells twice as wide, on which a way is found in a quarter of the time."""
        return Grid(self._lattice[::2, ::2], self._field[::2, ::2], 2 * self._cell, self._half_width)

    def room_at(self, points: Array) -> Array:
        """The distance to the shore by bilinear interpolation, which is good to about half a cell."""
        field = self._field
        at = np.minimum(
            np.maximum((points - self._lattice[0, 0]) / self._cell, 0), np.array(field.shape) - 1.001
        )
        cells = at.astype(int)
        (i, j), (x, y) = cells.T, (at - cells).T
        south, north = (field[row, j] * (1 - y) + field[row, j + 1] * y for row in (i, i + 1))
        return south + x * (north - south)

    def nearest(self, point: Array, count: int) -> np.ndarray:
        """The cells nearest a point, the nearest first."""
        squares = (self.points[:, 0] - point[0]) ** 2 + (self.points[:, 1] - point[1]) ** 2
        near = np.argpartition(squares, count)[:count] if len(squares) > count else np.arange(len(squares))
        return near[np.lexsort((near, squares[near]))]

    def shortest_paths(self, cost: Array, root: int, wanted_room: float) -> "ShortestPaths":
        """`cost` is each cell's price for a metre."""
        weights = (cost[:, None] + cost[self._neighbours]) * self._move
        starts = np.concatenate([[0], np.cumsum(self._open.sum(axis=1))])
        # Older scipy's graphs take only 32-bit indices.
        indices = self._neighbours[self._open].astype(np.int32), starts.astype(np.int32)
        graph = scipy.sparse.csr_array((weights[self._open], *indices), shape=(len(cost),) * 2)
        previous = scipy.sparse.csgraph.dijkstra(
            graph, directed=False, indices=root, return_predecessors=True
        )[1]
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
