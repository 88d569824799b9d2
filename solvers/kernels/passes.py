"""Every pass that a solver makes over its vectors.

Importing this module compiles the passes, or loads them from the cache. They check nothing: all vectors of a
call must be contiguous float64 arrays of one length.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast, get_type_hints

import numpy as np
from numba import types

from solvers.kernels.bridge import VECTOR
from solvers.kernels.jit import kernel
from solvers.kernels.lanes import WIDTH, load, spread, store, total
from solvers.objective import Vector

F = TypeVar("F", bound=Callable[..., Any])
Sums = tuple[float, float, float, float, float, float, float]

_CACHE_LINE = 64
_ARGUMENTS = {float: types.float64, int: types.intp, bool: types.boolean, Vector: VECTOR}
_dispatchers: dict[object, Any] = {}


def bare_kernel(function: F) -> F:
    """Compile for the annotated types.

    At n = 1000, inspecting a call's types would take as long as a pass itself, so the result is the bare
    machine code. It keeps the GIL, as `bridge` requires.
    """
    hints = get_type_hints(function)
    del hints["return"]
    dispatcher: Any = kernel(function)
    dispatcher.targetoptions["nogil"] = False
    bare = dispatcher.compile(tuple(_ARGUMENTS[hint] for hint in hints.values()))
    _dispatchers[bare] = dispatcher
    return cast(F, bare)


def for_kernels(bare: object) -> Any:
    """A bare kernel in the form that other kernels can call."""
    return _dispatchers[bare]


def new_vector(n: int) -> Vector:
    """An uninitialised vector that begins on a cache line, so that no load straddles two."""
    block = np.empty(n + WIDTH)
    skip = -address(block) % _CACHE_LINE // block.itemsize
    return block[skip : skip + n]


@bare_kernel
def address(v: Vector) -> int:
    """Where v begins in memory."""
    return v.ctypes.data


@bare_kernel
def move(out: Vector, x: Vector, alpha: float, d: Vector) -> None:
    """out = x + alpha d"""
    n, step = x.size, spread(alpha)
    for i in range(0, n, WIDTH):
        store(out, i, n, load(x, i, n) + step * load(d, i, n))


@bare_kernel
def reverse(d: Vector, g: Vector) -> float:
    """d = -g. Returns d.d."""
    n, minus, dd = g.size, spread(-1.0), spread(0.0)
    for i in range(0, n, WIDTH):
        di = minus * load(g, i, n)
        store(d, i, n, di)
        dd += di * di
    result: float = total(dd)
    return result


@bare_kernel
def dot(u: Vector, v: Vector) -> float:
    n, uv = u.size, spread(0.0)
    for i in range(0, n, WIDTH):
        uv += load(u, i, n) * load(v, i, n)
    result: float = total(uv)
    return result


@bare_kernel
def products(g: Vector, gp: Vector, d: Vector) -> Sums:
    """g.d, g.g, g.gp, g.y, gp.y, d.y and y.y, with y = g - gp taken entry by entry to avoid cancellation."""
    n = g.size
    gd = gg = ggp = gy = gpy = dy = yy = spread(0.0)
    for i in range(0, n, WIDTH):
        gi, gpi, di = load(g, i, n), load(gp, i, n), load(d, i, n)
        yi = gi - gpi
        gd += gi * di
        gg += gi * gi
        ggp += gi * gpi
        gy += gi * yi
        gpy += gpi * yi
        dy += di * yi
        yy += yi * yi
    return total(gd), total(gg), total(ggp), total(gy), total(gpy), total(dy), total(yy)


@bare_kernel
def turn(d: Vector, g: Vector, a: float, b: float) -> tuple[float, float]:
    """d = a g + b d. Returns g.d and d.d."""
    n, of_g, of_d = g.size, spread(a), spread(b)
    gd = dd = spread(0.0)
    for i in range(0, n, WIDTH):
        gi = load(g, i, n)
        di = of_g * gi + of_d * load(d, i, n)
        store(d, i, n, di)
        gd += gi * di
        dd += di * di
    return total(gd), total(dd)


@bare_kernel
def turn_with_history(
    d: Vector, g: Vector, gp: Vector, a: float, b: float, c: float, e: float
) -> tuple[float, float]:
    """d = a g + b d + c (g - gp) + e gp. Returns g.d and d.d."""
    n, of_g, of_d, of_y, of_gp = g.size, spread(a), spread(b), spread(c), spread(e)
    gd = dd = spread(0.0)
    for i in range(0, n, WIDTH):
        gi, gpi = load(g, i, n), load(gp, i, n)
        di = of_g * gi + of_d * load(d, i, n) + of_y * (gi - gpi) + of_gp * gpi
        store(d, i, n, di)
        gd += gi * di
        dd += di * di
    return total(gd), total(dd)


@bare_kernel
def blend(q: Vector, a: float, b: float, v: Vector, u: Vector) -> float:
    """q = a (q + b v). Returns u.q."""
    n, outer, inner, uq = q.size, spread(a), spread(b), spread(0.0)
    for i in range(0, n, WIDTH):
        qi = outer * (load(q, i, n) + inner * load(v, i, n))
        store(q, i, n, qi)
        uq += load(u, i, n) * qi
    result: float = total(uq)
    return result


@bare_kernel
def largest(v: Vector) -> float:
    """The max-norm of a finite vector."""
    # Four running maxima, since each comparison waits for the one before.
    n, a, b, c, e = v.size, 0.0, 0.0, 0.0, 0.0
    for i in range(0, n - 3, 4):
        a, b, c, e = max(a, abs(v[i])), max(b, abs(v[i + 1])), max(c, abs(v[i + 2])), max(e, abs(v[i + 3]))
    for i in range(n - n % 4, n):
        a = max(a, abs(v[i]))
    return max(a, b, c, e)
