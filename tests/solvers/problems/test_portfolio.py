import numpy as np
import pytest

from solvers import get_problem, minimize
from solvers.problems.portfolio import EXAMPLES


@pytest.mark.parametrize("name", EXAMPLES)
def test_value_and_gradient_match_the_matrix_form(name):
    problem, printed = get_problem(f"portfolio-{name}"), EXAMPLES[name].printed_covariance()
    n = len(printed) - 1
    x = np.random.default_rng(1).normal(size=n)
    basis = np.vstack([np.eye(n), -np.ones(n)])
    w = basis @ x + np.eye(n + 1)[-1]
    f, g = problem.evaluate(x)
    assert f == pytest.approx(w @ printed @ w, rel=1e-12)
    np.testing.assert_allclose(g, basis.T @ (printed + printed.T) @ w, rtol=1e-10)


@pytest.mark.parametrize(
    ("name", "start", "minimum"),
    [("idx7", [0.1, 0.2, 0.3, 0.4, 0.5, 0.6], "0.00074"), ("jse20", [0.1] * 19, "0.000344")],
)
def test_the_known_minimum_is_reached_from_the_papers_start(name, start, minimum):
    problem = get_problem(f"portfolio-{name}")
    n = problem.fit_dim(1000)
    assert problem.start(n).tolist() == start
    assert f"{problem.minimum(n):.{len(minimum) - 2}f}" == minimum
    result = minimize(problem.evaluate, start, jac=True, gtol=1e-9)
    assert result.fun == pytest.approx(problem.minimum(n), rel=1e-9)
