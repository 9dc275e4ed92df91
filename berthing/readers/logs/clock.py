"""A log's time in seconds, from numbers, clock times or timestamps."""

import numpy as np

from berthing.errors import InputError
from berthing.readers.logs.quantities import TIME
from berthing.readers.tables.sheet import Sheet
from berthing.readers.tables.table import Table
from berthing.readers.tables.times import DAY_S, read_times
from berthing.units import Array, size_of

# Unix times of this century, by their unit.
_EPOCHS = {"s": 1e9, "ms": 1e12, "us": 1e15, "ns": 1e18}
# Fewer ticks of a clock than this say too little of its rate.
_FEWEST_TICKS = 10
_MOST_FIGURES = 9


def log_times(sheet: Sheet) -> Array:
    """NaN where a row has no time. Clock times count from the earliest."""
    column = sheet.column(TIME)
    if ":" in sheet.table.first(column.index):
        t = read_times(sheet, [column.index], one_run=True)
        return t - np.nanmin(t)
    t = sheet.numbers(TIME, column)
    if not len(known := t[np.isfinite(t)]):
        raise InputError(f"{sheet.table.path} has no times; check the file")
    if not column.said.units and _is_hhmmss(known):
        sheet.notes.append(
            f"{sheet.table.headings[column.index]} is read as hours, minutes and seconds run together"
        )
        t[np.isfinite(t)] = np.unwrap(
            known // 10000 * 3600 + known // 100 % 100 * 60 + known % 100, period=DAY_S
        )
        return t - np.nanmin(t)
    t *= size_of(sheet.said(TIME, _evident_unit(known)).unit, "s") or 1
    return t - np.nanmin(t) if np.nanmin(t) > 0.9 * _EPOCHS["s"] else t


def _evident_unit(t: Array) -> str:
    """Seconds, unless the numbers are Unix times or a spreadsheet's dates, which count days from 1900."""
    if 30000 < t[0] < 80000 and np.ptp(t) < 5:
        return "days"
    return next((unit for unit, size in _EPOCHS.items() if 0.9 * size < t[0] < 5 * size), "s")


def _is_hhmmss(t: Array) -> bool:
    """Such a number never has 60 in its last two figures, and jumps by 40 as each minute ends."""
    steps = np.diff(t)
    return bool(
        len(t) > 2
        and ((t >= 0) & (t < 240000) & (t % 100 < 60) & (t % 10000 < 6000)).all()
        and (steps > 40).any()
        and np.median(steps) < 20
    )


def spread_evenly(t: Array, values: Array) -> Array | None:
    """The even times of which `t` are rounded ones, if they are uneven and rounding can explain that.

    Rows of one time that only fill each other's blanks in `values` are no sign of rounding.
    """
    steps = np.diff(t)
    if not np.isfinite(t).all() or (steps < 0).any() or np.count_nonzero(steps) < _FEWEST_TICKS:
        return None
    if np.ptp(steps) < 1e-6 * steps.mean():
        return None
    resolution, repeated = _resolution(t), steps == 0
    if repeated.any():
        if (np.abs(np.diff(values, axis=0)[repeated]) > 0).any(axis=1).mean() < 0.5:
            return None
    elif not np.ptp(resolution):
        return None
    rows = np.arange(len(t))
    even = np.polyval(np.polyfit(rows, t - t[0], 1, w=1 / resolution), rows) + t[0]
    # Rounding errs by half a unit, and the line through rounded times by a little more.
    return even if (np.abs(even - t) <= 0.6 * resolution).all() else None


def _resolution(t: Array) -> Array:
    """The unit of each time's last figure, for the fewest figures and decimals that show them all."""
    sizes = np.abs(t)
    leading = 10 ** np.floor(np.log10(np.maximum(sizes, sizes[sizes > 0].min())) + 1e-9)

    def coarsest(first: Array) -> Array:
        units = (first / 10**k for k in range(_MOST_FIGURES))
        return next(
            (unit for unit in units if np.allclose(t / unit, np.rint(t / unit), 0, 1e-4)), first * 1e-15
        )

    return np.maximum(coarsest(leading), coarsest(np.full(len(t), leading.max())))


def merge_rows(table: Table, t: Array, values: Array) -> tuple[Array, Array]:
    """One row of `values` for each time, in rising order. Rows of one time fill each other's blanks."""
    rows = np.flatnonzero(np.isfinite(t))
    if len(rows) > 1 and (np.diff(t[rows]) <= 0).all():
        rows = rows[::-1]
    steps = np.diff(t[rows], prepend=-np.inf)
    if (steps < 0).any():
        raise InputError(
            f"{table.path}, line {table.lines[rows[steps.argmin()]]}: the time runs backwards;"
            " sort or split the log"
        )
    group = np.cumsum(steps > 0) - 1
    merged, clashes = np.full((group[-1] + 1, values.shape[1]), np.nan), np.zeros(len(rows), bool)
    for column, into in zip(values[rows].T, merged.T, strict=True):
        present = np.isfinite(column)
        into[group[present]] = column[present]
        clashes |= present & (column != into[group])
    # A few such rows are jitter in the clock.
    if clashes.mean() > 0.1:
        raise InputError(
            f"{table.path}, line {table.lines[rows[clashes.argmax()]]}: many rows share their time with the"
            " next; give the time to more decimals"
        )
    return t[rows][steps > 0], merged
