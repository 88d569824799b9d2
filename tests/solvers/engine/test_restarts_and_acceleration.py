import math

import numpy as np
import pytest

import solvers
from solvers import InputError, methods
from solvers.naming import registry
from tests.support.solving import iterates, random_function, rosenbrock, run


@pytest.fixture
def plugin():
    with registry.registering("test"):
        yield
    registry.forget("test")


def transcription(function, x, steps, powell=0, restart=0, adaptive=0, accelerate=0):
    """PRP under Armijo's search, on whole vectors. Returns the points, and the reason for each restart."""
    (f, g), points, reasons = function(x), [x], []
    d, since, quadratic = -g, 0, 0
    while True:
        alpha = 1.0
        while function(x + alpha * d)[0] > f + 1e-4 * alpha * (g @ d):
            alpha /= 2
        rise = (function(x + alpha * d)[1] - g) @ d
        if accelerate and rise > 0:
            alpha *= -(g @ d) / rise
        x, fp, gp = x + alpha * d, f, g
        f, g = function(x)
        points.append(x)
        if len(points) > steps:
            return points, reasons
        since += 1
        quadratic = quadratic + 1 if abs(2 * (f - fp) / (alpha * (g @ d + gp @ d)) - 1) <= 1e-3 else 0
        d = -g + g @ (g - gp) / (gp @ gp) * d
        due = {
            "powell": powell and abs(g @ gp) > powell * (g @ g),
            "periodic": restart and since >= restart * x.size,
            "quadratic": adaptive and quadratic == 3 and since != 3,
            "6n": adaptive and since >= 6 * x.size,
            "uphill": g @ d >= 0,
        }
        if any(due.values()):
            reasons.append(next(reason for reason in due if due[reason]))
            d, since, quadratic = -g, 0, 0


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"restart": 0.25}, "periodic"),
        ({"restart": 1, "accelerate": 1}, "periodic"),
        ({"adaptive": 1}, "quadratic"),
        ({"adaptive": 1, "accelerate": 1}, "quadratic"),
        ({"adaptive": 1, "powell": 0.9, "restart": 0.8, "accelerate": 1}, "powell"),
    ],
)
def test_options_follow_a_plain_transcription(options, reason):
    label, met = f"prp({','.join(f'{key}={value}' for key, value in options.items())})", []
    for seed in range(8):
        function, x0 = random_function(seed, ripple=0.02)
        outcome, points, _ = iterates(label, function, x0, "armijo", max_iter=14, gtol=1e-4)
        expected, reasons = transcription(function, x0, outcome.noi, **options)
        np.testing.assert_allclose(points, expected, atol=1e-7)
        assert outcome.restarts == len(reasons)
        met += reasons
    assert reason in met


def test_the_adaptive_restart_leaves_a_quadratic_alone_for_6n_steps():
    scales = np.array([1.0, 300.0])
    restarts = [
        run("sd(adaptive=1)", lambda x: (scales @ x**2, 2 * scales * x), [300, 1], max_iter=k).restarts
        for k in (12, 13, 24, 25)
    ]
    assert restarts == [0, 1, 1, 2]


def test_acceleration_costs_one_evaluation_and_makes_any_step_exact_on_a_quadratic(plugin):
    solvers.line_search("fixed")(lambda ray: 0.01)
    scales = np.arange(1.0, 6.0)
    outcome = run("fr(accelerate=1)", lambda x: (scales @ x**2, 2 * scales * x), np.ones(5), "fixed")
    assert (outcome.solved, outcome.noi, outcome.nof, outcome.ge) == (True, 5, 11, 11)


@pytest.mark.parametrize(
    "function",
    [lambda x: (math.cos(x[0]), -np.sin(x)), lambda x: (x[0] ** 2 if x[0] > 0.1 else math.nan, 2 * x)],
    ids=["concave", "undefined beyond"],
)
def test_a_step_that_cannot_be_accelerated_stays(plugin, function):
    solvers.line_search("fixed")(lambda ray: 0.01)
    outcome = run("sd(accelerate=1)", function, [0.5], "fixed", max_iter=1)
    assert outcome.x == 0.5 - 0.01 * function(np.array([0.5]))[1]


def test_options_leave_the_label_at_their_defaults():
    assert methods.resolve_one("dp(accelerate=0, restart=0, adaptive=0)").label == "dp"
    assert (
        methods.resolve_one("dp(accelerate=1, restart=2, mu=0.1)").label
        == "dp(mu=0.1,restart=2,accelerate=1)"
    )
    assert methods.resolve_one("dp(0.1,0.5)").label == "dp(mu=0.1,powell=0.5)"


@pytest.mark.parametrize("label", ["fr(restart=-1)", "fr(adaptive=2)", "fr(accelerate=0.5)"])
def test_a_value_out_of_range_is_refused(label):
    with pytest.raises(InputError, match="fr needs"):
        methods.resolve(label)


def test_a_method_can_turn_an_option_on_by_default(plugin):
    solvers.method("mine", restart=1)(lambda p: p.gg / p.gpgp)
    for mine, built_in in (("mine", "fr(restart=1)"), ("mine(restart=0)", "fr")):
        assert (
            run(mine, rosenbrock, [-1.2, 1], max_iter=9).f
            == run(built_in, rosenbrock, [-1.2, 1], max_iter=9).f
        )


def test_a_parameter_of_the_methods_own_takes_the_place_of_an_option(plugin):
    seen = set()
    solvers.method("mine")(lambda p, restart=-3, Adaptive=7: seen.add((restart, Adaptive)) or p.gg / p.gpgp)
    outcome = run("mine(restart=0.5,adaptive=1)", rosenbrock, [-1.2, 1], max_iter=9)
    assert (seen, outcome.f) == ({(0.5, 1)}, run("fr", rosenbrock, [-1.2, 1], max_iter=9).f)
    assert list(methods.resolve_one("mine").parameters) == ["restart", "Adaptive", "powell", "accelerate"]
