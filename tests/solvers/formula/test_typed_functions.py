"""Functions typed with no gradient: their values, gradients, sizes and refusals."""

import cmath
import hashlib
import math
import random
import re

import numpy as np
import pytest

from benchmarks.typed_functions import TYPED
from solvers import get_problem
from solvers.errors import InputError
from solvers.formula import TypedFunction
from solvers.naming import registry
from solvers.problems.starts import parse_start


@pytest.fixture
def define():
    def problem_of(text):
        function = TypedFunction.parse(text)
        registry.forget("typed")
        with registry.registering("typed"):
            function.register()
        return get_problem(function.name)

    yield problem_of
    registry.forget("typed")


class Checked:
    """A kernel's bare pointer, but with the bounds checks that it lacks."""

    def __init__(self, vector):
        self.vector = vector

    def __getitem__(self, i):
        assert 1 <= i <= len(self.vector)
        return self.vector[i - 1]

    def __setitem__(self, i, value):
        assert 1 <= i <= len(self.vector)
        self.vector[i - 1] = value


def interpreted(function, x):
    """The kernel's source, run without compiling it. What it reads before writing is NaN."""

    def clear(vector, first, last):
        for i in range(first, last + 1):
            vector[i] = 0.0

    names = vars(np) | {"min": min, "max": max, "entries": Checked, "clear": clear, "fold": sum, "BLOCK": 4}
    names["partial_sums"] = lambda: [0.0] * 4
    source, g = function.kernel.source, np.full(x.size, np.nan)
    exec(source.text, names)
    work = [np.full(source.work_vectors * (x.size + 8), np.nan)] * bool(source.work_vectors)
    with np.errstate(all="ignore"):
        return names["typed"](*work, x, g), g


def by_complex_steps(f, x):
    steps = [f([0, *(x + 1e-30j * unit)]) for unit in np.eye(x.size)]
    return steps[0].real, np.imag(steps) * 1e30


@pytest.mark.parametrize("name", TYPED)
def test_it_equals_the_built_in(name, define):
    built_in, text = get_problem(name), f"typed = {TYPED[name]}"
    typed = define(text)
    assert typed.fit_dim(1001) == built_in.fit_dim(1001)
    for n in (built_in.fit_dim(20), built_in.fit_dim(1100)):
        x = parse_start("random(seed=1,low=0.2,high=0.8)").vector(typed, n)
        # Compiling is the cost here, and the last five cost most.
        compiled = list(TYPED).index(name) < 20
        f, g = typed.evaluate(x) if compiled else interpreted(TypedFunction.parse(text), x)
        expected, gradient = built_in.evaluate(x)
        assert f == pytest.approx(expected, rel=1e-12)
        np.testing.assert_allclose(g, gradient, rtol=0, atol=1e-12 * np.abs(gradient).max())


def test_f_alone_has_the_bits_of_f_with_the_gradient(define):
    objective, x = (
        define(f"typed = {TYPED['harkerp2']}").objective(300, values_only=True),
        np.sin(np.arange(300)),
    )
    assert objective.value(x) == objective.value_and_gradient(x, np.empty(300))


def random_function(seed):
    """The same function as typed text and as plain Python, with indices that may be out of range."""
    choose = random.Random(seed).choice

    def index(indices):
        moving = [f"{c}*{i}" for i in indices for c in (1, 1, 1, 2)] + [f"n - {i}" for i in indices]
        both = [f"{i} - {j}" for i in indices for j in indices if i > j]
        return choose([*moving * 2, *both, "1", "n", "n/2"]) + choose(
            ["", "", "", "", " + 1", " - 1", " + 2"]
        )

    def expression(indices, depth):
        kind = choose(
            ["entry", "+", "*", "sin", "if", "sum", "sum"] if indices else ["+", "*", "sin", "sum", "sum"]
        )
        if not depth or kind == "entry" or (kind == "sum" and len(indices) == 3):
            at = index(indices)
            return f"x({at})", f"x[whole({at})]"
        if kind == "sum":
            i, step = "ijk"[len(indices)], choose([1, 1, 1, 1, 2])
            first = choose(["1", "2", "3", *indices, *(f"{j} + 2" for j in indices)])
            last = choose(
                ["n", "n - 2", "n/2 - 1", "4", *indices, *(f"{j} - 2" for j in indices), f"{first} + 1"]
            )
            typed, plain = expression([*indices, i], depth - 1)
            over = f"range({first}, whole({last}) + 1, {step})"
            return f"sum({i}={first}:{step}:{last}, {typed})", f"sum({plain} for {i} in {over})"
        form = {"sin": "sin({}/3)", "if": "({} if i > 2 else i*{})"}.get(kind, f"({{}} {kind} {{}})")
        return tuple(map(form.format, expression(indices, depth - 1), expression(indices, depth - 1)))

    return expression([], choose([2, 3, 3, 4]))


