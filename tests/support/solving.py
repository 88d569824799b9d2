"""Running a method by its label on a plain NumPy function."""

import numpy as np

from solvers import get_problem, linesearch, methods
from solvers.engine.stopping import Stopping
from solvers.harness import solve
from solvers.objective import Objective


def objective_of(function):
    """`function(x)` returns (f, gradient)."""

    def value_and_gradient(x, g):
        f, g[:] = function(x)
        return float(f)

    return Objective(lambda x: float(function(x)[0]), value_and_gradient)


def run(method, function, x0, search=None, observer=None, **stopping):
    objective = function if isinstance(function, Objective) else objective_of(function)
    search = search and linesearch.resolve_one(search)
    x0 = np.asarray(x0, dtype=float)
    return solve(methods.resolve_one(method), search, objective, x0, Stopping(**stopping), observer)


def run_problem(method, name, n, search=None, x0=None, **stopping):
    problem = get_problem(name)
    n = problem.fit_dim(n)
    return run(method, problem.objective(n), problem.start(n) if x0 is None else x0, search, **stopping)


def iterates(method, function, x0, search=None, **stopping):
    """The outcome, the points from the start on, and the steps between them."""
    seen = []
    outcome = run(
        method, function, x0, search, lambda *row: seen.append((row[-1].copy(), row[3])), **stopping
    )
    return outcome, [x for x, _ in seen], [step for _, step in seen[1:]]


def rosenbrock(x):
    valley, offset = x[1:] - x[:-1] ** 2, 1 - x[:-1]
    g = np.zeros_like(x)
    g[:-1] = -400 * valley * x[:-1] - 2 * offset
    g[1:] += 200 * valley
    return np.sum(100 * valley**2 + offset**2), g


def random_function(seed, n=7, ripple=0.5):
    """A smooth function that is bounded below and, with enough ripple, not convex; and a start."""
    rng = np.random.default_rng(seed)
    root, waves = rng.normal(size=(2, n, n))
    matrix, quartic = root @ root.T / n + 0.1 * np.eye(n), rng.uniform(0, 0.3, n)

    def function(x):
        f = 0.5 * x @ matrix @ x + quartic @ x**4 + ripple * np.sum(np.sin(waves @ x))
        return f, matrix @ x + 4 * quartic * x**3 + ripple * waves.T @ np.cos(waves @ x)

    return function, 2 * rng.normal(size=n)
