"""Which rows of a table of corners make one shape."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise, zip_longest

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.readers.shapes.features import Layer
from berthing.readers.shapes.rings import closed_rings
from berthing.readers.tables import Table
from berthing.units import Array

NAMES = ("name", "obstacle", "polygon", "group", "shape", "feature")
# These headings say outright that the rows of one value are one shape.
_SHAPE_IDS = re.compile(
    r"polygon|outline|(orig_|object_?|(shape|poly|polygon|feature|obstacle|osm|way)_?)?[fgo]?id"
)
_RING_IDS = re.compile(r"(vertex_)?(part|ring|part_ring|piece)(_id|_no)?")
_MEASURES = re.compile(
    r"(z|h|alt|altitude|elev|elevation|height|depth|level|date|time|timestamp|accuracy)(_.*)?"
)
_POINT_WORDS = re.compile(r"pile|buoy|dolphin|beacon|bollard|^point$|\b(post|pole|light|mark|rock|wreck)s?\b")
_TWIN_LIKENESS = 0.7
_ASK = "set port.group_by to the column that says which shape each corner is of"

# The rows at which a new shape begins, the first row left out.
_Cuts = frozenset[int]


class Grouping:
    """The shapes of a table. `columns` are those that hold neither a position nor a width.

    `linear` marks the rows that are meant as lines or points, such as those with a width.
    """

    def __init__(
        self, table: Table, columns: list[int], points: Array, linear: list[bool], layer: Layer
    ) -> None:
        self._table, self._points, self._linear, self._layer = table, points, linear, layer
        self._keys = {table.names[column]: _keys(table.texts(column)) for column in columns}
        self._keys = {name: keys for name, keys in self._keys.items() if any(keys)}
        self._cuts = {name: _changes(keys) for name, keys in self._keys.items()}
        self._name = next((name for name in NAMES if name in self._keys), None)

    def shapes(self, group_by: tuple[str, ...], styles: Sequence[Hashable]) -> list[list[range]]:
        """For each shape, the rows of each of its rings. `styles` divide rows that nothing names."""
        cuts = self._by(group_by) if group_by else self._declared()
        if not (group_by or cuts or self._name):
            cuts = self._restyled(_changes(styles))
        rings = frozenset().union(*(cuts for name, cuts in self._cuts.items() if _RING_IDS.fullmatch(name)))
        shapes = [
            [ring for piece in _pieces(rows, rings) for ring in self._closed(piece)]
            for rows in _pieces(range(len(self._points)), cuts)
        ]
        if not group_by:
            shapes = [shape for one in shapes for shape in self._hinted(one, named=bool(self._name or cuts))]
            self._check_lone_rows([ring for shape in shapes for ring in shape])
        return shapes

    def _by(self, group_by: tuple[str, ...]) -> _Cuts:
        for name in set(group_by) - self._keys.keys():
            raise InputError(
                f"{self._table.path} has no column '{name}' for port.group_by; choose from"
                f" {', '.join(self._keys)}"
            )
        return frozenset().union(*(self._cuts[name] for name in group_by))

    def _restyled(self, cuts: _Cuts) -> _Cuts:
        """A width may also be written only once for a whole line, or change along it."""
        pieces = _pieces(range(len(self._points)), cuts) if cuts else []
        for rows, after in zip_longest(pieces, pieces[1:]):
            lone = len(rows) == 1 and after and not self._linear[after[0]]
            if lone if self._linear[rows[0]] else len(rows) < 3:
                raise InputError(
                    f"{self._lines(rows)} may or may not belong to the rows beside it, whose width_m differs;"
                    " add a name column that says which obstacle each corner is of"
                )
        if cuts:
            self._layer.notes.append("corners grouped by where width_m changes")
        if any(self._linear[cut - 1] and self._linear[cut] for cut in cuts):
            self._layer.warnings.append(
                "rows of different width_m are read as shapes apart; if they are one line, name them alike"
            )
        return cuts

    def _declared(self) -> _Cuts:
        """Where the columns that name or number the shapes change, leaving out those that label corners."""
        declared = [name for name in self._keys if name in NAMES or _SHAPE_IDS.fullmatch(name)]
        moved = set((np.flatnonzero(np.diff(self._points, axis=0).any(axis=1)) + 1).tolist())
        joined = {name: len(moved - self._cuts[name]) for name in declared}
        # A column that numbers the corners may repeat a number by chance.
        grouping = [name for name in declared if joined[name] > joined.get(self._name or "", 0) / 3]
        if self._name and self._name not in grouping:
            # Every row has a name of its own: these are points, unless another column joins them.
            grouping = [name for name in grouping if self._joins_named_rows(name)] or [self._name]
        for i, first in enumerate(grouping):
            for second in grouping[:i]:
                self._check_agreement(second, first)
        if grouping and self._name not in grouping and any(self._cuts[name] for name in grouping):
            self._layer.notes.append(f"corners grouped by the column {' and '.join(grouping)}")
            self._name = next((name for name in grouping if name in NAMES), self._name)
        return frozenset().union(*(self._cuts[name] for name in grouping))

    def _joins_named_rows(self, name: str) -> bool:
        if name in ("polygon", "outline"):
            return True
        return bool(_SHAPE_IDS.fullmatch(name) and self._cuts[name]) and not any(self._linear)

    def _check_agreement(self, first: str, second: str) -> None:
        """Two columns agree where one only subdivides the other, and no column subdivides a polygon."""
        for own, other in ((first, second), (second, first)):
            edges = {0, len(self._points), *self._cuts[other]}
            for rows in _pieces(range(len(self._points)), self._cuts[own]):
                split = len(_pieces(rows, self._cuts[other])) > 1
                single = own == "polygon" and other == self._name and bool(self._cuts[own])
                if split and (single or not {rows.start, rows.stop} <= edges):
                    raise InputError(
                        f"{self._lines(rows)}: the columns {first} and {second} group the rows differently;"
                        f" {_ASK}"
                    )

    def _closed(self, rows: range) -> list[range]:
        rings = closed_rings(self._points[rows], any(self._linear[row] for row in rows))
        return [rows[ring.start : ring.stop] for ring in rings]

    def _hinted(self, rings: list[range], named: bool) -> list[list[range]]:
        """One shape, or several where other columns or empty rows divide an outline that does not close."""
        rows = rings[0]
        closed = (self._points[rows[0]] == self._points[rows[-1]]).all()
        if len(rings) > 1 or closed or (named and len(rows) < 4):
            return [rings]
        hints = {f"the column {name}": cuts for name in self._keys if (cuts := self._hint(name, rows))}
        gaps = frozenset(b for a, b in pairwise(rows) if self._table.lines[b] - self._table.lines[a] > 1)
        readings = {
            source: pieces
            for source, cuts in (hints | {"empty rows": gaps}).items()
            if len(pieces := _pieces(rows, cuts)) > 1 and self._plausible(pieces)
        }
        if not readings and gaps and not named:
            raise InputError(
                f"{self._table.path} has gaps between rows but no names; add a name column that says which"
                " obstacle each corner is of"
            )
        if not readings:
            return [rings]
        source, pieces = next(iter(readings.items()))
        several = f"{source} would make {len(pieces)} shapes of them"
        whole = self._outlines(rows)
        if any(other != pieces for other in readings.values()) or (whole and not named):
            mend = "add a name column" if source == "empty rows" else f"{_ASK}, or name every row alike"
            raise InputError(f"{self._lines(rows)} can be read in two ways, since {several}; {mend}")
        if whole and sum(len(piece) >= 3 for piece in pieces) > 1:
            self._layer.warnings.append(
                f"{self._span(rows)} are read as one outline, though {several}; if they are, name each its"
                " own way"
            )
        if whole:
            return [rings]
        self._layer.notes.append(f"corners grouped by {source}")
        return [self._closed(piece) for piece in pieces]

    def _hint(self, name: str, rows: range) -> _Cuts:
        """Where a column that counts corners starts again, or where any other column changes."""
        keys = self._keys[name][rows.start : rows.stop]
        fractions = any(re.fullmatch(r"[-+]?\d*[.,]\d*[1-9]\d*", key) for key in keys)
        if fractions or _MEASURES.fullmatch(name) or not self._keys[name][0]:
            return frozenset()
        if all(re.fullmatch(r"\d{1,9}", key) for key in keys):
            steps = np.diff([int(key) for key in keys])
            if (steps == 1).mean() > 0.5 and all(keys[i + 1] == keys[0] for i in np.flatnonzero(steps != 1)):
                return frozenset((np.flatnonzero(steps != 1) + 1 + rows.start).tolist())
        if self._cuts[name].issuperset(rows[1:]):
            keys = _stems(keys)
        return frozenset(rows.start + cut for cut in _changes(keys))

    def _outlines(self, rows: range) -> bool:
        return len(rows) >= 3 and shapely.Polygon(self._points[rows]).is_valid

    def _plausible(self, pieces: list[range]) -> bool:
        """Whether most rows fall into outlines, none of which crosses itself."""
        long = [piece for piece in pieces if len(piece) >= 3]
        return 2 * sum(map(len, long)) > sum(map(len, pieces)) and all(
            self._linear[piece[0]] or all(map(self._outlines, self._closed(piece))) for piece in long
        )

    def _check_lone_rows(self, rings: list[range]) -> None:
        """Rows that stand alone or in pairs without a width are often corners cut off from their outline."""
        names = self._keys[self._name] if self._name else [""] * len(self._points)
        counts = Counter(names)
        lone = set()
        for i, rows in enumerate(rings):
            if len(rows) > 2 or self._linear[rows[0]]:
                continue
            name, kind = names[rows[0]], "a point" if len(rows) == 1 else "a line"
            twins = [
                row
                for row in (other[0] for other in rings[max(i - 2, 0) : i + 3])
                if counts[names[row]] > counts[name]
                and self._is_point(row) == self._is_point(rows[0])
                and _alike(name, names[row])
            ]
            if twins:
                self._layer.warnings.append(
                    f"'{self._written(rows[0])}' on {self._span(rows)} is read as {kind}, and its name is"
                    f" nearly '{self._written(twins[0])}'; if it is a corner of that, mend the name"
                )
            elif self._is_point(rows[0]):
                continue
            elif name and counts[name] > len(rows):
                self._layer.warnings.append(
                    f"{self._span(rows)} stands apart from the other rows of '{self._written(rows[0])}' and"
                    f" is read as {kind}; keep the corners of each shape together, in their order"
                )
            elif len(rows) == 1:
                lone.add(rows[0])
        self._check_labelled_corners(lone, names)

    def _check_labelled_corners(self, lone: set[int], names: list[str]) -> None:
        """Ask where another column, or the letters of labels such as Q1 to Q4, would join points up."""
        others = {
            f"the column {name}": cuts for name, cuts in self._cuts.items() if not _MEASURES.fullmatch(name)
        }
        for source, cuts in (others | {"the letters of their names": _changes(_stems(names))}).items():
            for rows in _pieces(range(len(names)), cuts) if lone else ():
                if lone.issuperset(rows) and self._outlines(rows):
                    doubt = (
                        f"are read as {len(rows)} points, though by {source} they are the corners of one"
                        " outline"
                    )
                    if source in others and cuts:
                        raise InputError(f"{self._lines(rows)} {doubt}; {_ASK}, or give points a width_m")
                    self._layer.warnings.append(f"{self._span(rows)} {doubt}; if they are, name them alike")
                    lone -= set(rows)

    def _is_point(self, row: int) -> bool:
        return any(_POINT_WORDS.search(keys[row]) for keys in self._keys.values())

    def _written(self, row: int) -> str:
        return self._table.rows[row][self._table.names.index(self._name)][:60] if self._name else ""

    def _span(self, rows: range) -> str:
        first, last = self._table.lines[rows[0]], self._table.lines[rows[-1]]
        return f"line {first}" if first == last else f"lines {first} to {last}"

    def _lines(self, rows: range) -> str:
        return f"{self._table.path}, {self._span(rows)}"


def _keys(texts: list[str]) -> list[str]:
    """Values to compare. An empty cell stands for the value above it."""
    keys = [unicodedata.normalize("NFKC", text).casefold().rstrip(".") for text in texts]
    for row in range(1, len(keys)):
        keys[row] = keys[row] or keys[row - 1]
    return keys


def _alike(name: str, other: str) -> bool:
    within = len(other) > 3 and other in name
    return within or difflib.SequenceMatcher(None, name[:80], other[:80]).ratio() >= _TWIN_LIKENESS


def _stems(keys: list[str]) -> list[str]:
    return [key.rstrip("0123456789") for key in keys]


def _changes(keys: Sequence[Hashable]) -> _Cuts:
    return frozenset(row for row in range(1, len(keys)) if keys[row] != keys[row - 1])


def _pieces(rows: range, cuts: _Cuts) -> list[range]:
    return [
        range(*ends) for ends in pairwise([rows.start, *(row for row in rows[1:] if row in cuts), rows.stop])
    ]
