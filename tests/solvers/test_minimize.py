import subprocess
import sys

import numpy as np
import pytest
import scipy.optimize
from scipy.optimize import rosen, rosen_der

import solvers
from solvers import InputError, minimize
from tests.support.solving import rosenbrock


@pytest.mark.parametrize("x0", [[-1, 2], (-1.2, 1), np.array([3, 4]), np.arange(4, dtype=np.float32)[::2]])
def test_any_vector_of_numbers_is_a_start_and_stays_unchanged(x0):
    before = list(x0)
    result = minimize(rosen, x0, jac=rosen_der)
    assert (result.success, result.status, result["fun"]) == (True, "converged", rosen(result.x))
    assert result.x == pytest.approx([1, 1], abs=1e-5)
    assert np.array_equal(result.jac, rosen_der(result.x))
    assert list(x0) == before


@pytest.mark.parametrize("method", ["htt", "awhcg", "lbfgs"])
def test_the_counts_are_the_calls(method):
    calls = []
    result = minimize(
        lambda x: calls.append("f") or rosen(x),
        [-1.2, 1],
        jac=lambda x: calls.append("g") or rosen_der(x),
        method=method,
    )
    assert (result.nfev, result.njev) == (calls.count("f"), calls.count("g"))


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
        ({"jac": None}, "gradient is needed"),
        ({"jac": True}, "must return the pair"),
        ({"fun": rosenbrock}, "pass jac=True"),
        ({"jac": lambda x: 1.0}, "shape"),
        ({"x0": []}, "at least one"),
        ({"x0": [[1, 2]]}, "shape"),
        ({"x0": ["a"]}, "real numbers"),
        ({"x0": [1j]}, "real numbers"),
        ({"x0": [np.nan, 1]}, "not finite"),
        ({"method": "dp(mu=[1,2])"}, "several"),
        ({"method": "lbfgs", "line_search": "exact"}, "its own line search"),
        ({"bounds": [(0, 1)] * 2}, "unconstrained"),
        ({"mu": 1}, "no option 'mu'"),
        ({"gtol": -1}, "gtol"),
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
