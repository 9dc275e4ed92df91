"""Units that people read and write, in SI, and the array type that carries the numbers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]

KNOT = 1852 / 3600
KWH = 3.6e6


def metres(length: float) -> str:
    """A length for people to read: three figures, and no exponent for a long one."""
    return f"{length:.0f} m" if abs(length) >= 100 else f"{length:.3g} m"


def wrap(angle: Array | float) -> Array:
    """The same angle in (−π, π]."""
    return np.asarray(np.pi - (np.pi - angle) % (2 * np.pi))
