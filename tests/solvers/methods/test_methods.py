from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from numpy.linalg import norm

from solvers import InputError, Products, methods
from solvers.engine.loop import coefficients
from solvers.kernels.passes import products, turn_with_history
from tests.support import formulas
from tests.support.solving import iterates, random_function, run

CG = [entry.name for entry in methods.METHODS if entry.is_cg and not methods.METHODS.origin(entry.name)]


def directions(g, gp, d, alpha, f, fp, hd, weight=1.0):
    y, s = g - gp, alpha * d
    fr, prp, hs, dy = g @ g / (gp @ gp), g @ y / (gp @ gp), g @ y / (d @ y), g @ g / (d @ y)
    spectral, lam = np.clip(s @ s / (s @ y), 1e-10, 1e10), abs(g @ d) / (norm(g) * norm(d))
    projection = np.eye(len(g)) - np.outer(s, y) / (y @ s)
    return formulas.directions(g, gp, d, alpha, f, fp, hd, weight) | {
        "ttprp": -g + prp * d - (g @ d) / (gp @ gp) * y,
        "tths": -g + hs * d - (g @ d) / (d @ y) * y,
        "mfr": -(d @ y) / (gp @ gp) * g + fr * d,
        "scg": -spectral * g + (spectral * y - s) @ g / (s @ y) * s,
        "dl-bkg1": -g + g @ (y - (s @ y / (s @ s) + norm(y) / norm(s)) * s) / (d @ y) * d,
        "dl-bkg2": -g + g @ (y - norm(y) / norm(s) * s) / (d @ y) * d,
        "ssml-bfgs": -(s @ y / (y @ y) * projection @ projection.T + np.outer(s, s) / (y @ s)) @ g,
        "fhtt-prp": -g + (1 - lam) * max(0, min(prp, dy)) * d - 0.4 * lam * (g @ gp) / (gp @ gp) * gp,
    }


@cache
def states():
    """Arbitrary steps along descent directions, over enough scales to reach every branch."""
    rng = np.random.default_rng(1)
    made = []
    for _ in range(400):
        g, gp, d, hd = rng.normal(size=(4, 11)) * 10 ** rng.uniform(-1.5, 1.5, (4, 1)) * rng.choice([1, 100])
        g = g + rng.choice([0, 0.3, 1]) * gp
        state = {"g": g, "gp": gp, "d": -np.sign(gp @ d) * d, "hd": hd, "alpha": 10 ** rng.uniform(-3, 1)}
        state |= {"f": rng.normal(), "fp": rng.normal()}
        made.append((state, directions(**state)))
    return made


def new_direction(label, g, gp, d, alpha, f, fp, hd):
    p = Products()
    p.gd, p.gg, p.ggp, p.gy, p.gpy, p.dy, p.yy = products(g, gp, d)
    p.gpgp, p.gpd, p.dd, p.alpha, p.f, p.fp = gp @ gp, gp @ d, d @ d, alpha, f, fp
    p.state, p.curvature = {}, lambda: (g @ hd, d @ hd)
    method = methods.resolve_one(label)
    rule = method.function
    new = d.copy()
    turn_with_history(new, g, gp, *coefficients(rule, p))
    return new


@pytest.mark.parametrize("name", CG)
def test_direction_matches_the_whole_vector_formula(name):
    for state, expected in states():
        assert norm(new_direction(name, **state) - expected[name]) <= 1e-9 * norm(expected[name])


@pytest.mark.parametrize("name", CG)
def test_the_loop_steps_along_the_formula(name):
    function, x0 = random_function(3, ripple=0.05)
    outcome, points, steps = iterates(name, function, x0, "strong-wolfe(c2=0.4)", max_iter=6)
    powell = methods.resolve_one(name).parameters["powell"]
    d, weight, restarts = -function(x0)[1], 1.0, 0
    assert outcome.noi == 6
    for k, (xp, x) in enumerate(pairwise(points)):
        assert norm((x - xp) / steps[k] - d) <= 1e-5 * norm(d)
        (fp, gp), (f, g) = function(xp), function(x)
        hd = function(x + 1e-30j * d)[1].imag * 1e30
        d = directions(g, gp, d, steps[k], f, fp, hd, weight)[name]
        weight = -(g @ d) / (g @ g)
        if g @ d >= 0 or (powell and abs(g @ gp) > powell * (g @ g)):
            d, restarts = -g, restarts + (k < 5)
    assert outcome.restarts == restarts


