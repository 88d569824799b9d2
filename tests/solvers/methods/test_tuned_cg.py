from itertools import pairwise

import numpy as np
import pytest

from solvers import InputError, methods
from tests.support.solving import iterates, random_function, rosenbrock, run, run_problem


def bfgs_direction(pairs, g):
    s, y = pairs[-1]
    inverse = np.eye(g.size) * (y @ s) / (y @ y)
    for s, y in pairs:
        projection = np.eye(g.size) - np.outer(s, y) / (y @ s)
        inverse = projection @ inverse @ projection.T + np.outer(s, s) / (y @ s)
    return -inverse @ g


def plain_directions(function, points, steps, memory, patience, small):
    """What docs/tuned-cg.md prescribes after each step, with dense matrices: (kind, direction)."""
    is_small = points[0].size <= small
    pairs, quadratic_steps = [], 0
    for (xp, x), alpha in zip(pairwise(points), steps, strict=True):
        (fp, gp), (f, g) = function(xp), function(x)
        s, y, d = x - xp, g - gp, (x - xp) / alpha
        if pairs:
            quadratic_steps = quadratic_steps + 1 if abs(2 * (f - fp) / (s @ (g + gp)) - 1) < 0.01 else 0
            if len(pairs) == 100 or (quadratic_steps == 5 and not is_small):
                yield "time up" if len(pairs) == 100 else "return", -g
                pairs = []
            else:
                pairs.append((s, y))
                yield "bfgs", bfgs_direction(pairs[-(4 if is_small else 1) * memory :], g)
        elif is_small:
            pairs = [(s, y)]
            yield "small", bfgs_direction(pairs, g)
        elif abs(g @ gp) <= 0.2 * g @ g:
            beta = g @ y / (d @ y) - (y @ y) * (g @ d) / (d @ y) ** 2
            yield "cg", -g + max(beta, 0.5 * g @ d / (d @ d)) * d
        elif patience:
            patience -= 1
            yield "restart", -g
        else:
            pairs, quadratic_steps = [(s, y)], 0
            yield "handover", bfgs_direction(pairs, g)


def kinds_of_checked_turns(memory, patience, small):
    kinds = set()
    for seed in range(6):
        function, x0 = random_function(seed, n=30)
        function = rosenbrock if seed % 2 else function
        label = f"tuned-cg({memory},{patience},{small})"
        _, points, steps = iterates(label, function, x0, gtol=1e-3, max_iter=130)
        prescribed = plain_directions(function, points, steps, memory, patience, small)
        for (kind, d), (x, following), alpha in zip(
            prescribed, pairwise(points[1:]), steps[1:], strict=False
        ):
            assert np.linalg.norm((following - x) / alpha - d) <= 1e-6 * np.linalg.norm(d), kind
            kinds.add(kind)
    return kinds


@pytest.mark.parametrize(("memory", "patience"), [(1, 1), (3, 2)])
def test_each_direction_is_that_of_a_plain_implementation(memory, patience):
    assert kinds_of_checked_turns(memory, patience, 29) >= {"cg", "restart", "handover", "bfgs", "return"}


def test_a_small_problem_gets_lbfgs_with_a_restart_every_hundred_steps():
    assert kinds_of_checked_turns(2, 5, 30) == {"small", "bfgs", "time up"}


def test_restarts_find_the_floor_of_a_curved_valley():
    # Unbroken, L-BFGS strides along this valley for all 10,000 steps.
    assert run_problem("tuned-cg", "cube", 1000, max_iter=3000).solved


@pytest.mark.parametrize("n", [6, 600])
def test_a_quadratic_takes_as_many_steps_as_it_has_eigenvalues(n):
    scales, centre = np.resize(np.arange(1.0, 7.0), n), np.linspace(1, 2, n)
    outcome = run("tuned-cg", lambda x: (scales @ (x - centre) ** 2, 2 * scales * (x - centre)), np.zeros(n))
    assert (outcome.noi, outcome.ge, outcome.restarts) == (6, 7, 0)
    assert outcome.x == pytest.approx(centre, abs=1e-9)


@pytest.mark.parametrize("n", [2, 120])
def test_it_finds_the_minimum_of_rosenbrock(n):
    outcome = run("tuned-cg", rosenbrock, np.zeros(n))
    assert outcome.solved
    assert outcome.x == pytest.approx(np.ones(n), abs=1e-5)


@pytest.mark.parametrize("n", [2, 120])
def test_a_function_without_a_minimum_is_unbounded(n):
    assert run("tuned-cg", lambda x: (-x @ x, -2 * x), np.ones(n)).status == "unbounded"


@pytest.mark.parametrize(
    ("text", "cause"),
    [("memory=0", "1 <= memory"), ("patience=-1", "patience >= 0"), ("small=2.5", "whole number")],
)
def test_bad_parameters_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        methods.resolve(f"tuned-cg({text})")
