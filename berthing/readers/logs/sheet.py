"""A log's table, where a key may also give a constant and an angle may show its own unit."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from berthing.errors import InputError
from berthing.readers.logs.quantities import HEADING, MOTION, TIME
from berthing.readers.tables.headings import parse_heading
from berthing.readers.tables.keys import TableKeys, as_overrides
from berthing.readers.tables.layout import NoTable
from berthing.readers.tables.quantities import Quantity
from berthing.readers.tables.sheet import Sheet
from berthing.readers.text import read_text
from berthing.units import Array, size_of

CSV_ENDINGS = (".csv", ".tsv")
_NMEA = re.compile(r"[$!][A-Z]{5},.*\*[0-9A-Fa-f]{2}|^\$[A-Z]{5},", re.MULTILINE)
# A table of something else may well have Date and Time, but hardly a third of our names.
_FEWEST_KNOWN = 3
# A heading may run on past a full turn, but hardly past seven.
_MOST_HEADING_RAD = 45


class LogSheet(Sheet):
    """Where the key of the time is a whole number, whole numbers are columns. Other numbers are constants."""

    def __init__(self, path: Path, quantities: Sequence[Quantity], keys: TableKeys) -> None:
        try:
            if _NMEA.search(read_text(path)[:5000]):
                raise NoTable(
                    f"{path} holds NMEA sentences, which are not read; decode them to a table of time,"
                    " position, heading, rudder and revolutions, as GPSBabel or pynmea2 can"
                )
        except InputError as error:
            # A file with another ending may be anything, and is no fault of the folder that holds it.
            raise (error if path.suffix.lower() in CSV_ENDINGS else NoTable(str(error))) from None
        super().__init__(path, quantities, keys, as_overrides())
        counted = (self.mapped.get(TIME, ("", ""))[1] or "").isdecimal()
        number = re.compile(r"[-+]?(\d+\.\d*|\.\d+)" if counted else r"[-+]?(\d+\.?\d*|\.\d+)")
        self._constants: dict[Quantity, float] = {}
        for quantity, (key, text) in self.mapped.items():
            if text and number.fullmatch(text) and text not in self.table.headings:
                unit = parse_heading(key, quantity).unit or quantity.key.rpartition("_")[2]
                self._constants[quantity] = float(text) * (size_of(unit, quantity.unit) or 1)
                self.mapped[quantity] = key, None
        if sum(map(self.has, quantities)) < _FEWEST_KNOWN:
            wanted = ", ".join(["heading_deg", *(one.key for one in quantities if one not in MOTION)])
            first = " ".join(self.table.rows[0])[:200]
            raise NoTable(
                f"{path} has no header that we know over its {len(self.table.headings)} columns, which begin"
                f" {first}; say which is which by number, as in columns.t_s={self.table.headings[0]} and so"
                f" for north_m, east_m, {wanted}"
                if self.numbered
                else f"{path} has too few columns that we know among {', '.join(self.table.headings)[:300]};"
                f" say which is which, as in columns.t_s=NAME and so for north_m, east_m, {wanted}"
            )

    def has(self, *quantities: Quantity) -> bool:
        return all(one in self._constants or self.candidates(one) for one in quantities)

    def in_si(self, quantity: Quantity) -> Array:
        """With NaN where a value is missing."""
        if quantity in self._constants:
            return np.full(len(self.table.lines), self._constants[quantity])
        column, most = self.column(quantity), _MOST_HEADING_RAD if quantity is HEADING else 1.01 * math.tau
        bare = (
            self.numbers(quantity, column)
            if quantity.unit == "rad" and not column.said.units
            else np.zeros(1)
        )
        in_degrees = ((most < np.abs(bare)) & (np.abs(bare) < quantity.least_fill)).any()
        return self.values(quantity, "deg" if in_degrees else "") * (
            size_of(quantity.unit, quantity.unit) or 1
        )

    def turned_round(self, quantity: Quantity) -> str | None:
        """The override that reads the quantity's column with the other sign."""
        if not self.candidates(quantity):
            return None
        column = self.column(quantity)
        unit = next(iter(column.said.units.values()), "").replace("/", "_")
        key = self.mapped.get(quantity, (f"{quantity.stem}_{unit}" if unit else quantity.key,))[0]
        return as_overrides()({f"columns.{key}": "-" * (column.sign > 0) + self.label(column.index)})
