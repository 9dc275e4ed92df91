"""Where in a text file its table lies: the delimiter, the titles, the rows of the header and the body."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np

from berthing.errors import InputError
from berthing.readers.tables.quantities import compact, vocabulary
from berthing.readers.tables.table import NUMERIC, Table, column_name
from berthing.readers.text import MOST_BYTES, read_text
from berthing.units import unit_of

_DELIMITERS = ";\t|, "
_MOST_TITLES, _MOST_STACKED, _MOST_TRIED = 500, 5, 30
# A cell that is a number, a date or a position, and so no heading or unit.
_VALUE = re.compile(r"([NSEW] ?(?=\d+\D))?[-+\u2212]?[.,]?\d[^a-df-z]*")
# A time, or a number with its unit which is no scale.
_MEASURE = re.compile(r".*\d:\d\d|(?!0[.,]0*1\D|1/|10 ?s)[-+]?\d")
# A title can name every quantity, but it has such words as cells of their own.
_PROSE = {"and", "of", "by", "in", "the", "for", "are", "below", "above"}
_BLANK = re.compile(r"[-–—=*_\[\]() ]*|nan|n/a|none|null", re.IGNORECASE)
# The units of what has no dimension.
_PURE = ("1", "1e-3", "0.001")
_SCALE = re.compile(r"0[.,]0*1|10{0,2}")
_COMMENT = re.compile(r"\s*(#|%|!|//)")
# A larger table of plain numbers goes through pandas, if its reader takes more than `MOST_BYTES`.
_LARGE = 1 << 20


class NoTable(InputError):
    """The file is something else."""


@dataclass(frozen=True)
class _Layout:
    """`header` has the rows of the header by their lines, and the body begins on the line `body`."""

    delimiter: str
    header: dict[int, list[str]]
    body: int
    width: int

    @property
    def stacks(self) -> list[list[str]]:
        first, *lower = self.header.values() or [[str(i + 1) for i in range(self.width)]]
        lower = [[cell * (not _BLANK.fullmatch(cell)) for cell in row] + [""] * self.width for row in lower]
        return [[cell for cell in stack if cell] for stack in zip(first, *lower, strict=False)]


def read_table(
    path: Path,
    score: Callable[[list[str]], float],
    encoding: str | None = None,
    worded: bool = False,
    most: int = MOST_BYTES,
) -> Table:
    """The rows under the headings with the best `score`, or else the commonest kind of row of numbers.

    Columns without a header are named 1, 2, 3... The header of a table of `worded` rows has one line.
    """
    text = read_text(path, encoding, most)
    lines = text[: _LARGE * 4].split("\n", _MOST_TITLES)[:_MOST_TITLES]
    # A WKT cell can hold a whole coast.
    csv.field_size_limit(MOST_BYTES)
    try:
        tried = [
            ((fits, fits and delimiter != " ", merit, -min(layout.header)), layout)
            for delimiter in _DELIMITERS
            for fits, layout in islice(_headed(lines, delimiter, worded), _MOST_TRIED * (4 if worded else 1))
            if (merit := score([one for stack in layout.stacks for one in _spelt_out(" ".join(stack))]))
        ]
        layout = max(tried, key=lambda one: one[0])[1] if tried else _unheaded(path, lines)
        titles = [
            line for i, line in enumerate(lines[: layout.body]) if i not in layout.header and line.strip()
        ]
        plain = _plain(path, text, layout, titles) if len(text) > _LARGE and most > MOST_BYTES else None
        table = plain or _body(path, text, layout, titles, worded)
    except csv.Error as error:
        raise InputError(f"{path} is not readable CSV ({error}); check its quotes") from None
    return table if worded else _unpacked(_with_legends(table, len(layout.header)))


def _spelt_out(heading: str) -> list[str]:
    return list(vocabulary()["abbreviations"].get(compact(heading), [heading]))


def _aligned(line: str, delimiter: str) -> str:
    """Columns that are set apart by spaces may be aligned with tabs too."""
    return line.replace("\t", " ").strip() if delimiter == " " else line


def _cells(line: str, delimiter: str) -> list[str]:
    row = next(csv.reader([_aligned(line, delimiter)], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in row]


def _headings(line: str, delimiter: str) -> list[str]:
    """A comment's mark and label are no heading, and between spaces a unit in brackets is no column."""
    line = re.sub(r"^\s*([#%!]+|//)(\w+: )?[ ]*", "", line)
    if delimiter == " " and not line.startswith(("(", "[")):
        line = re.sub(r"\s*[(\[][^()\[\]]*[)\]]", lambda unit: unit[0].strip().replace(" ", "_"), line)
    elif '"' not in line and delimiter == ",":
        # As in `Depth (m, LAT)`, typed by hand.
        line = re.sub(r"\([^()]*[a-zA-Z][^()]*\)", lambda unit: unit[0].replace(",", ";"), line)
    return _cells(line, delimiter)


