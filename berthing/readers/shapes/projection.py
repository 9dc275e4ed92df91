"""From a file's coordinates to metres from the port's origin."""

import contextlib
import math
from functools import lru_cache

import numpy as np
import pyproj
import shapely

from berthing.errors import InputError
from berthing.readers.shapes.features import LOCAL, LON_LAT, Layer, parts
from berthing.readers.shapes.repair import mended
from berthing.scenario.frame import Origin
from berthing.scenario.port import Chart
from berthing.units import Array

# Land further than this from the origin is left out.
REACH_KM = 110
# Edges are straight in their file's coordinates. Cut to this length, they bend by millimetres in ours.
_STEP_DEG = 0.005
# Metres by which a spike of no width must stand out of its polygon to be kept.
_SLACK_M = 0.1
_M_PER_DEG = 111e3
# Datums on an ellipsoid within this many metres of WGS84's are mostly modern ones, centred as it is.
_SAME_ELLIPSOID_M = 1.0
_WGS84_AXES_M = (6378137.0, 6356752.3)
# The shifts of modern datums are stated to be good to this many metres or better.
_FINE_SHIFT_M = 4.0


class MisplacedError(InputError):
    """Coordinates that cannot be in the system that they are read in."""


@lru_cache(maxsize=8)
def _transformer(crs: str) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs(crs, LON_LAT, always_xy=True)


