"""Which column of a table holds which quantity, and the numbers in its cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from berthing.errors import InputError
from berthing.readers.tables.headings import Heading, parse_heading
from berthing.readers.tables.keys import Question, Spelling, TableKeys, question
from berthing.readers.tables.layout import read_table
from berthing.readers.tables.quantities import Quantity, compact
from berthing.readers.tables.statements import unit_column
from berthing.readers.tables.table import is_gap
from berthing.record import suggest
from berthing.units import Array, size_of, words_of

_WITH_UNIT = re.compile(r"(.*?\d\.?)\s*((?![eE][-+]?\d)[^\d\s.,](?:\D|-1)*)")
# Two columns say the same if they differ by less than this share of the values.
_AGREEING = 0.05


@dataclass(frozen=True)
class Column:
    """`said` is what its heading, its cells and the key that names it say. `units` gives each row's unit."""

    index: int
    said: Heading
    sign: float = 1.0
    units: int | None = None


class ColumnFinder:
    """`spell` writes the keys that its questions ask for. `notes` say what was assumed.

    `read` has the columns that are taken, and `failed` the rows whose values are no good.
    """

    def __init__(
        self,
        path: Path,
        quantities: Sequence[Quantity],
        keys: TableKeys,
        spell: Spelling | None,
        **layout: Any,
    ) -> None:
        self.keys, self.notes, self.spell, self._quantities = keys, list[str](), spell, quantities
        self.mapped = {self._quantity("columns", key): (key, name) for key, name in keys.columns.items()}
        self.units = {self._quantity("units", key): unit for key, unit in keys.units.items() if unit}
        self.read: dict[int, Quantity] = {}
        self.failed = np.zeros(0, int)
        self.table = read_table(path, self._score, **layout)
        for name, wanted in keys.where.items():
            cells = self.table.texts(self.index(name, "where"))
            wanted_cells = {_cell_key(cell) for cell in wanted}
            if not (rows := np.isin(cells, [c for c in set(cells) if _cell_key(c) in wanted_cells])).any():
                listed = ", ".join(sorted(set(cells))[:12])
                raise InputError(f"{path} has no row with {name} {' or '.join(wanted)}; it has {listed}")
            self.table = self.table.kept(rows)

    def ask(self, cause: str, keys: dict[str, Any], otherwise: str = "") -> Question:
        return question(f"{self.table.path}: {cause}", keys, self.spell, otherwise)

    def _quantity(self, group: str, key: str) -> Quantity:
        for quantity in sorted(self._quantities, key=lambda one: one.key != key):
            said = parse_heading(key, quantity)
            if key in (quantity.key, quantity.stem) or (said.named and not said.unknown):
                return quantity
        known = suggest(key, [quantity.key for quantity in self._quantities])
        raise InputError(f"{group}.{key} names nothing that is read here; {known}")

    def _score(self, headings: list[str]) -> float:
        """How well some headings name what is wanted. A title may name one thing by chance."""
        given = {
            compact(name) for _, name in self.mapped.values() if name and not name.lstrip("-").isdecimal()
        }
        merits = {
            i: 2.0 for i, text in enumerate(headings) if any(compact(text).startswith(one) for one in given)
        }
        for quantity in self._quantities:
            named = [(not said.unknown, i) for i, said in self._naming(headings, quantity)]
            if named:
                clean, i = max(named)
                merits[i] = max(merits.get(i, 0), 1 + clean)
        return sum(merits.values()) if len(merits) > 1 or self._alone(headings) else 0

    def _alone(self, headings: list[str]) -> bool:
        """A column of whole shapes needs no other."""
        shapes = (one for one in self._quantities if one.first and not one.unit)
        return any(not said.unknown for one in shapes for _, said in self._naming(headings, one))

    @staticmethod
    def _naming(headings: list[str], quantity: Quantity) -> list[tuple[int, Heading]]:
        parsed = (parse_heading(text, quantity) for text in headings)
        return [(i, said) for i, said in enumerate(parsed) if said.named]

    def index(self, name: str, group: str = "columns") -> int:
        """The column with this heading, or of this number from 1."""
        table, wanted = self.table, compact(name)
        for spelt in ([[text] for text in table.headings], table.stacks):
            found = [i for i, texts in enumerate(spelt) if name in texts]
            if found := found or [i for i, texts in enumerate(spelt) if wanted in map(compact, texts)]:
                if len(found) > 1:
                    numbers = " or ".join(str(i + 1) for i in found)
                    raise InputError(f"{table.path} has two columns named {name}; give the number, {numbers}")
                return found[0]
        if name.isdecimal() and 0 < int(name) <= len(table.headings) and not self.numbered:
            return int(name) - 1
        counted = f"they count from {table.headings[0]} to {table.headings[-1]}"
        mend = counted if self.numbered else suggest(name, table.headings)
        raise InputError(f"{group}: {table.path} has no column '{name}'; {mend}")

    def label(self, index: int) -> str:
        """What a key calls a column: its heading, or its number if that is the easier or the only way."""
        heading = self.table.headings[index]
        alone = sum(compact(heading) == compact(other) for other in self.table.headings) == 1
        return heading if alone and re.fullmatch(r"\w[ \w()\[\]/.°-]{0,40}", heading) else str(index + 1)

    @property
    def numbered(self) -> bool:
        return all(heading.isdecimal() for heading in self.table.headings)

    def candidates(self, quantity: Quantity, doubtful: bool = False) -> list[Column]:
        """The columns that may hold it, the likeliest first. None is empty, or is read as something else."""
        if quantity in self.mapped:
            key, name = self.mapped[quantity]
            return [self._mapped(quantity, key, name)] if name else []
        claimed = {compact(name) for _, name in self.mapped.values() if name}
        # A column that is headed only `Wind` holds directions if it has points of the compass.
        pointed = [
            (i, Heading())
            for i, name in enumerate(self.table.names)
            if "nne" in quantity.meanings
            and name == quantity.term.split()[0]
            and "cells" in quantity.meanings.get(compact(self.table.first(i)), ())
            and self.table.first(i)[0].isalpha()
        ]
        found = [
            self._column(quantity, i, said)
            for i, said in self._naming(self.table.headings, quantity) or pointed
            if self.read.get(i, quantity) is quantity
            and compact(self.table.headings[i]) not in claimed
            and (doubtful or not (quantity.first and said.unknown))
            and self.table.first(i)
        ]
        return sorted(found, key=lambda one: self._rank(quantity, one))

    def _rank(self, quantity: Quantity, column: Column) -> tuple[Any, ...]:
        """Numbers go before words such as compass points, and in a `first` quantity a unit goes first."""
        worded = not any(re.search(r"\d", str(cell)) for cell in self.table.columns[column.index][:200])
        said, subject = column.said, quantity.term.split()[0]
        # `Wind (kn)` is a rival to a bare `Speed (kn)`, which may be the ship's.
        own = said.units and not said.unknown and subject in words_of(self.table.headings[column.index])
        rank = min(said.rank, (2, 0)) if said.rank and own and not quantity.first else said.rank
        return quantity.first and not said.units, rank, worded

    def _mapped(self, quantity: Quantity, key: str, name: str) -> Column:
        index = self.index(name.removeprefix("-"), f"columns.{key}")
        heading, by_key = self.table.headings[index], parse_heading(key, quantity)
        said = parse_heading(heading, quantity)
        # The user vouches for the name, but not for what may change the unit.
        brackets = parse_heading(" ".join(re.findall(r"[(\[].*", heading)), quantity).unknown
        unknown = [word for word in said.unknown if word in brackets or not word.isalnum()]
        said = replace(said, units=by_key.units | said.units, unknown=[] if by_key.units else unknown)
        return replace(self._column(quantity, index, said), sign=-1.0 if name.startswith("-") else 1.0)

    def _column(self, quantity: Quantity, index: int, said: Heading) -> Column:
        """With what a column of units says. If nothing else gives a unit, its first cell may."""
        if not quantity.unit or quantity.parse:
            return Column(index, said)
        written, beside = _with_unit(self.table.first(index)), unit_column(self.table, quantity)
        first = written[1] if written else "" if beside is None else self.table.first(beside)
        shown = parse_heading(first, quantity)
        if not written and beside is not None and len({*self.table.texts(beside), ""}) == 2:
            said, beside = (
                replace(said, units=said.units | shown.units, unknown=said.unknown + shown.unknown),
                None,
            )
        return Column(
            index,
            replace(said, units=said.units or shown.units, scale=said.scale or shown.scale),
            units=beside,
        )

    def has(self, *quantities: Quantity) -> bool:
        return all(map(self.candidates, quantities))

    def column(self, quantity: Quantity) -> Column:
        """The quantity's one column, counted as read."""
        headings, found = self.table.headings, self.candidates(quantity) or self.candidates(quantity, True)
        if not found:
            raise self._not_found(quantity)
        best, *others = [one for one in found if self._rank(quantity, one) == self._rank(quantity, found[0])]
        if not all(self._agree(quantity, best, other) for other in others):
            best = min([best, *others], key=lambda one: bool(one.said.unknown))
            listed = " or ".join(
                f"'{headings[one.index]}' (column {one.index + 1})" for one in found[: len(others) + 1]
            )
            keys = {f"columns.{quantity.stem}": self.label(best.index)}
            raise self.ask(f"{quantity.key} could be {listed}", keys, "or another of them")
        if self.read.setdefault(best.index, quantity) is not quantity:
            both = f"{self.read[best.index].key} and {quantity.key}"
            raise InputError(f"{self.table.path}: {both} are both column {headings[best.index]}; correct one")
        return best

    def _not_found(self, quantity: Quantity) -> InputError:
        """It proposes the likeliest column of numbers that is nothing else: by its name, then its unit."""
        table, cause = self.table, f"it has no values of {quantity.key} that we know"
        taken = {
            i for one in self._quantities for i, said in self._naming(table.headings, one) if not said.unknown
        }
        free = [i for i in range(len(table.headings)) if i not in self.read and i not in taken]
        for i in free:
            names = [cell for cell in table.texts(i)[:50] if len(cell) > 1 and not size_of(cell, "mps")]
            if any(not said.unknown for _, said in self._naming(names, quantity)):
                return InputError(
                    f"{table.path} has a row for each '{table.headings[i]}'; give each a column"
                )
        said = {i: parse_heading(table.headings[i], quantity) for i in free}
        fitting = (
            i for i in free if re.search(r"\d", table.first(i)) and (said[i].rank or not said[i].other)
        )
        likely = min(
            fitting, key=lambda i: (said[i].other, not said[i].rank, not said[i].units), default=None
        )
        listed = ", ".join(f"{self.label(i)} ({table.first(i)[:20]})" for i in free[:40])
        keys = {f"columns.{quantity.key}": "NAME" if likely is None else self.label(likely)}
        return self.ask(cause, keys, f"if that is its column; unknown columns: {listed or 'none'}")

    def _agree(self, quantity: Quantity, *columns: Column) -> bool:
        if quantity.first:
            return len({compact(self.table.headings[one.index]) for one in columns}) > 1
        sizes = [size_of(one.said.unit, quantity.unit) or 0.0 for one in columns]
        # The same unit twice is two instruments, or two ways of reducing one.
        if 0 in sizes or len(set(sizes)) < 2 or any(one.said.unknown for one in columns):
            return False
        first, second = (self.numbers(quantity, one) * size for one, size in zip(columns, sizes, strict=True))
        return bool(np.nansum(np.abs(first - second)) <= _AGREEING * np.nansum(np.abs(first)))

    def numbers(self, quantity: Quantity, column: Column, size: float | None = None) -> Array:
        """As written, in a unit of this `size` in SI, with NaN for a cell that says that it has no value."""
        table, missing = self.table, {_cell_key(cell) for cell in self.keys.missing or ()}
        size = size or (size_of(column.said.unit, quantity.unit) if quantity.unit else None)
        words = {
            phrase: float(roles["cells"]) for phrase, roles in quantity.meanings.items() if "cells" in roles
        }

        in_own_unit = size / (size_of(quantity.unit, quantity.unit) or 1) if size else 1.0

        def parse(text: str, where: str) -> float:
            if is_gap(text) or _cell_key(text) in missing:
                return np.nan
            if quantity.parse:
                return quantity.parse(text, where)
            if (number := table.number(text, where)) is not None:
                return number
            if compact(text) in words:
                return words[compact(text)] / in_own_unit
            if (written := _with_unit(text)) and size:
                unit, number = parse_heading(written[1], quantity), table.number(written[0], where)
                if unit.units and not unit.unknown and number is not None:
                    return number * ((size_of(unit.unit, quantity.unit) or size) / size)
            if "nne" in words and re.fullmatch("[NSEWOZV]{1,3}", text):
                raise InputError(
                    f"{where} is '{text}'; write the points of the compass in English, or degrees"
                )
            cause = f"{where} is '{text[:40]}', which is no number of the column's unit"
            keys = {"missing": [*(self.keys.missing or ()), text[:40]]}
            raise question(cause, keys, self.spell, "if it stands for no value, or else mend the row")

        values = table.numbers(column.index, parse)
        for code in filter(str.isdecimal, words):
            values[np.isclose(values * in_own_unit, int(code))] = words[code]
        if column.units is not None:
            values *= table.numbers(
                column.units, lambda text, where: parse(f"1 {text}", where) if text else 1.0
            )
        values[self.failed] = np.nan
        return values


def _with_unit(cell: str) -> tuple[str, str] | None:
    """`12 kn` as its number and its unit."""
    found = _WITH_UNIT.fullmatch(re.sub("'$", " ft", cell))
    return found and (found[1], found[2])


def _cell_key(cell: str) -> str | float:
    """A config loses the zeros of 007 and of 1.50."""
    return float(cell.replace(",", ".")) if re.fullmatch(r"-?\d+([.,]\d*)?", cell) else cell.casefold()
