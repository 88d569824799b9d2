import gc
import importlib.metadata
import math
import signal
import time
import tracemalloc
import weakref

import numpy as np
import pytest

import solvers
from solvers import Direction, InputError, methods, revisions
from solvers.naming import registry
from solvers.objective import Objective
from tests.support.solving import objective_of, random_function, rosenbrock, run
from workers.solve import code_of

pytestmark = pytest.mark.filterwarnings("error")

WHOLE = ["lbfgs", "scipy-cg", "scipy-lbfgsb", "cg-descent"]
KINDS = ["hz", "htt", "awhcg", "prp-hrm", *WHOLE]
START = np.array([-1.2, 1.0, -1.2, 1.0])


@pytest.fixture
def plugin():
    with registry.registering("test"):
        yield
    registry.forget("test")


def bowl(x):
    return x @ x, 2 * x


@pytest.mark.parametrize("method", ["hz", "awhcg", *WHOLE, "cg-descent(memory=3)"])
def test_outcome_describes_the_last_point(method):
    x0, rows = START.copy(), []
    outcome = run(method, rosenbrock, x0, observer=lambda *row: rows.append(row[:6]))
    f, g = rosenbrock(outcome.x)
    assert (outcome.status, outcome.solved, outcome.f) == ("converged", True, f)
    assert np.array_equal(outcome.g, g)
    assert np.array_equal(x0, START)
    assert outcome.gnorm == pytest.approx(np.linalg.norm(g))
    assert [row[0] for row in rows] == list(range(outcome.noi + 1))
    assert [row[2] <= 1e-6 for row in rows] == [False] * outcome.noi + [True]
    assert (rows[0][1], *rows[0][3:]) == (rosenbrock(START)[0], 0, 1, 1)
    assert rows[-1][4:] == (outcome.nof, outcome.ge)


@pytest.mark.parametrize(
    ("method", "gradients_alone"), [("hz", False), ("lbfgs", False), ("awhcg", True), ("daniel", True)]
)
def test_counters_match_the_calls(method, gradients_alone):
    plain, calls = objective_of(rosenbrock), []
    counting = Objective(
        lambda x: calls.append("f") or plain.value(x),
        lambda x, g: calls.append("g") or plain.value_and_gradient(x, g),
    )
    outcome = run(method, counting, START, max_iter=20)
    assert outcome.ge == calls.count("g")
    alone = gradients_alone * (outcome.noi - (method == "daniel"))
    assert outcome.nof == len(calls) - alone


@pytest.mark.parametrize(("method", "name"), [("scipy-cg", "CG"), ("scipy-lbfgsb", "L-BFGS-B")])
def test_scipy_is_counted_as_it_counts_itself(method, name):
    from scipy.optimize import minimize

    theirs = minimize(rosenbrock, START, jac=True, method=name, options={"maxiter": 9})
    ours = run(method, rosenbrock, START, max_iter=9)
    assert (ours.noi, ours.nof, ours.f) == (theirs.nit, theirs.nfev, theirs.fun)


def test_cg_descent_is_counted_as_it_counts_itself():
    import pycgdescent

    plain = objective_of(rosenbrock)
    theirs = pycgdescent.minimize(
        plain.value,
        START.copy(),
        jac=lambda g, x: plain.value_and_gradient(x, g) and None,
        funjac=lambda g, x: plain.value_and_gradient(x, g),
        options={"memory": 0, "maxit": 9},
    )
    ours = run("cg-descent", rosenbrock, START, max_iter=9)
    assert (ours.nof, ours.ge, ours.f) == (theirs.nfev, theirs.njev, theirs.fun)


@pytest.mark.parametrize("method", KINDS)
def test_limits(method):
    for limit in (0, 3):
        outcome = run(method, rosenbrock, START, max_iter=limit)
        assert (outcome.status, outcome.solved, outcome.noi) == ("max_iter", False, limit)
    outcome = run(method, rosenbrock, START, ftol=0.1)
    assert (outcome.status, outcome.solved) == ("small_change", False)
    outcome = run(method, bowl, [0.0, 0.0])
    assert (outcome.status, outcome.noi, outcome.nof, outcome.ge) == ("converged", 0, 1, 1)


@pytest.mark.parametrize("method", KINDS)
def test_the_time_limit_is_checked_between_evaluations(method):
    outcome = run(method, lambda x: time.sleep(0.01) or rosenbrock(x), START, time_limit=0.025)
    assert outcome.status == "time_limit"
    assert outcome.nof <= 4
    assert outcome.f == rosenbrock(outcome.x)[0] <= rosenbrock(START)[0]


