"""What is wanted of a file of currents, and the way between its coordinates and the port's."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from berthing.errors import InputError
from berthing.readers.shapes.features import LOCAL
from berthing.scenario.frame import Origin
from berthing.units import Array


@dataclass(frozen=True)
class Request:
    """`window` is the [least, greatest] (north, east) of the water. Readers add to `notes` and `warnings`."""

    path: Path
    origin: Origin | None
    window: Array
    depth_m: float
    time: int | str | None = None
    crs: str | None = None
    variables: tuple[str, str] | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Axes:
    """A file's x and y, in the system that it declares unless the request names another."""

    def __init__(self, request: Request, declared: str | None) -> None:
        crs, name = request.crs or declared, request.path.name
        self.local, self.geographic = crs == LOCAL, False
        if self.local:
            return
        plane = "current.crs=local if x and y are metres east and north of the port's origin"
        if crs is None:
            raise InputError(
                f"{name} does not name its coordinate system; set current.crs, as in EPSG:32653, or {plane}"
            )
        import pyproj  # Slow to import, and a table in metres never needs it.

        try:
            system = pyproj.CRS.from_user_input(crs)
            self._transformer = pyproj.Transformer.from_crs(system, "OGC:CRS84", always_xy=True)
        except pyproj.exceptions.ProjError:
            raise InputError(
                f"{name}: '{crs[:60]}' is no known coordinate system; set current.crs, as in EPSG:32653"
            ) from None
        self.geographic = system.is_geographic
        if request.origin is None:
            raise InputError(
                f"{name} is geographic but the port is in metres; add '+port.origin={{lat: ..., lon: ...}}'"
                + ("" if self.geographic else f", or set {plane}")
            )
        self._origin = request.origin

    def to_port(self, x: Array, y: Array) -> Array:
        """(..., [north, east]) in metres."""
        if self.local:
            return np.stack([y, x], axis=-1)
        return self._origin.to_local(*self._transformer.transform(x, y))

    def from_port(self, points: Array) -> Array:
        """Rows of (x, y). Longitudes run on through the origin's, across any seam."""
        if self.local:
            return points[:, ::-1]
        lon, lat = self._origin.to_lonlat(points).T.tolist()
        x, y = self._transformer.transform(lon, lat, direction="INVERSE")
        return np.column_stack([self.unwrapped(np.array(x)), y])

    def unwrapped(self, x: Array) -> Array:
        if not self.geographic:
            return x
        centre = self._transformer.transform(self._origin.lon, self._origin.lat, direction="INVERSE")[0]
        return x - 360 * np.round((x - centre) / 360)

    def directions(self, window: Array, true: bool) -> Array:
        """Unit rows of (north, east) for a velocity's two components, in the middle of the window.

        They are true east and north, or else the file's x and y, which a projection turns.
        """
        if true or self.local:
            return np.array([[0.0, 1.0], [1.0, 0.0]])
        step = 1e-4 if self.geographic else 1.0
        x, y = (self.from_port(window.mean(axis=0)[None]) + step * np.array([[0, 0], [1, 0], [0, 1]])).T
        here, *ends = self.to_port(x, y)
        return (ends - here) / np.linalg.norm(ends - here, axis=1, keepdims=True)
