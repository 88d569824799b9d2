"""The vectors that a test function's kernel works on.

They are bare pointers that count from 1, as the formulas do. Without Numba's test for negative indices and
its reference counts, the loops compile sooner and vectorise. The gradient of a value-only call is a pointer
that drops what is stored in it, so the compiler removes the derivatives as dead code.
"""

import operator
from typing import Any, Protocol

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model

from solvers.kernels.jit import inlined

BLOCK = 256
"""Term i of a sum goes to partial sum i mod BLOCK: an order that vectorises and is the same on any CPU."""


class Entries(Protocol):
    def __getitem__(self, i: int, /) -> float: ...

    def __setitem__(self, i: int, value: float, /) -> None: ...


class _Discard(types.CPointer):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(types.float64)
        self.name = "discard"


register_model(_Discard)(models.PointerModel)


@lower_builtin(operator.setitem, _Discard, types.Integer, types.Any)  # type: ignore[untyped-decorator]
def _store_nothing(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return context.get_dummy_value()


@lower_builtin(operator.getitem, _Discard, types.Integer)  # type: ignore[untyped-decorator]
def _load_zero(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return context.get_constant(types.float64, 0.0)


@intrinsic  # type: ignore[untyped-decorator]
def entries(typing_context: Any, vector: Any) -> Any:
    """`entries(x)[1]` is `x[0]`; `entries(None)` discards."""

    def point_before(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(vector)(context, builder, arguments[0]).data
        return builder.gep(data, [context.get_constant(types.intp, -1)])

    def point_nowhere(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.get_constant_null(signature.return_type)

    if isinstance(vector, types.NoneType):
        return _Discard()(vector), point_nowhere
    if (vector.dtype, vector.ndim, vector.layout) == (types.float64, 1, "C"):
        return types.CPointer(types.float64)(vector), point_before
    return None


@intrinsic  # type: ignore[untyped-decorator]
def partial_sums(typing_context: Any) -> Any:
    """BLOCK zeros on the caller's stack, counted from 0."""

    def allocate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums = cgutils.alloca_once(builder, context.get_value_type(types.float64), size=BLOCK)
        sums.align = 64
        cgutils.memset(builder, sums, context.get_constant(types.intp, 8 * BLOCK), 0)
        return sums

    return types.CPointer(types.float64)(), allocate


@intrinsic  # type: ignore[untyped-decorator]
def _fold(typing_context: Any, sums: Any) -> Any:
    # As vector instructions: written as loops, this would take LLVM longer than the function that it ends.
    def add_halves(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        block = ir.VectorType(ir.DoubleType(), BLOCK)
        values = builder.load(builder.bitcast(arguments[0], block.as_pointer()), align=8)
        while half := values.type.count // 2:
            lanes = ir.VectorType(ir.IntType(32), half)
            low, high = (lanes(list(range(begin, begin + half))) for begin in (0, half))
            values = builder.fadd(
                builder.shuffle_vector(values, values, low), builder.shuffle_vector(values, values, high)
            )
        return builder.extract_element(values, ir.IntType(32)(0))

    return types.float64(sums), add_halves


@inlined
def fold(sums: Entries) -> float:
    """Add the upper half of the partial sums to the lower half, until one number is left."""
    return float(_fold(sums))


@inlined
def total(terms: Entries, count: int) -> float:
    """The sum of terms 1 to `count`."""
    sums = partial_sums()
    for begin in range(1, count + 1, BLOCK):
        for j in range(min(BLOCK, count + 1 - begin)):
            sums[j] += terms[begin + j]
    return fold(sums)


@inlined
def clear(vector: Entries, first: int, last: int) -> None:
    for i in range(first, last + 1):
        vector[i] = 0.0
