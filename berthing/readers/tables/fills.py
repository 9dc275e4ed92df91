"""The numbers that files write where they have no value."""

import re
from collections.abc import Sequence

import numpy as np

from berthing.units import Array

# Runs of nines, and the ends of the 16-bit integers.
_CODES = [float("9" * n + part) for n in range(1, 8) for part in ("", ".9", ".99", ".999", ".9999")] + [
    32767,
    32768,
    65535,
]
# A storm can reach 99 km/h, but not without passing within this share of it.
_NEAR = 0.19
_HUGE = 1e19
# One value that is this many times all others may be a mark of the file's own.
_APART = 3
# So may a run of eights or nines, however small, that is twice all others.
_RUN = re.compile(r"8\.?8[.8]*|9\.?9[.9]*")
IF_TRUE = "or an empty list, [], if it is true"


def fills(
    values: Array, least: float, missing: Sequence[str] | None, low: float = -np.inf, high: float = np.inf
) -> np.ndarray:
    """Where the values are among the user's `missing`, or are a usual code of the size `least` or more.

    A code counts if it is outside the plausible `low` to `high`, or if no other value comes near it.
    """
    own = [float(text) for text in missing or () if re.fullmatch(r"[-+]?\d+\.?\d*(e[-+]?\d+)?", text)]
    found = np.isin(values, np.array(own, values.dtype)) | ((np.abs(values) > _HUGE) & np.isfinite(values))
    coded = np.isin(np.abs(values), np.array([code for code in _CODES if code >= least], values.dtype))
    others = values[~coded & ~found & np.isfinite(values)] if coded.any() else values[:0]
    for code in np.unique(values[coded]):
        if not low <= code <= high or (others.size and not (np.abs(others - code) < _NEAR * abs(code)).any()):
            found |= values == code
    return np.asarray(found)


def far_apart(values: Array, least: float) -> np.ndarray:
    """Where the greatest value is, if it is far beyond all others and is over `least` or like a code."""
    greatest = values.max(initial=0, where=np.isfinite(values))
    times = (
        2
        if np.isfinite(least) and _RUN.fullmatch(f"{greatest:.5g}")
        else _APART
        if greatest > least
        else np.inf
    )
    return np.asarray(
        (values == greatest) & (0 < values.max(initial=0, where=values < greatest) < greatest / times)
    )