@pytest.mark.parametrize("method", KINDS)
def test_a_start_that_overflows(method):
    outcome = run(method, lambda x: (np.exp(x).sum(), np.exp(x)), [1000.0, 0.0])
    assert (outcome.status, outcome.solved, outcome.nof) == ("nonfinite", False, 1)


@pytest.mark.parametrize("method", ["hz", "htt", "prp-hrm", "lbfgs"])
@pytest.mark.parametrize(
    "function",
    [lambda x: (x.sum(), np.ones(2)), lambda x: (-x @ x, -2 * x), lambda x: (-np.exp(x).sum(), -np.exp(x))],
    ids=["linear", "quadratic", "exponential"],
)
def test_unbounded_functions_end_promptly_at_their_lowest_value(method, function):
    outcome = run(method, function, [1.0, 2.0])
    assert outcome.status == "unbounded"
    assert outcome.nof < 100
    assert -math.inf < outcome.f == function(outcome.x)[0] < function(np.array([1.0, 2.0]))[0]


@pytest.mark.parametrize("method", ["hz", "prp+", "lbfgs"])
@pytest.mark.parametrize(
    ("scale", "centre", "offset"), [(1e60, 1, -1e120), (1, 1e30, -2e60), (1e-40, 1e40, -2e40), (1, 1e-40, 0)]
)
def test_a_badly_scaled_function_is_solved(method, scale, centre, offset):
    def function(x):
        return scale * np.sum((x - centre) ** 2) + offset, 2 * scale * (x - centre)

    outcome = run(method, function, [0.0, 0.0], gtol=1e-8 * scale * centre)
    assert outcome.solved


@pytest.mark.parametrize("method", KINDS)
def test_a_wrong_gradient_fails_near_the_start(method):
    outcome = run(method, lambda x: (x @ x, -2 * x), [1.0, 2.0])
    assert (outcome.status, outcome.solved) == ("line_search_failed", False)
    assert outcome.f == pytest.approx(5, rel=1e-3)


def test_descent_into_an_undefined_region_is_nonfinite():
    outcome = run("hz", lambda x: (np.sqrt(x).sum(), 0.5 / np.sqrt(x)), [1.0, 3.0])
    assert outcome.status == "nonfinite"
    assert outcome.f < 1 + math.sqrt(3)


@pytest.mark.parametrize("method", KINDS)
def test_an_error_in_the_objective_propagates(method):
    with pytest.raises(ZeroDivisionError):
        run(method, lambda x: rosenbrock(x) if np.array_equal(x, START) else 1 / 0, START)


@pytest.mark.parametrize(
    "rule",
    [
        lambda p: 1 / 0,
        lambda p: math.sqrt(-p.gg),
        lambda p: (-p.gg) ** 0.5,
        lambda p: math.exp(1000),
        lambda p: math.nan,
        lambda p: Direction(y=math.inf),
        lambda p: Direction(g=1.0),
        lambda p: Direction(g=0),
    ],
)
def test_an_undefined_or_uphill_direction_restarts(plugin, rule):
    solvers.method("mine")(rule)
    outcome = run("mine", rosenbrock, START, max_iter=10)
    assert (outcome.restarts, outcome.f) == (9, run("sd", rosenbrock, START, max_iter=10).f)


@pytest.mark.parametrize(
    ("rule", "error"),
    [(lambda p: int("x"), ValueError), (lambda p: p.q, AttributeError), (lambda p: None, TypeError)],
)
def test_other_errors_in_a_rule_propagate(plugin, rule, error):
    solvers.method("mine")(rule)
    with pytest.raises(error):
        run("mine", rosenbrock, START)


def test_a_rule_sees_every_product(plugin):
    function, x0 = random_function(5)
    points, checked = [], []

    @solvers.method("mine")
    def mine(p):
        (fp, gp), (f, g), s = function(points[-2]), function(points[-1]), points[-1] - points[-2]
        vectors = list({"g": g, "gp": gp, "d": s / p.alpha, "y": g - gp, "s": s}.items())
        for i, (first, u) in enumerate(vectors):
            for second, v in vectors[i:]:
                assert getattr(p, first + second) == pytest.approx(u @ v, rel=1e-8, abs=1e-10)
        checked.append((p.k, p.n, p.f - f, p.fp - fp))
        return np.float32(0.1)

    run("mine", function, x0, observer=lambda *row: points.append(row[-1].copy()), max_iter=4)
    assert checked == [(k, 7, 0, 0) for k in (1, 2, 3)]


