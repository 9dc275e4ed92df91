"""A table with a place and a velocity in each row."""

from dataclasses import replace

import numpy as np

from berthing.errors import InputError
from berthing.readers.currents.interpolation import Interpolant, between_points, from_bearing
from berthing.readers.currents.request import Axes, Request, chosen_time
from berthing.readers.shapes.features import LON_LAT
from berthing.readers.tables.directions import read_directions
from berthing.readers.tables.keys import as_overrides
from berthing.readers.tables.places import PLACES, read_places, systems
from berthing.readers.tables.quantities import Quantity
from berthing.readers.tables.rows import heed_flags, one_series
from berthing.readers.tables.sheet import Sheet
from berthing.readers.tables.times import CALENDAR, TIME, in_utc, time_columns, time_texts
from berthing.units import Array

# No tidal race passes the first, and no harbour has the second over half of its water.
_MOST_MPS, _TYPICAL_MPS = 10.0, 6.0


def _component(key: str, term: str) -> Quantity:
    return Quantity(key, term, "mps", -_MOST_MPS, _MOST_MPS, typical=_TYPICAL_MPS, least_fill=99)


_TRUE = _component("eastward", "eastward current"), _component("northward", "northward current")
_ALONG_AXES = _component("u", "current along x"), _component("v", "current along y")
_POLAR = (
    Quantity("speed", "current speed", "mps", 0, _MOST_MPS, typical=_TYPICAL_MPS, least_fill=99),
    Quantity("direction", "current direction", "deg", -360, 360, "deg"),
)
_FORMS = (_TRUE, _ALONG_AXES, _POLAR)


def read_current_table(request: Request) -> Interpolant:
    quantities = (*PLACES, *_TRUE, *_ALONG_AXES, *_POLAR, TIME, *CALENDAR)
    sheet = Sheet(request.path, quantities, request.table, as_overrides("current."))
    found = systems(sheet) or [LON_LAT]
    # Metres may count from another origin than the port's, and degrees cannot.
    system = LON_LAT if request.origin and LON_LAT in found else found[0]
    _keep_one_time(sheet, request, read_places(sheet, system, request.crs))
    places = read_places(sheet, system, request.crs)
    axes = Axes(replace(request, crs=None) if system else request, system)
    velocities = _velocities(sheet, axes, request)
    _refuse_repeats(sheet, places, velocities)
    request.notes.extend(note for note in dict.fromkeys(sheet.notes) if "has no unit" not in note)
    if gaps := np.isnan(velocities).any(axis=1).sum():
        request.notes.append(
            f"no value is given in {gaps} of its {len(places)} rows, and the water there is not covered"
        )
    return between_points(request, axes, places[:, 0], places[:, 1], velocities)


def _keep_one_time(sheet: Sheet, request: Request, places: Array) -> None:
    texts = time_texts(sheet, time_columns(sheet))
    times = {text: in_utc(text) for text in dict.fromkeys(texts)}
    distinct = list(dict.fromkeys(times.values()))
    if request.time is None and len(distinct) > 1 and len(np.unique(places, axis=0)) == len(places):
        request.warnings.append(
            f"each place was measured once, between {distinct[0]} and {distinct[-1]}, and all are taken as"
            " of one time"
        )
        return
    if str(request.time) in distinct:
        # Times that are plain numbers are chosen by value.
        request = replace(request, time=str(request.time))
    chosen = chosen_time(request, distinct if any(distinct) else [])
    if distinct:
        sheet.table = sheet.table.kept(np.array([times[text] == distinct[chosen] for text in texts]))


def _velocities(sheet: Sheet, axes: Axes, request: Request) -> Array:
    def merit(form: tuple[Quantity, Quantity]) -> tuple[int, ...]:
        found = [column.said for quantity in form for column in sheet.candidates(quantity)[:1]]
        clear = all(said.units and not said.unknown for said in found)
        return (
            form[0] in sheet.mapped,
            sheet.has(*form) and clear,
            sheet.has(*form),
            len(found),
            form is _POLAR,
        )

    form = max(_FORMS, key=merit)
    heed_flags(sheet, *form)
    if form is _POLAR:
        speed, coming = sheet.values(form[0]), read_directions(sheet, form[1], None)
        # Slack water has no direction.
        return from_bearing(speed, np.where(speed == 0, 0, coming + 180))
    # Two components have one unit.
    for one, other in (form, form[::-1]):
        sheet.units.setdefault(one, sheet.units.get(other, ""))
    if form is _ALONG_AXES:
        request.notes.append("u is taken along x or east, and v along y or north")
    directions = axes.directions(request.window, form is _TRUE or axes.geographic)
    return np.column_stack([sheet.values(quantity) for quantity in form]) @ directions


def _refuse_repeats(sheet: Sheet, places: Array, velocities: Array) -> None:
    _, firsts, place = np.unique(places, axis=0, return_index=True, return_inverse=True)
    first, lines = firsts[place.ravel()], sheet.table.lines
    for row in np.flatnonzero(~np.isclose(velocities, velocities[first], equal_nan=True).all(axis=1)):
        cause = f"lines {lines[first[row]]} and {lines[row]} give two currents for one place"
        one_series(sheet, places, cause)
        raise InputError(f"{sheet.table.path}, {cause}; keep one layer, and name a column of times `time`")
