"""Test functions and the suites made of them."""

from solvers.problems import functions, portfolio, standard_suites  # noqa: F401  (they register the built-ins)
from solvers.problems.cutest import catalog  # noqa: F401
from solvers.problems.definition import PROBLEMS, Problem, get_problem, problem
from solvers.problems.suites import SUITES, Suite, SuiteEntry, suite

__all__ = ["PROBLEMS", "SUITES", "Problem", "Suite", "SuiteEntry", "get_problem", "problem", "suite"]

PROBLEMS.seal()
SUITES.seal()
