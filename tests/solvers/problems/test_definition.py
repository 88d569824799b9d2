import math
import os
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

from solvers.errors import InputError
from solvers.problems import get_problem, problem

pytestmark = pytest.mark.usefixtures("as_plugin")


def bowl(x):
    """The sum of
    squares."""
    return x @ x, 2 * x


def define(function=bowl, start=1.0, **details):
    assert problem("mine", start=start, **details)(function) is function
    return get_problem("mine")


@pytest.mark.parametrize(
    ("name", "fitted", "text"),
    [
        ("sphere", {0: None, 1: 1, 1001: 1001}, "any n"),
        ("ext-rosenbrock", {1: None, 2: 2, 1001: 1000, -4: None}, "even n"),
        ("dixmaana", {2: None, 1000: 999}, "n a multiple of 3"),
        ("cragglvy", {3: None, 5: 4}, "even n >= 4"),
        ("bdqrtic", {4: None, 5: 5}, "any n >= 5"),
        ("ext-dixon", {9: None, 1009: 1000}, "n a multiple of 10"),
        ("colville", {1: 4, 1000: 4}, "n = 4"),
    ],
)
def test_rules_on_n(name, fitted, text):
    assert {n: get_problem(name).fit_dim(n) for n in fitted} == fitted
    assert get_problem(name).dims_text == text


def test_evaluate_takes_any_real_vector():
    rosenbrock, frozen = get_problem("ext-rosenbrock"), np.array([2.0, 3.0])
    frozen.flags.writeable = False
    for x in ([2, 3], (2.0, 3), np.float32([2, 3]), np.array([2.0, 0, 3, 0])[::2], frozen):
        f, g = rosenbrock.evaluate(x)
        assert (f, g.tolist()) == (101, [802, -200])


@pytest.mark.parametrize("x", [[1, 2, 3], [], 1.0, [[1, 2]], ["a", "b"], [1j, 2], [[1], [1, 2]]])
def test_evaluate_refuses_other_points(x):
    with pytest.raises(InputError, match="ext-rosenbrock"):
        get_problem("ext-rosenbrock").evaluate(x)


@pytest.mark.parametrize("method", ["start", "minimum", "objective"])
@pytest.mark.parametrize("n", [3, 0, 4.0])
def test_a_wrong_dimension_is_refused(method, n):
    with pytest.raises(InputError, match="needs even n"):
        getattr(get_problem("ext-rosenbrock"), method)(n)


@pytest.mark.parametrize("name", ["ext-rosenbrock", "curly20"])
def test_an_objective_is_warm_and_allocates_no_vector(name):
    n = 100_000
    objective, x, g = get_problem(name).objective(n, values_only=True), np.ones(n), np.empty(n)
    tracemalloc.start()
    objective.value(x), objective.value_and_gradient(x, g)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20_000  # compiling takes megabytes


def test_a_plain_numpy_problem():
    mine = define(minimum=0)
    objective, x, g = mine.objective(3), np.array([1.0, 2, 3]), np.empty(3)
    assert objective.value(x) == objective.value_and_gradient(x, g) == 14
    assert g.tolist() == [2, 4, 6]
    assert (mine.formula, mine.minimum(3), mine.minimum_text) == ("The sum of squares.", 0, "0")


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        (2, [2, 2, 2]),
        ([1, -1], [1, -1, 1]),
        (np.array([4, 5, 6, 7]), [4, 5, 6]),
        ("i/2", [0.5, 1, 1.5]),
        (range, [0, 1, 2]),
    ],
)
def test_forms_of_a_start(start, expected):
    x = define(start=start).start(3)
    assert (x.tolist(), x.dtype) == (expected, np.float64)


@pytest.mark.parametrize(
    "start",
    ["2*standard", "abc", [], [[1.0]], math.nan, None, lambda n: [1.0], lambda n: [math.inf] * n],
)
def test_a_bad_start_is_refused(start):
    with pytest.raises(InputError, match="start"):
        define(start=start).start(3)


@pytest.mark.parametrize("details", [{"min_dim": 0}, {"multiple_of": 1.5}, {"fixed_dim": -1}])
def test_a_bad_rule_on_n_is_refused(details):
    with pytest.raises(InputError, match=next(iter(details))):
        define(**details)


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda x: (1.0, x[1:]), r"shape \(2,\); x has \(3,\)"),
        (lambda x: (1.0, 2.0), r"shape \(\)"),
        (lambda x: (1.0, x[:, None]), r"shape \(3, 1\)"),
        (lambda x: (1.0, x * 1j), "real numbers"),
        (lambda x: 1.0, r"must return \(f, gradient\)"),
        (lambda x: (x, 1.0), r"must return \(f, gradient\)"),
    ],
)
def test_a_wrong_result_names_its_cause(function, cause):
    with pytest.raises(InputError, match=cause):
        define(function).evaluate([1, 2, 3])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("exp", [math.exp, np.exp])
def test_overflow_in_a_plain_problem_is_silent(exp):
    assert define(lambda x: (exp(x[0]), x)).evaluate([1e4])[0] == math.inf


def test_a_plain_problem_cannot_change_the_point():
    def careless(x):
        x -= 1
        return bowl(x)

    x = np.array([3.0])
    assert define(careless).evaluate(x)[0] == 4
    assert x[0] == 3


def test_a_built_in_name_cannot_be_taken():
    with pytest.raises(InputError, match="already"):
        problem("Sphere", start=1)(bowl)


def run(script, **environment):
    command = [sys.executable, "-c", script]
    return subprocess.check_output(command, env=os.environ | environment, text=True)


def test_importing_compiles_nothing():
    script = """
from numba.core import event
with event.install_recorder("numba:compile") as recorder:
    import solvers.problems
print(len(recorder.buffer))
"""
    assert run(script) == "0\n"


def test_a_cpu_without_wide_vectors_gives_the_same_bits():
    script = """
import hashlib
from solvers.problems import get_problem
from solvers.problems.starts import parse_start
for name in "raydan-1 ext-beale ext-wood tridia bdexp liarwhd vardim curly20 dixmaanl".split():
    problem = get_problem(name)
    f, g = problem.evaluate(parse_start("random(seed=1)").vector(problem, 1260))
    print(name, f.hex(), hashlib.sha256(g).hexdigest())
"""
    assert run(script) == run(script, NUMBA_CPU_NAME="generic") != ""
