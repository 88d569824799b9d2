import math

import mpmath
import numpy as np
import pytest

from solvers.jit import kernel
from solvers.problems.elementary import exp, expm1, small_log1p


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
    ],
    ids=["exp", "expm1", "small_log1p"],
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
