"""CG methods and whole solvers. Importing this package registers the built-in ones.

It does not import Numba: listing methods and planning jobs need no kernels.
"""

from solvers.methods.catalog import METHODS, Method, MethodEntry, method, resolve, resolve_one, solver

# isort: off
# The order of these imports is the order in which methods are listed.
from solvers.methods import featured, classical, conjugacy, hybrids, three_term  # noqa: F401
from solvers.methods import tuned, baselines  # noqa: F401

__all__ = ["METHODS", "Method", "MethodEntry", "method", "resolve", "resolve_one", "solver"]

METHODS.seal()