def test_whatever_is_accepted_stays_in_range_and_has_the_right_gradient(define):
    def whole(value):
        assert value == int(value)
        return int(value)

    accepted = 0
    for seed in range(500):
        typed, plain = random_function(seed)
        try:
            function = TypedFunction.parse(f"typed = {typed}")
        except InputError:
            continue
        accepted += 1
        problem = define(function.text)
        for n in sorted({problem.fit_dim(n) for n in range(1, 25)} - {None})[:3]:
            x = np.cos(np.arange(n) + seed)
            expected = by_complex_steps(
                eval(f"lambda x: {plain}", {"n": n, "sin": cmath.sin, "whole": whole}), x
            )
            for found, wanted in zip(interpreted(function, x), expected, strict=True):
                np.testing.assert_allclose(found, wanted, rtol=1e-8, atol=1e-8, err_msg=f"{typed} at n = {n}")
    assert 100 < accepted < 400


SMOOTH = "sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh"


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        *((f"{name}(u*v)", f"{name}(u*v)") for name in SMOOTH.split()),
        ("expm1(u) + log1p(v) + log2(u)", "exp(u) - 1 + log(1 + v) + log(u)/log(2)"),
        ("u^v + 2^u + v^2.5 + u^-3 + (-1)^n*u/v", "u**v + 2**u + v**2.5 + u**-3 + u/v"),
        ("|u - v| + sign(-u)*max(u, v, 0)^2 + min(u, v)^3", "v - u - v**2 + u**3"),
        ("mod(5*u, v) + floor(3*v)*u", "5*u - 2*v + 2*u"),
        ("log(-u) + sum(sqrt(-x)) if u < 0 or not v > u else v", "v"),
        (
            "x'*x*norm(x - 1) + ||x||_1 + <x, 2*x + 1>",
            "(u*u + v*v)*(2 + sqrt((u - 1)**2 + (v - 1)**2)) + 2*(u + v)",
        ),
    ],
)
def test_each_operation_has_its_derivative(typed, plain):
    x = np.array([0.3, 0.7])
    function = TypedFunction.parse(f"m = {typed} + 0*u*v; u = x(1); v = x(2)")
    expected = by_complex_steps(lambda z: eval(plain, vars(cmath) | {"u": z[1], "v": z[2]}), x)
    for found, wanted in zip(interpreted(function, x), expected, strict=True):
        np.testing.assert_allclose(found, wanted, rtol=1e-13)


def test_the_rarer_operations_compile(define):
    problem = define(
        "m = (x(1)^-2 + floor(x(2))*mod(x(2), 2) + x(2)^1.5 if 0 < x(1) < 1 else |x(1)|); start = 0.5,9"
    )
    f, g = problem.evaluate(problem.start(2))
    assert (f, *g) == pytest.approx((4 + 9 + 27, -16, 9 + 4.5), rel=1e-15)


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("sum(x^2)", "any n"),
        (TYPED["bdqrtic"], "any n >= 5"),
        (TYPED["cragglvy"], "even n >= 4"),
        ("x(n/2) + x(n/3 - 1)", "n a multiple of 6"),
        ("x(1)^2 + sum(i=2:5, x(i))", "n = 5"),
        ("x(5)*n", "any n >= 5"),
        ("sum(i=1:n, x(i)*x(11 - i)); n = 10", "n = 10"),
    ],
)
def test_sizes(text, sizes, define):
    assert define(f"m = {text}").dims_text == sizes


