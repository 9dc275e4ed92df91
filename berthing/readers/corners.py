"""A CSV with a row for each corner, or with a WKT shape in each row."""

import unicodedata
from itertools import groupby
from pathlib import Path

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.readers.coordinates import parse_latitude, parse_longitude
from berthing.readers.features import LOCAL, LON_LAT, Layer
from berthing.readers.tables import Table, read_table
from berthing.units import Array

_WKT = ("wkt", "geometry", "geom", "wkt_geom")
_LAT = ("lat", "latitude", "lat_deg", "latitude_deg")
_LON = ("lon", "longitude", "long", "lng", "lon_deg", "longitude_deg")
# Each pair of columns, east first, and the coordinates that it is in.
_PAIRS = (
    (_LON, _LAT, LON_LAT),
    (("east_m", "east"), ("north_m", "north"), LOCAL),
    (("x", "easting"), ("y", "northing"), None),
)
_NAME = ("name", "obstacle", "polygon", "group", "shape", "feature")
_WANTED = "name, lat, lon; or name, north_m, east_m; or name, x, y; or WKT"


def _is_header(names: list[str]) -> bool:
    present = set(names)
    return bool(present & set(_WKT)) or any(
        present & set(east) and present & set(north) for east, north, _ in _PAIRS
    )


def read_corners(path: Path, encoding: str | None) -> list[Layer]:
    table = read_table(path, _is_header, _WANTED, encoding)
    names, widths = table.texts(table.find(_NAME)), table.texts(table.find(["width_m"]))
    layer = Layer(path.name, None)
    if (wkt := table.find(_WKT)) is not None:
        for row, text in enumerate(table.texts(wkt)):
            shape = shapely.from_wkt(text, on_invalid="fix") if text else None
            if text and (shape is None or not np.isfinite(shapely.get_coordinates(shape)).all()):
                raise InputError(f"{table.where(row, wkt)} is not a WKT shape; export the file again")
            layer.count(shapely.get_num_coordinates(shape))
            layer.add([shape], {"name": names[row], "width_m": widths[row]})
        return [layer]
    points = _points(table, layer)
    for rows in _groups(table, names):
        width = next((widths[row] for row in rows if widths[row]), "")
        closed = len(rows) > 3 and (points[rows[0]] == points[rows[-1]]).all()
        shape = layer.line(points[rows]) if width and not closed else layer.polygon(points[rows], [])
        layer.add([shape], {"name": names[rows[0]], "width_m": width})
    return [layer]


def _points(table: Table, layer: Layer) -> Array:
    found = ((table.find(east), table.find(north), crs) for east, north, crs in _PAIRS)
    east, north, layer.crs = next(
        (east, north, crs) for east, north, crs in found if east is not None and north is not None
    )
    if layer.crs != LON_LAT:
        return np.column_stack([table.numbers(east), table.numbers(north)])
    return np.array(
        [
            [
                parse_longitude(row[east], table.where(i, east)),
                parse_latitude(row[north], table.where(i, north)),
            ]
            for i, row in enumerate(table.rows)
        ]
    )


def _groups(table: Table, names: list[str]) -> list[list[int]]:
    """The rows of each obstacle. A row with no name belongs with the row above."""
    if not any(names):
        repeats = table.find(["id"]) is not None and len(set(table.texts(table.find(["id"])))) < len(names)
        if repeats:
            names = table.texts(table.find(["id"]))
        elif (np.diff(table.lines) > 1).any():
            raise InputError(
                f"{table.path} has gaps between rows but no names; add a name column that says which obstacle"
                " each corner is of"
            )
    keys = [unicodedata.normalize("NFKC", name).casefold().rstrip(".") for name in names]
    for row in range(1, len(keys)):
        keys[row] = keys[row] or keys[row - 1]
    return [list(rows) for _, rows in groupby(range(len(keys)), key=keys.__getitem__)]
