"""CSV files as spreadsheets save them."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from berthing.errors import InputError
from berthing.readers.text import MOST_BYTES, read_text
from berthing.units import Array, conversion, split_unit, unit_of

_MOST_TITLE_ROWS = 100
_DELIMITERS = ",;\t| "
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = re.compile(r"-?[0-9]{1,20}(\.[0-9]*)?")
_NUMERIC = re.compile(r"[-+]?[\d.,]+([eE][-+]?\d+)?")
# How many of a column's unit make one of a cell's, or None for a unit that does not suit.
Conversion = Callable[[str], float | None]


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
        bare = (split_unit(cell)[0] for row in self.rows[:2000] for cell in row)
        cells = filter(_NUMERIC.fullmatch, bare)
        marks = [re.findall("[.,]", cell) for cell in cells if not _EITHER.fullmatch(cell)]
        shown = {found[-1] for found in marks if found and found.count(found[-1]) == 1}
        return shown.pop() if len(shown) == 1 else None

    def numbers(self, column: int, blank: float | None = None, unit: str | Conversion | None = None) -> Array:
        """A column of finite numbers. An empty cell is refused unless `blank` stands for it.

        A cell such as `12.5 m` is converted to the column's `unit`, by default the one that ends its name.
        """
        unit = unit or unit_of(self.names[column]) or ""
        factor_of = partial(conversion, wanted=unit) if isinstance(unit, str) else unit
        values = np.empty(len(self.rows))
        for i, text in enumerate(self.texts(column)):
            number, written = split_unit(text) if text and not text[-1].isdecimal() else (text, "")
            if (factor := factor_of(written) if written else 1.0) is None:
                raise InputError(
                    f"{self.where(i, column)} is '{text}', which cannot be converted to the column's unit;"
                    " write the number alone, and its unit in the header"
                )
            values[i] = blank if blank is not None and not text else factor * self._number(number, i, column)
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
    with _readable(path):
        for start, line in enumerate(lines[:_MOST_TITLE_ROWS]):
            for delimiter in _DELIMITERS:
                headings = _headings(line, delimiter)
                if is_header([column_name(cell) for cell in headings]):
                    return _body(path, headings, lines, start + 1, delimiter)
    raise InputError(f"{path} has no header row; name the columns {wanted}")


def leading_rows(path: Path) -> list[list[str]]:
    """The names in each line that might be a header, under each delimiter in turn."""
    lines = read_text(path).split("\n", _MOST_TITLE_ROWS)[:_MOST_TITLE_ROWS]
    with _readable(path):
        return [[*map(column_name, _headings(line, mark))] for line in lines for mark in _DELIMITERS]


def read_numbered(path: Path, fewest: int) -> Table | None:
    """The rows of at least `fewest` numbers under any titles, with the columns named 1, 2, 3...

    A first row that numbers the columns, as pandas writes one from 0, is kept as their names.
    """
    lines = read_text(path).split("\n")
    starts: dict[tuple[str, int], list[int]] = {}
    with _readable(path):
        for start, line in enumerate(lines[: 2 * _MOST_TITLE_ROWS]):
            for delimiter in _DELIMITERS:
                row = _cells(line, delimiter)
                if sum(bool(_NUMERIC.fullmatch(cell)) for cell in row) >= max(fewest, len(row) / 2):
                    starts.setdefault((delimiter, len(row)), []).append(start)
        if not starts:
            return None
        # Titles may hold numbers too, so the table is the commonest kind of row.
        (delimiter, width), (start, *_) = max(starts.items(), key=lambda kind: len(kind[1]))
        first, numbers = _cells(lines[start], delimiter), [str(i) for i in range(width + 1)]
        if first in (numbers[:-1], numbers[1:]):
            return _body(path, first, lines, start + 1, delimiter)
        return _body(path, numbers[1:], lines, start, delimiter)


@contextmanager
def _readable(path: Path) -> Iterator[None]:
    # A WKT cell can hold a whole coast.
    csv.field_size_limit(MOST_BYTES)
    try:
        yield
    except csv.Error as error:
        raise InputError(f"{path} is not readable CSV ({error}); check its quotes") from None


def _aligned(line: str, delimiter: str) -> str:
    """Columns that are set apart by spaces may be aligned with tabs too."""
    return line.replace("\t", " ").strip() if delimiter == " " else line


def _cells(line: str, delimiter: str) -> list[str]:
    row = next(csv.reader([_aligned(line, delimiter)], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in row]


def _headings(line: str, delimiter: str) -> list[str]:
    """Between spaces, neither a comment's mark nor a unit in brackets is a column of its own."""
    if delimiter == " ":
        line = re.sub(r"(?<=\S)\s+(?=[(\[])", "", line.lstrip("#%! \t"))
    return _cells(line, delimiter)


def _body(path: Path, headings: list[str], source: list[str], offset: int, delimiter: str) -> Table:
    names = [column_name(cell) for cell in headings]
    text = "\n".join(_aligned(line, delimiter) for line in source[offset:])
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, lines, widest = [], [], 0
    for raw in reader:
        cells = [cell.strip() for cell in raw]
        if (
            not any(cells)
            or (cells[0].startswith("#") and (not any(cells[1:]) or (delimiter == " " and cells[0] == "#")))
            or ([column_name(cell) for cell in cells[:2]] == names[:2] and not names[0].isdecimal())
        ):
            continue
        if any(cells[len(names) :]):
            raise InputError(
                f"{path}, line {offset + reader.line_num} has more cells than the header; "
                "if it has decimal commas, separate the cells with semicolons"
            )
        rows.append(cells + [""] * (len(names) - len(cells)))
        lines.append(offset + reader.line_num)
        widest = max(widest, len(cells))
    if not rows:
        raise InputError(f"{path} has a header but no rows; check that it was saved whole")
    if delimiter == " " and widest < len(names):
        raise InputError(
            f"{path} has {len(names)} words in its header and only {widest} columns below; write each name"
            " as one word, or separate the cells with commas or tabs"
        )
    return Table(path, names, rows, lines, delimiter, headings)