def test_start_and_minimum(define):
    problem = define(
        "m(x) = sum(i=1:n, exp(x(i)) - i*x(i)); start = 1/n; minimum = sum(i=1:n, i*(1 - log(i)))"
    )
    assert problem.start(4).tolist() == [0.25] * 4
    assert problem.minimum(3) == pytest.approx(6 - 2 * math.log(2) - 3 * math.log(3), rel=1e-14)
    assert define("m = sum(x^2); minimum = -1/2").minimum(3) == -0.5
    assert define("m = sum(x^2)").minimum(3) is None


def test_the_digest_is_of_the_meaning():
    same = ["m = sum(i=1:n, x(i)^2)", "m = sum(k=1:n, t*t); t = x[k]; start = 1.0", "m = x'*x", "m = ||x||^2"]
    others = ["n = x'*x", "m = x'*x; start = 2", "m = x'*x; minimum = 0", "m = x'*x; n = 3", "m = sum(x^4)"]
    assert len({TypedFunction.parse(text).digest for text in same}) == 1
    assert len({TypedFunction.parse(text).digest for text in same + others}) == 1 + len(others)


def test_stored_functions_keep_their_digests_and_their_bits_on_any_cpu():
    functions = {name: TypedFunction.parse(f"typed = {text}") for name, text in TYPED.items()}
    digests = "".join(function.digest for function in functions.values())
    assert hashlib.sha256(digests.encode()).hexdigest()[:16] == "e110f71db20afa2c"
    x, g, bits = parse_start("random(seed=1)").vector(None, 1260), np.empty(1260), hashlib.sha256()
    for name in ("raydan-1", "bdqrtic", "dixmaanf", "harkerp2", "cosine"):
        bits.update(functions[name].kernel.bind(1260)(x, g).hex().encode() + g.tobytes())
    assert bits.hexdigest()[:16] == "14cedee517081f05"


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("m = sum(i=1:n, ~x(i+1))", "out of range: it reaches n + 1"),
        ("m = sum(i=1:n, ~x(i-1) if i > 1 else 0)", "it reaches 0"),
        ("m = sum(i=1:n, ~x(2*i - 5 + 4))", "for n > 1"),
        ("m = sum(i=1:n, ~x(1000 - i))", "for n > 999"),
        ("m = sum(i=1:n-1, t) + sum(i=1:n, t); t = ~x(i+1)", "n + 1"),
        ("m = ~x(0)", "out of range"),
        ("m = ~x(3); n = 2", "at n = 2"),
        ("m = ~x(n/2); n = 3", "not a whole number at n = 3"),
        ("m = sum(i=1:n, x(~i/2))", "whole number"),
        ("m = sum(i=1:n, x(~i*i))", "linear"),
        ("m = x(~x(1))", "linear"),
        ("m = x(~1e18*n)", "limit"),
        ("m = ~sum(i=n:1, x(i))", "no terms"),
        ("m = sum(i=n:~-1:1, x(i))", "step"),
        ("m = ~sum(x(i), i, 1, n)", "sum(i=1:n, x(i)^2)"),
        ("m = sum(i=1:n, ~x^2)", "x is a vector"),
        ("m = ~x1^2", "Write x(1)"),
        ("m = x(~i)", "Unknown name 'i'"),
        ("m = sum(i=1:n, ~i(x(i) - 1))", "* is missing"),
        ("m = norm(~x(1))", "vector"),
        ("m = ~n^2", "does not depend on x"),
        ("m = x(1)*~log(0)", "undefined"),
        ("m(a=~1) = a*x(1)", "no parameters"),
        ("m = x(1); strat = ~1", "never used"),
        ("m = x(1); start = 1/~j", "Unknown name 'j'"),
        ("m = x(1); start = ~perturbed(seed=1)", "standard start"),
        ("m = x(1); minimum = ~x(1)", "not on x"),
        ("m = x(1); n = ~0.5", "whole number"),
        ("~sphere = x(1)", "already a problem"),
        ("m = sum(i=1:n, sum(j=1:i, sum(k=1:j, ~sum(l=1:k, x(l)))))", "3 sums"),
    ],
)
def test_the_message_points_at_the_fault(marked, cause, define):
    with pytest.raises(
        InputError, match=f"^In the function, column {marked.index('~') + 1}: .*{re.escape(cause)}"
    ):
        define(marked.replace("~", ""))
