import math

import mpmath
import numpy as np
import pytest

from solvers.kernels.elementary import exp, expm1, small_log1p
from solvers.kernels.jit import kernel
from solvers.kernels.trigonometry import atan, cos, sin, tan

ANGLES = [(-1, 1), (-30, 30), (-1e-9, 1e-9), (-1e6, 1e6), (-4e16, 4e16)]


def at_each(function, points):
    @kernel
    def loop(x, y):
        for i in range(x.size):
            y[i] = function(x[i])

    values = np.empty(len(points))
    loop(np.array(points), values)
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
    ],
    ids=["exp", "expm1", "small_log1p", "sin", "cos", "tan", "atan"],
)
def test_error_in_units_of_the_last_place(function, exact, ranges, units):
    rng = np.random.default_rng(0)
    points = np.concatenate([rng.uniform(low, high, 3000) for low, high in ranges])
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