def test_a_failed_search_is_tried_once_more_along_the_gradient(plugin):
    slopes = []

    @solvers.line_search("once")
    def once(ray, step=1e-4):
        slopes.append(ray.slope0 / ray.dd)
        return step if len(slopes) == 1 else None

    outcome = run("fr", rosenbrock, START, "once(step=2e-4)")
    assert (outcome.status, outcome.noi, outcome.restarts) == ("line_search_failed", 1, 1)
    assert [slope == -1 for slope in slopes] == [True, False, True]
    assert np.array_equal(outcome.x, START - 2e-4 * rosenbrock(START)[1])


def test_a_whole_solver_needs_no_stopping_test(plugin):
    @solvers.solver("fixed-step")
    def fixed_step(run, rate=0.1):
        x = run.x0
        while True:
            x -= rate * run.gradient(x)
            run.accept(x)

    outcome = run("fixed-step(rate=0.25)", bowl, [1.0], gtol=2.0**-9)
    assert (outcome.status, outcome.noi, outcome.nof, outcome.ge) == ("converged", 10, 1, 10)


def test_a_gradient_is_not_written_into_a_strided_view(plugin):
    solvers.solver("strided")(lambda run: run.gradient(run.x0 / 2, out=np.empty(4)[::2]))
    with pytest.raises(ValueError, match="contiguous"):
        run("strided", bowl, [1.0, 2.0])


@pytest.mark.parametrize("method", ["hz", "awhcg"])
@pytest.mark.parametrize(
    ("late", "error"),
    [(lambda: signal.raise_signal(signal.SIGINT), KeyboardInterrupt), (lambda: "text", TypeError)],
)
def test_an_interrupt_or_a_bad_value_passes_through_the_compiled_search(method, late, error):
    plain = objective_of(rosenbrock)
    objective = Objective(
        lambda x: late(), lambda x, g: plain.value_and_gradient(x, g) if np.array_equal(x, START) else late()
    )
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(error):
            run(method, objective, START)
    finally:
        signal.signal(signal.SIGINT, previous)


@pytest.mark.parametrize("method", ["hz", "awhcg", "daniel", "lbfgs"])
def test_a_solve_frees_its_vectors_without_the_garbage_collector(method):
    plain, vectors = objective_of(rosenbrock), []
    watching = Objective(
        plain.value, lambda x, g: vectors.extend(map(weakref.ref, (x, g))) or plain.value_and_gradient(x, g)
    )
    gc.disable()
    try:
        run(method, watching, START, max_iter=5)
        assert {vector() is None for vector in vectors} == {True}
    finally:
        gc.enable()


def test_a_solver_is_not_taken_at_its_word(plugin):
    solvers.solver("boastful")(lambda run: run.accept(run.x0 / 2, 0.0, [0.0]))
    outcome = run("boastful", bowl, [1.0])
    assert (outcome.status, outcome.solved, outcome.f, outcome.gnorm) == (
        "line_search_failed",
        False,
        0.25,
        1,
    )


@pytest.mark.parametrize(
    ("rule", "cause"), [(lambda p, t: 0, "needs a finite number"), (lambda p, powell=1: 0, "has it already")]
)
def test_a_bad_plugin_is_refused(plugin, rule, cause):
    with pytest.raises(InputError, match=cause):
        solvers.method("mine")(rule)


def test_a_missing_package_says_how_to_install_it(monkeypatch):
    def missing(package):
        raise importlib.metadata.PackageNotFoundError(package)

    def versions(label):
        return [word for word in code_of(methods.resolve_one(label), None, "power").split() if "==" in word]

    assert versions("cg-descent") == [f"pycgdescent=={importlib.metadata.version('pycgdescent')}"]
    monkeypatch.setattr(revisions, "_version", missing)
    with pytest.raises(InputError, match=r'pip install "\.\[cg-descent\]"'):
        methods.resolve("cg-descent")
    assert versions("hz") == []


@pytest.mark.parametrize("method", ["hz", "awhcg", "daniel", *WHOLE])
def test_a_solve_holds_no_more_vectors_than_it_declares(method):
    n = 50_000
    scales, x0 = np.linspace(1, 1000, n), np.ones(n)

    def value_and_gradient(x, g):
        return 0.5 * float(np.multiply(scales, x, out=g) @ x)

    objective = Objective(lambda x: 0.5 * float(np.einsum("i,i,i", scales, x, x)), value_and_gradient)
    run(method, bowl, [1.0])
    tracemalloc.start()
    outcome = run(method, objective, x0, max_iter=15)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert outcome.noi == 15
    assert round(peak / x0.nbytes) + 1 <= methods.resolve_one(method).vectors
