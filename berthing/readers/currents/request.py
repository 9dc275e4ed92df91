"""What is wanted of a file of currents, and the way between its coordinates and the port's."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from berthing.errors import InputError
from berthing.readers.shapes.features import LOCAL
from berthing.readers.tables.keys import TableKeys
from berthing.readers.tables.times import in_utc
from berthing.scenario.frame import Origin
from berthing.units import Array

_MOST_LISTED = 12
_LEAST_FITTED = 16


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
    table: TableKeys = field(default_factory=TableKeys)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def chosen_time(request: Request, times: Sequence[str]) -> int:
    """The place among a file's times of the one asked for, by its date or by its number from 0."""
    name, time = request.path.name, request.time
    if not times:
        if time not in (None, 0):
            raise InputError(f"{name} has no times, so current.time={time} chooses nothing; leave it out")
        return 0
    if isinstance(time, str):
        found = [i for i, own in enumerate(times) if own == in_utc(time)]
    else:
        found = [i for i in range(len(times)) if time in (None, i)]
    if len(found) != 1:
        listed = [f"{i} = {own}" for i, own in enumerate(times)]
        if len(listed) > _MOST_LISTED:
            listed[_MOST_LISTED - 3 : -2] = ["…"]
        cause = f"holds {len(found) or 'no'} time{'s' * bool(found)}" + (
            "" if time is None else f" like {time}"
        )
        raise InputError(f"{name} {cause}; set current.time to a number or a date (UTC): {', '.join(listed)}")
    request.notes.append(f"at {times[found[0]]}, held for the whole manoeuvre")
    return found[0]


class Axes:
    """A file's x and y, in the system that it declares unless the request names another."""

    def __init__(self, request: Request, declared: str | None) -> None:
        crs, name = request.crs or declared, request.path.name
        self.local, self.geographic = crs == LOCAL, False
        self._fitted: Array | None = None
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

    def fit(self, window: Array, x: Array, y: Array, lon: Array, lat: Array) -> None:
        """Go by the affine map that takes the nodes round the window to their longitudes and latitudes."""
        points = self._origin.to_local(lon, lat)
        distances = np.nan_to_num(np.linalg.norm(points - window.mean(axis=0), axis=1), nan=np.inf)
        near = distances <= max(np.hypot(*np.ptp(window, axis=0)), np.sort(distances)[:_LEAST_FITTED].max())
        self._fitted = np.linalg.lstsq(np.c_[points[near], np.ones(near.sum())], np.c_[x, y][near])[0]

    def to_port(self, x: Array, y: Array) -> Array:
        """(..., [north, east]) in metres."""
        if self.local:
            return np.stack([y, x], axis=-1)
        if self._fitted is not None:
            return (np.stack([x, y], axis=-1) - self._fitted[2]) @ np.linalg.inv(self._fitted[:2])
        return self._origin.to_local(*self._transformer.transform(x, y))

    def from_port(self, points: Array) -> Array:
        """Rows of (x, y). Longitudes run on through the origin's, across any seam."""
        if self.local:
            return points[:, ::-1]
        if self._fitted is not None:
            return points @ self._fitted[:2] + self._fitted[2]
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
