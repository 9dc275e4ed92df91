"""Calls, from compiled code, the function that belongs to a row's kind. One kernel so serves every ship."""

from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic

from berthing.kernels.jit import inline

Call = Callable[..., Any]


def by_kind(cases: Sequence[tuple[int, np.dtype, Call]], add: Call) -> Call:
    """A function of (row, arguments, total) that gives add(total, function(view of the row, *arguments)).

    Each case is a kind, its view of a row and its function.
    """

    # Each dispatch has its own, or numba would take the rows of two unions for one type, and warn.
    @inline
    def no_kind(row: Any, arguments: tuple[Any, ...], total: Any) -> Any:
        return total

    call: Call = no_kind
    for kind, view, function in reversed(cases):
        call = _or_else(kind, view, function, add, call)
    return call


def _or_else(kind: int, view: np.dtype, function: Call, add: Call, otherwise: Call) -> Call:
    record = numba.from_dtype(view)

    @intrinsic
    def viewed(typing_context: Any, row: Any) -> Any:
        # A record is a pointer to its bytes, so the view costs nothing.
        return record(row), lambda context, builder, signature, values: builder.bitcast(
            values[0], context.get_value_type(record)
        )

    @inline
    def call(row: Any, arguments: tuple[Any, ...], total: Any) -> Any:
        if row.kind == kind:
            return add(total, function(viewed(row), *arguments))
        return otherwise(row, arguments, total)

    return call
