"""The places of a table's rows."""

from copy import copy

import numpy as np

from berthing.errors import InputError
from berthing.readers.coordinates import parse_latitude, parse_longitude
from berthing.readers.shapes.features import LOCAL, LON_LAT
from berthing.readers.tables.quantities import Quantity
from berthing.readers.tables.sheet import Sheet
from berthing.units import FOOT, Array, size_of

LONGITUDE = Quantity("lon_deg", "longitude", "deg", -180, 360, "deg", first=True, parse=parse_longitude)
LATITUDE = Quantity("lat_deg", "latitude", "deg", -90, 90, "deg", first=True, parse=parse_latitude)
# Each pair of quantities, east first, by the coordinates that it is in.
PAIRS = {
    LON_LAT: (LONGITUDE, LATITUDE),
    LOCAL: tuple(
        Quantity(f"{way}_m", way, "m", assumed="m", least_fill=np.inf, first=True)
        for way in ("east", "north")
    ),
    None: tuple(Quantity(axis, axis, "m", first=True) for axis in "xy"),
}
PLACES = tuple(quantity for pair in PAIRS.values() for quantity in pair)


def systems(sheet: Sheet) -> list[str | None]:
    """The kinds of coordinates that the table has. Those that the user names come first."""
    found = [system for system, pair in PAIRS.items() if sheet.has(*pair)]
    return [system for system in found if PAIRS[system][0] in sheet.mapped] or found


def read_places(sheet: Sheet, system: str | None, crs: str | None = None) -> Array:
    """Rows of (x, y) or their like, east first. `crs` is the system that the user names, if that is known."""
    # A mark for no depth or no current may well be a true coordinate.
    sheet = copy(sheet)
    sheet.keys = sheet.keys.model_copy(update={"missing": ()})
    points = np.column_stack(
        [sheet.values(one) if system else _along(sheet, one, crs) for one in PAIRS[system]]
    )
    for row, axis in np.argwhere(np.isnan(points)):
        where = sheet.table.where(row, sheet.column(PAIRS[system][axis]).index)
        raise InputError(f"{where} has no value; write a number there, or remove the row")
    return points


def _along(sheet: Sheet, quantity: Quantity, crs: str | None) -> Array:
    """Feet stay feet in a named system, since one that counts in metres would put them far from the port."""
    column = sheet.column(quantity)
    said = sheet.said(quantity, "m") if column.said.unknown or sheet.given(quantity).units else column.said
    size = size_of(said.unit, "m") or 1.0
    if size == FOOT and not crs:
        raise InputError(
            f"{sheet.table.path}: '{sheet.table.headings[column.index]}' is in feet; name its crs beside the"
            " file, or head the columns x and y if the port's own crs counts in feet"
        )
    return (
        column.sign * sheet.numbers(quantity, column, size) * (1.0 if size == FOOT and crs != LOCAL else size)
    )
