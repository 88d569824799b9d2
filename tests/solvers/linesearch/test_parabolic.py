from itertools import pairwise

import numpy as np
import pytest

from solvers.objective import Objective
from tests.support.solving import iterates, objective_of, random_function, run

SLACK = 1e-7  # the direction is recovered from rounded points


def first_search(phi, slope, x0):
    """The points at which a solve in one variable asks for f alone, and for f with the gradient."""
    probes, trials = [], []

    def value(x):
        probes.append(x[0])
        return float(phi(x[0]))

    def both(x, g):
        trials.append(x[0])
        g[0] = slope(x[0])
        return float(phi(x[0]))

    run("sd", Objective(value, both), [x0], "parabolic-wolfe", max_iter=1, gtol=0)
    return probes, trials[1:]


@pytest.mark.parametrize(("c1", "c2"), [(1e-4, 0.009), (1e-4, 0.1), (0.1, 0.9), (0.45, 0.5), (0.7, 0.8)])
def test_every_step_meets_the_strong_wolfe_conditions(c1, c2):
    search = f"parabolic-wolfe({c1},{c2},rounding=0)"
    for seed in range(25):
        function, x0 = random_function(seed, ripple=seed % 3)
        start = x0 * 10 ** (seed % 2)
        outcome, points, _ = iterates("prp+", function, start, search, gtol=1e-2, max_iter=12)
        assert outcome.status in ("converged", "max_iter")
        for x, following in pairwise(points):
            (f0, g0), (f, g), s = function(x), function(following), following - x
            assert f <= f0 + (c1 - SLACK) * g0 @ s
            assert abs(g @ s) <= -(c2 + SLACK) * g0 @ s


def test_one_probe_finds_the_minimum_of_a_parabola():
    probes, trials = first_search(lambda t: (t - 97) ** 2, lambda t: 2 * (t - 97), 100.0)
    assert probes == pytest.approx([99])
    assert trials == pytest.approx([97], abs=1e-12)


def test_two_probes_find_the_minimum_of_a_cubic():
    probes, trials = first_search(lambda t: t**3 - 12 * t, lambda t: 3 * t**2 - 12, 5.0)
    assert len(probes) == 2
    assert trials == pytest.approx([2], abs=1e-9)


def test_a_probe_that_rounding_would_hide_is_made_further_out():
    probes, trials = first_search(lambda t: 1e15 + (t - 0.9) ** 2, lambda t: 2 * (t - 0.9), 1.0)
    assert len(probes) == 1
    assert probes[0] < -50
    assert trials[0] == pytest.approx(0.9, abs=1e-4)


def test_probes_back_away_from_where_f_is_undefined():
    probes, trials = first_search(
        lambda t: 200 * t - np.log(t - 99.99), lambda t: 200 - 1 / (t - 99.99), 100.0
    )
    assert probes[:2] == pytest.approx([99, 99.9])
    assert trials[-1] == pytest.approx(99.995, abs=1e-3)


def test_a_step_on_a_quadratic_costs_two_values_and_one_gradient():
    scales = np.linspace(1, 30, 200)
    objective = objective_of(lambda x: (scales @ x**2, 2 * scales * x))
    outcome = run("dk", objective, np.ones(200), "parabolic-wolfe")
    assert outcome.solved
    assert outcome.ge == outcome.noi + 1
    assert outcome.nof <= 2 * outcome.noi + 3  # the start, and a first guess that is blind


@pytest.mark.parametrize("cancelled", [0, 1000 * 1001 / 20])
def test_it_goes_on_below_the_rounding_of_f(cancelled):
    weights = np.arange(1, 1001) / 10

    def raydan(x):
        return weights @ (np.exp(x) - x) - cancelled, weights * (np.exp(x) - 1)

    assert run("prp+", raydan, np.ones(1000), "parabolic-wolfe", gtol=1e-9).solved
