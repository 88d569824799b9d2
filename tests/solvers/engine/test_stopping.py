import math

import numpy as np
import pytest
from numpy.linalg import norm

import solvers
from solvers import InputError
from solvers.engine import quantities
from solvers.engine.stopping import QUANTITIES, Stopping, StopRule
from solvers.naming import registry
from tests.support.solving import iterates, random_function, rosenbrock, run

KINDS = ["hz", "awhcg", "daniel", "dy(accelerate=1)", "lbfgs", "scipy-cg", "scipy-lbfgsb", "cg-descent"]
START = np.array([-1.2, 1.0, -1.2, 1.0])


def rule(holds, *needs):
    return StopRule("a rule", frozenset(needs), holds)


@pytest.mark.parametrize("method", [kind for kind in KINDS if kind != "scipy-cg"])
def test_a_rule_sees_every_quantity_at_every_step(method):
    (function, x0), seen = random_function(2, n=11), []
    watching = rule(lambda known: seen.append(dict(known)), *QUANTITIES)
    _, points, _ = iterates(method, function, x0, max_iter=4, rule=watching)
    (f0, g0), fp = function(x0), math.nan
    assert len(points) == 5
    for k, x in enumerate(points):
        f, g = function(x)
        expected = {"f": f, "fp": fp, "f0": f0, "k": k, "n": 11, "g_x": g @ x, "g_g0": g @ g0, "g0_x": g0 @ x}
        for name, vector in {"g": g, "g0": g0, "x": x}.items():
            expected |= {f"{name}_{order}": norm(vector, order) for order in (1, 2, math.inf)}
        assert seen[k] == pytest.approx(expected, nan_ok=True)
        fp = f


@pytest.mark.parametrize("method", KINDS)
def test_a_rule_decides_in_the_place_of_gtol(method):
    function, x0 = random_function(4, n=30, ripple=0.01)
    max_norm = rule(lambda known: known["g_inf"] <= 0.01, "g_inf")
    outcome, points, _ = iterates(method, function, x0, rule=max_norm, gtol=1e9)
    assert (outcome.status, outcome.solved, outcome.message) == ("converged", True, "a rule holds.")
    assert [norm(function(x)[1], math.inf) <= 0.01 for x in points] == [False] * outcome.noi + [True]
    never = run(method, function, x0, rule=rule(lambda known: False), gtol=1e9, max_iter=3)
    assert (never.status, never.solved) == ("max_iter", False)


@pytest.mark.parametrize("method", KINDS)
def test_a_rule_on_the_change_in_f_counts_as_solved(method):
    small = rule(lambda known: abs(known["f"] - known["fp"]) < 0.1, "f", "fp")
    outcome, points, _ = iterates(method, rosenbrock, START, rule=small)
    changes = abs(np.diff([rosenbrock(x)[0] for x in points]))
    assert outcome.solved
    assert list(changes < 0.1) == [False] * (outcome.noi - 1) + [True]


def test_a_rule_costs_only_the_passes_that_it_needs(monkeypatch):
    passes = []
    for name in ("largest", "absolute_sum", "dot"):
        monkeypatch.setattr(quantities, name, lambda *vectors, name=name: passes.append(name) or 1.0)
    run("hz", rosenbrock, START, max_iter=5, rule=rule(lambda known: False, "g_2", "f", "fp", "f0", "k", "n"))
    assert passes == []
    run("hz", rosenbrock, START, max_iter=5, rule=rule(lambda known: False, "g_inf"))
    assert passes == ["largest"] * 7  # the start, each step, and the verdict


def test_an_unbounded_function_is_not_solved_by_a_relative_rule():
    relative = rule(lambda known: known["g_inf"] <= 1e-6 * (1 + abs(known["f"])), "g_inf", "f")
    outcome = run("hz", lambda x: (x.sum(), np.ones(2)), [1.0, 2.0], rule=relative)
    assert (outcome.status, outcome.solved) == ("unbounded", False)


def test_a_rule_is_checked_on_the_true_gradient():
    with registry.registering("test"):
        solvers.solver("boastful")(lambda run: run.accept(run.x0 / 2, 0.25, [0.0]))
    try:
        max_norm = rule(lambda known: known["g_inf"] <= 0.01, "g_inf")
        assert not run("boastful", lambda x: (x @ x, 2 * x), [1.0], rule=max_norm).solved
    finally:
        registry.forget("test")


@pytest.mark.parametrize("method", KINDS)
def test_max_evals_ends_a_run_on_the_last_step_that_it_can_pay_for(method):
    (function, x0), rows = random_function(1, ripple=0.01), []
    free = run(method, function, x0, observer=lambda *row: rows.append(row[:6]), gtol=1e-2)
    needed = max(free.nof, free.ge)
    assert run(method, function, x0, gtol=1e-2, max_evals=needed).solved
    for limit in (1, 2, 7, needed - 1):
        outcome = run(method, function, x0, gtol=1e-2, max_evals=limit)
        k, f = max((k, f) for k, f, _, _, nof, ge in rows if max(nof, ge) <= limit)
        assert (outcome.status, outcome.noi, outcome.f) == ("max_evals", k, f)
        assert max(outcome.nof, outcome.ge) == limit


@pytest.mark.parametrize("limit", [0, -1, 2**31])
def test_a_bad_max_evals_is_refused(limit):
    with pytest.raises(InputError, match="max-evals"):
        Stopping(max_evals=limit)
