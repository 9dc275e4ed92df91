"""A numba type with one number for each of LANES candidates, on which all arithmetic is SIMD.

LLVM's loop vectoriser leaves the long chain of roots and divisions in the forces waiting on itself. A
vector wider than a register runs several such chains at once, on any processor. Outside compiled code,
lanes are plain numpy arrays.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from berthing.kernels.layout import LANES, Floats

# Lanes, or a plain number, which stands for the same value in every lane.
Lanes = Any

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_FLAGS = ("nsz", "arcp", "contract", "reassoc")


def select(condition: Lanes, yes: Lanes, no: Lanes) -> Lanes:
    """A branch that every lane takes for itself."""
    return np.where(condition, yes, no)


def sqrt(x: Lanes) -> Lanes:
    return np.sqrt(x)


def get(block: Floats, row: int) -> Lanes:
    """A row of a flat, contiguous array that has the candidate innermost."""
    return block[row * LANES : (row + 1) * LANES].copy()


def put(block: Floats, row: int, value: Lanes) -> None:
    block[row * LANES : (row + 1) * LANES] = value


class _Vector(types.Type):
    pass


_numbers, _mask = _Vector("lanes"), _Vector("lane_mask")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, _VECTOR if kind == _numbers else ir.VectorType(ir.IntType(1), LANES))


def _spread(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """A plain number as a vector. Anything else passes through."""
    if not isinstance(kind, types.Number):
        return value
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(ir.Constant(_VECTOR, None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


def _define(function: Any, signatures: list[tuple[Any, ...]], result: Any, emit: Callable[..., Any]) -> None:
    """Teach numba `function` for these kinds of argument. `emit` writes its one instruction."""

    def infer(*given: Any) -> Any:
        return result if any(all(map(isinstance, given, kinds)) for kinds in signatures) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(
            builder, *(_spread(context, builder, *pair) for pair in zip(values, signature.args, strict=True))
        )

    # numba reads the number of arguments from the typer's own signature.
    typers = {1: lambda a: infer(a), 2: lambda a, b: infer(a, b), 3: lambda a, b, c: infer(a, b, c)}
    type_callable(function)(lambda context: typers[len(signatures[0])])
    for kinds in signatures:
        lower_builtin(function, *kinds)(lower)


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda builder, *values: getattr(builder, name)(*values, flags=_FLAGS)


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _intrinsic(name: str) -> Callable[..., Any]:
    kind = ir.FunctionType(_VECTOR, [_VECTOR])
    return lambda builder, x: builder.call(
        cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f64"), [x]
    )


_PAIRS = [(_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)]
for _function, _name in (
    (operator.add, "fadd"),
    (operator.sub, "fsub"),
    (operator.mul, "fmul"),
    (operator.truediv, "fdiv"),
):
    _define(_function, _PAIRS, _numbers, _arithmetic(_name))
for _function, _name in ((operator.lt, "<"), (operator.le, "<="), (operator.gt, ">"), (operator.ge, ">=")):
    _define(_function, _PAIRS, _mask, _comparison(_name))
_define(operator.neg, [(_Vector,)], _numbers, _arithmetic("fneg"))
_define(abs, [(_Vector,)], _numbers, _intrinsic("fabs"))
_define(sqrt, [(_Vector,)], _numbers, _intrinsic("sqrt"))
_define(
    select,
    [(_Vector, *pair) for pair in (*_PAIRS, (types.Number, types.Number))],
    _numbers,
    lambda builder, condition, yes, no: builder.select(condition, yes, no),
)


def _row_pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [builder.mul(row, row.type(LANES))]), _VECTOR.as_pointer())


def _is_block(kind: Any) -> bool:
    return isinstance(kind, types.Array) and kind.layout == "C" and kind.dtype == types.float64


type_callable(get)(lambda context: lambda block, row: _numbers if _is_block(block) else None)
type_callable(put)(lambda context: lambda block, row, value: types.none if _is_block(block) else None)


@lower_builtin(get, types.Array, types.Integer)
def _lower_get(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_row_pointer(context, builder, signature, values), align=8, typ=_VECTOR)


@lower_builtin(put, types.Array, types.Integer, types.Any)
def _lower_put(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    value = _spread(context, builder, values[2], signature.args[2])
    builder.store(value, _row_pointer(context, builder, signature, values), align=8)
    return context.get_dummy_value()