class Projection:
    """`crs` replaces the layer's own system. With `swapped`, the layer's first coordinate points north."""

    def __init__(self, layer: Layer, origin: Origin | None, crs: str | None, swapped: bool = False) -> None:
        self._source, self._origin, self.swapped = layer.label, origin, swapped
        self._local = layer.crs == LOCAL and crs is None
        if self._local:
            return
        if origin is None:
            raise InputError(
                f"{layer.label} is geographic but the port is in metres; give the position of 0 m N, 0 m E"
                " as 'port.origin={lat: ..., lon: ...}', or give the berth as lat and lon"
            )
        name = crs or layer.crs or LON_LAT
        try:
            self._system = system = pyproj.CRS.from_user_input(name)
            self._transformer = _transformer(name)
            if not (system.is_geographic or system.is_projected):
                raise pyproj.exceptions.CRSError(name)
        except pyproj.exceptions.ProjError:
            raise InputError(
                f"{layer.label}: '{name[:60]}' is no known coordinate system; set port.crs, as in EPSG:32653"
            ) from None
        self._geographic = system.is_geographic
        self._step = (
            _STEP_DEG
            if self._geographic
            else _STEP_DEG * _M_PER_DEG / system.axis_info[0].unit_conversion_factor
        )
        height = REACH_KM / 111
        width = min(height / max(math.cos(math.radians(origin.lat)), 1e-3), 179.0)
        self._window = shapely.box(
            origin.lon - width,
            max(origin.lat - height, -90),
            origin.lon + width,
            min(origin.lat + height, 90),
        )

    @property
    def x_is_north(self) -> bool:
        """Whether this is a plane system whose first axis, or whose X, runs along the meridian."""
        if self._local or self._geographic:
            return False
        axes = self._system.axis_info
        return any(
            axis.direction in ("north", "south") for axis in axes if axis is axes[0] or axis.abbrev == "X"
        )

    def lon_lat(self, points: Array) -> Array:
        points = points[:, ::-1] if self.swapped else points
        if self._geographic and (np.abs(points) > 360).any():
            raise MisplacedError(
                f"{self._source} has coordinates such as {np.abs(points).max():.0f}, which are not degrees"
            )
        if self._geographic and (np.abs(points[:, 1]) > 90).any():
            raise MisplacedError(f"{self._source} has a latitude of {np.abs(points[:, 1]).max():g}")
        result = np.column_stack(self._transformer.transform(*points.T.tolist()))
        if not np.isfinite(result).all():
            raise MisplacedError(f"{self._source} has coordinates outside its coordinate system")
        return result

    def roughly(self, shapes: list[shapely.Geometry]) -> np.ndarray:
        """Many shapes with their corners in metres, neither clipped nor mended."""
        if self._local:
            return shapely.transform(shapes, lambda points: points if self.swapped else points[:, ::-1])
        origin = self._origin
        assert origin is not None
        return shapely.transform(
            shapes, lambda points: origin.to_local(*self.lon_lat(points).T) if len(points) else points
        )

    def datum_remarks(self) -> tuple[list[str], list[str]]:
        """Notes and warnings on the shift to WGS84 at the port. Raises where it may be far out."""
        if self._local:
            return [], []
        assert self._origin is not None
        operation = self._transformer
        operation.transform(*operation.transform(self._origin.lon, self._origin.lat, direction="INVERSE"))
        # Only a transformer that chooses among several operations has a last used one.
        with contextlib.suppress(pyproj.exceptions.ProjError):
            operation = operation.get_last_used_operation()
        if "ballpark" not in operation.description.lower():
            rough = f"its datum's shift to WGS84 is good to about {operation.accuracy:g} m"
            return [rough] * (operation.accuracy > _FINE_SHIFT_M), []
        ellipsoid = self._system.ellipsoid
        unknown = (
            f"no shift to WGS84 is known here for its datum ({getattr(self._system.datum, 'name', '')[:70]})"
        )
        mend = (
            "set port.crs to a system with a known datum, as in EPSG:4301, or to a PROJ string with +towgs84"
        )
        if (
            ellipsoid
            and math.dist((ellipsoid.semi_major_metre, ellipsoid.semi_minor_metre), _WGS84_AXES_M)
            < _SAME_ELLIPSOID_M
        ):
            return [], [f"{unknown}, so it is taken as WGS84, which suits only a modern datum; {mend}"]
        raise InputError(f"{self._source}: {unknown}, so its land could be hundreds of metres out; {mend}")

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

    def all_to_local(self, shapes: list[shapely.Geometry]) -> list[list[shapely.Geometry]]:
        """`to_local` for many shapes."""
        if self._local or not shapes:
            return list(map(self.to_local, shapes))
        rough = self.roughly(shapes)
        # Most shapes are small, near and sound, and need only their corners moved.
        bounds = shapely.bounds(shapes)
        small = np.hypot(*(bounds[:, 2:] - bounds[:, :2]).T) < self._step
        done = (
            small & (shapely.distance(rough, shapely.Point(0, 0)) < 500 * REACH_KM) & shapely.is_valid(rough)
        )
        return [[rough[i]] if done[i] else self.to_local(shape) for i, shape in enumerate(shapes)]

    def to_local(self, shape: shapely.Geometry) -> list[shapely.Geometry]:
        """The valid parts of one point, line or polygon that lie within reach, as (north, east)."""
        if self._local:
            return parts(mended(self.roughly([shape])[0], _SLACK_M))
        origin = self._origin
        assert origin is not None
        if isinstance(shape, shapely.Polygon):
            shell, *holes = map(self._unwrapped, shapely.get_rings(shape))
            shape = shapely.Polygon(shell, holes)
        else:
            shape = type(shape)(self._unwrapped(shape))
        near = [
            piece
            for part in parts(mended(shape, _SLACK_M / _M_PER_DEG))
            for piece in parts(part if self._window.covers(part) else part & self._window)
        ]
        moved = [
            shapely.transform(part.segmentize(_STEP_DEG), lambda points: origin.to_local(*points.T))
            for part in near
        ]
        return [part for piece in moved for part in parts(mended(piece, _SLACK_M))]

    def chart(self, bbox: tuple[float, ...]) -> Chart | None:
        """The largest north-up rectangle inside a bbox.

        None if the bbox has no area or reaches beyond all interest.
        """
        assert self._origin is not None
        west, south, east, north = (bbox[i ^ self.swapped] for i in range(4))
        east += 360 * (self._geographic and east < west)
        if not (south < north and west < east):
            return None
        xs, ys = np.linspace(west, east, 33), np.linspace(south, north, 33)
        sides = [
            np.column_stack(np.broadcast_arrays(x, y))
            for x, y in ((xs, south), (xs, north), (west, ys), (east, ys))
        ]
        low, high, left, right = (
            self._origin.to_local(*self.lon_lat(side[:, ::-1] if self.swapped else side).T) for side in sides
        )
        north_m, east_m = (low[:, 0].max(), high[:, 0].min()), (left[:, 1].max(), right[:, 1].min())
        usable = (
            north_m[0] < north_m[1]
            and east_m[0] < east_m[1]
            and np.abs([north_m, east_m]).max() < 1e4 * REACH_KM
        )
        return Chart(north_m=north_m, east_m=east_m) if usable else None
