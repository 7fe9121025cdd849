"""Arithmetic on a dozen numbers at once, inside compiled functions.

MEMD does the same sums for each channel. A loop that short is too short for numba to vectorise,
so here a row of channels is one value, of the type ``lanes``. It has +, − and ×, with another
such value or with a number. It is held as three of LLVM's vectors of four, on any processor.
"""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core.cgutils import int32_t, intp_t, pack_array, unpack_tuple
from numba.extending import models, overload, register_model

LANES = 12  # as many as the paper has channels
FOUR = ir.VectorType(ir.DoubleType(), 4)
ROW = ir.ArrayType(FOUR, LANES // 4)
TABLE = types.float64[:, ::1]  # of LANES columns; as everywhere in numba, bounds are not checked
intrinsic: Callable[..., Any] = extending.intrinsic  # callers leave out the first parameter


class Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__("lanes")


lanes = Lanes()


@register_model(Lanes)
class _InRegisters(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Lanes) -> None:
        super().__init__(manager, kind, ROW)


@intrinsic
def get(_typing: Any, table: Any, row: Any) -> Any:
    """``table[row]``, for a row from 0 up."""

    def code(context: Any, builder: Any, _signature: Any, given: Any) -> Any:
        return builder.load(_address(context, builder, *given), align=8)

    return lanes(TABLE, types.intp), code


@intrinsic
def put(_typing: Any, table: Any, row: Any, value: Any) -> Any:
    """``table[row] = value``."""

    def code(context: Any, builder: Any, _signature: Any, given: Any) -> None:
        builder.store(given[2], _address(context, builder, *given[:2]), align=8)

    return types.void(TABLE, types.intp, lanes), code


@intrinsic
def total(_typing: Any, value: Any) -> Any:
    """The sum over the lanes."""

    def code(_context: Any, builder: Any, _signature: Any, given: Any) -> Any:
        four = reduce(builder.fadd, _fours(builder, *given))
        a, b, c, d = (builder.extract_element(four, int32_t(k)) for k in range(4))
        return builder.fadd(builder.fadd(a, c), builder.fadd(b, d))

    return types.float64(lanes), code


def _address(context: Any, builder: Any, table: Any, row: Any) -> Any:
    data = context.make_array(TABLE)(context, builder, table).data
    return builder.bitcast(builder.gep(data, [builder.mul(row, intp_t(LANES))]), ROW.as_pointer())


def _fours(builder: Any, value: Any) -> list[Any]:
    """The vectors of a row. A number stands in every lane."""
    if value.type == ROW:
        return unpack_tuple(builder, value)
    four = ir.Constant(FOUR, None)
    for k in range(4):
        four = builder.insert_element(four, value, int32_t(k))
    return [four] * ROW.count


def _define(symbol: Callable[..., Any], instruction: str) -> None:
    @intrinsic
    def lane_by_lane(_typing: Any, a: Any, b: Any) -> Any:
        def code(_context: Any, builder: Any, _signature: Any, given: Any) -> Any:
            left, right = (_fours(builder, value) for value in given)
            return pack_array(builder, list(map(getattr(builder, instruction), left, right)))

        return lanes(*(lanes if kind == lanes else types.float64 for kind in (a, b))), code

    @overload(symbol)
    def _(a: Any, b: Any) -> Any:
        def apply(a: Any, b: Any) -> Any:
            return lane_by_lane(a, b)

        return apply if lanes in (a, b) else None


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
