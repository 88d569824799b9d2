import math
from functools import cache

import mpmath
import numpy as np
import pytest

from solvers.kernels.elementary import (
    cosh,
    exp,
    expm1,
    log,
    log1p,
    log2,
    log10,
    power,
    sinh,
    small_log1p,
    tanh,
)
from solvers.kernels.jit import kernel
from solvers.kernels.trigonometry import acos, asin, atan, atan2, cos, sin, tan

ANGLES = [(-1, 1), (-30, 30), (-1e-9, 1e-9), (-1e6, 1e6), (-4e16, 4e16)]
POSITIVE = [(0, 2), (0.999, 1.001), (0, 1e-310), (0, 1e9), (0, 1e308)]
HYPERBOLIC = [(-2, 2), (-30, 30), (-1e-9, 1e-9), (700, 710.47)]
SINES = [(-1, 1), (-1e-9, 1e-9), (0.999999, 1), (-1, -0.999999)]
EDGES = [s * x for x in (0, 5e-324, 0.5, 1, 2, 3, 711, 1e300, math.inf, math.nan) for s in (1.0, -1.0)]


@cache
def loop_of(function):
    def unary(y, x):
        for i in range(y.size):
            y[i] = function(x[i])

    def binary(y, a, b):
        for i in range(y.size):
            y[i] = function(a[i], b[i])

    return kernel(binary if function in (power, atan2) else unary)


def at_each(function, *arguments):
    values = np.empty(len(arguments[0]))
    loop_of(function)(values, *map(np.array, arguments))
    return values


@pytest.mark.parametrize(
    ("function", "exact", "ranges", "units"),
    [
        (exp, mpmath.exp, [(-1, 1), (-30, 30), (-745, -700), (-700, 709.78), (-1e-9, 1e-9)], 1),
        (expm1, mpmath.expm1, [(-1, 1), (-50, 700), (-1e-9, 1e-9)], 4),
        (small_log1p, mpmath.log1p, [(-0.5, 1), (-1e-9, 1e-9)], 4),
        (sin, mpmath.sin, ANGLES, 1),
        (cos, mpmath.cos, ANGLES, 1),
        (tan, mpmath.tan, ANGLES, 3),
        (atan, mpmath.atan, ANGLES, 5),
        (asin, mpmath.asin, SINES, 6),
        (acos, mpmath.acos, SINES, 6),
        (log, mpmath.log, POSITIVE, 1),
        (log2, lambda x: mpmath.log(x, 2), POSITIVE, 1),
        (log10, mpmath.log10, POSITIVE, 1),
        (log1p, mpmath.log1p, [(-1, 1), (-1e-9, 1e-9), (-1e-15, 1e-15), (0, 1e18)], 2),
        (sinh, mpmath.sinh, HYPERBOLIC, 5),
        (cosh, mpmath.cosh, HYPERBOLIC, 2),
        (tanh, mpmath.tanh, HYPERBOLIC, 5),
    ],
    ids=lambda value: value.__name__ if hasattr(value, "py_func") else "",
)
def test_error_in_units_of_the_last_place(function, exact, ranges, units):
    rng = np.random.default_rng(0)
    points = np.concatenate([rng.uniform(low, high, 800) for low, high in ranges])
    with mpmath.workprec(120):
        pairs = zip(points.tolist(), at_each(function, points).tolist(), strict=True)
        assert max(abs(y - exact(x)) / math.ulp(y) for x, y in pairs) < units


def test_exp_at_the_edges():
    points = [0.0, 709.79, 1e300, math.inf, -745.1, -745.2, -1e300, -math.inf, math.nan]
    expected = [1.0, math.inf, math.inf, math.inf, 5e-324, 0.0, 0.0, 0.0, math.nan]
    np.testing.assert_array_equal(at_each(exp, points * 9), expected * 9)


@pytest.mark.parametrize(("function", "exact"), [(sin, mpmath.sin), (cos, mpmath.cos)], ids=["sin", "cos"])
def test_angles_of_every_size_and_next_to_a_zero(function, exact):
    rng = np.random.default_rng(0)
    every_size = np.ldexp(rng.uniform(-1, 1, 2025), np.arange(-1000, 1025))
    right_angles = np.pi / 2 * np.concatenate([np.arange(1, 500), rng.integers(1, 10**9, 500)])
    points = np.concatenate([every_size, right_angles])
    with mpmath.workprec(120):
        pairs = zip(points.tolist(), at_each(function, points).tolist(), strict=True)
        assert max(abs(y - exact(x)) / math.ulp(y) for x, y in pairs) < 1


def test_angles_at_the_edges():
    points = [0.0, math.inf, -math.inf, math.nan]
    np.testing.assert_array_equal(at_each(sin, points * 9), [0, math.nan, math.nan, math.nan] * 9)
    np.testing.assert_array_equal(at_each(cos, points * 9), [1, math.nan, math.nan, math.nan] * 9)
    np.testing.assert_array_equal(at_each(atan, points), [0, math.pi / 2, -math.pi / 2, math.nan])


def test_powers_up_to_overflow_and_angles_in_every_quadrant():
    rng = np.random.default_rng(0)
    bases = np.concatenate([rng.uniform(low, high, 600) for low, high in POSITIVE])
    exponents = rng.uniform(-700, 700, bases.size) / np.log(bases)
    ups, alongs = rng.normal(size=(2, 3000)) * 10.0 ** rng.integers(-3, 3, (2, 3000))
    cases = (power, mpmath.power, bases, exponents, 2), (atan2, mpmath.atan2, ups, alongs, 6)
    for function, exact, first, second, units in cases:
        with mpmath.workprec(120):
            rows = zip(
                first.tolist(), second.tolist(), at_each(function, first, second).tolist(), strict=True
            )
            assert max(abs(y - exact(a, b)) / math.ulp(y) for a, b, y in rows) < units


def test_whole_powers_and_their_logarithms_are_exact():
    bases, exponents = (grid.ravel() for grid in np.meshgrid(np.arange(-12.0, 13), np.arange(13.0)))
    assert at_each(power, bases, exponents).tolist() == [
        int(a) ** int(b) for a, b in zip(bases, exponents, strict=True)
    ]
    assert at_each(log10, [float(10**k) for k in range(23)]).tolist() == list(range(23))
    assert at_each(log2, [2.0**k for k in range(-1074, 1024)]).tolist() == list(range(-1074, 1024))


@pytest.mark.parametrize(
    "function",
    [log, log1p, log2, log10, sinh, cosh, tanh, asin, acos, power, atan2],
    ids=lambda f: f.__name__,
)
def test_zeros_infinities_and_nan_are_as_in_c(function):
    points = [grid.ravel() for grid in np.meshgrid(EDGES, EDGES)][: 2 if function in (power, atan2) else 1]
    with np.errstate(all="ignore"):
        expected = getattr(np, function.__name__)(*points)
    values = at_each(function, *points)
    np.testing.assert_allclose(values, expected, rtol=2e-15, atol=2e-323)
    if function in (power, atan2):
        known = ~np.isnan(expected)
        assert (np.signbit(values) == np.signbit(expected))[known].all()
