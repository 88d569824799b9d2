"""Line searches. Importing this package registers the built-in ones."""

from solvers.linesearch import backtracking, wolfe  # noqa: F401
from solvers.linesearch.catalog import SEARCHES, Search, SearchEntry, line_search, resolve, resolve_one

__all__ = ["SEARCHES", "Search", "SearchEntry", "line_search", "resolve", "resolve_one"]

SEARCHES.seal()
