"""The bed between a chart's soundings, estimated within each of its depth areas."""

from collections.abc import Iterator

import numpy as np
import shapely

from berthing.readers.depth.scattered import distinct, triangulated
from berthing.scenario.depth.layers import ALLOWANCE_M, AreaLayer, holds, prepared
from berthing.scenario.depth.seabed import CRACK_M
from berthing.scenario.edges import area_edges, line_edges
from berthing.units import Array

# What lies beyond an area's edge is looked up at this spacing, and no edge is halved below the second.
_EDGE_STEP_M, _SHORTEST_M = 15.0, 2.0


def interpolated(
    bands: list[AreaLayer], soundings: Array, needed_m: float
) -> Iterator[tuple[AreaLayer, Array, np.ndarray]]:
    """Each band that its soundings deepen, with nodes and triangles, unless it stays too shallow throughout.

    Its edges with shallower water lie at its own least depth. Those with land or deeper water carry no value.
    """
    charted = [band for band in bands if np.isfinite(band.deepest)]
    tree = shapely.STRtree([band.cover for band in charted])
    for band in charted:
        own = soundings[holds(band.cover, soundings[:, :2])]
        if own[:, 2].max(initial=-np.inf) < max(needed_m - ALLOWANCE_M, band.deepest + ALLOWANCE_M):
            continue
        shallower = [charted[i].cover for i in tree.query(band.cover) if charted[i].deepest < band.deepest]
        nodes, triangles = _conforming(own, _edges_with(band.cover, shallower), band.deepest)
        triangles = triangles[
            shapely.intersects(prepared(band.cover), shapely.polygons(nodes[triangles, :2]))
        ]
        if len(triangles):
            yield band, nodes, triangles


def _edges_with(area: shapely.Geometry, others: list[shapely.Geometry]) -> Array:
    """The straight edges that an area shares with others, as (edge, end, 2)."""
    steps = area_edges(area.segmentize(_EDGE_STEP_M))[0]
    shared = np.zeros(len(steps), bool)
    middles = shapely.STRtree(shapely.points(steps.mean(axis=1)))
    shared[middles.query(np.array(others, object), "dwithin", 2 * CRACK_M)[1]] = True
    lines = shapely.line_merge(shapely.multilinestrings(steps[shared])).simplify(CRACK_M)
    return line_edges(shapely.get_parts(lines))[0]


def _conforming(soundings: Array, edges: Array, depth: float) -> tuple[Array, np.ndarray]:
    """A conforming Delaunay triangulation: an edge that triangles cross is halved until none does."""
    while True:
        edges = edges.round(2)
        ends = edges.reshape(-1, 2)
        nodes = distinct(np.vstack([soundings, np.c_[ends, np.full(len(ends), depth)]]))
        triangles, _ = triangulated(nodes[:, :2])
        # `distinct` sorts the nodes as complex numbers sort.
        numbers = np.searchsorted(nodes[:, :2] @ [1, 1j], edges @ [1, 1j])
        sides = np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=-1)
        kept = np.isin(np.sort(numbers) @ [len(nodes), 1], np.sort(sides) @ [len(nodes), 1])
        crossed = ~kept & (np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1) > _SHORTEST_M)
        if not (crossed.any() and len(triangles)):
            return nodes, triangles
        middles = edges[crossed].mean(axis=1)
        halves = (np.stack([edges[crossed, end], middles], axis=1) for end in (0, 1))
        edges = np.vstack([edges[~crossed], *halves])