def _is_data(row: list[str]) -> bool:
    values = list(filter(_VALUE.fullmatch, row))
    # A row of scales has no time or place.
    if not re.search(r"\d", "".join(row[:1])) and all(
        _SCALE.fullmatch(cell) for cell in row if re.search(r"\d", cell)
    ):
        return False
    if values and {*values} <= {*_PURE}:
        return 2 * len(values) > len(row)
    return bool(values) or sum(bool(_MEASURE.match(cell)) for cell in row) > 1


def _headed(lines: list[str], delimiter: str, worded: bool) -> Iterator[tuple[bool, _Layout]]:
    """Each line that may begin a header, and whether the rows below have as many cells."""
    rows = {i: row for i, line in enumerate(lines) if any(row := _headings(line, delimiter))}
    order = list(rows)
    data = {i for i in order if _is_data(rows[i]) and not _COMMENT.match(lines[i])}
    for at, start in enumerate(order):
        first, below = rows[start], order[at + 1 : at + 2 + _MOST_STACKED]
        if 4 * sum(bool(_VALUE.fullmatch(cell)) for cell in first) >= len(first) or len(first) < 2 - worded:
            continue
        if delimiter == " " and _PROSE & {cell.lower() for cell in first}:
            continue
        body = None if worded else next((i for i in below if i in data), None)
        if body is None:
            # Far down a file, a line with no numbers under it is one more title.
            if worded or at < _MOST_STACKED:
                yield False, _Layout(delimiter, {start: first}, start + 1, len(first))
            continue
        # Between spaces or in a comment, a row with fewer cells cannot be matched to the columns.
        least = {i: len(first) if delimiter == " " or _COMMENT.match(lines[i]) else 2 for i in below}
        lower = {i: rows[i] for i in below if i < body and least[i] <= len(rows[i]) <= len(first)}
        fits = len(first) == len(rows[body]) or _filled(first) == _filled(rows[body])
        if fits or not _COMMENT.match(lines[start]) or delimiter != " ":
            yield fits, _Layout(delimiter, {start: first} | lower, body, len(first))


def _filled(row: list[str]) -> int:
    return max((i + 1 for i, cell in enumerate(row) if cell), default=0)


def _unheaded(path: Path, lines: list[str]) -> _Layout:
    """Titles may hold numbers too, so the table is the kind of row that has most of them."""
    kinds: dict[tuple[str, int], dict[int, int]] = {}
    for delimiter in _DELIMITERS:
        for i, line in enumerate(lines):
            row = _cells(line, delimiter)
            values = [cell for cell in row if _VALUE.fullmatch(cell)]
            if len(values) > 1 and not _COMMENT.match(line):
                kinds.setdefault((delimiter, len(row)), {})[i] = sum(
                    3 if NUMERIC.fullmatch(cell) else 1 for cell in values
                )
    if not kinds:
        raise NoTable(f"{path} has no header that we know, and no rows of numbers; check the file")
    (delimiter, width), (body, *_) = max(kinds.items(), key=lambda kind: sum(kind[1].values()))
    first, numbers = _cells(lines[body], delimiter), [str(i) for i in range(width + 1)]
    # pandas numbers its columns from 0.
    if width > 2 and first in (numbers[:-1], numbers[1:]):
        return _Layout(delimiter, {body: first}, body + 1, width)
    above = (one for fits, one in _headed(lines[: body + 1], delimiter, False) if fits and one.body == body)
    headed = next((one for one in above if not _COMMENT.match(lines[min(one.header)])), None)
    return headed or _Layout(delimiter, {}, body, width)


