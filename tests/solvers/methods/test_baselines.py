"""Each outside solver beside a direct call of it, over the whole of Andrei's collection."""

from functools import cache

import numpy as np
import pycgdescent
import pytest
from numpy.linalg import norm
from scipy.optimize import minimize
from threadpoolctl import threadpool_limits

from solvers import get_problem
from solvers.engine.stopping import StopRule
from solvers.objective import Objective
from solvers.problems import SUITES
from tests.support.solving import run, run_problem

STEPS, GTOL = 60, 1e-6
MAX_NORM = StopRule("max-norm", frozenset({"g_inf"}), lambda known: known["g_inf"] <= GTOL)


@cache
def instances():
    """(name, function, objective, start). Only the forms with a gradient are compiled."""
    made = []
    for entry in SUITES.get("andrei").entries:
        problem = get_problem(entry.problem)
        n = problem.fit_dim(12) or problem.fit_dim(100)
        both = problem.objective(n).value_and_gradient

        def function(x, both=both):
            g = np.empty(x.size)
            return both(x, g), g

        made.append(
            (problem.name, function, Objective(lambda x, f=function: f(x)[0], both), problem.start(n))
        )
    return made


@threadpool_limits.wrap(1)
def disagreements(method, direct, **stopping):
    """`direct` returns its steps, values, gradients and last f, and the status that we should give that."""
    wrong, statuses = [], set()
    for name, function, objective, x0 in instances():
        ours = run(method, objective, x0, max_iter=STEPS, **stopping)
        with np.errstate(all="ignore"):
            *counts, f, status = direct(function, x0)
        statuses.add(ours.status)
        if ours.status == "unbounded":  # we stop a run that the package would go on with
            agrees = status != "converged" and ours.f < -1e100
        elif status in ("converged", "max_iter", "small_change"):
            agrees = (ours.noi, ours.nof, ours.ge, ours.f, ours.status) == (*counts, f, status)
        else:
            agrees = (ours.nof, ours.ge, ours.status) == (*counts[1:], status)
        if not agrees:
            wrong.append((name, ours.noi, ours.nof, ours.ge, ours.f, ours.status, *counts, f, status))
    assert {"converged", "max_iter"} <= statuses
    return wrong


def status_of(f, g, steps, order, otherwise):
    if not np.isfinite(f):
        return "nonfinite"
    return "converged" if norm(g, order) <= GTOL else "max_iter" if steps >= STEPS else otherwise


@pytest.mark.parametrize(("order", "rule"), [(2, None), (np.inf, MAX_NORM)])
def test_scipy_cg(order, rule):
    def direct(function, x0):
        end = minimize(
            function, x0, jac=True, method="CG", options={"gtol": GTOL, "norm": order, "maxiter": STEPS}
        )
        return (
            end.nit,
            end.nfev,
            end.nfev,
            end.fun,
            status_of(end.fun, end.jac, end.nit, order, "line_search_failed"),
        )

    assert disagreements("scipy-cg", direct, rule=rule) == []


def test_scipy_lbfgsb():
    def direct(function, x0):
        end = minimize(
            function, x0, jac=True, method="L-BFGS-B", options={"gtol": GTOL, "ftol": 0, "maxiter": STEPS}
        )
        otherwise = "small_change" if end.status == 0 else "line_search_failed"
        return end.nit, end.nfev, end.nfev, end.fun, status_of(end.fun, end.jac, end.nit, np.inf, otherwise)

    assert disagreements("scipy-lbfgsb", direct, rule=MAX_NORM) == []


@pytest.mark.parametrize("memory", [0, 5, 20], ids=["plain", "subspace", "L-BFGS"])
def test_cg_descent(memory):
    def direct(function, x0):
        def both(g, x):
            f, g[:] = function(x)
            return f

        options = pycgdescent.OptimizeOptions(memory=memory, maxit=STEPS, StopFac=0.0)
        work = np.zeros(pycgdescent.min_work_size(options, x0.size))
        x, end, code = pycgdescent.cg_descent(
            x0, GTOL, lambda x: function(x)[0], both, valgrad=both, work=work, param=options
        )
        f, g = function(x)
        otherwise = {1: "small_change", 9: "small_change", 11: "nonfinite"}.get(code, "line_search_failed")
        steps = min(end.iter, STEPS)  # at its limit, it counts a step that it does not take
        return steps, end.nfunc, end.ngrad, f, status_of(f, g, steps, np.inf, otherwise)

    assert disagreements(f"cg-descent(memory={memory})", direct, rule=MAX_NORM) == []


def test_scipy_cg_takes_a_step_that_converges_though_no_descent_could_follow():
    outcome = run_problem("scipy-cg", "raydan-2", 1000)
    assert (outcome.status, outcome.noi) == ("converged", 2)


@pytest.mark.parametrize(
    ("method", "name", "n", "minimum"),
    [("scipy-lbfgsb", "raydan-1", 100, 505), ("cg-descent", "perturbed-quadratic-diagonal", 4, 0)],
)
def test_a_solver_that_ends_because_f_no_longer_falls_has_not_failed_a_search(method, name, n, minimum):
    outcome = run(method, get_problem(name).evaluate, get_problem(name).start(n), gtol=0.0)
    assert (outcome.status, outcome.solved) == ("small_change", False)
    assert outcome.f == pytest.approx(minimum, rel=1e-14)
