"""Seeded fuzzing of the four readers: any text gives a result or a marked error, and none of it is run."""

import ast
import builtins
import math
import random
import re

import pytest

from benchmarks.formula import FORMULAS
from benchmarks.typed_functions import TYPED
from solvers.engine.stopping import QUANTITIES
from solvers.formula import Formula, TypedFunction, read_stop_rule
from solvers.kernels import generated
from solvers.notation.spans import MarkedError
from solvers.problems.starts import parse_start, parse_starts

PIECES = [
    *"gydxinkftT0129()()[]{}+-*/^@%,;:.=<>|'#_ \n\\\"$",
    *("g0", "fp", "FR", "HZ", "PRP+", "DL", "0.5", "1e308", "1e-320", "0x", "**", "<=", "==", "||", "^T"),
    *(".T", "_inf", "lambda", "mod", "inf", "max(", "norm(", "sum(", "sign(", "x("),
    *(" if ", " else ", " and ", " not ", " for ", "i=1:n,", "w=", "from=", "seed=", "standard", "..."),
    *("__import__('os')", "_p", "work", "v1"),
    *"\x00\xe9\u03bc\u03a3\u0130\u2016\u00b2\u207b\u2082\u1d40\u221e\u00b7",
    *"\u27e8\u0663\ud800\U0001d454\U0001d6c1",
]
ARITHMETIC = [
    "S + S", "S - S", "S*S", "S/S", "(S)", "-S", "|S|", "mod(S, S)", "max(S, S)", "sqrt(S)", "sign(S)",
    "(S if C else S)", "0", "1", "2.5", "1e200",
]  # fmt: skip
CONDITIONS = ["S < S", "S >= S", "S == S", "S < S <= S", "(C or C)", "C and C", "not C"]
OF_VECTORS = ["(V)'*(V)", "<V,V>", "||V||", "S^2", "S^S", "exp(S)", "log(S)"]


def grown(rules, symbol, choose, depth=5):
    forms = [form for form in rules[symbol] if depth > 0 or not set(form) & set(rules)] or rules[symbol][:1]
    return "".join(grown(rules, c, choose, depth - 1) if c in rules else c for c in choose(forms))


def texts(top, scalars, vectors, examples, count=700):
    """Sentences of the grammar and working examples, as they are or damaged, and plain noise."""
    chance = random.Random(12)
    rules = {
        "A": top,
        "S": ARITHMETIC + OF_VECTORS * bool(vectors) + scalars * 3,
        "C": CONDITIONS,
        "V": ["(V + V)", "(S)*V", "-V", *vectors * 2],
    }
    for _ in range(count):
        noise = "".join(chance.choices(PIECES, k=chance.randrange(9)))
        sentence = grown(rules, "A", chance.choice, chance.randrange(2, 6))
        text = chance.choice([sentence, sentence, sentence, chance.choice(examples), noise, f"m = {noise}"])
        for _ in range(chance.choice([0, 0, 1, 2])):
            at = chance.randrange(len(text) + 1)
            text = text[:at] + chance.choice(["", *PIECES]) + text[at + chance.randrange(3) :]
        yield text


def results(read, typed, monkeypatch):
    found, typed = [], list(typed)
    for text in typed:
        try:
            with monkeypatch.context() as patched:
                patched.setattr(builtins, "eval", None)
                patched.setattr(builtins, "exec", None)
                found.append(read(text))
        except MarkedError as error:
            cause, line, mark = str(error).split("\n")
            assert cause.startswith("In the ") and mark.strip() == "^" and len(mark) <= len(line) + 1, text
    assert len(typed) / 10 < len(found) < len(typed)
    return found


def names_in(code):
    tree = ast.parse(code)
    assert not any(isinstance(getattr(node, "value", 0), str) for node in ast.walk(tree))
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def test_formulas(monkeypatch):
    typed = texts(["m(t=1) = S", "m = V"], ["k", "HZ", "f"], ["g", "gp", "d", "s"], list(FORMULAS.values()))
    ours = r"_(\d+|p|Direction|abs|sign|min|max|sqrt|norm|exp|log|pow|float|beta_\w+)"
    for formula in results(Formula.parse, typed, monkeypatch):
        assert all(
            re.fullmatch(ours, name) for name in names_in(formula.code) - {*formula.definition.parameters}
        )


