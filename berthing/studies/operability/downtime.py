"""How often a wind record is over the limits."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from berthing.readers.winds.record import HOUR_S, WindRecord
from berthing.units import Array

# A spell goes on through a gap in the record of up to this long.
BRIDGED_S = HOUR_S


def limit_at(directions: Array, limits: Array, from_deg: Array) -> Array:
    """Between two directions the lower of their limits, and the lowest of all for a wind with no direction.

    A missing limit is −∞, so that even a calm is over it.
    """
    order = np.argsort(directions)
    directions, limits = directions[order], np.where(np.isnan(limits), -np.inf, limits)[order]
    before = np.searchsorted(directions, from_deg, side="right") - 1
    after = np.searchsorted(directions, from_deg, side="left") % len(directions)
    return np.where(np.isnan(from_deg), limits.min(), np.minimum(limits[before], limits[after]))


def downtime(record: WindRecord, directions: Array, limits: Array) -> Iterator[dict[str, Any]]:
    """A row for each month of the calendar, and one for all. A month with no record has no share."""
    over = record.speed_mps > limit_at(directions, limits, record.from_deg) + 1e-9
    months = record.times.astype("datetime64[M]").astype(int) % 12 + 1
    for month in (*range(1, 13), "all"):
        own = np.full(len(over), True) if month == "all" else months == month
        yield {
            "month": month,
            "share": np.average(over[own], weights=record.hours[own]) if own.any() else math.nan,
            "longest_spell_h": _longest_spell(record.t[own], over[own], HOUR_S * record.hours[own]) / HOUR_S,
            "records": int(own.sum()),
        }


def _longest_spell(t: Array, over: np.ndarray, spans_s: Array) -> float:
    """Each reading stands for its own span of time."""
    if not over.any():
        return 0.0 if len(over) else math.nan
    joined = over[:-1] & over[1:] & (np.diff(t) <= spans_s[:-1] + BRIDGED_S)
    firsts, lasts = over & ~np.append(False, joined), over & ~np.append(joined, False)
    return float(((t + spans_s)[lasts] - t[firsts]).max())
