"""The force functions uncompiled, so that arrays or symbols can run through the one copy of the physics."""

from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from berthing.kernels import forces


def interpreted_forces(**primitives: Any) -> SimpleNamespace:
    """Every function of `kernels.forces`, on numpy, or on another library's `select`, `sqrt` and `abs`."""
    scope = vars(forces) | primitives
    for name, value in vars(forces).items():
        function = getattr(value, "py_func", value)
        if isinstance(function, FunctionType) and function.__module__ == forces.__name__:
            scope[name] = FunctionType(function.__code__, scope)
    return SimpleNamespace(**scope)


def by_name(row: np.void | np.ndarray) -> SimpleNamespace:
    """A row of a structured array with its fields as attributes, as kernels see it."""
    fields = {name: row[name] for name in row.dtype.names or ()}
    return SimpleNamespace(
        **{name: by_name(value) if value.dtype.names else value.tolist() for name, value in fields.items()}
    )