@pytest.mark.parametrize(
    ("name", "bound"), [("htt", 0.75), ("hz", 0.875), ("nprp+", 0.5775), ("nhs+", 0.5775)]
)
def test_sufficient_descent_for_any_step(name, bound):
    for state, _ in states():
        g = state["g"]
        assert g @ new_direction(name, **state) <= -bound * (g @ g) * (1 - 1e-9)


@pytest.mark.parametrize(
    ("label", "weight"),
    [("mlscd", 1), ("mmdl", 1), ("wu", 1), ("ttprp", 1), ("tths", 1), ("awhcg(lambda0=1e4)", 1e4)],
)
def test_descent_is_an_identity(label, weight):
    for state, _ in states():
        g = state["g"]
        assert g @ new_direction(label, **state) == pytest.approx(-weight * (g @ g), rel=1e-8)


def test_htt_direction_is_bounded():
    for state, _ in states():
        assert norm(new_direction("htt(lam=0.5)", **state)) <= (1 + 1.3 / 0.5 + 1 / 0.25) * norm(state["g"])


def test_prp_hrm_beta_is_never_negative():
    for state, _ in states():
        assert (new_direction("prp-hrm", **state) + state["g"]) @ state["d"] >= 0


def test_hfp_is_conjugate_where_its_weight_is_not_clipped():
    unclipped = 0
    for state, expected in states():
        if min(norm(expected["hfp"] - expected[end]) for end in ("prp", "fr")) > 1e-6 * norm(expected["hfp"]):
            g, y, new = state["g"], state["g"] - state["gp"], new_direction("hfp", **state)
            assert abs(new @ y + state["alpha"] * state["d"] @ g) <= 1e-9 * norm(new) * norm(y)
            unclipped += 1
    assert unclipped > 10


@pytest.mark.parametrize("c2", [0.1, 0.24])
def test_dp_descends_under_strong_wolfe(c2):
    for seed in range(20):
        function, x0 = random_function(seed)
        outcome, points, steps = iterates("dp", function, x0, f"strong-wolfe(0.01,{c2})", gtol=1e-4)
        assert (outcome.solved, outcome.restarts) == (True, 0)
        for (x, following), step in zip(pairwise(points), steps, strict=True):
            g = function(x)[1]
            assert g @ (following - x) / step < -(1 - 2 * c2) * (g @ g)


def test_lbfgs_with_exact_steps_ends_a_quadratic_in_n_steps():
    scales = np.arange(1.0, 9.0)
    outcome = run("lbfgs(memory=3,c1=1e-12,c2=1e-10)", lambda x: (scales @ x**2, 2 * scales * x), np.ones(8))
    assert (outcome.solved, outcome.noi) == (True, 8)


@pytest.mark.parametrize("entry", list(methods.METHODS), ids=lambda entry: entry.name)
def test_every_method_is_described_and_its_label_resolves(entry):
    assert all((entry.summary, entry.description, entry.cite))
    (method,) = methods.resolve(entry.name.upper())
    assert method.label == entry.name
    assert method.vectors <= 10 or not method.is_cg


def test_a_grid_expands_to_canonical_labels():
    grid = methods.resolve("DP(powell=0.5, mu=[0.10, 2e-1])")
    assert [method.label for method in grid] == ["dp(mu=0.1,powell=0.5)", "dp(powell=0.5)"]
    assert [methods.resolve_one(method.label) for method in grid] == grid


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("htx", "Did you mean htt"),
        ("dp(nu=1)", "no parameter 'nu'"),
        ("dp(mu=[1,-1])", "mu >= 0, but has mu=-1"),
        ("fr(powell=-1)", "powell >= 0"),
        ("htt(tbar=1)", "tbar < 1"),
        ("lbfgs(memory=2.5)", "whole number"),
        ("lbfgs(memory=0)", "1 <= memory"),
        ("cg-descent(memory=2)", "memory == 0 or 3 <= memory"),
    ],
)
def test_bad_labels_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        methods.resolve(text)
