"""Which rows count: those of one station or layer, whose flags of quality are good."""

import re
from collections import Counter
from typing import Any

import numpy as np

from berthing.readers.tables.fills import fills
from berthing.readers.tables.headings import parse_heading
from berthing.readers.tables.quantities import Quantity, compact, mentions, vocabulary
from berthing.readers.tables.sheet import Sheet
from berthing.readers.tables.statements import describing
from berthing.readers.tables.table import column_name

_FLAG, _STATION = Quantity("flag", "flag"), Quantity("station", "station", first=True)
_REMARK = Quantity("remark", "remark")
_MOST_LISTED = 8
_CODE = re.compile(r"\d?|[a-z]*")


def heed_flags(sheet: Sheet, *quantities: Quantity) -> None:
    """Take the values of rows that are flagged as bad for gaps.

    Services number their flags in opposite ways, so a column with several of unknown meaning is asked about.
    """
    columns = {quantity: sheet.column(quantity) for quantity in quantities}
    if not (flags := _flag_columns(sheet, quantities)):
        return
    table, words, causes, keys = sheet.table, vocabulary(), [], dict[str, Any]()
    # A row that has no value may have any flag.
    present, bad = np.ones(len(table.lines), bool), np.zeros(len(table.lines), bool)
    for quantity, column in columns.items():
        values = sheet.numbers(quantity, column)
        present &= ~np.isnan(values) & ~fills(values, quantity.least_fill, sheet.keys.missing)
    for index in flags:
        cells = np.array([cell.lower().removesuffix(".0") for cell in table.texts(index)])
        counts = Counter(cells[present].tolist())
        kind = (
            "codes" if {"1", "4"} & counts.keys() and re.search("qc|qartod", table.names[index]) else "flags"
        )
        good, failed = ({*words[f"{verdict} {kind}"].split()} for verdict in ("good", "bad"))
        # Q may be a discharge, and dry a thermometer.
        if "weak" in _FLAG.meanings.get(table.names[index], ()) and not all(map(_CODE.fullmatch, counts)):
            continue
        if counts.keys() <= {"", *good, *failed}:
            bad |= np.isin(cells, [*failed])
        elif len(counts) > 1:
            causes.append(f"'{table.headings[index]}' has {_listed(counts)}")
            sound = [cell for cell, _ in counts.most_common() if not mentions(cell, words["bad remarks"])]
            keys[_where(sheet, index)] = (
                sound if parse_heading(table.headings[index], _REMARK).named else sound[:1]
            )
    if keys:
        cause = f"its flags of quality vary: {'; '.join(causes)}"
        raise sheet.ask(cause, keys, "with the flags of the rows to keep")
    sheet.notes += [f"{bad.sum():,} rows are flagged as bad, and are left out"] * bool(bad.any())
    sheet.failed = np.flatnonzero(bad)


def _flag_columns(sheet: Sheet, quantities: tuple[Quantity, ...]) -> list[int]:
    """Where several are headed only as flags, each belongs to the column before it."""
    table, read = sheet.table, {i for i, quantity in sheet.read.items() if quantity in quantities}
    found = {i for quantity in quantities for i in describing(table, _FLAG, quantity)}
    bare = {i for i in found if not parse_heading(table.headings[i], _FLAG).unknown}
    if len({table.names[i] for i in bare}) < len(bare):
        found -= {i for i in bare if i - 1 not in read}
    own = {mark.format(compact(table.headings[i])) for i in read for mark in ("q{}", "{}q", "{}qc", "{}flag")}
    # Beside a wind, it may be a country.
    own |= set() if quantities[0].at_height else {"land"}
    found |= {i for i, heading in enumerate(table.headings) if compact(heading) in own}
    # Remarks are flags if one of them finds fault.
    remarks = {i for quantity in quantities for i in describing(table, _REMARK, quantity)}
    found |= {i for i in remarks if mentions(" ".join({*table.texts(i)}), vocabulary()["bad remarks"])}
    return sorted(found - _chosen(sheet) - sheet.read.keys())


def one_station(sheet: Sheet) -> None:
    columns = [column.index for column in sheet.candidates(_STATION)]
    for index in () if _chosen(sheet) & {*columns} else columns:
        counts = Counter(filter(None, sheet.table.texts(index)))
        # A column that numbers the rows may be headed id too.
        if 1 < len(counts) <= len(sheet.table.lines) / 2:
            raise _choice(sheet, index, counts, "it holds several stations")


def one_series(sheet: Sheet, keys: np.ndarray, cause: str, stations: bool = False) -> None:
    """Ask which rows to keep, if some column tells apart those that have the same `keys`.

    They are no `stations` if a column that is known for something else does so too, as a report's type may.
    """
    table, own = sheet.table, np.unique(keys, axis=0, return_inverse=True)[1].ravel().tolist()
    groups, telling = len(set(own)), dict[int, Counter[str]]()
    for i in (i for i in range(len(table.headings)) if i not in sheet.read):
        counts, pairs = Counter(table.texts(i)), len(set(zip(own, table.texts(i), strict=True)))
        if 1 < len(counts) <= len(own) / 2 and pairs >= 0.9 * len(counts) * groups:
            telling[i] = counts
    if telling and not (stations and any(parse_heading(table.headings[i], _STATION).other for i in telling)):
        raise _choice(sheet, *min(telling.items(), key=lambda one: len(one[1])), cause)


def _choice(sheet: Sheet, index: int, counts: Counter[str], cause: str) -> Exception:
    cause = f"{cause}, and '{sheet.table.headings[index]}' has {_listed(counts)}"
    return sheet.ask(cause, {_where(sheet, index): counts.most_common(1)[0][0]}, "or another of them")


def _chosen(sheet: Sheet) -> set[int]:
    return {sheet.index(name) for name in sheet.keys.where}


def _where(sheet: Sheet, index: int) -> str:
    name = column_name(sheet.label(index))
    return f"where.{name if name.isascii() and '°' not in sheet.label(index) else index + 1}"


def _listed(counts: Counter[str]) -> str:
    listed = [f"'{cell[:30]}' in {count:,} rows" for cell, count in counts.most_common(_MOST_LISTED)]
    return ", ".join(listed + ["…"] * (len(counts) > _MOST_LISTED))
