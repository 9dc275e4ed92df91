"""CSV files as spreadsheets save them."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from berthing.errors import InputError
from berthing.readers.text import MOST_BYTES, read_text
from berthing.units import Array

_MOST_TITLE_ROWS = 30
_DELIMITERS = ",;\t| "
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = re.compile(r"-?[0-9]{1,20}(\.[0-9]*)?")
_NUMERIC = re.compile(r"[-+]?[\d.,]+([eE][-+]?\d+)?")


def column_name(heading: str) -> str:
    """`North (m)` and `north_m` are one name."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", heading).lower()).strip("_")


@dataclass(frozen=True)
class Table:
    path: Path
    names: list[str]
    rows: list[list[str]]
    lines: list[int]
    delimiter: str
    # As the file spells them: `names` drops signs such as ° and %.
    headings: list[str]

    def find(self, spellings: Iterable[str]) -> int | None:
        """The column with the first of these names that is present."""
        name = next((name for name in spellings if name in self.names), None)
        if name is not None and self.names.count(name) > 1:
            raise InputError(f"{self.path} has two columns named {name}; remove one")
        return None if name is None else self.names.index(name)

    def texts(self, column: int | None) -> list[str]:
        return ["" if column is None else row[column] for row in self.rows]

    def where(self, row: int, column: int) -> str:
        return f"{self.path}, line {self.lines[row]}: {self.names[column]}"

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The mark that the file's clear cases show, if they agree."""
        cells = (cell for row in self.rows[:2000] for cell in row if _NUMERIC.fullmatch(cell))
        marks = [re.findall("[.,]", cell) for cell in cells if not _EITHER.fullmatch(cell)]
        shown = {found[-1] for found in marks if found and found.count(found[-1]) == 1}
        return shown.pop() if len(shown) == 1 else None

    def numbers(self, column: int, blank: float | None = None) -> Array:
        """A column of finite numbers. An empty cell is refused unless `blank` stands for it."""
        values = np.empty(len(self.rows))
        for i, text in enumerate(self.texts(column)):
            values[i] = blank if blank is not None and not text else self._number(text, i, column)
        return values

    def _number(self, text: str, row: int, column: int) -> float:
        if self._decimal_mark == "." and _PLAIN.fullmatch(text):  # Most cells, and logs have millions.
            return float(text)
        plain = re.sub(
            r"(?<=\d)[\s'’](?=\d{3}(\D|$))", "", unicodedata.normalize("NFKC", text).replace("\u2212", "-")
        )
        mark = self._decimal_mark
        if _EITHER.fullmatch(plain) and mark is None and ("," in plain or self.delimiter == ";"):
            raise InputError(
                f"{self.where(row, column)} is '{text}', where the mark could be a decimal or a thousands"
                " one; save the numbers with a decimal point and without thousands marks, comma-separated"
            )
        grouping = "." if (mark or ("," if plain.rfind(",") > plain.rfind(".") else ".")) == "," else ","
        plain = re.sub(rf"(?<=\d)[{grouping}](?=\d{{3}}(\D|$))", "", plain).replace(",", ".")
        try:
            if _NUMERIC.fullmatch(plain) and np.isfinite(value := float(plain)):
                return value
        except ValueError:
            pass
        raise InputError(
            f"{self.where(row, column)} is '{text[:40]}'; write a number there, or remove the row"
        )


def read_table(
    path: Path, is_header: Callable[[list[str]], bool], wanted: str, encoding: str | None = None
) -> Table:
    """The rows under the first line whose column names satisfy `is_header`. `wanted` describes those."""
    lines = read_text(path, encoding).split("\n")
    # A WKT cell can hold a whole coast.
    csv.field_size_limit(MOST_BYTES)
    try:
        for start, line in enumerate(lines[:_MOST_TITLE_ROWS]):
            for delimiter in _DELIMITERS:
                headings = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
                if is_header([column_name(cell) for cell in headings]):
                    return _body(path, headings, "\n".join(lines[start + 1 :]), start + 1, delimiter)
    except csv.Error as error:
        raise InputError(f"{path} is not readable CSV ({error}); check its quotes") from None
    raise InputError(f"{path} has no header row; name the columns {wanted}")


def _body(path: Path, headings: list[str], text: str, offset: int, delimiter: str) -> Table:
    names = [column_name(cell) for cell in headings]
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, lines = [], []
    for raw in reader:
        cells = [cell.strip() for cell in raw]
        if (
            not any(cells)
            or (cells[0].startswith("#") and not any(cells[1:]))
            or [column_name(cell) for cell in cells[:2]] == names[:2]
        ):
            continue
        if any(cells[len(names) :]):
            raise InputError(
                f"{path}, line {offset + reader.line_num} has more cells than the header; "
                "if it has decimal commas, separate the cells with semicolons"
            )
        rows.append(cells + [""] * (len(names) - len(cells)))
        lines.append(offset + reader.line_num)
    if not rows:
        raise InputError(f"{path} has a header but no rows; check that it was saved whole")
    return Table(path, names, rows, lines, delimiter, [cell.strip() for cell in headings])
