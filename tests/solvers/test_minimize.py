import math
import subprocess
import sys
from itertools import product

import numpy as np
import pytest
import scipy.optimize
from scipy.optimize import rosen, rosen_der

import solvers
from solvers import InputError, minimize
from solvers.naming import registry
from tests.support.solving import random_function, rosenbrock


@pytest.mark.parametrize("x0", [[-1, 2], (-1.2, 1), np.array([3, 4]), np.arange(4, dtype=np.float32)[::2]])
def test_any_vector_of_numbers_is_a_start_and_stays_unchanged(x0):
    before = list(x0)
    result = minimize(rosen, x0, jac=rosen_der)
    assert (result.success, result.status, result["fun"]) == (True, "converged", rosen(result.x))
    assert result.x == pytest.approx([1, 1], abs=1e-5)
    assert np.array_equal(result.jac, rosen_der(result.x))
    assert list(x0) == before


@pytest.mark.parametrize("method", ["htt", "awhcg", "lbfgs", "daniel", "mine = HS; search = dai-kou"])
def test_the_counts_are_the_calls(method):
    calls = []
    result = minimize(
        lambda x: calls.append("f") or rosen(x),
        [-1.2, 1],
        jac=lambda x: calls.append("g") or rosen_der(x),
        method=method,
    )
    assert (result.nfev, result.njev) == (calls.count("f"), calls.count("g"))


@pytest.mark.parametrize("jac", [True, None])
@pytest.mark.parametrize("search", ["wolfe", "dai-kou"])
@pytest.mark.parametrize("max_evals", [None, 30])
def test_nfev_is_the_calls_of_fun_and_keeps_to_its_limit(jac, search, max_evals):
    calls = []

    def fun(x):
        calls.append(x)
        return rosenbrock(x) if jac else rosen(x)

    result = minimize(fun, [-1.2, 1], jac=jac, line_search=search, max_evals=max_evals)
    assert result.status == ("max_evals" if max_evals else "converged")
    assert result.nfev == len(calls) <= (max_evals or math.inf)


@pytest.mark.parametrize("text", ["max(0, PRP)", "mine(c=0) = max(c, g@y/(gp@gp))", "PRP if PRP >= 0 else 0"])
def test_a_formula_is_a_method_and_leaves_no_name_behind(text):
    typed, built_in = (minimize(rosenbrock, [-1.2, 1], jac=True, method=m) for m in (text, "prp+"))
    assert (typed.nit, typed.nfev, typed.fun) == (built_in.nit, built_in.nfev, built_in.fun)
    assert minimize(rosenbrock, [-1.2, 1], jac=True, method="mine = FR").nit != typed.nit
    assert "mine" not in solvers.methods.METHODS


@pytest.mark.parametrize(
    "rule", [{"stop": "norm(g,inf) <= 0.01"}, {"options": {"gtol": 0.01, "norm": np.inf}}]
)
def test_it_stops_at_the_first_point_that_meets_a_rule(rule):
    result = minimize(rosen, np.zeros(30), jac=rosen_der, method="prp+", return_all=True, **rule)
    met = [abs(rosen_der(x)).max() <= 0.01 for x in result.allvecs]
    assert (result.success, met) == (True, [False] * result.nit + [True])
    assert np.linalg.norm(result.jac) > 0.01


@pytest.mark.parametrize("options", [None, {"maxiter": 7}, {"gtol": 1e-2, "disp": False}])
def test_scipy_s_call_gives_scipy_s_result(options):
    call = (rosen, [1.3, 0.7, 0.8, 1.9], (), "CG", rosen_der)
    ours, theirs = (solver(*call, options=options) for solver in (minimize, scipy.optimize.minimize))
    assert (ours.success, ours.nit, ours.fun) == (theirs.success, theirs.nit, theirs.fun)


