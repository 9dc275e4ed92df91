"""The times, speeds and directions in one file. What is missing becomes NaN, never zero."""

import re
from pathlib import Path

import numpy as np

from berthing.readers.tables.directions import read_directions
from berthing.readers.tables.keys import TableKeys, as_overrides
from berthing.readers.tables.quantities import Quantity
from berthing.readers.tables.rows import heed_flags, one_series, one_station
from berthing.readers.tables.sheet import Sheet
from berthing.readers.tables.times import CALENDAR, TIME, read_times, time_columns
from berthing.units import Array

# No mean wind has been measured above the first, and no place has the second half of the time.
_MOST_MPS, _TYPICAL_MPS = 85.0, 22.0
_SPEED = Quantity(
    "speed", "wind speed", "mps", 0, _MOST_MPS, typical=_TYPICAL_MPS, least_fill=99, at_height=True
)
_DIRECTION = Quantity("direction", "wind direction", "deg", -180, 360.5, "deg", at_height=True)
_COMPONENTS = tuple(
    Quantity(key, f"{way} wind", "mps", -_MOST_MPS, _MOST_MPS, least_fill=99, at_height=True)
    for key, way in (("u", "eastward"), ("v", "northward"))
)
_TYPE = Quantity("type", "wind type", first=True)
_SPELLING = as_overrides(
    "wind_", {f"units.{key}": "wind_unit" for key in ("speed", "u", "v")} | {"date_order": "date_order"}
)
_HEIGHT = re.compile(r"(?i)(anemometer|sensor|measured)[^\d\n]{0,30}(?!10 ?m)\d[\d.]* ?(m|ft)\b")
# The power law over the sea of Hsu, Meindl and Gilhousen (1994), checked only second-hand.
_STANDARD_M, _SHEAR = 10.0, 0.11
# The hour that the clocks repeat in autumn is a far smaller share of the rows than this.
MOST_CLASHING = 0.1


def read_winds(path: Path, keys: TableKeys, height_m: float | None) -> tuple[Array, list[str]]:
    """Rows of time, speed at 10 m and direction, with NaN for the speed in a gap; and how they were read."""
    sheet = Sheet(path, (TIME, _SPEED, _DIRECTION, *_COMPONENTS, *CALENDAR), keys, _SPELLING)
    one_station(sheet)
    t = read_times(sheet, time_columns(sheet) or [sheet.column(TIME).index])
    used = _COMPONENTS if _has_components_alone(sheet) else (_SPEED, _DIRECTION)
    heed_flags(sheet, *used)
    speeds, directions = _from_components(sheet) if used is _COMPONENTS else _from_polar(sheet)
    speeds[np.isnan(t)] = np.nan
    if len(np.unique(t)) < (1 - MOST_CLASHING) * np.isfinite(t).sum():
        one_series(sheet, t, "many rows share a time")
    elif (steps := np.diff(known := np.unique(t[np.isfinite(t)]))).size:
        # Two stations may report some minutes apart.
        starts = known[1:][steps > np.quantile(steps, 0.9) / 3]
        if len(starts) < 0.6 * len(steps):
            one_series(sheet, np.searchsorted(starts, t, "right"), "its rows come in groups", stations=True)
    notes = [
        ", and ".join(_reading(sheet, quantity) for quantity in used),
        *(note for note in sheet.notes if "no unit" not in note),
    ]
    if height := height_m or sheet.said(used[0]).height_m:
        speeds *= (factor := (_STANDARD_M / height) ** _SHEAR)
        notes += [f"speeds at {height:g} m are multiplied by {factor:.3f} to give those at 10 m"] * (
            factor != 1
        )
    else:
        titled = _HEIGHT.search("\n".join(sheet.table.titles))
        though = f", though its titles say '{titled[0]}'" if titled else ""
        notes.append(f"speeds are taken as measured at 10 m{though}; anemometer_height_m corrects them")
    return np.column_stack([t, speeds, directions]), notes


def _has_components_alone(sheet: Sheet) -> bool:
    """U10 is a speed, unless there is a V10."""
    if _SPEED in sheet.mapped or not sheet.has(*_COMPONENTS):
        return False
    eastward = sheet.candidates(_COMPONENTS[0])[0].index
    has_speed = any(column.index != eastward for column in sheet.candidates(_SPEED))
    return _COMPONENTS[0] in sheet.mapped or not (has_speed and sheet.has(_DIRECTION))


def _from_polar(sheet: Sheet) -> tuple[Array, Array]:
    """A speed without a direction is a gap, unless it is calm or the file calls it variable."""
    speeds, directions = sheet.values(_SPEED), read_directions(sheet, _DIRECTION, "from")
    variable = np.isinf(directions)
    for column in sheet.candidates(_TYPE):
        variable |= np.isin(sheet.table.texts(column.index), ("V", "VRB"))
    speeds[np.isnan(directions) & ~variable & (speeds != 0)] = np.nan
    return speeds, np.where(np.isinf(directions), np.nan, directions)


def _from_components(sheet: Sheet) -> tuple[Array, Array]:
    east, north = map(sheet.values, _COMPONENTS)
    if "x" in sheet.table.names[sheet.column(_COMPONENTS[0]).index].split("_"):
        sheet.notes.append("x is taken as east and y as north, which a model's grid may not keep to")
    speeds = np.hypot(east, north)
    return speeds, np.where(speeds > 0, np.degrees(np.arctan2(-east, -north)) % 360, np.nan)


def _reading(sheet: Sheet, quantity: Quantity) -> str:
    said, heading = sheet.said(quantity), sheet.table.headings[sheet.column(quantity).index]
    way = "from which it blows" if said.sense in (None, "from") else "toward which it blows"
    return f"the {quantity.term} is '{heading}', in {said.unit}{f' {way}' * (quantity is _DIRECTION)}"
