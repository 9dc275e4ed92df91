"""What is said of a column elsewhere than in its heading: in titles, in other columns and in keys."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from berthing.errors import InputError
from berthing.readers.tables.fills import fills
from berthing.readers.tables.headings import CHART_DATUM, Heading, parse_heading
from berthing.readers.tables.quantities import Quantity, mentions, vocabulary
from berthing.readers.tables.table import Table
from berthing.units import Array, size_of, units_like, words_of

_UNIT = Quantity("unit", "unit")
# A scale that does not say of what, and so may be another quantity's.
_BARE_SCALE = re.compile(r"(?i)(ten|hundred)ths(?! of)")
# Numbers that explain themselves: dates, times, ranges, ratios and sizes; years, codes and ordinals; scales,
# which the parser reads; the points of the compass; and the height of one datum over another.
_PLAIN_NUMBERS = re.compile(
    r"(?i)\d+([-/:]\d+)+|\d+(\.\d+){2,}|[\d.]+ ?m? ?(to|of|and|[x×–]) ?[\d.]+|±\s*[\d.]+|\+/-\s*[\d.]+"
    r"|(?<![\d.])((19|20)\d\d|\d{5,}|\d+(st|nd|rd|th)|[\d.]+°? ?(?-i:[NSEW]))\b(?!\.\d)"
    r"|\b(?!x\d)[a-z]+[-_]?\d\w*|\b(in|of|unit|units)\W+0[.,]0*1\b|\(0[.,]0*1\b"
    r"|\b(which|datum|cd) (is|lies) [\d.]+(?!.*(zero|depth|sounding|value))"
    r"|\b(utc|gmt|time)\W*(offset\W*)?\d+|\d+\.\d\d+, ?-?\d+\.\d\d+|half.hour|"
    + "|".join(
        rf"\b{angle}\W*(deg\w*\W+)?(is |true )?{way}\b|\b{way}\W+(is )?{angle}\b"
        for angle, way in (("(0|360)", "n(orth)?"), (90, "e(ast)?"), (180, "s(outh)?"), (270, "w(est)?"))
    )
)
# A name within a sentence, such as that of a vessel or a sounder, may end in a number.
_NAMED = re.compile(r"\w\W+[A-Z]\w+ $")
_IN_UNIT = re.compile(r"\W*(?:\w+ ){1,2}(?:are |is )?(?:given )?(?:in |[(\[](?=\w{1,3}\W*$))([a-z]+)\W*")
_WHEN = re.compile(r"\d+([-/:]\d+)+|[\d.]+ ?(%|day|hour|row|record|line)")
_NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?")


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


def describes(label: str, role: Quantity, quantity: Quantity) -> bool:
    """Whether a label is that of a quantity's unit, datum or flag. It names the quantity, or nothing else."""
    said = parse_heading(label, role)
    return said.named and (not said.unknown or parse_heading(" ".join(said.unknown), quantity).named)


def describing(table: Table, role: Quantity, quantity: Quantity) -> list[int]:
    return [i for i, heading in enumerate(table.headings) if describes(heading, role, quantity)]


def unit_column(table: Table, quantity: Quantity) -> int | None:
    """One that is headed so, unless its units are of another kind, or else any whose cells are units."""
    if quantity.first:
        return None
    cells = {i: str(cells[0]) or table.first(i) for i, cells in enumerate(table.columns)}
    shown = {i: parse_heading(cell, quantity) for i, cell in cells.items() if re.search(r"\w", cell)}
    headed = [i for i in describing(table, _UNIT, quantity) if i in shown and not shown[i].other]
    # A single letter may be a flag.
    others = [i for i, said in shown.items() if said.units and not said.unknown and len(cells[i]) > 1]
    others = [
        i for i in others if not parse_heading(table.headings[i], _UNIT).rank and len({*table.texts(i)}) == 1
    ]
    return max(headed or others, key=lambda i: len(table.headings[i]), default=None)


def in_titles(table: Table, quantity: Quantity, index: int, general: bool) -> Heading:
    """What the lines say that begin with the column's heading, or else those that speak of its quantity.

    With `general`, a line that speaks of units at all is among those.
    """
    name = " ".join(words_of(table.stacks[index][0] if table.stacks[index] else ""))
    begins = re.compile(rf"(\S+ ){{0,2}}{re.escape(name)} ")
    legends = [line for line in table.titles if begins.match(" ".join(words_of(line)))]
    if not (said := in_prose(legends, quantity)).units:
        with_units = (line for line in table.titles if general and parse_heading(line, quantity, True).units)
        on_units = (line for line in with_units if parse_heading(line, _UNIT, True).rank)
        # The titles of a log tell of its trial, in any units.
        prose = table.titles if general or not quantity.first else []
        named = (line for line in prose if parse_heading(line, quantity, True).rank)
        said = in_prose([*legends, *on_units, *named, *_of_every_column(table, quantity)], quantity)
    return in_whole_numbers(said, table, index)


