"""A survey's cells to a few nested grids that a plan can keep, the finest round the berth."""

import math
from collections.abc import Callable
from itertools import product

import numpy as np
import scipy

from berthing.readers.obstacles.request import Site
from berthing.scenario.depth.records import DepthGrid
from berthing.units import Array

# How far the first grid reaches from the berth, and the second from both ends, in ship lengths.
_BERTH_L, _ROUTE_L = 1.5, 3.0
# The cells with a depth that each grid may have. The third is for the rest of the window.
_CELLS = (200_000, 300_000, 60_000)
_MOST_WITH_EMPTY = 3_000_000

Box = tuple[slice, slice]


def bridged(depths: Array, cells: int) -> Array:
    """Holes that hold no square of so many cells take the least depth round them."""
    if cells < 2:
        return depths
    size, pad = cells | 1, cells // 2 + 1
    empty = np.pad(np.isnan(depths), pad, constant_values=True)
    holes = scipy.ndimage.maximum_filter(scipy.ndimage.minimum_filter(empty, size), size)[pad:-pad, pad:-pad]
    least = scipy.ndimage.minimum_filter(np.nan_to_num(depths, nan=np.inf), size)
    return np.where(np.isnan(depths) & ~holes, least, depths)


def nested(name: str, depths: Array, to_local: Callable[[Array], Array], site: Site) -> list[DepthGrid]:
    """`to_local` places rows of (row, column), which count from the first cell's corner."""
    whole = (slice(0, depths.shape[0]), slice(0, depths.shape[1]))
    frame, _ = _fitted(whole, to_local)
    boxes = []
    for points, reach in (([site.berth], _BERTH_L), ([site.berth, site.entrance], _ROUTE_L)):
        corners = np.array(points)[:, None] + reach * site.length_m * np.array(
            list(product((-1, 1), repeat=2))
        )
        boxes.append(box_round((corners.reshape(-1, 2) - frame[0]) @ np.linalg.inv(frame[1:]), depths.shape))
    boxes.append(whole)
    known = ~np.isnan(depths)
    factors = [
        math.ceil(math.sqrt(max(np.count_nonzero(known[box]) / most, known[box].size / _MOST_WITH_EMPTY)))
        for box, most in zip(boxes, _CELLS, strict=True)
    ]
    if np.count_nonzero(known) <= sum(_CELLS) and known.size <= _MOST_WITH_EMPTY:
        factors = [1, 1, 1]
    grids, inner = [], None
    for level, (box, factor) in enumerate(zip(boxes, factors, strict=True)):
        frame, misfit = _fitted(box, to_local) if factor else (frame, 0)
        # A coarser grid would serve as well, unless it strays where the file's lines are bent in metres.
        outer = zip(boxes[level + 1 :], factors[level + 1 :], strict=True)
        if not factor or any(other <= factor and not _fitted(around, to_local)[1] for around, other in outer):
            continue
        least, gaps = _blocks(depths[box], factor, misfit)
        if inner:
            least[_well_inside(inner, box, factor, misfit)] = np.nan
        if not np.isnan(least).all():
            grids.append(DepthGrid.of(name, frame * [[1], [factor], [factor]], least, gaps))
        inner = box
    return grids


def box_round(cells: Array, shape: tuple[int, ...]) -> Box:
    """The rows and columns that hold some points, as far as the grid goes."""
    low, high = (
        np.clip([np.floor(cells.min(axis=0)), np.ceil(cells.max(axis=0))], 0, shape).astype(int).tolist()
    )
    return slice(low[0], high[0]), slice(low[1], high[1])


def _fitted(box: Box, to_local: Callable[[Array], Array]) -> tuple[Array, int]:
    """The corner and the two steps of the even grid that best fits a box, and by how many cells it strays."""
    cells = np.array(list(product(*(np.linspace(0, side.stop - side.start, 5) for side in box))))
    placed, design = to_local(cells + np.array([side.start for side in box])), np.c_[np.ones(25), cells]
    frame = np.linalg.lstsq(design, placed)[0]
    return frame, round(float(np.abs((design @ frame - placed) @ np.linalg.inv(frame[1:])).max()))


def _blocks(depths: Array, factor: int, misfit: int) -> tuple[Array, np.ndarray]:
    """The least depth in each square of cells, or within `misfit` cells of it, and whether any has none."""
    if misfit:
        gaps = scipy.ndimage.maximum_filter(np.isnan(depths), 2 * misfit + 1, mode="nearest")
        depths = scipy.ndimage.minimum_filter(np.nan_to_num(depths, nan=np.inf), 2 * misfit + 1)
        depths[np.isinf(depths)] = np.nan
    else:
        gaps = np.isnan(depths)
    for axis in (1, 0):
        starts, cut_short = np.arange(0, depths.shape[axis], factor), depths.shape[axis] % factor
        depths, gaps = np.fmin.reduceat(depths, starts, axis), np.logical_or.reduceat(gaps, starts, axis)
        np.moveaxis(gaps, axis, 0)[-1] |= cut_short > 0
    return depths, gaps


def _well_inside(inner: Box, outer: Box, factor: int, misfit: int) -> Box:
    """The blocks of an outer grid that an inner one makes needless, less a rim for the two to overlap."""
    rows, columns = (
        slice(
            (own.start - around.start + misfit) // factor + 2 if own.start > around.start else 0,
            max((own.stop - around.start - misfit) // factor - 2, 0) if own.stop < around.stop else None,
        )
        for own, around in zip(inner, outer, strict=True)
    )
    return rows, columns
