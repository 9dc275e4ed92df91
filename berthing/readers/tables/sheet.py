"""A table with its keys, from which a reader takes the quantities that it declares."""

from dataclasses import replace

import numpy as np

from berthing.errors import InputError
from berthing.readers.tables.columns import ColumnFinder
from berthing.readers.tables.fills import IF_TRUE, far_apart, fills
from berthing.readers.tables.headings import Heading, parse_heading
from berthing.readers.tables.keys import question
from berthing.readers.tables.quantities import Quantity, vocabulary
from berthing.readers.tables.statements import (
    given_unit,
    in_prose,
    in_titles,
    titled_fills,
    turning,
    unaccounted,
)
from berthing.units import Array, size_of, unit_of, units_like

# Fewer values than the first may all be a storm's. More wrong cells than the second are no marks for a gap.
_FEWEST_FOR_MEDIAN, _MOST_MARKS = 12, 3


class Sheet(ColumnFinder):
    """Its columns' values, in the units that the readers declare.

    A user's unit that begins with a number, as `1 kn` does, holds whatever the file says.
    """

    def given(self, quantity: Quantity) -> Heading:
        """What the key `units` says."""
        return given_unit(self.units.get(quantity, ""), quantity)

    def said(self, quantity: Quantity, assumed: str = "") -> Heading:
        """All that the file and the keys say of it, with one unit. What is unknown or at odds is asked."""
        column, given = self.column(quantity), self.given(quantity)
        own, heading = column.said, self.table.headings[column.index]
        if own.refused:
            raise InputError(f"{self.table.path}: '{heading}': {own.refused}")
        titles = in_titles(self.table, quantity, column.index, general=not own.units)
        assumed = assumed or quantity.assumed or _customary(self.table.headings, heading)
        said = replace(
            own,
            units=given.units or own.units or titles.units or parse_heading(assumed, quantity).units,
            scale=given.scale or own.scale or titles.scale,
            sense=given.sense or own.sense,
        )
        unit = said.unit or said.scaled(unit_of(quantity.key) or quantity.unit)
        stated, doubt = own.units | ({} if own.unknown else given.units), None
        if (turned := turning(self.table, quantity, column.index)) and not (
            quantity in self.mapped and given.scale
        ):
            keys = {f"columns.{quantity.stem}": f"-{self.label(column.index)}"}
            keys[f"units.{quantity.stem}"] = _with_sense(_insisting(unit), said)
            cause = f"its title '{turned[0]}' may turn '{heading}' round"
            raise self.ask(cause, keys, "without the minus sign if it does not")
        if given.scale:
            return said
        if len(stated) > 1:
            doubt = f"'{heading}' is said to be in both {' and '.join(stated.values())}", _insisting(unit)
        elif own.unknown and not given.units:
            doubt = (
                f"in '{heading}' the meaning of '{' '.join(own.unknown)}' is not known",
                _with_sense(unit, said),
            )
        elif own.scale == 0.1 and self.table.has_decimals(column.index):
            plain = _with_sense(_insisting(replace(said, scale=None).unit or quantity.unit), said)
            doubt = f"'{heading}' has decimals, so its 0.1 may be a resolution or a scale", plain
        elif words := _against(titles, own, given, parse_heading(quantity.assumed, quantity)):
            unit = _insisting(replace(said, units=titles.units or said.units).unit or unit)
            doubt = (
                f"its titles say '{words}' of '{heading}'",
                _with_sense(unit, said if said.sense else titles),
            )
        elif lines := unaccounted(self.table, quantity, column.index):
            doubt = (
                f"its title '{lines[0]}' may change what '{heading}' means",
                _with_sense(_insisting(unit), said),
            )
        elif not said.units:
            unit = in_prose(self.table.titles, quantity).unit or unit
            doubt = f"'{heading}' gives no known unit of {'the ' * (not quantity.first)}{quantity.term}", unit
        if doubt:
            named = (
                {f"columns.{quantity.stem}": self.label(column.index)}
                if quantity.first and own.unknown
                else {}
            )
            others = f"or what is true of it, such as {units_like(quantity.unit)} or '0.1 {quantity.unit}'"
            raise self.ask(doubt[0], named | {f"units.{quantity.stem}": doubt[1]}, others)
        if not (given.units or own.units or quantity.parse):
            self.notes.append(f"{heading} has no unit and is read in {unit}")
        return said

    def values(self, quantity: Quantity, assumed: str = "") -> Array:
        """In the quantity's own unit, with NaN where there is none. What is implausible is asked about."""
        column, said = self.column(quantity), self.said(quantity, assumed)
        heading, size, scale = self.table.headings[column.index], next(iter(said.units)), said.scale or 1.0
        factor = scale * (size / (size_of(quantity.unit, quantity.unit) or 1))
        values = self.numbers(quantity, column, size * scale)
        if (
            self.keys.missing is None
            and not quantity.first
            and (marks := titled_fills(self.table, quantity, values))
        ):
            cause = f"its titles may give {' and '.join(marks)} for no value of '{heading}'"
            raise self.ask(cause, {"missing": marks}, IF_TRUE)
        coded = fills(
            values, quantity.least_fill, self.keys.missing, quantity.low / factor, quantity.high / factor
        )
        self.notes += [f"{code:g} in {heading} is taken to mean no data" for code in np.unique(values[coded])]
        values[coded] = np.nan
        values *= column.sign * (-factor if said.sense == "minus" else factor)
        wrong = np.isfinite(values) & ((values < quantity.low) | (values > quantity.high))
        plausible = np.isfinite(values) & ~wrong
        known = np.abs(values[plausible if plausible.any() else wrong])
        median = np.median(known) if len(known) >= _FEWEST_FOR_MEDIAN else 0
        if median > quantity.typical and not self.given(quantity).scale:
            cause = f"half of '{heading}' is over {median:.3g} {quantity.unit}, so check its unit"
            scale *= 0.1 if median < 5 * quantity.typical else 0.01
            keys = {f"units.{quantity.stem}": replace(said, scale=scale).unit}
            raise self.ask(cause, keys, f"or another, or '{_insisting(said.unit)}' if that is true")
        self.refuse(quantity, wrong)
        if (
            self.keys.missing is None
            and (far := far_apart(np.abs(values / factor), quantity.typical / factor)).any()
        ):
            marks = sorted({*np.array(self.table.texts(column.index))[far].tolist()})
            cause = f"{marks[0]} lies far from all other values of '{heading}', and may stand for none"
            raise self.ask(cause, {"missing": marks}, IF_TRUE)
        return values

    def refuse(self, quantity: Quantity, wrong: np.ndarray) -> None:
        """A few such values may be marks for a gap, and many are the sign of another unit."""
        if not wrong.any():
            return
        row, index = int(wrong.argmax()), self.column(quantity).index
        cells = np.array(self.table.texts(index))[wrong].tolist()
        cause = f"{self.table.where(row, index)} is '{cells[0]}', which is no {quantity.term}"
        if len(marks := sorted(set(cells))) > _MOST_MARKS:
            keys = {f"units.{quantity.stem}": replace(self.said(quantity), scale=0.1).unit}
            raise question(f"{cause}, so check its unit", keys, self.spell, "or what is true of it")
        missing = {"missing": [*(self.keys.missing or ()), *marks]}
        raise question(cause, missing, self.spell, "if it stands for no value, or else check its unit")


