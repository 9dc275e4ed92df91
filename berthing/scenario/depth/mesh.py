"""Triangulated soundings as a layer of depths."""

import contextlib
from functools import cached_property

import numpy as np
import shapely

from berthing.scenario.depth.layers import ALLOWANCE_M, AreaLayer, DepthLayer, holds, split
from berthing.scenario.depth.records import DepthMesh
from berthing.scenario.edges import area_edges
from berthing.units import Array

# A point this far outside a triangle, in barycentric coordinates, is on its edge.
_ROUNDING = 1e-9


class MeshLayer(DepthLayer):
    """Given a chart's `band`, it counts only inside that, and is never shallower than that."""

    def __init__(self, record: DepthMesh, band: AreaLayer | None = None) -> None:
        corners = record.corners
        sides = np.swapaxes(corners[:, 1:, :2] - corners[:, :1, :2], 1, 2)
        has_area = np.abs(np.linalg.det(sides)) > 1e-6
        self._corners, self._inverses = corners[has_area], np.linalg.inv(sides[has_area])
        self._band, self._floor = band, band.deepest if band else -np.inf
        super().__init__("soundings" if band else "survey", record.name, corners[..., 2].max())

    @cached_property
    def _triangles(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.polygons(self._corners[..., :2]))

    @cached_property
    def cover(self) -> shapely.Geometry:
        return self._joined(self._triangles.geometries)

    def _joined(self, pieces: np.ndarray) -> shapely.Geometry:
        area = None
        with contextlib.suppress(shapely.errors.GEOSException):  # The quick way needs edges that match.
            area = shapely.coverage_union_all(pieces)
        if area is None or not area.is_valid:
            area = shapely.union_all(shapely.make_valid(pieces, method="structure", keep_collapsed=False))
        if self._band:
            area &= self._band.cover
        return shapely.MultiPolygon([part for part in shapely.get_parts(area) if part.area])

    def shallower(self, depth: float) -> shapely.Geometry:
        depth -= ALLOWANCE_M
        starts = self._corners[(self._corners[..., 2] < depth).any(axis=1)]
        if depth < self._floor or not len(starts):
            return shapely.Polygon()
        ends, shallow = np.roll(starts, -1, axis=1), starts[..., 2:] < depth
        crossed = shallow != (ends[..., 2:] < depth)
        # Both triangles at an edge must find the very same point on it.
        high, low = np.where(shallow, starts, ends), np.where(shallow, ends, starts)
        share = (depth - high[..., 2:]) / np.where(crossed, low[..., 2:] - high[..., 2:], 1.0)
        points = np.stack([starts, high + share * (low - high)], axis=2).reshape(-1, 6, 3)
        kept = np.concatenate([shallow, crossed], axis=2).reshape(-1, 6)
        rings = shapely.linearrings(points[kept][:, :2], indices=np.nonzero(kept)[0])
        return self._joined(shapely.polygons(rings))

    def probes(self, depth: float, spacing: float, window: shapely.Geometry) -> Array:
        shallow = self._triangles.geometries[(self._corners[..., 2] < depth).any(axis=1)]
        return shapely.get_coordinates(
            shapely.segmentize(shallow[shapely.intersects(window, shallow)], spacing)
        )

    def _weights(self, triangle: np.ndarray, points: Array) -> Array:
        two = np.einsum("nij,nj->ni", self._inverses[triangle], points - self._corners[triangle, 0, :2])
        return np.c_[1 - two.sum(axis=1), two]

    def at(self, points: Array) -> Array:
        depths = np.full(len(points), np.inf)
        asked = np.flatnonzero(holds(self._band.cover, points)) if self._band else np.arange(len(points))
        point, triangle = self._triangles.query(shapely.points(points[asked]))
        weights = self._weights(triangle, points[asked[point]])
        inside = weights.min(axis=1) >= -_ROUNDING
        np.minimum.at(depths, asked[point[inside]], (weights * self._corners[triangle, :, 2]).sum(1)[inside])
        return np.maximum(depths, self._floor)

    @cached_property
    def _nodes(self) -> tuple[shapely.STRtree, Array]:
        nodes = np.unique(self._corners.reshape(-1, 3), axis=0)
        return shapely.STRtree(shapely.points(nodes[:, :2])), nodes[:, 2]

    def least(self, shapes: np.ndarray) -> Array:
        """It lies at a node inside the area, or where the area's outline enters, leaves or turns."""
        shapes = split(shapes, self._band.cover, inside=True) if self._band else shapes
        least = np.full(len(shapes), np.inf)
        edges, polygon, shape = area_edges(shapes)
        if not len(edges):
            return least
        tree, depths = self._nodes
        holding, node = tree.query(shapes, "intersects")
        np.minimum.at(least, holding, depths[node])
        edge, triangle = self._triangles.query(shapely.linestrings(edges))
        start, end = (self._weights(triangle, edges[edge, k]) for k in (0, 1))
        along = end - start
        with np.errstate(divide="ignore", invalid="ignore"):
            zero = -(start + _ROUNDING) / along
        enters = np.where(along > 0, zero, 0.0).max(axis=1).clip(min=0)
        leaves = np.where(along < 0, zero, 1.0).min(axis=1).clip(max=1)
        met = (enters <= leaves) & (np.maximum(start, end).min(axis=1) >= -_ROUNDING)
        for share in (enters[met], leaves[met]):
            weights = start[met] + share[:, None] * along[met]
            there = (weights * self._corners[triangle[met], :, 2]).sum(axis=1)
            np.minimum.at(least, shape[polygon[edge[met]]], there)
        return np.maximum(least, self._floor)

    def describe(self, depth: float) -> str:
        return super().describe(round(depth, 2))
