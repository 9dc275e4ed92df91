"""A wind record as a series of valid readings at the standard height."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from berthing.errors import InputError
from berthing.readers.tables.keys import Cells, ColumnMap, DateOrder, RowFilter, TableKeys
from berthing.readers.winds.table import MOST_CLASHING, read_winds
from berthing.record import Positive, Record
from berthing.units import Array

HOUR_S = 3600.0
# The usual step at a place in a record is this quantile of so many steps round it. One that is longer by
# the factor holds a gap.
_USUAL_STEP, _STEPS_ROUND, _GAP = 0.7, 9, 1.5
_LONGEST_CALM_H, _COARSE_H, _WHOLE_YEAR = 24, 6, 0.9


class Source(Record):
    """The keys that name a record's files, and say what the files do not."""

    wind_record: tuple[Path, ...]
    anemometer_height_m: Annotated[Positive, Field(ge=1, le=200)] | None = None
    wind_unit: str | None = None
    wind_columns: ColumnMap = {}  # noqa: RUF012
    wind_units: ColumnMap = {}  # noqa: RUF012
    wind_where: RowFilter = {}  # noqa: RUF012
    wind_missing: Cells | None = None
    date_order: DateOrder | None = None

    @property
    def table_keys(self) -> TableKeys:
        return TableKeys(
            columns={key: name for key, name in self.wind_columns.items() if name},
            units={**dict.fromkeys(("speed", "u", "v"), self.wind_unit), **self.wind_units},
            where=self.wind_where,
            missing=self.wind_missing,
            date_order=self.date_order,
        )


@dataclass(frozen=True)
class WindRecord:
    """Valid readings in order of time, in seconds from 1970. `from_deg` may be NaN: calm or variable."""

    name: str
    t: Array
    speed_mps: Array
    from_deg: Array
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def times(self) -> np.ndarray:
        return self.t.astype("int64").astype("datetime64[s]")

    @cached_property
    def step_s(self) -> float:
        """The usual time from one reading to the next."""
        return float(np.median(np.diff(self.t)))

    @cached_property
    def hours(self) -> Array:
        """The time that each reading stands for: until the next, or the usual step there if a gap follows."""
        import pandas as pd

        steps = np.diff(self.t)
        round_it = pd.Series(steps).rolling(_STEPS_ROUND, center=True, min_periods=1)
        usual = round_it.quantile(_USUAL_STEP, interpolation="lower").to_numpy()
        # A logger may go back to its long step only briefly, and two like steps in a row show that.
        same = np.isclose(steps[1:], steps[:-1], rtol=0.02) & (steps[1:] <= _COARSE_H * HOUR_S)
        steps = np.where((steps > _GAP * usual) & ~np.r_[same, False] & ~np.r_[False, same], usual, steps)
        return np.append(steps, steps[-1]) / HOUR_S

    @property
    def year_covered(self) -> float:
        """The share of the calendar's hours that have a reading in some year."""
        slot = max(self.step_s, HOUR_S)
        into_year = (self.times - self.times.astype("datetime64[Y]")).astype(float)
        return min(len(np.unique(into_year // slot)) * slot / (365 * 24 * HOUR_S), 1.0)

    def __str__(self) -> str:
        first, last = self.times[[0, -1]].astype("datetime64[D]")
        covered = f"{self.year_covered:.{0 if self.year_covered > 0.02 else 1}%}"
        return (
            f"{self.name}: {len(self.t):,} valid records from {first} to {last}, covering {covered} of a year"
        )


def read_wind_record(source: Source) -> WindRecord:
    name = ", ".join(path.name for path in source.wind_record)
    keys, height = source.table_keys, source.anemometer_height_m
    files, notes = zip(
        *(read_winds(path.expanduser(), keys, height) for path in source.wind_record), strict=True
    )
    rows = np.vstack(files)
    valid = rows[np.isfinite(rows[:, 1])]
    # The strongest comes first among the readings of one time, and is the one kept.
    valid = valid[np.lexsort((-valid[:, 1], valid[:, 0]))]
    again = np.diff(valid[:, 0], prepend=-np.inf) == 0
    if (again & (np.diff(valid[:, 1], prepend=0.0) != 0)).sum() > MOST_CLASHING * len(valid):
        raise InputError(
            f"{name}: many rows share a time; keep one station, and give each row its time of day"
        )
    if (~again).sum() < 2:
        raise InputError(f"{name} has fewer than two rows with a speed and a direction; check the file")
    said = [note for own in notes for note in own]
    if gaps := len(rows) - len(valid):
        said.append(f"{gaps:,} rows lack a time, a speed or a direction, and are left out")
    if again.any():
        said.append(f"{again.sum():,} rows repeat a time, and the strongest wind of each time is kept")
    spans = sorted(
        (np.nanmin(file[:, 0]), np.nanmax(file[:, 0])) for file in files if np.isfinite(file[:, 0]).any()
    )
    mixed = any(later[0] < earlier[1] for earlier, later in pairwise(spans)) and not again.any()
    t, speeds, directions = valid[~again].T
    record = WindRecord(
        name, t, speeds, directions, tuple(f"wind record: {one}" for one in dict.fromkeys(said))
    )
    return replace(record, warnings=tuple(f"wind record: {one}" for one in _doubts(record, mixed)))


def _doubts(record: WindRecord, mixed: bool) -> list[str]:
    doubts = ["its files cover the same days at different times, and may be of two stations"] * mixed
    if record.year_covered < _WHOLE_YEAR:
        doubts.append(f"it covers only {record.year_covered:.0%} of a year, so its downtime is not a year's")
    if record.step_s > _COARSE_H * HOUR_S:
        doubts.append(f"its readings are {record.step_s / HOUR_S:.0f} h apart, and miss shorter blows")
    blowing = np.flatnonzero(np.r_[True, record.speed_mps > 0, True])
    if (hours := (np.diff(blowing).max() - 1) * record.step_s / HOUR_S) > _LONGEST_CALM_H:
        doubts.append(
            f"it reads exactly 0 for {hours:.0f} h on end; if that is a gap, leave those cells empty"
        )
    return doubts
