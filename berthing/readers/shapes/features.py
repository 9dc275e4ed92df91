"""What every geographic format is read into: shapes in the file's own coordinates, x (east) first."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from berthing.errors import InputError
from berthing.readers.shapes.tags import description, flattened

LON_LAT = "OGC:CRS84"
# Metres from the port's origin, which need no projection.
LOCAL = "local"
MOST_CORNERS = 1_000_000


@dataclass(frozen=True)
class Feature:
    """`properties` has its keys in lower case, and no empty values."""

    name: str
    geometry: shapely.Geometry
    properties: Mapping[str, Any]


@dataclass
class Layer:
    """`source` is the layer's name, and `label` is how messages refer to it.

    `crs` is None where the file declares none. `skipped` counts, by kind, what gave no shape.
    `surveyed` says that the columns were named x and y, of which either may point north.
    `tabulated` says that the shapes were put together from a row for each corner.
    """

    source: str
    crs: str | None
    label: str = ""
    bbox: tuple[float, ...] | None = None
    surveyed: bool = False
    tabulated: bool = False
    features: list[Feature] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # These hold whichever of the file's layers are read.
    file_warnings: list[str] = field(default_factory=list)
    corners: int = 0

    def __post_init__(self) -> None:
        self.label = self.label or self.source

    def count(self, corners: int) -> None:
        self.corners += corners
        if self.corners > MOST_CORNERS:
            raise InputError(f"{self.label} has over {MOST_CORNERS:,} corners; clip it to the port")

    def add(self, geometries: list[shapely.Geometry], properties: Mapping[str, Any]) -> None:
        """Add a feature's parts, with the name among its properties."""
        own = flattened(properties)
        names = (value for key, value in own.items() if key.endswith(("name", "objnam")))
        name = str(own.get("name", next(names, ""))).strip() or description(own)
        name = name or f"obstacle {len(self.features) + 1}"
        shapes = [part for part in geometries if part is not None and not part.is_empty]
        self.features += [Feature(name, part, own) for part in shapes]
        if not shapes:
            self.skipped["features without geometry"] += 1

    def line(self, points: ArrayLike) -> shapely.Geometry | None:
        """A line, or what is left of one with too few points. Altitudes are dropped."""
        return _line(self._plane(points))

    def polygon(self, shell: ArrayLike, holes: list[Any]) -> shapely.Geometry | None:
        """A polygon, closed if need be, or a line if it has too few corners."""
        rings = [self._plane(ring) for ring in (shell, *holes)]
        whole = [ring for ring in rings if len(np.unique(ring, axis=0)) >= 3]
        if whole and whole[0] is rings[0]:
            return shapely.Polygon(whole[0], whole[1:])
        rest = shapely.Polygon(whole[0], whole[1:]) if whole else None
        return shapely.GeometryCollection([_line(rings[0]), rest]) if whole else _line(rings[0])

    def _plane(self, points: Any) -> np.ndarray:
        self.count(len(points))
        plane = np.array([(point[0], point[1]) for point in points], float).reshape(-1, 2)
        if any(isinstance(point, str) for point in points) or not (np.abs(plane) < 1e12).all():
            raise ValueError("a coordinate is not a finite number")
        return plane


def parts(geometry: shapely.Geometry) -> list[shapely.Geometry]:
    """The single points, lines and polygons of a geometry."""
    if hasattr(geometry, "geoms"):
        return [part for member in geometry.geoms for part in parts(member)]
    return [] if geometry.is_empty else [geometry]


def _line(plane: np.ndarray) -> shapely.Geometry | None:
    if not len(plane):
        return None
    return shapely.Point(plane[0]) if len(plane) == 1 else shapely.LineString(plane)
