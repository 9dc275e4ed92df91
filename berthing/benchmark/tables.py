"""The benchmark's results as tables: every number for CSV, and medians with their ranges for Markdown."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from berthing.benchmark.measure import Row
from berthing.units import Array

# A range narrower than this share of its median is left out.
_ALIKE = 0.01


def _spread(values: Sequence[float] | Array) -> tuple[float, ...]:
    return tuple(float(own(values)) if len(values) else math.nan for own in (np.median, np.min, np.max))


def numbers(rows: Sequence[Row]) -> pd.DataFrame:
    records = []
    for row in rows:
        record: dict[str, object] = {"measure": row.measure, "against": row.against, "unit": row.unit}
        for name, values in (("ours", row.ours), ("theirs", row.theirs), ("ratio", row.ratios)):
            record |= dict(zip((name, f"{name}_least", f"{name}_most"), _spread(values), strict=True))
        records.append(record | {"remark": row.remark})
    return pd.DataFrame(records)


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 999.5 else f"{value:#.3g}".rstrip(".").replace("inf", "∞")


def _ranged(values: Sequence[float] | Array, unit: str) -> str:
    if not len(values):
        return ""
    median, least, most = _spread(values)
    span = f" ({_figure(least)} to {_figure(most)})" if most - least > _ALIKE * least else ""
    return f"{_figure(median)}{unit}{span}"


def readable(rows: Sequence[Row]) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            "measure": row.measure,
            "ours": _ranged(row.ours, f" {row.unit}"),
            "against": row.against,
            "theirs": _ranged(row.theirs, f" {row.unit}"),
            "ratio": _ranged(row.ratios, "×"),
            "remark": row.remark,
        }
        for row in rows
    )
    return table.loc[:, (table != "").any()]


def markdown(table: pd.DataFrame) -> str:
    def cell(value: object) -> str:
        if not isinstance(value, float):
            return str(value)
        return "" if math.isnan(value) else f"{value:.{1 if value >= 10 or value == 0 else 2}f}"

    lines = [" | ".join(map(cell, row)) for row in [list(table), *table.to_numpy(object).tolist()]]
    return "\n".join(
        [f"| {lines[0]} |", "|---" * table.shape[1] + "|", *(f"| {line} |" for line in lines[1:])]
    )
