"""What every geographic format is read into: shapes in the file's own coordinates, x (east) first."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from berthing.errors import InputError

LON_LAT = "OGC:CRS84"
# Metres from the port's origin, which need no projection.
LOCAL = "local"
MOST_CORNERS = 1_000_000


@dataclass(frozen=True)
class Feature:
    name: str
    geometry: shapely.Geometry
    width_m: float | None
    properties: Mapping[str, Any]


@dataclass
class Layer:
    """`crs` is None where the file declares none. `skipped` counts, by kind, what gave no shape."""

    source: str
    crs: str | None
    bbox: tuple[float, ...] | None = None
    features: list[Feature] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)
    corners: int = 0

    def count(self, corners: int) -> None:
        self.corners += corners
        if self.corners > MOST_CORNERS:
            raise InputError(f"{self.source} has over {MOST_CORNERS:,} corners; clip it to the port")

    def add(self, geometries: list[shapely.Geometry], properties: Mapping[str, Any]) -> None:
        """Add a feature's parts, with the name and the width among its properties."""
        own = {
            str(key).strip().lower(): value
            for key, value in properties.items()
            if value is not None and value == value
        }
        named = own.get("name", next((value for key, value in own.items() if key.endswith("name")), ""))
        name = str(named).strip() or f"obstacle {len(self.features) + 1}"
        width = self._width(str(own.get("width_m", "")).strip(), name)
        parts = [part for part in geometries if part is not None and not part.is_empty]
        self.features += [Feature(name, part, width, own) for part in parts]
        if not parts:
            self.skipped["features without geometry"] += 1

    def _width(self, text: str, name: str) -> float | None:
        try:
            if not text or 0 < float(text.replace(",", ".")) < math.inf:
                return float(text.replace(",", ".")) if text else None
        except ValueError:
            pass
        raise InputError(
            f"{self.source}: width_m of '{name}' is '{text[:40]}'; give a number of metres above 0"
        )

    def line(self, points: ArrayLike) -> shapely.Geometry | None:
        """A line, or what is left of one with too few points. Altitudes are dropped."""
        plane = self._plane(points)
        return (
            None
            if not len(plane)
            else shapely.Point(plane[0])
            if len(plane) == 1
            else shapely.LineString(plane)
        )

    def polygon(self, shell: ArrayLike, holes: list[Any]) -> shapely.Geometry | None:
        """A polygon, closed if need be, or a line if it has too few corners."""
        plane = self._plane(shell)
        if len(np.unique(plane, axis=0)) < 3:
            return self.line(plane)
        return shapely.Polygon(plane, [ring for ring in map(self._plane, holes) if len(ring) >= 3])

    def _plane(self, points: Any) -> np.ndarray:
        self.count(len(points))
        plane = np.array([(point[0], point[1]) for point in points], float).reshape(-1, 2)
        if any(isinstance(point, str) for point in points) or not (np.abs(plane) < 1e12).all():
            raise ValueError("a coordinate is not a finite number")
        return plane