@pytest.mark.parametrize("method", [None, "CG", "L-BFGS-B"])
@pytest.mark.parametrize("jac", [None, "3-point", lambda x: rosen_der(x)[:, None]])
def test_a_column_is_a_vector_and_the_gradient_may_be_left_out(method, jac):
    result = minimize(rosen, [[-1.2], [1]], method=method, jac=jac, options={"maxiter": 4e2})
    assert result.success
    assert result.x == pytest.approx(np.ones(2), abs=1e-4)


RAISING = {
    "overflow": (lambda m, t: m.exp(t - 90) - t, lambda m, t: m.exp(t - 90) - 1, 0, 90),
    "logarithm": (lambda m, t: 50 * t - m.log(t), lambda m, t: 50 - 1 / t, 4, 0.02),
    "root": (lambda m, t: 50 * t - m.sqrt(t), lambda m, t: 50 - 0.5 / m.sqrt(t), 4, 1e-4),
}


@pytest.mark.parametrize("case", RAISING)
@pytest.mark.parametrize("together", [False, True])
@pytest.mark.parametrize("search", [None, "dai-kou"])
def test_math_s_exceptions_at_a_trial_are_numpy_s_inf_and_nan(case, together, search):
    f, slope, x0, answer = RAISING[case]

    def solve(m):
        if together:
            return minimize(lambda x: (f(m, x[0]), slope(m, x[0])), x0, jac=True, line_search=search)
        return minimize(lambda x: f(m, x[0]), x0, jac=lambda x: slope(m, x[0]), line_search=search)

    plain, vectorised = solve(math), solve(np)
    assert (plain.success, plain.nit, plain.nfev) == (True, vectorised.nit, vectorised.nfev)
    assert plain.x == pytest.approx([answer], rel=1e-6)


def test_a_complex_power_at_a_trial_is_undefined():
    result = minimize(
        lambda x: 50 * x[0] - float(x[0]) ** 0.5, 4, jac=lambda x: 50 - 0.5 * float(x[0]) ** -0.5
    )
    assert result.x == pytest.approx([1e-4], rel=1e-6)


def test_other_exceptions_pass_and_so_does_any_at_the_start():
    with pytest.raises(ZeroDivisionError):
        minimize(lambda x: 1 / float(x[0]), 0, jac=lambda x: x)
    with pytest.raises(ValueError, match="invalid literal"):
        minimize(lambda x: 1.0 if x[0] == 1 else int("a"), 1, jac=lambda x: x)


@pytest.mark.parametrize(
    ("method", "spoil"),
    [*product(["htt", "awhcg", "lbfgs", "CG"], [np.negative, np.flip]), ("fhtt-prp", np.negative)],
)
def test_a_wrong_gradient_is_named(method, spoil):
    result = minimize(rosen, [-1.2, 2], jac=lambda x: spoil(rosen_der(x)), method=method, max_iter=100)
    assert not result.success
    assert "gradient looks wrong" in result.message


@pytest.mark.parametrize("search", ["more-thuente", "wolfe(rounding=0)"])
def test_a_right_gradient_is_not_blamed_for_rounding(search):
    stalled = 0
    for seed in range(12):
        function, x0 = random_function(seed)

        def fun(x, f=function, offset=10.0 ** (3 * (seed % 4)), cancel=seed % 3 > 0):
            return f(x)[0] + offset - offset * cancel, f(x)[1]

        result = minimize(fun, x0, jac=True, line_search=search, gtol=0, max_iter=300)
        assert "looks wrong" not in result.message
        stalled += result.status == "line_search_failed"
    assert stalled > 2


def test_a_function_may_change_its_argument():
    def careless(x, centre):
        x -= centre
        return x @ x, list(2 * x)

    assert minimize(careless, [0, 0], args=3.0, jac=True).x == pytest.approx([3, 3])


def test_callbacks_see_each_step_and_can_stop():
    seen = []
    result = minimize(rosenbrock, [-1.2, 1], jac=True, callback=seen.append)
    assert len({tuple(x) for x in seen}) == result.nit

    def stop_below_one(intermediate_result):
        if intermediate_result.fun < 1:
            raise StopIteration

    result = minimize(rosenbrock, [-1.2, 1], jac=True, callback=stop_below_one)
    assert (result.status, result.success) == ("cancelled", False)
    assert np.array_equal(result.x, next(x for x in seen if rosen(x) < 1))


