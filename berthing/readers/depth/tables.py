"""Soundings from a table, with a header or as bare XYZ."""

import re
from dataclasses import dataclass, replace
from typing import cast

from berthing.errors import InputError
from berthing.readers.depth.request import Sign, SurveyFile
from berthing.readers.depth.stated import DATUM, prevailing, stated_datum
from berthing.readers.depth.vertical import BESIDE_SURVEY, DEPTH, Vertical
from berthing.readers.shapes.features import Layer
from berthing.readers.tables.fills import IF_TRUE
from berthing.readers.tables.headings import Heading, parse_heading
from berthing.readers.tables.places import PAIRS, PLACES, read_places, systems
from berthing.readers.tables.rows import heed_flags
from berthing.readers.tables.sheet import Sheet
from berthing.readers.tables.statements import (
    describing,
    in_prose,
    in_titles,
    in_whole_numbers,
    titled_fills,
    unaccounted,
)
from berthing.readers.tables.table import NUMERIC
from berthing.units import Array

MOST_BYTES = 400 << 20
_LABELLED = re.compile(r"(\w[\w ]*?)\s*[:=]+\s*([^;,]+)")
# A sentence that gives a unit, which is no less a statement if we do not know the one named.
_ON_UNIT = re.compile(
    r"(?i)(?:^\W*(?:\w+ )?units?\W+|(?:depth|sounding|elevation|height).*\bin "
    r"(?!(?-i:[A-Z][a-z])))([a-z]+|\d)\W*$"
)


@dataclass(frozen=True)
class Soundings:
    """Points in the file's own coordinates, east first, and their values as written."""

    points: Array
    values: Array
    layer: Layer
    said: Vertical


def read_soundings(given: SurveyFile) -> Soundings:
    sheet = Sheet(given.file, (*PLACES, DEPTH), given, BESIDE_SURVEY, most=MOST_BYTES)
    table = sheet.table
    if not (systems(sheet) or any(sheet.candidates(one, doubtful=True) for one in PLACES)):
        xyz = dict(zip((*PAIRS[None], DEPTH), table.headings, strict=False))
        numeric = [i for i in range(len(table.headings)) if NUMERIC.fullmatch(table.first(i))]
        if not (sheet.numbered and numeric == [0, 1, 2]):
            # A first column of whole numbers may count the rows.
            numeric = numeric[len(numeric) > 3 and table.first(0).isdecimal() and len(table.first(0)) < 3 :]
            keys = {f"columns.{one.key}": sheet.label(i) for one, i in zip(xyz, numeric, strict=False)}
            first = " ".join(map(table.first, range(len(table.headings))))[:200]
            cause = f"its columns, which begin {first}, have no known meaning"
            raise sheet.ask(cause, keys, "or the right columns, where x is the easting or the longitude")
        sheet.mapped = {one: (one.key, name) for one, name in xyz.items()} | sheet.mapped
    system = (systems(sheet) or [None])[0]
    points, column = read_places(sheet, system, given.crs), sheet.column(DEPTH)
    heed_flags(sheet, DEPTH)
    values = sheet.numbers(DEPTH, column)
    if given.missing is None and (marks := titled_fills(table, DEPTH, values)):
        raise sheet.ask(
            f"its titles may give {' and '.join(marks)} for no depth", {"missing": marks}, IF_TRUE
        )
    if len(values) < 3:
        raise InputError(f"{given.file.name} has fewer than three soundings, so it covers no area")
    east = table.names[sheet.column(PAIRS[system][0]).index]
    layer = Layer(given.file.name, system, surveyed=not system and not east.startswith(("eas", "r")))
    layer.notes += [note for note in sheet.notes if "flagged" in note]
    return Soundings(points, column.sign * values, layer, _vertical(sheet, column.index))


def _vertical(sheet: Sheet, index: int) -> Vertical:
    """What the heading says, with what the titles and a column of datums add to it or make doubtful."""
    table, said, given = sheet.table, Vertical.of(sheet.column(DEPTH).said), sheet.given(DEPTH)
    named = (i for i, cells in enumerate(table.columns) if parse_heading(str(cells[0]), DEPTH, True).datum)
    cells = [(table.headings[i], cell) for i in describing(table, DATUM, DEPTH) for cell in {*table.texts(i)}]
    beside = stated_datum(cells + [("datum", cell) for i in named for cell in {*table.texts(i)}], [])
    # A latitude is no Lowest Astronomical Tide.
    lines = [re.sub(r"(?i)\blat\W*\d", "", line) for line in table.titles]
    titles = in_whole_numbers(in_prose(lines, DEPTH), table, index)
    above = stated_datum([pair for line in lines for pair in _LABELLED.findall(line)], lines) or titles.datum
    unknown = [*said.unknown, *(titles.unknown or unaccounted(table, DEPTH, index))]
    if not (said.unit or titles.units or unknown):
        unknown += [found[1] for line in lines if (found := _ON_UNIT.search(line))]
    said = replace(
        said,
        positive=said.positive or ("up" if titles.sense == "up" else None),
        datum=prevailing([beside, said.datum]) or above,
        unknown=tuple(unknown),
        hinted=_other_unit(in_titles(table, DEPTH, index, general=False) if said.unit else titles, said.unit),
    )
    return (
        replace(said, unit=given.unit, hinted=None, positive=cast(Sign, given.sense) or said.positive)
        if given.units
        else said
    )


def _other_unit(titles: Heading, own: str | None) -> str | None:
    """A unit of which the titles speak, where they do not speak of the heading's `own`."""
    spoken = titles.units.values() or [own or "m"] * bool(titles.scale)
    units = [titles.scaled(unit) for unit in spoken if unit not in ("km", "nmi")]
    if own:
        return None if own in units else next(iter(units), None)
    return next((unit for unit in units or {"ft", "fathom"} & {*titles.mentioned} if unit != "m"), None)
