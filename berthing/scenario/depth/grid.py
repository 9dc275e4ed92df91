"""A survey's cells as a layer of depths."""

from functools import cached_property

import numpy as np
import shapely

from berthing.scenario.depth.layers import ALLOWANCE_M, DepthLayer
from berthing.scenario.depth.records import DepthGrid
from berthing.scenario.edges import area_edges
from berthing.units import Array


class GridLayer(DepthLayer):
    """A cell that is only partly surveyed is no part of the cover, and yet its least depth counts."""

    def __init__(self, record: DepthGrid) -> None:
        self._depths, self._surveyed = record.depths, record.surveyed
        self._corner = np.array(record.corner_m)
        self._steps = np.array([record.row_step_m, record.column_step_m])
        super().__init__("survey", record.name, self._depths[self._surveyed].max(initial=-np.inf))

    @cached_property
    def cover(self) -> shapely.Geometry:
        return self._outline(self._surveyed)

    def shallower(self, depth: float) -> shapely.Geometry:
        return self._outline(self._depths < depth - ALLOWANCE_M)

    def probes(self, depth: float, spacing: float, window: shapely.Geometry) -> Array:
        return self._corner + (np.argwhere(self._depths < depth) + 0.5) @ self._steps

    def _outline(self, cells: np.ndarray) -> shapely.Geometry:
        changes = np.diff(cells, axis=1, prepend=False, append=False)
        rows, columns = np.nonzero(changes)
        runs = shapely.box(rows[::2], columns[::2], rows[::2] + 1, columns[1::2])
        area = shapely.union_all(runs) if len(runs) else shapely.Polygon()
        # Cells that meet only at a corner stay valid as long as each corner moves as one.
        return shapely.transform(
            area, lambda at: self._corner + at[:, :1] * self._steps[0] + at[:, 1:] * self._steps[1]
        )

    def _in_cells(self, points: Array) -> Array:
        return (points - self._corner) @ np.linalg.inv(self._steps)

    def at(self, points: Array) -> Array:
        at = self._in_cells(points)
        inside = ((at >= 0) & (at < self._depths.shape)).all(axis=1)
        depths = np.full(len(points), np.inf)
        depths[inside] = self._depths[tuple(at[inside].astype(int).T)]
        return depths

    def least(self, shapes: np.ndarray) -> Array:
        """In each row, every cell counts from a polygon's first to its last."""
        edges, polygon, shape = area_edges(shapes)
        rows, columns = self._depths.shape
        edge, row, ends = _crossings(self._in_cells(edges), rows)
        spans, span = np.unique(polygon[edge] * rows + row, return_inverse=True)
        first, last = np.full(len(spans), np.inf), np.full(len(spans), -np.inf)
        np.minimum.at(first, span, ends.min(axis=1))
        np.maximum.at(last, span, ends.max(axis=1))
        bounds = np.c_[np.floor(first), np.floor(last) + 1].clip(0, columns).astype(int)
        spans, bounds = (values[bounds[:, 0] < bounds[:, 1]] for values in (spans, bounds))
        bounds += (spans % rows * columns)[:, None]
        least = np.full(len(shapes), np.inf)
        if len(spans):
            lows = np.minimum.reduceat(np.append(self._depths, np.inf), bounds.ravel())[::2]
            np.minimum.at(least, shape[spans // rows], lows)
        return least


def _crossings(edges: Array, rows: int) -> tuple[np.ndarray, np.ndarray, Array]:
    """For each row that each edge meets: the edge, the row, and the columns where it comes and goes."""
    low = np.floor(edges[..., 0].min(axis=1)).clip(0, rows).astype(int)
    counts = (np.floor(edges[..., 0].max(axis=1)) + 1).clip(0, rows).astype(int) - low
    edge = np.repeat(np.arange(len(edges)), counts)
    row = np.arange(len(edge)) - np.repeat(counts.cumsum() - counts - low, counts)
    start, along = edges[edge, 0], edges[edge, 1] - edges[edge, 0]
    level = along[:, :1] == 0
    shares = (row[:, None] + [0, 1] - start[:, :1]) / np.where(level, 1.0, along[:, :1])
    return edge, row, start[:, 1:] + np.where(level, [0, 1], shares.clip(0, 1)) * along[:, 1:]
