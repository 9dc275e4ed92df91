"""Tables as CSV files."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from berthing.files import write_text

if TYPE_CHECKING:
    import pandas as pd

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


def _cell(value: object) -> str:
    if isinstance(value, str):
        return f"'{value}" if value.startswith(_FORMULA_STARTS) else value
    text = f"{value:.10g}" if isinstance(value, float | np.floating) else str(value)
    return "" if text in _MISSING else text
