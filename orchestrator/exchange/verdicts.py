"""How tables say that a run failed, and which columns might be saying it."""

import re
from collections.abc import Sequence

from db.records import BROKEN
from orchestrator.files.cells import Cell, as_key, as_title
from orchestrator.files.numerals import is_missing, readings

_MARKS = frozenset(["f", "fail", "failed", "failure", "inf", "+inf", "infinity", "∞", "*", "**", "***"])
_STOPS = (
    *("small_change", "max_iter", "max_evals", "time_limit"),
    *("line_search_failed", "unbounded", "nonfinite"),
)
OUR_FAILURES = {as_key(status): status for status in (*_STOPS, *BROKEN)}
_PLAIN_WORDS = {
    **dict.fromkeys(("converged", "solved", "success", "optimal"), True),
    **dict.fromkeys(("diverged", "unsolved", "not converged", "fail", "failed", "failure"), False),
    **dict.fromkeys(OUR_FAILURES, False),
}
# The shorter words mean success only under a title that does.
VERDICTS = {
    **_PLAIN_WORDS,
    **dict.fromkeys(("ok", "c", "true", "yes"), True),
    **dict.fromkeys(("d", "false", "no"), False),
}
UNCLEAR = "could mean solved or failed. List those that mean solved with --solved-when."
_OF_FAILURE = re.compile(
    r"fail|diverg|no[tn]? ?(?:conv|solv)|unsolv|unsucc|exceed|limit|max\w*\W*(?:number|it|eval|time|fun)"
    r"|time ?out|error|stall|abort|abnormal|overflow|precision loss"
)
_OF_OUTCOME = re.compile(
    r"conv(?!ex)|succe|solved|fail|status|exit|flag|terminat|reason|outcome|\b(?:ok|ier|info)\b"
)
_MOST_CODES = 8


def is_failure(cell: Cell) -> bool:
    return isinstance(cell, str) and as_key(cell) in _MARKS


def are_results(cells: Sequence[Cell]) -> bool:
    """Some are numbers, alone or as in 7/16/0.2; or all are marks of failure."""
    firsts = [
        cell.split("/")[0].strip() if isinstance(cell, str) and not is_missing(cell) else cell
        for cell in cells
    ]
    return any(readings(cell).is_number for cell in firsts) or all(
        is_failure(cell) or is_missing(cell) for cell in firsts
    )


def says_failed(cell: Cell) -> bool:
    return _PLAIN_WORDS.get(as_key(cell)) is False


def are_verdicts(cells: Sequence[Cell]) -> bool:
    """Whether they say which runs are solved, whatever their title."""
    words = {as_key(cell) for cell in cells}
    return words <= _PLAIN_WORDS.keys() | {"ok"} and words != {"ok"}


def sign_of_failure(title: str, cells: Sequence[Cell], names: Sequence[Sequence[str]]) -> int | None:
    """The place of a cell that may mark its run as failed. `names` are the columns of problems and methods.

    In a language that we do not know, the sign is a few words or small codes that differ between runs.
    """
    keys = [as_key(cell) for cell in cells]
    first = {key: at for at, key in reversed(list(enumerate(keys)))}
    for key, at in first.items():
        if _OF_FAILURE.search(key[:200]) or is_failure(cells[at]):
            return at
    values = [readings(cells[at]).point for at in first.values() if not is_missing(cells[at])]
    codes = [value for value in values if value is not None]
    if not values or not all(code.is_integer() for code in codes):
        return None
    if _OF_OUTCOME.search(as_title(title)) and not all(map(_PLAIN_WORDS.get, first)):
        return max(first.values())
    if codes and min(map(abs, codes)) > 1:  # codes of success are 0 or 1
        return None
    if not 2 <= len(first) <= min(_MOST_CODES, max(3, len(keys) // 2)):
        return None
    # Three values or more that each problem or method keeps through its runs describe it, not its runs.
    describes = len(first) > 2 and any(
        1.5 * len({*column}) <= len(keys) and len({*zip(column, keys, strict=True)}) == len({*column})
        for column in names
    )
    return None if describes else max(first.values())
