"""Latitude and longitude to and from metres north and east of a port's origin."""

from functools import cache
from typing import TYPE_CHECKING, Annotated

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from berthing.record import Record
from berthing.units import Array

if TYPE_CHECKING:
    from pyproj import Proj


class Origin(Record):
    """The centre of an azimuthal equidistant projection of WGS84."""

    lat: Annotated[float, Field(ge=-90, le=90)]
    lon: Annotated[float, Field(ge=-180, le=360)]

    def to_local(self, lon: ArrayLike, lat: ArrayLike) -> Array:
        """Rows of [north, east] in metres."""
        east, north = _projection(self.lat, self.lon)(np.asarray(lon, float), np.asarray(lat, float))
        return np.stack([north, east], axis=-1)

    def to_lonlat(self, points: ArrayLike) -> Array:
        """Rows of [lon, lat] in degrees, from rows of [north, east]."""
        local = np.asarray(points, float)
        return np.stack(_projection(self.lat, self.lon)(local[..., 1], local[..., 0], inverse=True), axis=-1)


def position(origin: Origin | None, point: Array) -> str:
    """A point in metres as people would look for it."""
    if origin is None:
        return f"{point[0]:.0f} m N, {point[1]:.0f} m E"
    lon, lat = origin.to_lonlat(point)
    return f"lat {lat:.5f}, lon {lon:.5f}"


@cache
def _projection(lat: float, lon: float) -> "Proj":
    from pyproj import Proj  # Slow to import, and ports given in metres never need it.

    return Proj(proj="aeqd", lat_0=lat, lon_0=lon, ellps="WGS84")
