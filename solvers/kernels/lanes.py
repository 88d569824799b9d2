"""Eight floats handled as one value inside a kernel.

A sum kept in lanes adds its terms in an order fixed by the source, so it has the same bits on every
CPU, and still runs in vector registers of whatever width the CPU has.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 8

_DOUBLE = ir.DoubleType()
_VECTOR = ir.VectorType(_DOUBLE, WIDTH)
_LANE = [ir.Constant(ir.IntType(32), lane) for lane in range(WIDTH)]


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


register_model(_LanesType)(_LanesModel)
_LANES = _LanesType()


def _is_vector(array: Any) -> bool:
    return isinstance(array, types.Array) and (array.dtype, array.ndim, array.layout) == (
        types.float64,
        1,
        "C",
    )


def _locate(context: Any, builder: Any, signature: Any, arguments: Any) -> tuple[Any, Any, Any]:
    """The address of array[i], how many entries are left before n, and whether they fill the lanes."""
    array, i, n = arguments[:3]
    data = context.make_array(signature.args[0])(context, builder, array).data
    left = builder.sub(n, i)
    return builder.gep(data, [i]), left, builder.icmp_signed(">=", left, left.type(WIDTH))


def _load(typing: Any, array: Any, i: Any, n: Any) -> Any:
    """array[i : i + WIDTH], with zeros from n on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, left, full = _locate(context, builder, signature, arguments)
        result = cgutils.alloca_once(builder, _VECTOR)
        with builder.if_else(full, likely=True) as (whole, part):
            with whole:
                builder.store(builder.load(builder.bitcast(address, _VECTOR.as_pointer()), align=8), result)
            with part:
                lanes = ir.Constant(_VECTOR, None)
                for lane in range(WIDTH - 1):
                    inside = builder.icmp_signed(">", left, left.type(lane))
                    offset = builder.select(inside, left.type(lane), left.type(0))
                    entry = builder.select(inside, builder.load(builder.gep(address, [offset])), _DOUBLE(0))
                    lanes = builder.insert_element(lanes, entry, _LANE[lane])
                builder.store(lanes, result)
        return builder.load(result)

    return (_LANES(array, types.intp, types.intp), generate) if _is_vector(array) else None


def _store(typing: Any, array: Any, i: Any, n: Any, lanes: Any) -> Any:
    """array[i : i + WIDTH] = lanes, stopping at n."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, left, full = _locate(context, builder, signature, arguments)
        with builder.if_else(full, likely=True) as (whole, part):
            with whole:
                builder.store(arguments[3], builder.bitcast(address, _VECTOR.as_pointer()), align=8)
            with part:
                for lane in range(WIDTH - 1):
                    with builder.if_then(builder.icmp_signed(">", left, left.type(lane))):
                        entry = builder.extract_element(arguments[3], _LANE[lane])
                        builder.store(entry, builder.gep(address, [left.type(lane)]))
        return context.get_dummy_value()

    return (types.void(array, types.intp, types.intp, _LANES), generate) if _is_vector(array) else None


def _spread(typing: Any, value: Any) -> Any:
    """One number in every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = ir.Constant(_VECTOR, None)
        for lane in _LANE:
            lanes = builder.insert_element(lanes, arguments[0], lane)
        return lanes

    return _LANES(types.float64), generate


def _folding(combine: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    """Code that folds the upper half of the lanes onto the lower until one is left."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        terms = [builder.extract_element(arguments[0], lane) for lane in _LANE]
        while half := len(terms) // 2:
            terms = [combine(builder, a, b) for a, b in zip(terms[:half], terms[half:], strict=True)]
        return terms[0]

    return generate


def _total(typing: Any, lanes: Any) -> Any:
    """The sum of the lanes."""
    return types.float64(_LANES), _folding(ir.IRBuilder.fadd)


def _magnitude(typing: Any, lanes: Any) -> Any:
    """The absolute values."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, "llvm.fabs.v8f64"), arguments
        )

    return _LANES(_LANES), generate


def _larger_of(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", b, a), b, a)


def _larger(typing: Any, a: Any, b: Any) -> Any:
    return _LANES(_LANES, _LANES), lambda context, builder, signature, pair: _larger_of(builder, *pair)


def _highest(typing: Any, lanes: Any) -> Any:
    """The largest of the lanes."""
    return types.float64(_LANES), _folding(_larger_of)


def _define(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    def typed(typing: Any, a: Any, b: Any) -> Any:
        return _LANES(a, b), lambda context, builder, signature, pair: getattr(builder, instruction)(*pair)

    lanewise = intrinsic(typed)
    overload(operation)(lambda a, b: (lambda a, b: lanewise(a, b)) if a == b == _LANES else None)


load, store, spread, total = map(intrinsic, (_load, _store, _spread, _total))
magnitude, larger, highest = map(intrinsic, (_magnitude, _larger, _highest))
_define(operator.add, "fadd")
_define(operator.iadd, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