def test_as_a_method_of_scipy():
    options = {"method": "dp(mu=0.1)", "line_search": "exact"}
    theirs = scipy.optimize.minimize(
        rosenbrock, [-1.2, 1], jac=True, method=minimize, tol=1e-3, options=options
    )
    ours = minimize(rosenbrock, [-1.2, 1], jac=True, gtol=1e-3, **options)
    assert (theirs.success, theirs.nit, theirs.fun) == (True, ours.nit, ours.fun)
    assert (
        scipy.optimize.minimize(rosen, [0, 0], jac=rosen_der, method=minimize, options={"maxiter": 2}).nit
        == 2
    )


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"jac": np.zeros(2)}, "jac must be a function"),
        ({"jac": lambda x: None}, "jac returned None"),
        ({"fun": lambda x: None}, "fun returned None"),
        ({"fun": lambda x: (1.0, None), "jac": True}, "None as the gradient"),
        ({"method": "htx"}, "Did you mean htt"),
        ({"method": "htx(lam=1)"}, "Did you mean htt"),
        ({"method": "dp(nu=1)"}, "no parameter 'nu'"),
        ({"method": "max(0, g@z)"}, "'z'"),
        ({"method": "hz = HS"}, "already a method"),
        ({"stop": "norm(g) <= 1", "tol": 1}, "not both"),
        ({"options": {"norm": 3}}, "norm must be"),
        ({"options": {"maxitre": 3}}, "no option 'maxitre'"),
        ({"jac": True}, "must return the pair"),
        ({"fun": rosenbrock}, "pass jac=True"),
        ({"jac": lambda x: 1.0}, "shape"),
        ({"x0": []}, "at least one"),
        ({"x0": [[1, 2], [3, 4]]}, "shape"),
        ({"x0": ["a"]}, "real numbers"),
        ({"x0": [1j]}, "real numbers"),
        ({"x0": [np.nan, 1]}, "not finite"),
        ({"method": "dp(mu=[1,2])"}, "several"),
        ({"method": "lbfgs", "line_search": "exact"}, "its own line search"),
        ({"bounds": [(0, 1)] * 2}, "unconstrained"),
        ({"mu": 1}, "no option 'mu'"),
        ({"gtol": -1}, "gtol"),
        ({"options": {"maxiter": "5"}}, "max_iter must be a number"),
    ],
)
def test_bad_input_names_the_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        minimize(**{"fun": rosen, "x0": [0, 0], "jac": rosen_der} | changes)


def test_every_export_loads_but_only_on_use():
    assert all(callable(getattr(solvers, name)) for name in solvers.__all__)
    code = (
        "import sys, solvers; solvers.InputError; sys.exit('numpy' in sys.modules or 'numba' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_planning_loads_no_kernels():
    code = "import sys, solvers.harness; solvers.methods.resolve('lbfgs'); sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_scipy_s_basinhopping_can_drive_it():
    def double_well(x):
        return (x[0] ** 2 - 1) ** 2 + 0.3 * (x[0] - 1) ** 2, 4 * x * (x**2 - 1) + 0.6 * (x - 1)

    local = {"method": solvers.minimize, "jac": True}
    best = scipy.optimize.basinhopping(
        double_well, [-1.0], niter=20, stepsize=2, minimizer_kwargs=local, seed=1
    )
    assert best.x == pytest.approx([1.0])


def test_a_label_follows_its_name_to_another_method():
    def steps(beta):
        with registry.registering(__name__):
            solvers.method("renamed")(beta)
        try:
            return minimize(rosenbrock, [-1.2, 1], jac=True, method="renamed").nit
        finally:
            registry.forget(__name__)

    expected = [minimize(rosenbrock, [-1.2, 1], jac=True, method=name).nit for name in ("fr", "prp")]
    assert [steps(lambda p: p.gg / p.gpgp), steps(lambda p: p.gy / p.gpgp)] == expected
    assert expected[0] != expected[1]
