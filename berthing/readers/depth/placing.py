"""Between a depth file's own coordinates and the port's metres."""

import numpy as np
import pyproj
import shapely

from berthing.errors import InputError
from berthing.readers.depth.request import PlacedFile, Reader
from berthing.readers.obstacles.placement import likely_cause, misplaced_message, projection_of
from berthing.readers.obstacles.request import ObstacleFile
from berthing.readers.shapes.features import LOCAL, Layer
from berthing.readers.shapes.projection import MisplacedError
from berthing.scenario.frame import position
from berthing.units import Array

_NEWTON_STEPS = 5


class Placing:
    """Refuses a layer that lies nowhere in the port's window. `key` is the port's key that names its file."""

    def __init__(self, layer: Layer, given: PlacedFile, reader: Reader, key: str) -> None:
        origin, site = reader.request.origin, reader.site
        assert site.chart
        self._window = site.chart.shape
        crs = given.crs or (None if layer.crs else reader.request.crs)
        source = ObstacleFile(file=given.file, crs=crs, first_axis=given.first_axis)
        self._crs = crs or layer.crs
        shapes = [feature.geometry for feature in layer.features]
        try:
            try:
                self.projection = projection_of(layer, source, origin, site)
                placed = self.projection.roughly(shapes)
            except MisplacedError as error:
                raise InputError(misplaced_message(error, layer, source, origin, site)) from None
            if not shapely.intersects(shapely.envelope(placed), self._window).any():
                where = position(origin, shapely.get_coordinates(placed).mean(axis=0))
                mend = likely_cause(layer, source, origin, site) or "check its coordinates, and port.crs"
                raise InputError(f"{layer.label} lies near {where}, away from the port; {mend}")
            notes, warnings = self.projection.datum_remarks()
        except InputError as error:
            words = str(error)
            for own in ("crs", "first_axis"):
                words = words.replace(f"port.{own}", f"`{own}`")
            how = f". Such keys go beside the file: `{key}: {{file: ..., crs: ...}}`"
            raise InputError(f"port.{key}: {words}{how * ('`' in words)}") from None
        reader.notes += [f"{layer.label}: {note}" for note in (*layer.notes, *notes)]
        reader.warnings += [f"{layer.label}: {warning}" for warning in (*layer.warnings, *warnings)]
        corners = shapely.get_coordinates(shapes)
        self._middle, self._step = np.median(corners, axis=0), 1e-4 * np.ptp(corners, axis=0).max()

    @property
    def in_feet(self) -> bool:
        """Whether it is a plane system with some other unit than the metre."""
        system = None if self._crs in (None, LOCAL) else pyproj.CRS.from_user_input(self._crs)
        return bool(system and system.is_projected and system.axis_info[0].unit_conversion_factor != 1)

    def to_local(self, points: Array) -> Array:
        return shapely.get_coordinates(self.projection.roughly([shapely.linestrings(points)]))

    def jacobian(self, point: Array) -> Array:
        """The metres north and east for a unit of each coordinate, as rows."""
        moved = self.to_local(point + self._step * np.array([[0, 0], [1, 0], [0, 1]]))
        return (moved[1:] - moved[0]) / self._step

    def from_local(self, points: Array) -> Array:
        found = np.tile(self._middle, (len(points), 1))
        for _ in range(_NEWTON_STEPS):
            found += (points - self.to_local(found)) @ np.linalg.inv(self.jacobian(found.mean(axis=0)))
        return found

    @property
    def window(self) -> Array:
        """The corners of the port's window."""
        return self.from_local(shapely.get_coordinates(self._window))