def test_stopping_rules(monkeypatch):
    typed = texts(
        ["C"], ["f", "fp", "k", "||g||_inf"], ["g", "g0", "x"], ["norm(g,inf) <= 1e-6*(1 + abs(f))"]
    )
    for rule in results(read_stop_rule, typed, monkeypatch):
        if not isinstance(rule, float):
            assert read_stop_rule(rule.label) == rule
            for value in (0.0, -1.5, 1e300, math.inf, math.nan):
                assert rule.holds(dict.fromkeys(QUANTITIES, value)) in (True, False)


def test_starts(monkeypatch):
    examples = ["perturbed(seed=1:3, from=-1.2,1)", "[100, -1, ...]", "10*standard", "random(seed=[1 2])"]
    parse_start("2^2")  # a power of constants takes a kernel, which is our own text, and is loaded here
    for starts in results(parse_starts, texts(["S"], ["i", "n", "pi"], [], examples), monkeypatch):
        assert all(parse_start(start.label) == start for start in starts)


def test_functions(monkeypatch):
    top = ["m = sum(i=2:n, S)", "m = sum(i=1:n-1, S)^2; start = i", "m = sum(i=1:n/2, S); n = 4"]
    scalars = ["x(i)", "x[i-1]", "x(n)", "i", "sum(j=1:i, x(j)*S)"]
    typed = texts(top, scalars, ["x"], [f"m = {text}" for text in TYPED.values()])
    ours = r"v\d+|work|point|gradient|[xgnwi]|kept|begin|lane|range|min|max|abs|float"
    for function in results(TypedFunction.parse, typed, monkeypatch):
        assert all(
            re.fullmatch(ours, name) for name in names_in(function.kernel.source.text) - {*generated.NAMES}
        )


def nested(form, core, count):
    for _ in range(count):
        core = form.format(core)
    return core


def chained(form, count):
    return f"a{count}; " + "; ".join(f"a{k + 1} = " + form.format(f"a{k}") for k in range(count))


PRODUCT = "*".join("(" + "*".join(f"x({20 * j + k + 1})" for k in range(20)) + ")" for j in range(20))
BLOW_UPS = [
    (read_stop_rule, "|" * 1900 + "f" + "|" * 1900 + "<1"),
    (read_stop_rule, nested("max({},1)", "f", 500) + "<1"),
    (read_stop_rule, nested("(1 if 0<{}<1 else 2)", "f", 30) + "<1"),
    (parse_start, "i" + "^i" * 300),
    (parse_start, "random(seed=0:1e-9:1)"),
    (TypedFunction.parse, "m = " + nested("1/sin({}/x(1))", "x(2)", 32) + "*x(2)" * 300),
    (TypedFunction.parse, "m = " + nested("sum(i=i:i+20, {})", "x(i)", 9).replace("i:i+20", "1:n", 1)),
    (TypedFunction.parse, "m = x(" + chained("{0}*{0}", 40).replace(";", ");", 1) + "; a0 = n - n + 3"),
    (TypedFunction.parse, "m = " + chained("{0}", 300) + "; a0 = x(1)"),
    (TypedFunction.parse, "m = " + nested("sin({})", PRODUCT, 55)),
]


@pytest.mark.parametrize(("read", "text"), BLOW_UPS, ids=range(len(BLOW_UPS)))
def test_what_would_take_long_meets_a_limit(read, text):
    with pytest.raises(MarkedError, match="limit"):
        read(text)


def test_shared_parts_are_worked_out_once():
    assert read_stop_rule(nested("({})^2", "f", 80) + " < 1").holds({"f": 0.5})
    source = TypedFunction.parse("m = " + chained("{0}*sin({0})", 30) + "; a0 = sum(x)").kernel.source
    assert source.text.count("\n") < 400
