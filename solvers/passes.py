"""Every pass that a solver makes over its vectors. All vectors of one call have the same length."""

from functools import cache

import numpy as np

from solvers.jit import kernel
from solvers.lanes import WIDTH, load, spread, store, total
from solvers.objective import Vector

Sums = tuple[float, float, float, float, float, float, float]


def new_vector(n: int) -> Vector:
    """An uninitialised vector that begins on a cache line, so that no load straddles two."""
    block = np.empty(n + WIDTH)
    skip = -block.ctypes.data % 64 // 8
    return block[skip : skip + n]


@kernel
def move(out: Vector, x: Vector, alpha: float, d: Vector) -> None:
    """out = x + alpha d"""
    n, step = x.size, spread(alpha)
    for i in range(0, n, WIDTH):
        store(out, i, n, load(x, i, n) + step * load(d, i, n))


@kernel
def dot(u: Vector, v: Vector) -> float:
    n, uv = u.size, spread(0.0)
    for i in range(0, n, WIDTH):
        uv += load(u, i, n) * load(v, i, n)
    result: float = total(uv)
    return result


@kernel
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


@kernel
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


@kernel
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


@kernel
def blend(q: Vector, a: float, b: float, v: Vector, u: Vector) -> float:
    """q = a (q + b v). Returns u.q."""
    n, outer, inner, uq = q.size, spread(a), spread(b), spread(0.0)
    for i in range(0, n, WIDTH):
        qi = outer * (load(q, i, n) + inner * load(v, i, n))
        store(q, i, n, qi)
        uq += load(u, i, n) * qi
    result: float = total(uq)
    return result


def largest(v: Vector) -> float:
    """The max-norm, without a temporary vector."""
    return max(float(v.max()), -float(v.min()))


@cache
def compile_passes() -> None:
    u, v = np.zeros(1), np.zeros(1)
    move(u, v, 0.0, v)
    dot(u, v)
    products(u, v, v)
    turn(u, v, 0.0, 0.0)
    turn_with_history(u, v, v, 0.0, 0.0, 0.0, 0.0)
    blend(u, 0.0, 0.0, v, v)
