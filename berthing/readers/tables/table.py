"""A table's cells, and the numbers in them as spreadsheets write them."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from berthing.errors import InputError
from berthing.readers.tables.quantities import vocabulary
from berthing.units import Array, split_unit

NUMERIC = re.compile(r"[-+]?[\d.,]*\d[.,]?([eE][-+]?\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
# A spreadsheet's errors, such as #N/A, are missing values too.
_MARKS = re.compile(r"[-–—/*?.=×]*|#.*")


def column_name(heading: str) -> str:
    """`North (m)` and `north_m` are one name."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", heading).lower()).strip("_")


def is_gap(cell: str) -> bool:
    return bool(_MARKS.fullmatch(cell)) or cell.lower().replace(" ", "") in vocabulary()["gaps"].split()


@dataclass(frozen=True)
class Table:
    """`stacks` has each column's cells in the rows of the header, and `titles` the lines round the table.

    `columns` hold texts, or numbers if the file is large. `lines` are the rows' lines in the file.
    """

    path: Path
    stacks: list[list[str]]
    columns: list[np.ndarray]
    lines: np.ndarray
    delimiter: str
    titles: list[str]

    @cached_property
    def headings(self) -> list[str]:
        return [" ".join(stack) for stack in self.stacks]

    @cached_property
    def names(self) -> list[str]:
        return [column_name(heading) for heading in self.headings]

    @cached_property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*self.columns, strict=True))

    def find(self, spellings: Iterable[str]) -> int | None:
        """The column with the first of these names that is present."""
        name = next((name for name in spellings if name in self.names), None)
        if name is not None and self.names.count(name) > 1:
            raise InputError(f"{self.path} has two columns named {name}; remove one")
        return None if name is None else self.names.index(name)

    def texts(self, column: int | None) -> list[str]:
        cells = [""] * len(self.lines) if column is None else self.columns[column].tolist()
        return [cell if isinstance(cell, str) else f"{cell:.15g}" for cell in cells]

    def first(self, column: int) -> str:
        """The column's first cell that is no gap."""
        return next((str(cell) for cell in self.columns[column] if not is_gap(str(cell))), "")

    def has_decimals(self, column: int) -> bool:
        return any(re.search(r"[.,]\d*[1-9]", str(cell)) for cell in self.columns[column][:500])

    def where(self, row: int, column: int) -> str:
        return f"{self.path}, line {self.lines[row]}: {self.names[column][:60]}"

    def kept(self, rows: np.ndarray) -> "Table":
        return replace(self, columns=[cells[rows] for cells in self.columns], lines=self.lines[rows])

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The mark that the file's clear cases show, if they agree."""
        bare = (split_unit(str(cell))[0] for cells in self.columns for cell in cells[:2000])
        cells = filter(NUMERIC.fullmatch, bare)
        marks = [re.findall("[.,]", cell) for cell in cells if not _EITHER.fullmatch(cell)]
        shown = {found[-1] for found in marks if found and found.count(found[-1]) == 1}
        return shown.pop() if len(shown) == 1 else None

    def numbers(self, column: int, parse: Callable[[str, str], float]) -> Array:
        """`parse` takes a cell and its place, unless all the cells are plain numbers."""
        try:
            if self._decimal_mark == "." or self.columns[column].dtype != object:
                values = self.columns[column].astype(float)
                return np.where(np.isfinite(values), values, np.nan)
        except ValueError:
            pass
        texts, parsed = self.texts(column), dict[str, float]()
        for row, text in enumerate(texts):
            if text not in parsed:
                parsed[text] = parse(text, self.where(row, column))
        return np.array([parsed[text] for text in texts])

    def number(self, text: str, where: str) -> float | None:
        """None if the text is no finite number."""
        plain = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
        plain, mark = re.sub(r"(?<=\d)[\s'’](?=\d{3}(\D|$))", "", plain), self._decimal_mark
        if _EITHER.fullmatch(plain) and mark is None and ("," in plain or self.delimiter == ";"):
            raise InputError(
                f"{where} is '{text}', where the mark could be a decimal or a thousands one; save the"
                " numbers with a decimal point and without thousands marks, comma-separated"
            )
        grouping = "." if (mark or ("," if plain.rfind(",") > plain.rfind(".") else ".")) == "," else ","
        plain = re.sub(rf"(?<=\d)[{grouping}](?=\d{{3}}(\D|$))", "", plain).replace(",", ".")
        readable = NUMERIC.fullmatch(plain) and plain.count(".") < 2
        return float(plain) if readable and np.isfinite(float(plain)) else None
