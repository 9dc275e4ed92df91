"""What every source of depths can tell, and the plainest of them: an area of one depth."""

import copy
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from berthing.units import Array

DepthSource = Literal["danger", "zone", "survey", "soundings", "chart", "stated"]
SOURCES: dict[DepthSource, str] = {
    "danger": "over a charted danger",
    "zone": "declared depth",
    "survey": "surveyed depth",
    "soundings": "interpolated soundings",
    "chart": "charted depth",
    "stated": "port.depth_m",
}
# It keeps a tide that is exactly enough from failing by rounding.
ALLOWANCE_M = 1e-6


class DepthLayer(ABC):
    """Depths are infinite where the layer has none. A search's threads share it, so nothing is prepared."""

    def __init__(self, source: DepthSource, name: str, deepest: float) -> None:
        self.source, self.name, self.deepest = source, name, deepest

    @property
    @abstractmethod
    def cover(self) -> shapely.Geometry:
        """The area whose depth it knows."""

    @abstractmethod
    def at(self, points: Array) -> Array:
        """The depth at each point."""

    @abstractmethod
    def least(self, shapes: np.ndarray) -> Array:
        """The least depth in each area."""

    @abstractmethod
    def shallower(self, depth: float) -> shapely.Geometry:
        """The area with less than this depth."""

    @abstractmethod
    def probes(self, depth: float, spacing: float, window: shapely.Geometry) -> Array:
        """Points where depths under this one may be least, which a lattice in the window could miss."""

    def reaches(self, depth: float) -> bool:
        return self.deepest >= depth - ALLOWANCE_M

    def describe(self, depth: float) -> str:
        return f"{depth:g} m of water in {self.name}"


class AreaLayer(DepthLayer):
    """One depth over a shape. Grown by `grown_m` it serves to fill cracks, and shows no shoal of its own."""

    def __init__(
        self, source: DepthSource, name: str, depth: float, shape: shapely.Geometry, grown_m: float = 0.0
    ) -> None:
        super().__init__(source, name, depth)
        self._shape, self.grown_m = shape, grown_m

    @cached_property
    def cover(self) -> shapely.Geometry:
        return self._shape.buffer(self.grown_m, quad_segs=2) if self.grown_m else self._shape

    def at(self, points: Array) -> Array:
        return np.where(holds(self.cover, points), self.deepest, np.inf)

    def least(self, shapes: np.ndarray) -> Array:
        return np.where(shapely.intersects(prepared(self.cover), shapes), self.deepest, np.inf)

    def shallower(self, depth: float) -> shapely.Geometry:
        return shapely.Polygon() if self.grown_m or self.reaches(depth) else self.cover

    def probes(self, depth: float, spacing: float, window: shapely.Geometry) -> Array:
        return shapely.get_coordinates((self.shallower(depth) & window).segmentize(spacing))

    def describe(self, depth: float) -> str:
        return self.name


def prepared(area: shapely.Geometry) -> shapely.Geometry:
    """A prepared copy, for the use of one thread."""
    own = copy.copy(area)
    shapely.prepare(own)
    return own


def holds(area: shapely.Geometry, points: Array) -> np.ndarray:
    return shapely.intersects_xy(prepared(area), *points.T)


def split(shapes: np.ndarray, area: shapely.Geometry, inside: bool) -> np.ndarray:
    """What of each shape is inside an area, or outside it. Only those that cross its edge are cut."""
    own = prepared(area)
    meeting = shapely.intersects(own, shapes)
    crossing = meeting.copy()
    crossing[meeting] = ~shapely.covers(own, shapes[meeting])
    result = np.where(meeting == inside, shapes, shapely.Polygon())
    if crossing.any():
        near = area & shapely.box(*shapely.total_bounds(shapes[crossing])).buffer(1.0, quad_segs=1)
        near = shapely.multipolygons([part for part in shapely.get_parts(near) if part.area])
        result[crossing] = (shapely.intersection if inside else shapely.difference)(shapes[crossing], near)
    return result
