"""One kernel that runs any function written as a tape: a flat list of operations on short vectors.

An operation handles up to BLOCK numbers in vector registers, so finding the next one costs little beside it,
and a new function needs no compiler. The tape, its data and its scratch space all lie in one work vector.
"""

from enum import IntEnum, auto
from math import sqrt
from typing import Any

from numba import types
from numba.extending import intrinsic

from solvers.kernels import lanes
from solvers.kernels.elementary import cosh, exp, log, power, tanh
from solvers.kernels.jit import inlined, kernel
from solvers.kernels.memory import clear, entries
from solvers.kernels.trigonometry import atan, atan2, cos, sin
from solvers.objective import Vector

ROW = 8
"""An operation is: its code, a length, and the places in the work vector of d, a, b, c, s and t."""

HEADER = 8
"""The work vector begins with the places of g and f, then where the tapes for f and for f and g begin and
end. x follows. All from the end of x to f is set to zero before a tape runs."""


class Op(IntEnum):
    """d, a, b and c are vectors, and s and t are numbers."""

    AFFINE = auto()  # d = s a b + t
    COMBINE = auto()  # d = s a b + t c
    ADD = auto()  # d += s a b
    SUM = auto()  # d[0] += s sum(a b)
    SCATTER = auto()  # work[d] += s a b
    GATHER = auto()  # d = work[a]
    SELECT = auto()  # d = b where a >= 0, and else c
    RECIPROCAL = auto()
    SQRT = auto()
    EXP = auto()
    LOG = auto()
    SIN_COS = auto()  # d = sin a and c = cos a
    ATAN = auto()
    TANH = auto()
    COSH = auto()
    ATAN2 = auto()
    POWER = auto()


@intrinsic  # type: ignore[untyped-decorator]
def _use_widest_registers(typing_context: Any) -> Any:
    """Lets the calling kernel's loops fill 512-bit registers, of which LLVM otherwise uses half."""

    def mark(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        # llvmlite's own `add` knows no attribute with a value.
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')
        return context.get_dummy_value()

    return types.void(), mark


@inlined
def _dot(work: Vector, a: int, b: int, length: int) -> float:
    even = odd = lanes.spread(0.0)
    step, whole = lanes.WIDTH, length - length % (2 * lanes.WIDTH)
    for j in range(0, whole, 2 * step):
        i, k = a + j, b + j
        even += lanes.load(work, i, i + step) * lanes.load(work, k, k + step)
        odd += lanes.load(work, i + step, i + 2 * step) * lanes.load(work, k + step, k + 2 * step)
    total: float = lanes.total(even + odd)
    w = entries(work)
    for j in range(whole + 1, length + 1):
        total += w[a + j] * w[b + j]
    return total


@kernel
def run(work: Vector, begin: int, end: int) -> None:
    """The operations from place `begin` to place `end`. Places count from 0."""
    _use_widest_registers()
    w = entries(work)  # which counts from 1, as j does
    for row in range(begin + 1, end + 1, ROW):
        op, stop = int(w[row]), int(w[row + 1]) + 1
        d, a, b, c = int(w[row + 2]), int(w[row + 3]), int(w[row + 4]), int(w[row + 5])
        s, t = w[int(w[row + 6]) + 1], w[int(w[row + 7]) + 1]
        if op == Op.AFFINE:
            for j in range(1, stop):
                w[d + j] = s * (w[a + j] * w[b + j]) + t
        elif op == Op.COMBINE:
            for j in range(1, stop):
                w[d + j] = s * (w[a + j] * w[b + j]) + t * w[c + j]
        elif op == Op.ADD:
            for j in range(1, stop):
                w[d + j] += s * (w[a + j] * w[b + j])
        elif op == Op.SUM:
            w[d + 1] += s * _dot(work, a, b, stop - 1)
        elif op == Op.SCATTER:
            for j in range(1, stop):
                w[int(w[d + j]) + 1] += s * (w[a + j] * w[b + j])
        elif op == Op.GATHER:
            for j in range(1, stop):
                w[d + j] = w[int(w[a + j]) + 1]
        elif op == Op.SELECT:
            for j in range(1, stop):
                w[d + j] = w[b + j] if w[a + j] >= 0 else w[c + j]
        elif op == Op.RECIPROCAL:
            for j in range(1, stop):
                w[d + j] = 1 / w[a + j]
        elif op == Op.SQRT:
            for j in range(1, stop):
                w[d + j] = sqrt(w[a + j])
        elif op == Op.EXP:
            for j in range(1, stop):
                w[d + j] = exp(w[a + j])
        elif op == Op.LOG:
            for j in range(1, stop):
                w[d + j] = log(w[a + j])
        elif op == Op.SIN_COS:
            for j in range(1, stop):
                angle = w[a + j]
                w[d + j], w[c + j] = sin(angle), cos(angle)
        elif op == Op.ATAN:
            for j in range(1, stop):
                w[d + j] = atan(w[a + j])
        elif op == Op.TANH:
            for j in range(1, stop):
                w[d + j] = tanh(w[a + j])
        elif op == Op.COSH:
            for j in range(1, stop):
                w[d + j] = cosh(w[a + j])
        elif op == Op.ATAN2:
            for j in range(1, stop):
                w[d + j] = atan2(w[a + j], w[b + j])
        elif op == Op.POWER:
            for j in range(1, stop):
                w[d + j] = power(w[a + j], w[b + j])


@kernel
def evaluate(work: Vector, point: Vector, gradient: Vector | None) -> float:
    w, x, g, n = entries(work), entries(point), entries(gradient), point.size
    g_place, f_place, tape = int(w[1]), int(w[2]), 3 if gradient is None else 5
    for i in range(1, n + 1):
        w[HEADER + i] = x[i]
    clear(w, HEADER + n + 1, f_place + 1)
    run(work, int(w[tape]), int(w[tape + 1]))
    for i in range(1, n + 1):
        g[i] = w[g_place + i]
    return float(w[f_place + 1])
