"""Every pass that a solver makes over its vectors.

Importing this module compiles the passes, or loads them from the cache. They check nothing: all vectors of a
call must be contiguous float64 arrays of one length.
"""

from typing import NamedTuple

import numpy as np

from solvers.kernels.bridge import bare_kernel
from solvers.kernels.lanes import WIDTH, highest, larger, load, magnitude, spread, store, total
from solvers.objective import Vector

_CACHE_LINE = 64


class Sums(NamedTuple):
    """Inner products of a gradient g, the one before it gp, their difference y and a direction d."""

    gd: float
    gg: float
    ggp: float
    gy: float
    gpy: float
    dy: float
    yy: float


def new_vector(n: int) -> Vector:
    """An uninitialised vector that begins on a cache line, so that no load straddles two."""
    block = np.empty(n + WIDTH)
    skip = _entries_before_a_line(block)
    return block[skip : skip + n]


def padded(n: int) -> int:
    """n, rounded up to whole cache lines."""
    return n + -n % WIDTH


@bare_kernel
def _entries_before_a_line(v: Vector) -> int:
    return -np.int64(v.ctypes.data) % _CACHE_LINE // v.itemsize  # type: ignore[return-value]


@bare_kernel
def copy(out: Vector, v: Vector) -> None:
    n = v.size
    for i in range(0, n, WIDTH):
        store(out, i, n, load(v, i, n))


@bare_kernel
def equal(u: Vector, v: Vector) -> bool:
    i = 0
    while i < u.size and u[i] == v[i]:
        i += 1
    return i == u.size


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
    """y = g - gp is taken entry by entry, to avoid cancellation."""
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
    return Sums(total(gd), total(gg), total(ggp), total(gy), total(gpy), total(dy), total(yy))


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
def remember(s: Vector, y: Vector, alpha: float, d: Vector, g: Vector, gp: Vector) -> float:
    """s = alpha d, y = g - gp and then d = -g. Returns s.d."""
    n, step, minus, sd = g.size, spread(alpha), spread(-1.0), spread(0.0)
    for i in range(0, n, WIDTH):
        gi, si = load(g, i, n), step * load(d, i, n)
        store(s, i, n, si)
        store(y, i, n, gi - load(gp, i, n))
        store(d, i, n, minus * gi)
        sd += si * (minus * gi)
    result: float = total(sd)
    return result


@bare_kernel
def blend(q: Vector, a: float, b: float, v: Vector, u: Vector) -> float:
    """q = a (q + b v). Returns u.q."""
    n, outer, inner, uq = q.size, spread(a), spread(b), spread(0.0)
    for i in range(0, n, WIDTH):
        qi = load(q, i, n) + inner * load(v, i, n)
        if a != 1:
            qi = outer * qi
        store(q, i, n, qi)
        uq += load(u, i, n) * qi
    result: float = total(uq)
    return result


@bare_kernel
def largest(v: Vector) -> float:
    """The max-norm of a finite vector."""
    n, most = v.size, spread(0.0)
    for i in range(0, n, WIDTH):
        most = larger(most, magnitude(load(v, i, n)))
    result: float = highest(most)
    return result


@bare_kernel
def absolute_sum(v: Vector) -> float:
    """The 1-norm."""
    n, sizes = v.size, spread(0.0)
    for i in range(0, n, WIDTH):
        sizes += magnitude(load(v, i, n))
    result: float = total(sizes)
    return result
