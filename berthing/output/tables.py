"""Tables as CSV files, and in words."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from berthing.files import write_text

if TYPE_CHECKING:
    import pandas as pd

    from berthing.simulation.poster import Entry

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_MISSING = ("None", "nan", "<NA>", "NaT")


def write_csv(table: "pd.DataFrame | Mapping[str, Iterable[Any]]", path: Path) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe.

    Plain columns will do, which spares a run the import of pandas.
    """
    text = io.StringIO()
    columns = [[_cell(name), *map(_cell, column)] for name, column in table.items()]
    csv.writer(text, lineterminator="\n").writerows(zip(*columns, strict=True))
    write_text(path, text.getvalue())


def columns_of(rows: Sequence[Mapping[str, Any]]) -> dict[str, list[Any]]:
    """Rows as columns, with None where a row lacks a key."""
    return {key: [row.get(key) for row in rows] for key in {key: None for row in rows for key in row}}


def poster_table(entries: "Sequence[Entry]") -> "pd.DataFrame":
    """In words, with the card's figures and the errors where there are any."""
    import pandas as pd

    rows = []
    for one in entries:
        digits, start = int(one.ship < 50), f"{one.from_kn:.3g} kn" if one.from_kn else ""
        own = f"{one.ship:.{digits}f} {one.unit}" if np.isfinite(one.ship) else "never"
        rows.append({"figure": one.figure, "from": start, "model": own})
        if one.card:
            error = (
                f"{one.ship - one.card:+.2f} kn" if one.unit == "kn" else f"{one.ship / one.card - 1:+.0%}"
            )
            rows[-1] |= {"card": f"{one.card:g}", "error": error, "matched": "NO" if one.missed else "yes"}
    return pd.DataFrame(rows).fillna("")


def _cell(value: object) -> str:
    if isinstance(value, str):
        return f"'{value}" if value.startswith(_FORMULA_STARTS) else value
    text = f"{value:.10g}" if isinstance(value, float | np.floating) else str(value)
    return "" if text in _MISSING else text
