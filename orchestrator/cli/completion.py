"""Names for the shell to complete. Completing runs no user's code, creates nothing and never complains."""

import re
from collections.abc import Callable

import typer

# Some shells evaluate what they are offered, and an experiment's name is anybody's text.
_PLAIN = re.compile(r"[\w+.\-]+")
_KINDS = ("methods", "line-searches", "problems", "suites")


def listed(kind: str) -> Callable[[str], list[str]]:
    """Completes the last item of a list with commas, from what `orch list KIND` shows."""

    def complete(incomplete: str) -> list[str]:
        earlier, comma, _ = incomplete.rpartition(",")
        return [earlier + comma + name for name in _built_in(kind)]

    return complete


def experiments(ctx: typer.Context) -> list[str]:
    from db import experiments as stored
    from db.database import Database
    from db.errors import Refused, Unavailable
    from db.location import Location

    try:
        location = Location.parse(ctx.params.get("db"))
        if not location.path:  # a server that is down would freeze the prompt
            return []
        with Database(location) as database:
            return [e.name for e in stored.every(database) if _PLAIN.fullmatch(e.name)]
    except (Refused, Unavailable):
        return []


def anything(ctx: typer.Context) -> list[str]:
    return list(dict.fromkeys(experiments(ctx) + [name for kind in _KINDS for name in _built_in(kind)]))


def _built_in(kind: str) -> list[str]:
    # Only the problems need Numba, which is slow to import.
    if kind in ("methods", "line-searches"):
        from solvers.linesearch import SEARCHES
        from solvers.methods import METHODS

        return [entry.name for entry in (METHODS if kind == "methods" else SEARCHES)]
    from solvers.problems import PROBLEMS, SUITES

    return [p.name for p in PROBLEMS] if kind == "problems" else [suite.name for suite in SUITES]
