"""Typed stopping rules: their labels, what they ask for, and when they hold."""

import math

import numpy as np
import pytest
from numpy.linalg import norm

from solvers.errors import InputError
from solvers.formula import read_stop_rule

HIMMELBLAU = "norm(g) <= 1e-6 or (abs(f-fp)/abs(fp) if abs(fp) > 1e-5 else abs(f-fp)) < 1e-5"

# Labels are part of stored jobs' keys: none of these may change.
RULES = [
    (
        "norm(g,inf) <= 1e-06",
        "g_inf",
        ["norm(g,inf) <= 1e-6", "10^-6 >= ||g||_inf", "max(abs(g)) <= .000001"],
    ),
    (
        "norm(g,inf) <= 1e-06*(1 + abs(f))",
        "g_inf f",
        ["norm(g,inf) <= 1e-6*(1 + abs(f))", "\u2016g\u2016_\u221e \u2264 (|f| + 1)*1e-6"],
    ),
    (
        "norm(g,inf) <= max(1e-06, 1e-12*norm(g0,inf))",
        "g_inf g0_inf",
        ["||g||_{inf} <= max{1e-6, 1e-12*norm(g0,Inf)}"],
    ),
    ("norm(g) <= 1e-06*max(1, norm(x))", "g_2 x_2", ["norm(g,2) <= 1e-6*max(1, ||x||_2)"]),
    (
        "norm(g) <= 1e-06 or (abs(f - fp)/abs(fp) if abs(fp) > 1e-05 else abs(f - fp)) < 1e-05",
        "g_2 f fp",
        [HIMMELBLAU],
    ),
    ("abs(f - fp) < 0.0001*abs(f)", "f fp", ["abs(f - fp) < 1e-4*abs(f)"]),
    ("norm(g) < 1e-06", "g_2", ["|g| < 1e-6"]),
    ("norm(g)^2 <= 1e-06*n and not mod(k, 2) == 0", "g_2 n k", ["g'*g <= n*1e-6 && not k mod 2 == 0"]),
    ("abs(dot(g,x)) < norm(g,1) - f0", "g_x g_1 f0", ["|<x,g>| < -f0 + ||g||_1"]),
]


@pytest.mark.parametrize(("label", "needs", "spellings"), RULES)
def test_spellings_share_a_label_and_ask_for_no_more_than_they_use(label, needs, spellings):
    for text in (label, *spellings):
        rule = read_stop_rule(text)
        assert (rule.label, rule.needs) == (label, set(needs.split()))


@pytest.mark.parametrize("text", ["norm(g) <= 1e-5", "1e-5 >= ||g||", "norm(g,2) <= 0.00001"])
def test_the_plain_rule_is_its_tolerance(text):
    assert read_stop_rule(text) == 1e-5


@pytest.mark.parametrize(
    "text", [*(label for label, _, _ in RULES), "norm(g - 2*g0) < norm(-3*x, 1) - (g + x)@(g0 - x)"]
)
def test_a_rule_holds_where_numpy_says_so(text):
    rule, random, seen = read_stop_rule(text), np.random.default_rng(0), set()
    functions = {"norm": norm, "dot": np.dot, "mod": np.mod, "inf": np.inf}
    for k in range(200):
        g, g0, x = random.normal(size=(3, 4)) * 10.0 ** random.integers(-8, 2, size=(3, 1))
        f, f0, change = random.normal(size=3) * 10.0 ** random.integers(-8, 2, size=3)
        vectors, numbers = {"g": g, "g0": g0, "x": x}, {"f": f, "fp": f + change, "f0": f0, "k": k, "n": 4}
        known = {f"{name}_{p}": norm(v, p) for name, v in vectors.items() for p in (1, 2, np.inf)}
        known |= numbers | {"g_x": g @ x, "g_g0": g @ g0, "g0_x": g0 @ x}
        expected = bool(eval(text.replace("^", "**"), vectors | numbers | functions))
        assert rule.holds({name: known[name] for name in rule.needs}) is expected
        seen.add(expected)
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("max(0, fp - f) < 1", False),
        ("not fp > f", False),
        ("fp != f", False),
        ("1/f < 1", False),
        ("sqrt(f - 1) < 1 and k < 1", False),
        ("exp(1e3 + f) > 1", False),
        ("1/f < 1 or k < 1", True),
        ("not (fp > f and k > 1)", True),
    ],
)
def test_what_is_undefined_does_not_hold(text, holds):
    assert read_stop_rule(text).holds({"f": 0.0, "fp": math.nan, "k": 0}) is holds


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "missing"),
        ("1e-6", "A rule is a comparison"),
        ("g <= 1e-6", "norm"),
        ("norm(d) <= 1e-6", "g, g0, x"),
        ("norm(g - g0, inf) <= 1e-6", "only the 2-norm"),
        ("norm(g) = 0", "=="),
        ("norm(g) <= -1", "never below 0"),
        ("norm(g0) < n", "Nothing in this rule changes"),
        ("norm(" * 20 + "g" + ")*(g + x)" * 19 + ") < 1", "limit"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError) as raised:
        read_stop_rule(text)
    message, _, mark = str(raised.value).split("\n")
    assert message.startswith("In the stopping rule, column") and cause in message and mark.endswith("^")
