"""Soundings from a table, with a header or as bare XYZ."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from berthing.errors import InputError
from berthing.readers.depth.request import SurveyFile
from berthing.readers.depth.vertical import BESIDE_SURVEY, DEPTH, Vertical
from berthing.readers.shapes.features import Layer
from berthing.readers.tables.headings import parse_heading
from berthing.readers.tables.places import PAIRS, PLACES, read_places, systems
from berthing.readers.tables.quantities import Quantity
from berthing.readers.tables.rows import flagged
from berthing.readers.tables.sheet import Sheet
from berthing.readers.tables.statements import describing, in_prose, in_titles, in_whole_numbers
from berthing.readers.tables.table import NUMERIC
from berthing.units import FOOT, Array, size_of

MOST_BYTES = 400 << 20
_DATUM = Quantity("datum", "datum")


@dataclass(frozen=True)
class Soundings:
    """Points in the file's own coordinates, east first, and their values as written."""

    points: Array
    values: Array
    layer: Layer
    said: Vertical
    speaks_of_feet: bool = False


def read_soundings(given: SurveyFile | Path) -> Soundings:
    given = SurveyFile(file=given) if isinstance(given, Path) else given
    sheet = Sheet(given.file, (*PLACES, DEPTH), given, BESIDE_SURVEY, most=MOST_BYTES)
    table = sheet.table
    if not (systems(sheet) or any(sheet.candidates(one, doubtful=True) for one in PLACES)):
        xyz = dict(zip((*PAIRS[None], DEPTH), table.headings, strict=False))
        numeric = [i for i in range(len(table.headings)) if NUMERIC.fullmatch(table.first(i))]
        if not (sheet.numbered and numeric == [0, 1, 2]):
            keys = {f"columns.{one.key}": sheet.label(i) for one, i in zip(xyz, numeric, strict=False)}
            first = " ".join(map(table.first, range(len(table.headings))))[:200]
            cause = f"its columns, which begin {first}, have no known meaning"
            raise sheet.ask(cause, keys, "or the right columns, where x is the easting or the longitude")
        sheet.mapped = {one: (one.key, name) for one, name in xyz.items()} | sheet.mapped
    system = (systems(sheet) or [None])[0]
    points, column = read_places(sheet, system, given.crs), sheet.column(DEPTH)
    values = column.sign * sheet.numbers(DEPTH, column)
    values[flagged(sheet, np.isfinite(values), DEPTH)] = np.nan
    if len(values) < 3:
        raise InputError(f"{given.file.name} has fewer than three soundings, so it covers no area")
    east = table.names[sheet.column(PAIRS[system][0]).index]
    layer = Layer(given.file.name, system, surveyed=not system and not east.startswith(("e", "r")))
    layer.notes += [note for note in sheet.notes if "flagged" in note]
    return Soundings(points, values, layer, _vertical(sheet, column.index))


def _vertical(sheet: Sheet, index: int) -> Vertical:
    """What the heading says, with what the titles and a column of datums add to it or make doubtful."""
    table, heading = sheet.table, sheet.column(DEPTH).said
    cells = {cell for i in describing(table, _DATUM, DEPTH) for cell in table.texts(i) if cell[:1].isalpha()}
    said, beside = Vertical.of(heading), Vertical.named(*sorted(cells))
    # A latitude is no Lowest Astronomical Tide.
    lines = [re.sub(r"(?i)\blat\W*\d", "", line) for line in table.titles]
    titles = in_whole_numbers(in_prose(lines, DEPTH), table, index)
    own = in_titles(table, DEPTH, index, general=False) if heading.units else titles
    units = [own.scaled(unit) for unit in own.units.values()]
    units += [
        unit
        for unit in own.mentioned
        if not units and not heading.units and (size_of(unit, "m") or 0) >= FOOT
    ]
    sizes = {size_of(unit, "m"): unit for unit in units if (size_of(unit, "m") or 0) < 100}
    taken = size_of(said.unit or "m", "m")
    agreed = heading.units and taken in sizes
    # A title that names a datum which we do not know is no less a statement.
    stated = [found[1] for line in lines if (found := re.search(r"(?i)vertical[ _]datum\W+(.+)", line))]
    unknown = [text[:60] for text in stated if not parse_heading(text, DEPTH, True).datum]
    return replace(
        said,
        positive=said.positive or ("up" if titles.sense == "up" else None),
        datum=beside.datum or said.datum or titles.datum or next(iter(unknown), None),
        unknown=(*said.unknown, *beside.unknown),
        hinted=None
        if agreed
        else next((unit for size, unit in sizes.items() if size not in (taken, 1)), None),
    )
