"""Test functions and the suites made of them."""

from solvers.problems import functions, portfolio, standard_suites  # noqa: F401  (they register the built-ins)
from solvers.problems.cutest import collection  # noqa: F401
from solvers.problems.definition import PROBLEMS, Problem, get_problem, problem
from solvers.problems.suites import SUITES, Suite, SuiteEntry, suite
from solvers.problems.with_data import Prepared, data_problem

# isort: off
from solvers.problems import images, sparse_recovery  # noqa: F401  (last, as their suites are listed last)

__all__ = [
    "PROBLEMS",
    "SUITES",
    "Prepared",
    "Problem",
    "Suite",
    "SuiteEntry",
    "data_problem",
    "get_problem",
    "problem",
    "suite",
]

PROBLEMS.seal()
SUITES.seal()
