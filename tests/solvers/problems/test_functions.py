"""Every built-in function against outside values, differences of f, and its stated minimum."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import root

from solvers.kernels.memory import BLOCK
from solvers.problems import PROBLEMS, get_problem
from solvers.problems.templates import Templated

with Path(__file__).with_name("reference-values.csv").open(encoding="utf-8") as file:
    REFERENCE = list(csv.DictReader(line for line in file if not line.startswith("#")))
NAMES = list(dict.fromkeys(row["problem"] for row in REFERENCE))
# Allowed for every scalable function. Even its count of groups of four fills more than a block.
LARGE = 1260
every_function = pytest.mark.parametrize("name", NAMES)


def dimensions(problem):
    allowed = sorted({problem.fit_dim(n) for n in range(1, 21)} - {None})
    return sorted({*allowed[:3], allowed[-1], problem.fit_dim(BLOCK + 2), problem.fit_dim(LARGE)})


def test_the_reference_covers_all_built_ins():
    built_in = {problem.name for problem in PROBLEMS if isinstance(problem._function, Templated)}
    assert built_in == set(NAMES)
    assert len(NAMES) == 130
    assert LARGE // 4 > BLOCK and LARGE % BLOCK


@every_function
def test_reference_values(name):
    problem = get_problem(name)
    rows = {row["point"]: row for row in REFERENCE if row["problem"] == name}
    n = int(rows["x0"]["n"])
    for point, x in (("x0", problem.start(n)), ("probe", 0.5 + 0.3 * np.sin(np.arange(1, n + 1)))):
        f, g = problem.evaluate(x)
        expected = float(rows[point]["f"]), float(rows[point]["gnorm"])
        assert (f, np.linalg.norm(g)) == pytest.approx(expected, rel=1e-9, abs=0)


@every_function
def test_each_derivative_matches_differences(name):
    problem, rng, h = get_problem(name), np.random.default_rng(2008), 2.0**-12
    for n in dimensions(problem):
        evaluate, unused = problem.objective(n).value_and_gradient, np.empty(n)
        # The narrow box keeps one steep term from hiding the others.
        for low, high in [(-0.6, 0.6), (1.1, 1.2)][: 1 if n > BLOCK else 2]:
            x = rng.uniform(low, high, n)
            f, g = problem.evaluate(x)
            values = np.empty((n, 4))
            for i, centre in enumerate(x.copy()):
                for k, steps in enumerate((-2, -1, 1, 2)):
                    x[i] = centre + steps * h
                    values[i, k] = evaluate(x, unused)
                x[i] = centre
            differences = (8 * (values[:, 2] - values[:, 1]) - (values[:, 3] - values[:, 0])) / (12 * h)
            rounding = 1e-14 * (abs(f) + np.abs(g * x).sum()) / h
            np.testing.assert_allclose(g, differences, rtol=1e-7, atol=rounding, err_msg=f"n = {n}")


@every_function
def test_touches_only_its_vectors_and_keeps_no_state(name):
    problem = get_problem(name)
    for n in dimensions(problem):
        x = np.random.default_rng(n).uniform(-1, 1, n)
        f, g = problem.evaluate(x)
        point, gradient = np.pad(x, 32, constant_values=np.nan), np.full(n + 64, 7.0)
        evaluate = problem.objective(n).value_and_gradient
        evaluate(np.full(n, np.nan), gradient[32:-32])
        assert evaluate(point[32:-32], gradient[32:-32]) == f
        np.testing.assert_array_equal(gradient, np.pad(g, 32, constant_values=7.0))
        np.testing.assert_array_equal(point, np.pad(x, 32, constant_values=np.nan))


@every_function
def test_extreme_points_raise_nothing_and_nan_shows(name):
    problem = get_problem(name)
    n = problem.fit_dim(20)
    for entry in (1e200, -1e200, math.inf, -math.inf, 0.0, 5e-324):
        f, g = problem.evaluate([entry] * n)
        assert isinstance(f, float) and g.shape == (n,)
    assert math.isnan(problem.evaluate([math.nan] * n)[0])


EACH_LOOP = """raydan-1 quadratic-qf1 ext-psc1 ext-wood sine-square-2 bdexp gen-tridiagonal-2 sinquad ackley
    staircase-1 ext-trigonometric curly20 bdqrtic nondquar cragglvy broyden-banded full-hessian-fh1
    staircase-2 harkerp2 dixmaanl helical-valley"""


@pytest.mark.parametrize("name", EACH_LOOP.split())
def test_value_alone_has_the_same_bits(name):
    """One function of each template, and each that has its own loops."""
    problem, rng = get_problem(name), np.random.default_rng(1)
    for n in dimensions(problem):
        objective = problem.objective(n, values_only=True)
        for x in rng.uniform(-2, 2, (20, n)):
            assert objective.value(x) == objective.value_and_gradient(x, np.empty(n))


def index(n):
    return np.arange(1.0, n + 1)


def tiled(*values):
    return lambda n: np.resize(values, n)


def padded(*values):
    return lambda n: np.pad(values, (0, n - len(values)))


def ending(entry, last):
    return lambda n: np.append(np.full(n - 1, entry), last)


def broyden_root(lower, upper, residual):
    """A root of the residuals, written here with a matrix for the band."""

    def minimiser(n):
        band = np.tri(n, k=upper) - np.tri(n, k=-lower - 1) - np.eye(n)
        return root(lambda x: residual(x, band), -np.ones(n), tol=1e-14).x

    return minimiser


def curly_minimiser(n):
    windows = np.tri(n, k=20) - np.tri(n, k=-1)
    return np.linalg.solve(windows, np.full(n, np.roots([4, 0, -40, -0.1]).real.max()))


def eg2_minimiser(n):
    first = np.roots([1, 1, -1 - 1.5 * np.pi]).max()
    return ending(first, math.sqrt(1.5 * np.pi))(n)


TRIDIAGONAL_ROOT = broyden_root(1, 1, lambda x, band: (3 - 2 * x) * x - (band + np.triu(band)) @ x + 1)
AT_ZERO = """ext-trigonometric perturbed-quadratic raydan-1 raydan-2 diagonal-4 diagonal-5 gen-psc1 ext-powell
    perturbed-quadratic-diagonal nondquar dqdrtic partial-perturbed-quadratic almost-perturbed-quadratic power
    perturbed-tridiagonal-quadratic staircase-1 genhumps diagonal-6 gen-quartic himmelbg ext-denschna sphere
    sum-squares quartic ackley ackley-pi rastrigin ext-powell-quadratic three-hump-camel treccani matyas"""
AT_ONE = """ext-rosenbrock gen-rosenbrock ext-white-holst gen-white-holst ext-bd1 ext-wood fletchcr nondia
    cube staircase-2 liarwhd nonscomp vardim quartc sinquad ext-denschnf dixon3dq biggsb1 ext-denschnc
    shallow ext-dixon sine-square-2 leon colville"""
MINIMISERS = {
    **dict.fromkeys([*AT_ZERO.split(), *(f"dixmaan{letter}" for letter in "abcdefghijkl")], np.zeros),
    **dict.fromkeys(AT_ONE.split(), np.ones),
    "ext-freudenstein-roth": tiled(5, 4),
    "ext-beale": tiled(3, 0.5),
    "diagonal-1": lambda n: np.log(index(n)),
    "diagonal-2": lambda n: -np.log(index(n)),
    "diagonal-9": lambda n: np.append(np.log(index(n - 1)), 0),
    "hager": lambda n: np.log(index(n)) / 2,
    "ext-tridiagonal-1": tiled(1, 2),
    "ext-tet": tiled(-math.log(2) / 2, 0),
    "ext-himmelblau": tiled(3, 2),
    "ext-psc1": tiled(-0.15543723, 0.69456377),
    "sincos": tiled(-0.15543723, 0.69456377),
    "full-hessian-fh1": padded(3, -3),
    "full-hessian-fh2": padded(5, -4),
    "ext-maratos": tiled(-1.00124766, 0),
    "ext-cliff": tiled(3, 3 + math.log(20) / 20),
    "ext-hiebert": tiled(10, 5000),
    "quadratic-qf1": lambda n: ending(0, 1 / n)(n),
    "ext-qp1": lambda n: ending(math.sqrt(2.5 / n), 0)(n),
    "ext-qp2": ending(0, 10),
    "ext-ep1": tiled(1.51711505, 1.48288495),
    "tridia": lambda n: 2 ** (1 - index(n)),
    "arglinb": lambda n: np.full(n, 6 / ((2 * n + 1) * n * (n + 1))),
    "arglinc": lambda n: np.full(n, 6 / ((2 * n - 3) * (n + 1) * (n - 2))),
    "arwhead": ending(1, 0),
    "eg2": eg2_minimiser,
    "curly20": curly_minimiser,
    "broyden-tridiagonal": TRIDIAGONAL_ROOT,
    "broyden-tridiagonal-interior": TRIDIAGONAL_ROOT,
    "broyden-banded": broyden_root(5, 1, lambda x, band: x * (2 + 5 * x * x) + 1 - band @ (x * (1 + x))),
    "cragglvy": tiled(0, 1, 1, 1),
    "harkerp2": lambda n: (-1) ** (index(n) + 1) * (2 * (n - index(n)) + 1),
    "ext-denschnb": tiled(2, -1),
    "cosine": tiled(np.roots([1, -0.5, -np.pi]).max()),
    "sine": tiled(np.roots([1, -0.5, -1.5 * np.pi]).max()),
    "linear-perturbed": lambda n: -1 / (200 * index(n)),
    "quartc-cute": index,
    "six-hump-camel": tiled(0.08984201, -0.7126564),
    "zettl": tiled(-0.029895985, 0),
    "booth": tiled(1, 3),
    "goldstein-price": tiled(0, -1),
    "helical-valley": padded(1),
    "shubert": tiled(-1.42512843, -0.8003211),
}


@every_function
def test_a_stated_minimum_is_attained(name):
    problem = get_problem(name)
    stated = [n for n in dimensions(problem) if n < LARGE and problem.minimum(n) is not None]
    assert bool(stated) == (name in MINIMISERS)
    for n in stated:
        f, g = problem.evaluate(MINIMISERS[name](n))
        assert f == pytest.approx(problem.minimum(n), rel=1e-10, abs=1e-20)
        assert np.abs(g).max() < 1e-4
        assert problem.evaluate(problem.start(n))[0] >= f


def test_ext_tridiagonal_2_is_unbounded_below():
    assert get_problem("ext-tridiagonal-2").evaluate([-1e9, -1e-9] * 3)[0] < -1e8


@pytest.mark.parametrize(
    ("name", "x", "expected"),
    [
        ("arwhead", [1 + 2.0**-30, 0], 6 * 2.0**-60),
        ("rastrigin", [1e-10], (1 + 20 * math.pi**2) * 1e-20),
        ("ackley", [1e-20], 4e-20),
        ("ext-denschna", [-1e-12, 1e-12], 1e-24),
        ("ext-trigonometric", [1e-8], (1e-16 - 1e-8) ** 2),
        ("diagonal-5", [-1e4], 1e4),
    ],
)
def test_no_needless_cancellation_or_overflow(name, x, expected):
    assert get_problem(name).evaluate(x)[0] == pytest.approx(expected, rel=1e-9, abs=0)


@every_function
def test_is_described(name):
    problem = get_problem(name)
    assert problem.name == name
    assert all([problem.formula, problem.source, problem.minimum_text, problem.start_text, problem.dims_text])
    assert get_problem(problem.title) is problem
