"""Sixteen of Andrei's functions as a practised NumPy user would write them, for the peers to minimise.

They were picked for their structure, before any timing: pairs, groups of four, separable terms with and
without exponentials, chains, a band, an arrowhead, dense couplings and a running sum. Constants are computed
once, residuals are shared, powers are products, sums are dot products, and the gradient is written in place.
Each function skips the gradient if `g` is None, and f unless `value` is true.
"""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from solvers.objective import Vector


class Function(Protocol):
    def __call__(self, x: Vector, g: Vector | None = None, value: bool = True) -> Any: ...


def ext_rosenbrock(n: int) -> Function:
    def function(x: Vector, g: Vector | None = None, value: bool = True) -> Any:
        a = x[::2]
        r, s = x[1::2] - a * a, a - 1
        if g is not None:
            g[::2] = 2 * s - 400 * a * r
            g[1::2] = 200 * r
        return value and 100 * (r @ r) + s @ s

    return function


def ext_beale(n: int) -> Function:
    def function(x: Vector, g: Vector | None = None, value: bool = True) -> Any:
        a, b = x[::2], x[1::2]
        square = b * b
        p1, p2, p3 = b - 1, square - 1, square * b - 1
        r1, r2, r3 = 1.5 + a * p1, 2.25 + a * p2, 2.625 + a * p3
        if g is not None:
            g[::2] = 2 * (r1 * p1 + r2 * p2 + r3 * p3)
            g[1::2] = 2 * a * (r1 + 2 * b * r2 + 3 * square * r3)
        return value and r1 @ r1 + r2 @ r2 + r3 @ r3

    return function


def ext_powell(n: int) -> Function:
    def function(x: Vector, g: Vector | None = None, value: bool = True) -> Any:
        a, b, c, d = x[::4], x[1::4], x[2::4], x[3::4]
        p, q, r, s = a + 10 * b, c - d, b - 2 * c, a - d
        r3, s3 = r * r * r, s * s * s
        if g is not None:
            by_q, by_s = 10 * q, 40 * s3
            g[::4] = 2 * p + by_s
            g[1::4] = 20 * p + 4 * r3
            g[2::4] = by_q - 8 * r3
            g[3::4] = -by_q - by_s
        return value and p @ p + 5 * (q @ q) + r3 @ r + 10 * (s3 @ s)

    return function


def ext_wood(n: int) -> Function:
    def function(x: Vector, g: Vector | None = None, value: bool = True) -> Any:
        a, c, shifted = x[::4], x[2::4], x - 1
        r, s = a * a - x[1::4], c * c - x[3::4]
        u, p, v, q = shifted[::4], shifted[1::4], shifted[2::4], shifted[3::4]
        if g is not None:
            g[::4] = 400 * a * r + 2 * u
            g[1::4] = 20.2 * p + 19.8 * q - 200 * r
            g[2::4] = 360 * c * s + 2 * v
            g[3::4] = 20.2 * q + 19.8 * p - 180 * s
        return value and 100 * (r @ r) + 90 * (s @ s) + u @ u + v @ v + 10.1 * (p @ p + q @ q) + 19.8 * (
            p @ q
        )

    return function


def raydan_1(n: int) -> Function:
    weights = np.arange(1, n + 1) / 10

    def function(x: Vector, g: Vector | None = None, value: bool = True) -> Any:
        e = np.exp(x)
        if g is not None:
            np.multiply(weights, e - 1, out=g)
        return value and weights @ (e - x)

    return function


def diagonal_2(n: int) -> Function:
    weights = 1 / np.arange(1, n + 1)

    def function(x: Vector, g: Vector | None = None, value: bool = True) -> Any:
        e = np.exp(x)
        if g is not None:
            np.subtract(e, weights, out=g)
        return value and e.sum() - weights @ x

    return function


def quadratic_qf1(n: int) -> Function:
    i = np.arange(1.0, n + 1)

    def function(x: Vector, g: Vector | None = None, value: bool = True) -> Any:
        weighted = np.multiply(i, x, out=g)
        f = value and 0.5 * (weighted @ x) - x[-1]
        if g is not None:
            g[-1] -= 1
        return f

    return function


def perturbed_quadratic(n: int) -> Function:
    twice_i = 2 * np.arange(1.0, n + 1)

    def function(x: Vector, g: Vector | None = None, value: bool = True) -> Any:
        weighted, t = twice_i * x, x.sum()
        if g is not None:
            np.add(weighted, t / 50, out=g)
        return value and 0.5 * (weighted @ x) + t * t / 100

    return function