def _of_every_column(table: Table, quantity: Quantity) -> Iterator[str]:
    """Titles with no subject, as in `values in tenths`, and columns that say such a thing in every row."""
    constant = [
        f"{heading}: {cells[0]}"
        for heading, cells in zip(table.headings, table.columns, strict=True)
        if cells[0] and cells[0] == cells[-1] and not parse_heading(heading, quantity).rank
    ]
    for line in () if quantity.first else table.titles + constant:
        said = parse_heading(line, quantity, True)
        # A scale of directions shows in their range.
        foreign = said.units or (said.other and not said.unclear) or (said.scale and quantity.unit == "deg")
        if said.unknown == said.unclear and not foreign:
            yield line


def unaccounted(table: Table, quantity: Quantity, index: int) -> list[str]:
    """The titles that speak of a quantity, and have a correction, or a number or unit that is not known."""
    words, found = vocabulary()["titles"], []
    for line in () if quantity.first else table.titles:
        rest, said = _PLAIN_NUMBERS.sub(" ", line), parse_heading(line, quantity, True)
        parts, corrected = _NUMBER.split(rest), mentions(rest, words["corrections"])
        if _speaks_of(line, table, quantity, index):
            explained = mentions(line, words["fills"]) or all(
                _explains(before, after, quantity) for before, after in pairwise(parts)
            )
            unit = _IN_UNIT.fullmatch(line)
            found += [line] * bool(corrected or not explained or (unit and unit[1] in said.unknown))
        elif parts[1:] and (corrected or mentions(line, "correction")):
            # It has no subject, as in `Offset: 2.5 m`.
            known = f"{words['corrections']} {words['asides']}"
            found += [line] * all(mentions(one, known) or one[0].isdecimal() for one in said.unknown)
    return [line.strip("#%!/ \t\r")[:100] for line in found]


def _speaks_of(line: str, table: Table, quantity: Quantity, index: int) -> bool:
    """By its name or the column's, unless that is part of another's name, or as `the values`."""
    said, heading = parse_heading(line, quantity, True), words_of(table.headings[index])
    if said.other:
        return bool(said.rank and said.rank < (2, 0))
    own = [word for word in heading[:1] if parse_heading(word, quantity).rank]
    return bool(said.rank) or mentions(line, " ".join([*own, vocabulary()["titles"]["values"]]))


def _explains(before: str, after: str, quantity: Quantity) -> bool:
    """Whether the words round a number say what it counts, or give it a unit of another kind."""
    ahead, behind = words_of(after)[:2], words_of(re.split("[,;]", before)[-1])[-3:]
    if any(size_of(" ".join(ahead[:count]), quantity.unit) for count in (1, 2)):
        # A depth in a line on depths is a figure of theirs, whatever is named before it.
        behind = [word for word in behind if word not in ("chart", "berth", "no")]
    elif _NAMED.search(before) or any(size_of("".join(ahead[:1]), kind) for kind in ("m", "s", "mps", "deg")):
        return True
    near = [*behind, *words_of(re.split("[,;]", after)[0])[:3]]
    return mentions(" ".join(near), vocabulary()["titles"]["numbered"])


def turning(table: Table, quantity: Quantity, index: int) -> list[str]:
    """The titles that give a component or an angle another sign than its usual one."""
    own, found = vocabulary().get(quantity.term, {}), []
    for line in table.titles if "positive" in own else ():
        usual, reverse = (mentions(line, own.get(sign, "")) for sign in ("positive", "negative"))
        plus, minus = mentions(line, "positive"), mentions(line, "negative")
        doubted = not reverse if minus else plus and (reverse or not usual)
        if doubted and (
            _speaks_of(line, table, quantity, index)
            or (reverse and not mentions(line, "lon longitude lat latitude"))
        ):
            found.append(line.strip("#%!/ \t\r")[:100])
    return found


def titled_fills(table: Table, quantity: Quantity, values: Array) -> list[str]:
    """The marks for no value that the titles give, where the column has them and they are no usual codes."""
    lines = [line for line in table.titles if mentions(line, vocabulary()["titles"]["fills"])]
    marks = dict.fromkeys(mark for line in lines for mark in _NUMBER.findall(_WHEN.sub(" ", line)))
    kept = values[~fills(values, quantity.least_fill, None)] if marks else values
    return [mark for mark in marks if (kept == float(mark)).any()]


def in_whole_numbers(said: Heading, table: Table, index: int) -> Heading:
    """A title's `0.1 m/s` over numbers with decimals is their resolution, and no scale."""
    return replace(said, scale=None) if table.has_decimals(index) and not said.unknown else said


def in_prose(lines: Sequence[str], quantity: Quantity) -> Heading:
    """All that some sentences say. Where they disagree, it is the reading that calls for a question."""
    parsed = [parse_heading(line, quantity, True) for line in lines]
    senses = {said.sense for said in parsed} - {None}
    return Heading(
        other=any(
            said.other or _BARE_SCALE.search(line)
            for line, said in zip(lines, parsed, strict=True)
            if said.scale
        ),
        units={size: unit for said in parsed for size, unit in said.units.items()},
        unknown=[phrase for said in parsed for phrase in said.unclear],
        mentioned=[unit for said in parsed for unit in said.mentioned],
        scale=next((said.scale for said in parsed if said.scale), None),
        sense=senses.pop() if len(senses) == 1 else "toward" if "toward" in senses else None,
        datum=min((said.datum for said in parsed if said.datum), key=CHART_DATUM.__eq__, default=None),
        refused=next((said.refused for said in parsed if said.refused), None),
    )
