"""Numerics: the CG loop, methods, line searches and test functions."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solvers.api import Result, minimize
    from solvers.engine.products import Direction, Products
    from solvers.engine.ray import Ray
    from solvers.engine.run import Run
    from solvers.errors import InputError
    from solvers.linesearch import line_search
    from solvers.methods import method, solver
    from solvers.problems import Prepared, SuiteEntry, data_problem, get_problem, problem, suite

__all__ = [
    "Direction",
    "InputError",
    "Prepared",
    "Products",
    "Ray",
    "Result",
    "Run",
    "SuiteEntry",
    "data_problem",
    "get_problem",
    "line_search",
    "method",
    "minimize",
    "problem",
    "solver",
    "suite",
]

# Names load on first use, so that commands which solve nothing import neither NumPy nor Numba.
_HOMES = {
    "api": ("Result", "minimize"),
    "errors": ("InputError",),
    "linesearch": ("line_search",),
    "methods": ("method", "solver"),
    "problems": ("Prepared", "SuiteEntry", "data_problem", "get_problem", "problem", "suite"),
    "engine.products": ("Direction", "Products"),
    "engine.ray": ("Ray",),
    "engine.run": ("Run",),
}

if not TYPE_CHECKING:

    def __getattr__(name):
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")

    def __dir__():
        return sorted({*globals(), *__all__})