def ext_penalty(n: int) -> Function:
    def function(x: Vector, g: Vector | None = None, value: bool = True) -> Any:
        r, t = x[:-1] - 1, x @ x - 0.25
        if g is not None:
            np.multiply(x, 4 * t, out=g)
            g[:-1] += 2 * r
        return value and r @ r + t * t

    return function


def tridia(n: int) -> Function:
    twice_i = 2 * np.arange(2.0, n + 1)

    def function(x: Vector, g: Vector | None = None, value: bool = True) -> Any:
        r = 2 * x[1:] - x[:-1]
        weighted = twice_i * r
        if g is not None:
            g[0] = 2 * (x[0] - 1)
            np.multiply(weighted, 2, out=g[1:])
            g[:-1] -= weighted
        return value and (x[0] - 1) ** 2 + 0.5 * (weighted @ r)

    return function


def engval1(n: int) -> Function:
    def function(x: Vector, g: Vector | None = None, value: bool = True) -> Any:
        squares = x * x
        q = squares[:-1] + squares[1:]
        if g is not None:
            by_q = 4 * q
            np.subtract(by_q * x[:-1], 4, out=g[:-1])
            g[-1] = 0
            g[1:] += by_q * x[1:]
        return value and q @ q - 4 * x[:-1].sum() + 3 * (n - 1)

    return function


def cosine(n: int) -> Function:
    def function(x: Vector, g: Vector | None = None, value: bool = True) -> Any:
        u = x[:-1]
        t = u * u - 0.5 * x[1:]
        if g is not None:
            s = np.sin(t)
            np.multiply(-2 * u, s, out=g[:-1])
            g[-1] = 0
            g[1:] += 0.5 * s
        return value and np.cos(t).sum()

    return function


def broyden_tridiagonal(n: int) -> Function:
    def function(x: Vector, g: Vector | None = None, value: bool = True) -> Any:
        r = (3 - 2 * x) * x + 1
        r[1:] -= x[:-1]
        r[:-1] -= 2 * x[1:]
        if g is not None:
            np.multiply(r, 6 - 8 * x, out=g)
            g[:-1] -= 2 * r[1:]
            g[1:] -= 4 * r[:-1]
        return value and r @ r

    return function


def liarwhd(n: int) -> Function:
    def function(x: Vector, g: Vector | None = None, value: bool = True) -> Any:
        r, s = x * x - x[0], x - 1
        if g is not None:
            np.add(16 * x * r, 2 * s, out=g)
            g[0] -= 8 * r.sum()
        return value and 4 * (r @ r) + s @ s

    return function


def dixmaane(n: int) -> Function:
    m = n // 3
    twice_weights = 2 * np.arange(1, n + 1) / n
    corner = twice_weights[:m] / 16

    def function(x: Vector, g: Vector | None = None, value: bool = True) -> Any:
        u, v = x[: 2 * m], x[m:]
        weighted, product, by_last = np.multiply(twice_weights, x, out=g), u * v, corner * x[:m]
        r = product * v
        f = value and 1 + 0.5 * (weighted @ x) + 0.125 * (r @ r) + by_last @ x[2 * m :]
        if g is not None:
            g[: 2 * m] += 0.25 * r * v * v
            g[m:] += 0.5 * r * product
            g[:m] += corner * x[2 * m :]
            g[2 * m :] += by_last
        return f

    return function


def partial_perturbed_quadratic(n: int) -> Function:
    twice_weights = 2 * np.maximum(np.arange(1.0, n + 1), 2)

    def function(x: Vector, g: Vector | None = None, value: bool = True) -> Any:
        weighted, s = twice_weights * x, x.cumsum()
        if g is not None:
            np.add(weighted, 0.02 * s[::-1].cumsum()[::-1], out=g)
        return value and 0.5 * (weighted @ x) + 0.01 * (s @ s)

    return function


NUMPY_OBJECTIVES: dict[str, Callable[[int], Function]] = {
    build.__name__.replace("_", "-"): build
    for build in (
        *(ext_rosenbrock, ext_beale, ext_powell, ext_wood, raydan_1, diagonal_2, quadratic_qf1),
        *(perturbed_quadratic, ext_penalty, tridia, engval1, cosine, broyden_tridiagonal, liarwhd),
        *(dixmaane, partial_perturbed_quadratic),
    )
}