def _body(path: Path, text: str, layout: _Layout, titles: list[str], worded: bool) -> Table:
    delimiter, width = layout.delimiter, layout.width
    if len(text) > MOST_BYTES // (1 if worded else 2):
        raise InputError(f"{path} is too large for a table with more than plain numbers; leave only those")
    source = text.split("\n")[layout.body :]
    aligned = io.StringIO("\n".join(_aligned(line, delimiter) for line in source))
    reader, rows = csv.reader(aligned, delimiter=delimiter, skipinitialspace=True), dict[int, list[str]]()
    for raw in reader:
        row = [cell.strip() for cell in raw]
        if row and _COMMENT.match(row[0]) and _is_remark(row, delimiter, worded):
            titles.append(source[reader.line_num - 1])
        elif any(row) and row not in layout.header.values():
            rows[layout.body + reader.line_num] = row
    while rows and _is_closing(rows[next(reversed(rows))], width, worded):
        titles.append(" ".join(rows.popitem()[1]))
    for line in (line for line, row in rows.items() if any(row[width:])):
        raise InputError(
            f"{path}, line {line} has more cells than the header; if it has decimal commas, separate the"
            " cells with semicolons"
        )
    if not rows:
        raise InputError(f"{path} has a header but no rows; check that it was saved whole")
    if delimiter == " " and (widest := max(map(len, rows.values()))) < width:
        raise InputError(
            f"{path} has {width} words in its header and only {widest} columns below; write each name as one"
            " word, or separate the cells with commas or tabs"
        )
    cells = np.array([(row + [""] * (width - len(row)))[:width] for row in rows.values()], object)
    return Table(path, layout.stacks, list(cells.T), np.array(list(rows)), delimiter, titles)


def _is_closing(row: list[str], width: int, worded: bool) -> bool:
    """A line of words alone, or a sentence in one cell, such as `48 rows selected`."""
    if not re.search(r"\d", " ".join(row)):
        return len(row) < width or not worded
    return not worded and _filled(row) == 1 and bool(re.search(r"[^\W\d]{4}", row[0]))


def _is_remark(row: list[str], delimiter: str, worded: bool) -> bool:
    """A name such as #1, or an error such as #N/A, begins as a comment does."""
    return (delimiter == " " and len(row[0]) == 1) or not (any(row[1:]) if worded else _is_data(row[1:]))


def _plain(path: Path, text: str, layout: _Layout, titles: list[str]) -> Table | None:
    """Millions of rows, unless there is more to them than numbers under numbers."""
    import pandas as pd

    commas = layout.delimiter != "," and re.search(
        r"\d,\d", "".join(text[:_LARGE].split("\n")[layout.body :])
    )
    try:
        frame = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=r"\s+" if layout.delimiter == " " else layout.delimiter,
            decimal="," if commas else ".",
            header=None,
            skiprows=layout.body,
            skipinitialspace=True,
            low_memory=False,
        )
    except ValueError:
        return None
    columns = [
        cells.to_numpy() if cells.dtype.kind in "if" else cells.fillna("").astype(str).to_numpy(object)
        for _, cells in frame.items()
    ]
    if len(columns) != layout.width or any(
        one.dtype == object and NUMERIC.fullmatch(one[0]) for one in columns
    ):
        return None
    return Table(
        path, layout.stacks, columns, layout.body + 1 + np.arange(len(frame)), layout.delimiter, titles
    )


def _with_legends(table: Table, rows: int) -> Table:
    """A row of sentences describes the headings as titles do, and so do words under headings with units."""
    most = len(table.stacks) / 2
    for row in range(rows - 1, 0, -1):
        full = [stack for stack in table.stacks if len(stack) > row]
        above, own = ([bool(unit_of(column_name(f"x {stack[i]}"))) for stack in full] for i in (0, row))
        described = len(full) == len(table.stacks) and sum(above) > most and not any(own)
        if described or sum(len(stack[row].split()) > 2 for stack in full) > most:
            table.titles.extend(f"{stack[0]}: {stack.pop(row)}" for stack in full)
    return table


def _unpacked(table: Table) -> Table:
    """With a further column for each value of a cell that holds several."""
    stacks, columns = list(table.stacks), list(table.columns)
    for heading, cells in zip(table.headings, table.columns, strict=True):
        if (count := str(cells[0]).count(",") + 1) > 2 and not re.search("[ .]", cells[0]):
            names = _spelt_out(heading)
            names = names if len(names) == count else [f"{heading} part {i + 1}" for i in range(count)]
            parts = np.array([(cell.split(",") + [""] * count)[:count] for cell in cells], object)
            stacks, columns = stacks + [[name] for name in names], columns + list(parts.T)
    return replace(table, stacks=stacks, columns=columns)
