"""Line searches. Importing this package registers the built-in ones."""

from solvers.linesearch.search import SEARCHES, Search, line_search, resolve, resolve_one

# isort: off
# The order of these imports is the order in which searches are listed.
from solvers.linesearch import backtracking, wolfe, parabolic  # noqa: F401
from solvers.linesearch import more_thuente, bisection, dai_kou, nonmonotone  # noqa: F401

__all__ = ["SEARCHES", "Search", "line_search", "resolve", "resolve_one"]

SEARCHES.seal()
