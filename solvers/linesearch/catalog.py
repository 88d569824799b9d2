"""The former home of `solvers.linesearch.search`."""

from solvers.linesearch.search import SEARCHES, Search, line_search, resolve, resolve_one
from solvers.naming.entries import Entry as SearchEntry

__all__ = ["SEARCHES", "Search", "SearchEntry", "line_search", "resolve", "resolve_one"]
