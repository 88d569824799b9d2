from itertools import pairwise

import numpy as np
import pytest

from solvers import InputError, linesearch
from tests.support.solving import iterates, random_function, run

SLACK = 1e-7  # the direction is recovered from rounded points
SLOPE_SEARCHES = ["wolfe", "strong-wolfe", "hager-zhang", "exact"]


def steps_taken(search):
    """(phi, alpha, |d|^2) for each step of seeded runs, where phi(a) gives the value and the slope."""
    for seed in range(25):
        function, x0 = random_function(seed, ripple=seed % 3)
        outcome, points, steps = iterates(
            "prp+", function, x0 * 10 ** (seed % 2), search, gtol=1e-2, max_iter=12
        )
        assert outcome.status in ("converged", "max_iter")
        for (x, following), alpha in zip(pairwise(points), steps, strict=True):
            d = (following - x) / alpha

            def phi(a, x=x, d=d, function=function):
                f, g = function(x + a * d)
                return f, g @ d

            yield phi, alpha, d @ d


@pytest.mark.parametrize("name", ["wolfe", "strong-wolfe"])
@pytest.mark.parametrize(("c1", "c2"), [(1e-4, 0.009), (0.01, 0.1), (0.1, 0.9), (0.45, 0.5), (0.7, 0.8)])
def test_wolfe_conditions(name, c1, c2):
    for phi, alpha, _ in steps_taken(f"{name}({c1},{c2},rounding=0)"):
        (f0, slope0), (f, slope) = phi(0), phi(alpha)
        assert f <= f0 + (c1 - SLACK) * alpha * slope0
        assert (abs(slope) if name == "strong-wolfe" else -slope) <= -(c2 + SLACK) * slope0


@pytest.mark.parametrize(("c1", "c2"), [(0.1, 0.9), (0.3, 0.4)])
def test_hager_zhang_conditions(c1, c2):
    for phi, alpha, _ in steps_taken(f"hager-zhang({c1},{c2},rounding=1e-12)"):
        (f0, slope0), (f, slope) = phi(0), phi(alpha)
        assert slope >= (c2 + SLACK) * slope0
        assert f <= f0 + c1 * alpha * slope0 or (slope <= (2 * c1 - 1) * slope0 and f <= f0 + 1e-6)


def test_exact_finds_a_minimiser():
    for phi, alpha, _ in steps_taken("exact"):
        (f0, slope0), (f, slope) = phi(0), phi(alpha)
        assert f < f0
        assert abs(slope) <= -SLACK * slope0
        assert phi(0.999 * alpha)[1] < 0 < phi(1.001 * alpha)[1]


@pytest.mark.parametrize("name", ["armijo", "grippo-lucidi"])
@pytest.mark.parametrize(("c1", "shrink"), [(1e-4, 0.5), (0.4, 0.8)])
def test_backtracking_takes_the_first_power_that_decreases_enough(name, c1, shrink):
    for phi, alpha, dd in steps_taken(f"{name}({c1},{shrink})"):
        (f0, slope0), power = phi(0), round(np.log(alpha) / np.log(shrink))
        trials = shrink ** np.arange(power + 1.0)
        ceilings = f0 + c1 * trials * (slope0 if name == "armijo" else -trials * dd)
        assert alpha == pytest.approx(trials[-1])
        assert [phi(a)[0] <= top for a, top in zip(trials, ceilings, strict=True)] == [False] * power + [True]


def raydan(x):
    weights = np.arange(1, x.size + 1) / 10
    return weights @ (np.exp(x) - x), weights * (np.exp(x) - 1)


@pytest.mark.parametrize("search", SLOPE_SEARCHES)
def test_slopes_carry_a_search_below_the_rounding_of_f(search):
    assert run("prp+", raydan, np.ones(1000), search, gtol=1e-9).solved


def test_the_textbook_rule_stalls_there():
    outcome = run("prp+", raydan, np.ones(1000), "strong-wolfe(rounding=0)", gtol=1e-9)
    assert outcome.status == "line_search_failed"


@pytest.mark.parametrize("search", SLOPE_SEARCHES)
def test_rounding_is_noticed_when_large_terms_cancel_to_zero(search):
    def cancelling(x):
        f, g = raydan(x)
        return f - x.size * (x.size + 1) / 20, g

    assert run("prp+", cancelling, np.ones(1000), search, gtol=1e-9).solved


@pytest.mark.parametrize("search", [entry.name for entry in linesearch.SEARCHES])
def test_an_undefined_trial_shrinks_the_step(search):
    def barrier(x):
        return np.sum(50 * x - np.log(x)), 50 - 1 / x

    outcome = run("prp+", barrier, [3.0, 0.5], search, gtol=1e-3)
    assert outcome.x == pytest.approx([0.02, 0.02], rel=1e-3)


@pytest.mark.parametrize("search", SLOPE_SEARCHES)
def test_a_loose_search_still_keeps_conjugacy_on_a_quadratic(search):
    scales = np.arange(1.0, 7.0)
    assert run("hs", lambda x: (scales @ x**2, 2 * scales * x), np.ones(6), search).noi == 6


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("wolfe(0.5,0.1)", "c1 < c2 < 1, but has c1=0.5, c2=0.1"),
        ("strong-wolfe(c2=1)", "c2 < 1"),
        ("hager-zhang(c1=0.5)", "c1 < 0.5"),
        ("armijo(shrink=1)", "shrink < 1"),
        ("exact(tol=0)", "0 < tol"),
        ("bisection(tries=2.5)", "whole number"),
        ("ywl(c3=0.2)", "c3 < c1"),
        ("gll(memory=-1)", "0 <= memory"),
        ("wolf", "Did you mean wolfe"),
    ],
)
def test_bad_labels_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        linesearch.resolve(text)


@pytest.mark.parametrize("entry", list(linesearch.SEARCHES), ids=lambda entry: entry.name)
def test_values_only_says_whether_values_are_asked_alone(entry):
    outcome = run("prp+", *random_function(0), entry.name, max_iter=30)
    assert (outcome.nof > outcome.ge) == linesearch.resolve_one(entry.name).values_only
