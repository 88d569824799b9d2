"""A formula gives what NumPy gives on the whole vectors, and runs as a built-in does."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from benchmarks.formula import FORMULAS, solved_counts
from solvers import Direction, Products, methods
from solvers.formula import Formula, program
from tests.support.solving import iterates, random_function, run
from workers.sources import formula_source, loaded


def step(seed):
    """The names of a formula, as arrays and numbers, and the loop's view of the same."""
    g, gp, d = np.random.default_rng(seed).normal(size=(3, 6))
    y, scalars = g - gp, {"alpha": 0.37, "f": -1.5, "fp": 2.25, "k": 3, "n": 6}
    vectors, p = {"g": g, "gp": gp, "d": d, "y": y}, Products()
    vars(p).update(scalars)
    for position, (first, u) in enumerate(vectors.items()):
        vars(p).update({first + second: float(u @ v) for second, v in list(vectors.items())[position:]})
    betas = {"FR": g @ g / (gp @ gp), "PRP": g @ y / (gp @ gp), "HS": g @ y / (d @ y)}
    betas |= {"DY": g @ g / (d @ y), "CD": -(g @ g) / (gp @ d), "LS": -(g @ y) / (gp @ d)}
    return vectors | scalars | betas | {"s": 0.37 * d, "t": 0.1}, p


def direction(formula, names, p):
    new = program.load(Formula.parse(f"mine(t=0.1) = {formula}").code)(p)
    new = new if isinstance(new, Direction) else Direction(d=new)
    return sum(c * names[name] for name, c in new._asdict().items())


SCALAR_FORMS = (
    "(S + S)", "(S - S)", "(S * S)", "(S / (1 + abs(S)))", "(-S)", "(V @ V)", "dot(V, V)", "norm(V)",
    "(norm(V)**2)", "min(S, S)", "max(S, S, S)", "sqrt(1 + S**2)", "((1 + abs(S))**-1.5)", "exp(-abs(S))",
    "log(2 + abs(S))", "(S if C else S)", "(k % 2)",
)  # fmt: skip
FORMS = {
    "S": (
        ("alpha", "f", "fp", "k", "n", "t", "FR", "PRP", "HS", "DY", "CD", "LS", "0", "1", "2.5"),
        SCALAR_FORMS,
    ),
    "V": (
        ("g", "gp", "d", "y", "s"),
        ("(V + V)", "(V - V)", "(S * V)", "(V * S)", "(V / 3)", "(-V)", "(V if C else V)"),
    ),
    # The odd constants keep comparisons from ties, which rounding would decide.
    "C": (
        ("k == 3", "n != 6"),
        ("S < S + 0.0123", "S - 0.0789 >= S", "-0.7654 < S <= 0.8765", "(C and C)", "(C or C)", "(not C)"),
    ),
}


@st.composite
def expressions(draw, kind, depth=4):
    leaves, forms = FORMS[kind]
    if not depth or draw(st.integers(0, 5)) == 0:
        return draw(st.sampled_from(leaves))
    return "".join(draw(expressions(c, depth - 1)) if c in FORMS else c for c in draw(st.sampled_from(forms)))


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(expressions("S") | expressions("V"), st.integers(0, 20))
def test_any_formula_agrees_with_numpy(formula, seed):
    names, p = step(seed)
    functions = {"norm": np.linalg.norm, "dot": np.dot, "sqrt": math.sqrt, "exp": math.exp, "log": math.log}
    expected = eval(formula, names | functions)
    expected = expected if np.ndim(expected) else -names["g"] + expected * names["d"]
    assume(np.abs(expected).max() < 1e6)
    np.testing.assert_allclose(direction(formula, names, p), expected, rtol=1e-6, atol=1e-6)


def test_a_caret_is_a_power_and_binds_like_one():
    names, p = step(0)
    assert direction("(-2*k^2 + 2^3^2)*d", names, p) == pytest.approx(494 * names["d"])


def test_a_difference_of_close_gradients_does_not_cancel():
    p = Products()
    p.gg = p.ggp = p.gpgp = 1.0
    p.yy = 1e-40
    assert program.load(Formula.parse("mine = norm(g - gp)").code)(p) == 1e-20


def test_a_named_value_is_computed_only_where_it_is_used():
    names, p = step(0)
    p.dy = 0.0
    assert direction("2*d if d@y == 0 else b*d; b = g@y/(d@y)", names, p) == pytest.approx(2 * names["d"])


@pytest.mark.parametrize(
    "spelling",
    [
        " mine( t = 1e-1 )=max(0.0,(y@g)/(y@d)-(s@g)*t/dot(d,y))  # Dai and Liao",
        "mine(t=.1) = w = d@y; max(0, HS \N{MINUS SIGN} t*(g@s)/w)",
        "mine(t=0.1) = -g + beta*d\n  beta = max(0, -t*(g@s)/(d@y) + g@(g - gp)/(d@y))\n  search = exact",
    ],
)
def test_spelling_does_not_change_the_digest(spelling):
    assert Formula.parse(spelling).digest == Formula.parse("mine(t=0.1) = max(0, HS - t*(g@s)/(d@y))").digest


def test_whatever_changes_the_method_changes_the_digest():
    texts = [
        "a = FR",
        "b = FR",
        "a = PRP",
        "a = FR; powell = 0.2",
        "a(t=1) = t*FR",
        "a(t=2) = t*FR",
        "a = FR*d",
    ]
    assert len({Formula.parse(text).digest for text in texts}) == len(texts)


@pytest.mark.parametrize("method", ["htt", "dp"])
@pytest.mark.parametrize("seed", range(5))
def test_first_iterates_match_the_built_in(method, seed):
    function, x0 = random_function(seed)
    with loaded([formula_source(FORMULAS[method])]):
        typed = iterates(f"typed-{method}", function, x0, max_iter=6)[1]
    assert len(typed) == 7
    np.testing.assert_allclose(typed, iterates(method, function, x0, max_iter=6)[1], rtol=1e-10)


@pytest.mark.parametrize("method", ["htt", "dp"])
def test_solved_counts_on_the_suite_match_the_built_in(method):
    typed, built_in = solved_counts(method, n=40)
    assert built_in > 70 and abs(typed - built_in) <= 2


def test_parameters_and_settings_reach_the_loop():
    function, x0 = random_function(1)
    with loaded([formula_source("mine(t=0.5, powell=0.2) = HS - t*(g@s)/(d@y); search = wolfe(c2=0.5)")]):
        assert [m.label for m in methods.resolve("MINE(t=[0.5,1])")] == ["mine", "mine(t=1)"]
        typed = run("mine(t=1)", function, x0)
    built_in = run("dl(t=1,powell=0.2)", function, x0, "wolfe(c2=0.5)")
    assert (typed.noi, typed.nof, typed.restarts) == (built_in.noi, built_in.nof, built_in.restarts)
    assert typed.restarts and "mine" not in methods.METHODS


@pytest.mark.parametrize(
    "undefined",
    [
        "1/(k - k)",
        "sqrt(-k)",
        "max(0, (-k)^0.3)",
        "log(k - k)",
        "(9*k)^(9*k)^(9*k)",
        "exp(1e3*k)",
        "d/(n - n)",
        "1e308*n",
    ],
)
def test_undefined_arithmetic_restarts(undefined):
    function, x0 = random_function(0)
    with loaded([formula_source(f"mine = {undefined}")]):
        outcome = run("mine", function, x0, max_iter=5)
    assert outcome.restarts == 4
    assert outcome.f == run("sd", function, x0, max_iter=5).f
