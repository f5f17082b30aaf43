"""Sixteen float32 values that the compiled kernel handles as one, so that 16 terms of a table cost one look-up.

Numba has no vector type of its own. LLVM maps this one to whatever registers the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 16
_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_FAST = ("nnan", "ninf", "nsz", "contract")


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _Lanes()


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order))


@intrinsic
def _load(_: Any, table: Any, node: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if isinstance(table, types.Array):
            array = context.make_array(table)(context, builder, args[0])
            start, count = builder.bitcast(array.data, _VECTOR.as_pointer()), builder.extract_value(array.shape, 0)
        else:
            address, count = cgutils.unpack_tuple(builder, args[0])
            start = builder.inttoptr(address, _VECTOR.as_pointer())
        if context.enable_boundscheck:
            cgutils.do_boundscheck(context, builder, args[1], count)
        return builder.load(cgutils.gep_inbounds(builder, start, args[1]), align=4)

    return _LANES(table, types.int64), emit


@intrinsic
def _spread(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(ir.Constant(_VECTOR, None), args[0], ir.IntType(32)(0))
        return _shuffle(builder, first, [0] * WIDTH)

    return _LANES(types.float32), emit


@intrinsic
def _total(_: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector, width = args[0], WIDTH
        while width > 1:
            width //= 2
            low, high = list(range(width)), list(range(width, 2 * width))
            vector = builder.fadd(_shuffle(builder, vector, low), _shuffle(builder, vector, high))
        return builder.extract_element(vector, ir.IntType(32)(0))

    return types.float32(_LANES), emit


def _lane_by_lane(operation: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def apply(_: Any, first: Any, second: Any) -> Any:
        return _LANES(_LANES, _LANES), lambda context, builder, signature, args: operation(builder, *args)

    return apply


def _overload(symbol: Callable[[Any, Any], Any], instruction: str) -> None:
    apply = _lane_by_lane(lambda builder, first, second: getattr(builder, instruction)(first, second, flags=_FAST))

    @overload(symbol)
    def select(first: Any, second: Any) -> Any:
        def implementation(first: Any, second: Any) -> Any:
            return apply(first, second)

        return implementation if first == _LANES and second == _LANES else None


_overload(operator.add, "fadd")
_overload(operator.sub, "fsub")
_overload(operator.mul, "fmul")

# load(table, node): one row of a contiguous float32 array of shape (nodes, WIDTH). The table is that array, or its
# address and its number of nodes. With NUMBA_BOUNDSCHECK=1, a node outside it raises IndexError.
load: Any = _load
spread: Any = _spread  # spread(value): one value in every lane
total: Any = _total  # total(lanes): their sum
greater = _lane_by_lane(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
lesser = _lane_by_lane(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