def _insisting(unit: str) -> str:
    return unit if unit[0].isdecimal() else f"1 {unit}"


def _with_sense(unit: str, said: Heading) -> str:
    return f"{unit} {said.sense}" if said.sense in ("from", "toward", "cartesian") else unit


def _customary(headings: list[str], heading: str) -> str:
    customs = ((together.split(), unit) for together, unit in vocabulary()["customary"].items())
    return next((unit for names, unit in customs if heading in names and set(names) <= set(headings)), "")


def _against(titles: Heading, own: Heading, given: Heading, assumed: Heading) -> str | None:
    """What the titles say against one another, or against what would be taken without them."""
    taken = given.units or own.units or assumed.units
    if titles.units and (not taken.keys() & titles.units.keys() if taken else len(titles.units) > 1):
        return " and ".join(titles.units.values())
    # A scale in a line that speaks of other things too may be theirs.
    if titles.scale not in (None, own.scale) and (own.units or titles.other):
        return titles.unit or f"{titles.scale:g}"
    if titles.unknown and not (given.units or own.scale):
        return titles.unknown[0]
    turned = not given.sense and titles.sense in {"from", "toward", "cartesian"} - {own.sense or "from"}
    return (titles.refused or "").partition(";")[0] or (titles.sense if turned else None)
