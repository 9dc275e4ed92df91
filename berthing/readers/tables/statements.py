"""What is said of a column elsewhere than in its heading: in titles, in other columns and in keys."""

import re
from collections.abc import Iterable
from dataclasses import replace

from berthing.errors import InputError
from berthing.readers.tables.headings import CHART_DATUM, Heading, parse_heading
from berthing.readers.tables.quantities import Quantity
from berthing.readers.tables.table import Table
from berthing.units import units_like, words_of

_UNIT = Quantity("unit", "unit")


def given_unit(text: str, quantity: Quantity) -> Heading:
    """A user's own words for a unit, with any scale and sense, as in `22.5 deg toward`."""
    scaled = re.fullmatch(r"\s*(\d+\.?\d*) +(\D.*)", text)
    said = parse_heading(scaled[2] if scaled else text, quantity)
    if text and (said.unknown or said.other or len(said.units) != 1 or (scaled and not float(scaled[1]))):
        raise InputError(
            f"'{text}' is no unit of {quantity.key}; write one of {units_like(quantity.unit)}, with any scale"
            f" before it, as in '0.1 {quantity.unit}'"
        )
    return replace(said, scale=float(scaled[1])) if scaled else said


def describing(table: Table, role: Quantity, quantity: Quantity) -> list[int]:
    """The columns that give a quantity's unit, datum or flag. They name it, or nothing else."""
    parsed = [parse_heading(heading, role) for heading in table.headings]
    return [
        i
        for i, said in enumerate(parsed)
        if said.named and (not said.unknown or parse_heading(" ".join(said.unknown), quantity).named)
    ]


def unit_column(table: Table, quantity: Quantity) -> int | None:
    """One whose cells are units of another kind is another quantity's. Positions have none."""
    found = [] if quantity.first else describing(table, _UNIT, quantity)
    cells = {i: table.first(i) for i in found}
    suited = [
        i for i, cell in cells.items() if cell[:1].isalpha() and not parse_heading(cell, quantity).other
    ]
    return max(suited, key=lambda i: len(table.headings[i]), default=None)


def in_titles(table: Table, quantity: Quantity, index: int, general: bool) -> Heading:
    """What the lines say that begin with the column's heading, or else those that speak of its quantity.

    With `general`, a line that speaks of units at all is among those.
    """
    name = " ".join(words_of(table.stacks[index][0] if table.stacks[index] else ""))
    begins = re.compile(rf"(\S+ ){{0,2}}{re.escape(name)} ")
    legends = [line for line in table.titles if begins.match(" ".join(words_of(line)))]
    if not (said := in_prose(legends, quantity)).units:
        on_units = (line for line in table.titles if general and parse_heading(line, _UNIT, True).rank)
        named = (line for line in table.titles if parse_heading(line, quantity, True).rank)
        said = in_prose([*legends, *on_units, *named], quantity)
    return in_whole_numbers(said, table, index)


def in_whole_numbers(said: Heading, table: Table, index: int) -> Heading:
    """A title's `0.1 m/s` over numbers with decimals is their resolution, and no scale."""
    decimals = said.scale and any(
        re.search(r"[.,]\d*[1-9]", str(cell)) for cell in table.columns[index][:500]
    )
    return replace(said, scale=None) if decimals else said


def in_prose(lines: Iterable[str], quantity: Quantity) -> Heading:
    """All that some sentences say. Where they disagree, it is the reading that calls for a question."""
    parsed = [parse_heading(line, quantity, True) for line in lines]
    senses = {said.sense for said in parsed} - {None}
    return Heading(
        other=any(said.other for said in parsed if said.scale),
        units={size: unit for said in parsed for size, unit in said.units.items()},
        mentioned=[unit for said in parsed for unit in said.mentioned],
        scale=next((said.scale for said in parsed if said.scale), None),
        sense=senses.pop() if len(senses) == 1 else "toward" if "toward" in senses else None,
        datum=min((said.datum for said in parsed if said.datum), key=CHART_DATUM.__eq__, default=None),
        refused=next((said.refused for said in parsed if said.refused), None),
    )
