"""From a file's coordinates to metres from the port's origin."""

import math

import numpy as np
import pyproj
import shapely

from berthing.errors import InputError
from berthing.readers.features import LOCAL, LON_LAT, Layer
from berthing.readers.survey import parts
from berthing.scenario.frame import Origin
from berthing.scenario.port import Chart
from berthing.units import Array

# Land further than this from the origin is left out.
REACH_KM = 110
# Edges are straight in their file's coordinates. Cut to this length, they bend by millimetres in ours.
_STEP_DEG = 0.005


def mended(shape: shapely.Geometry) -> shapely.Geometry:
    """Valid geometry that covers all that the outline winds round. A polygon of no area becomes a line."""
    return shape if shape.is_valid else shapely.make_valid(shape, method="structure", keep_collapsed=True)


class Projection:
    def __init__(self, layer: Layer, origin: Origin | None, crs: str | None) -> None:
        self._source, self._origin = layer.source, origin
        self._local = layer.crs == LOCAL and crs is None
        if self._local:
            return
        if origin is None:
            raise InputError(
                f"{layer.source} is geographic but the port is in metres; add port.origin, or give the berth"
                " as lat and lon"
            )
        try:
            system = pyproj.CRS.from_user_input(crs or layer.crs or LON_LAT)
            self._transformer = pyproj.Transformer.from_crs(system, LON_LAT, always_xy=True)
        except pyproj.exceptions.ProjError:
            raise InputError(
                f"{layer.source}: '{(crs or layer.crs or '')[:60]}' is no known coordinate system; set"
                " port.crs, as in EPSG:32653"
            ) from None
        self._geographic = system.is_geographic
        self._step = (
            _STEP_DEG if self._geographic else _STEP_DEG * 111e3 / system.axis_info[0].unit_conversion_factor
        )
        height = REACH_KM / 111
        width = min(height / max(math.cos(math.radians(origin.lat)), 1e-3), 179.0)
        self._window = shapely.box(
            origin.lon - width,
            max(origin.lat - height, -90),
            origin.lon + width,
            min(origin.lat + height, 90),
        )

    def lon_lat(self, points: Array) -> Array:
        if self._geographic and (np.abs(points) > 360).any():
            raise InputError(
                f"{self._source} has coordinates such as {np.abs(points).max():.0f}, which are not degrees;"
                " set port.crs to its system, as in EPSG:32653"
            )
        if self._geographic and (np.abs(points[:, 1]) > 90).any():
            raise InputError(
                f"{self._source} has a latitude of {np.abs(points[:, 1]).max():g}; latitude and longitude are"
                " swapped in it (the longitude goes first)"
            )
        result = np.column_stack(self._transformer.transform(*points.T.tolist()))
        if not np.isfinite(result).all():
            raise InputError(f"{self._source} has coordinates outside its coordinate system; check port.crs")
        return result

    def _unwrapped(self, ring: shapely.Geometry) -> Array:
        """Longitudes that run on across the 180th meridian, on the origin's side of it."""
        assert self._origin is not None
        if not self._geographic and ring.length:
            ring = ring.segmentize(max(self._step, ring.length / 1e5))
        points = self.lon_lat(shapely.get_coordinates(ring))
        if np.abs(np.diff(points[:, 0])).max(initial=0) < 360:
            points[:, 0] = np.unwrap(points[:, 0], period=360)
        points[:, 0] -= 360 * round((points[:, 0].mean() - self._origin.lon) / 360)
        return points

    def to_local(self, shape: shapely.Geometry) -> list[shapely.Geometry]:
        """The valid parts of one point, line or polygon that lie within reach, as (north, east)."""
        if self._local:
            return parts(mended(shapely.transform(shape, lambda points: points[:, ::-1])))
        origin = self._origin
        assert origin is not None
        if isinstance(shape, shapely.Polygon):
            shell, *holes = map(self._unwrapped, shapely.get_rings(shape))
            shape = shapely.Polygon(shell, holes)
        else:
            shape = type(shape)(self._unwrapped(shape))
        near = [
            piece
            for part in parts(mended(shape))
            for piece in parts(part if self._window.covers(part) else part & self._window)
        ]
        moved = [
            shapely.transform(part.segmentize(_STEP_DEG), lambda points: origin.to_local(*points.T))
            for part in near
        ]
        return [part for piece in moved for part in parts(mended(piece))]

    def chart(self, bbox: tuple[float, ...]) -> Chart | None:
        """The largest north-up rectangle inside a bbox.

        None if the bbox has no area or reaches beyond all interest.
        """
        assert self._origin is not None
        west, south, east, north = bbox
        east += 360 * (self._geographic and east < west)
        if not (south < north and west < east):
            return None
        xs, ys = np.linspace(west, east, 33), np.linspace(south, north, 33)
        sides = [
            np.column_stack(np.broadcast_arrays(x, y))
            for x, y in ((xs, south), (xs, north), (west, ys), (east, ys))
        ]
        low, high, left, right = (self._origin.to_local(*self.lon_lat(side).T) for side in sides)
        north_m, east_m = (low[:, 0].max(), high[:, 0].min()), (left[:, 1].max(), right[:, 1].min())
        usable = (
            north_m[0] < north_m[1]
            and east_m[0] < east_m[1]
            and np.abs([north_m, east_m]).max() < 1e4 * REACH_KM
        )
        return Chart(north_m=north_m, east_m=east_m) if usable else None
