"""Units that people read and write, in SI, and the array type that carries the numbers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]

KNOT = 1852 / 3600
KWH = 3.6e6


def metres(length: float) -> str:
    """A length for people to read: three figures, to the millimetre at most, and never an exponent."""
    return f"{length:.0f} m" if abs(length) >= 100 else f"{round(length, 3) + 0.0:.3g} m"


def bearing(degrees: float) -> str:
    """A direction as navigators write it, from 000° to 359°."""
    return f"{round(degrees) % 360:03d}°"


def wrap(angle: Array | float) -> Array:
    """The same angle in (−π, π]."""
    return np.asarray(np.pi - (np.pi - angle) % (2 * np.pi))
