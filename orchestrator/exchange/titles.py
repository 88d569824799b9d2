"""What a column's title says that it holds. For any other title there is `--column`."""

import re

from orchestrator.analysis.scoring import MEASURES
from orchestrator.files.cells import Cell, as_key, as_title, shown
from orchestrator.files.meanings import IGNORE, Meanings
from solvers.errors import InputError

# The first spelling that a header has is taken.
_SPELLINGS = {
    "problem": "problem, problem name, test problem, test function, function, function name, problems, "
    "functions, test functions, prob, instance, name",
    "dim": "dim, dimension, dimensions, dims, n, size, nvar",
    "start": "start, x0, x 0, initial point, initial points, starting point",
    "method": "method, methods, solver, algorithm, algname, method name, solver name, algorithm name",
    "noi": "noi, ni, nit, niter, iter, iters, itr, iteration, iterations",
    "nof": "nof, nf, nfe, nfev, fe, feval, fevals, function evaluations, func evals, neval obj, #f",
    "ge": "ge, ng, nog, nge, ngev, njev, geval, gevals, gradient evaluations, grad evals, neval grad, #g",
    "cpu": "cpu, cpu time, cputime, cput, tcpu, time, runtime, seconds, elapsed time",
    "f": "f, fval, f(x), f*, f(x*), objective",
    "solved": "solved, success, converged",
    "status": "status, flag, exit, exitflag, exit flag",
    "gnorm": "gnorm, norm(g), gradient norm, dual feas",
    **{name: as_key(name) for name in ("line_search", "max_iter", "max_evals", "time_limit")},
    **{name: name for name in ("wall", "restarts", "message", "gtol", "ftol", "stop", "curve")},
}
_FIELDS = {spelling: name for name, listed in _SPELLINGS.items() for spelling in listed.split(", ")}
_RANKS = {spelling: rank for rank, spelling in enumerate(_FIELDS)}

OF_AN_INSTANCE = ("problem", "dim", "start")
OF_A_METHOD = (*MEASURES, "f", "gnorm", "solved", "status")
ROW_NUMBERS = frozenset(["no", "nr", "s/n", "#", "id", "index", "row"])
IGNORED = "#"
"""The title that a column gets from `--column TITLE=ignore`."""

SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "\N{GREEK SMALL LETTER MU}s", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "minutes"), 60.0),
    **dict.fromkeys(("h", "hours"), 3600.0),
}
UNITS = frozenset([*SECONDS, "count", "#", "iterations", "evaluations", "calls"])

_BRACKETED = re.compile(r"(.*?) ?[(\[]([^()\[\]]*)[)\]]")
_GRADIENT_IN_BARS = re.compile(r"[|‖]+ ?(?:g|grad|gradient|∇ ?f)(?: ?k|\*|\(.*\))? ?[|‖]+ ?(?:2|∞|inf)?")
_NUMBER_OF = re.compile(r"^(?:# ?(?:of )?|(?:no\.?|number) of )")


def field_of(title: Cell) -> str | None:
    return _FIELDS.get(_spelling(title))


def rank(title: Cell) -> int:
    return _RANKS[_spelling(title)]


def several_fields(title: str) -> list[str]:
    """The parts of `NI/NF/CPU`; none unless each is known."""
    parts = [part.strip() for part in re.sub(r"^[(\[](.*)[)\]]$", r"\1", title).split("/")]
    return parts if len(parts) > 1 and all(field_of(part) in OF_A_METHOD for part in parts) else []


def is_measure(title: Cell) -> bool:
    """Whether it says what a method's cells hold."""
    return field_of(title) in OF_A_METHOD or bool(several_fields(str(title)))


def method_and_measure(title: str) -> tuple[str, str] | None:
    """Of `dp noi`, `dp_cpu (s)`, `dp |g|`, `dp NI/CPU`, `noi dp` or `NOI (dp)`."""
    gaps = list(re.finditer(r":? +|[_.:/\-]", title[:300]))
    for gap in gaps:
        left, right = title[: gap.start()], title[gap.end() :]
        # Neither `cg-f` nor `cg (f)` is a value of f.
        if left and is_measure(right) and (as_title(right) != "f" or (gap[0] == " " and len(right) == 1)):
            return left, right
    for gap in reversed(gaps):
        left, right = title[: gap.start()], title[gap.end() :]
        if right and (field_of(left) in (*MEASURES, "gnorm") or several_fields(left)):
            return right[1:-1] if right[0] + right[-1] in ("()", "[]") else right, left
    return None


def parse_metrics(text: str) -> list[str]:
    """The titles of the numbers in a cell."""
    parts = [part.strip() for part in re.split("[/,]", text)]
    names = [field_of(part) for part in parts]
    if not set(names) <= {*OF_A_METHOD} or len(set(names)) < len(names):
        raise InputError(
            f"--metric takes {', '.join(OF_A_METHOD)}, or several as in noi/nof/cpu, not '{text}'."
        )
    return parts


def check_meanings(meanings: Meanings) -> None:
    for meaning in meanings.given:
        is_known = field_of(meaning) or is_measure(meaning) or method_and_measure(meaning)
        if not is_known and as_key(meaning) != IGNORE:
            raise InputError(
                f"--column cannot give a column the meaning {shown(meaning)}. Choose from {IGNORE}, "
                f'{", ".join(_SPELLINGS)}; or name a method too, as in "3=FR noi".'
            )


def _spelling(title: Cell) -> str:
    """Without a unit or a symbol in brackets, as in `CPU (s)` and `Dimension (n)`."""
    if _GRADIENT_IN_BARS.fullmatch(as_key(title)[:100]):
        return "gnorm"
    key = as_title(title)
    while key not in _FIELDS and (bracketed := _BRACKETED.fullmatch(key[:100])):
        if _FIELDS.get(bracketed[1]) in OF_A_METHOD and bracketed[2] not in UNITS:
            break
        key = bracketed[1]
    counted, (name, _, size) = _NUMBER_OF.sub("", key), key.partition("/")
    if _FIELDS.get(counted) in ("noi", "nof", "ge"):
        return counted
    if (_FIELDS.get(name.strip()), _FIELDS.get(size.strip(" ."))) == ("problem", "dim"):
        return name.strip()
    stem, _, unit = key.rpartition(" ")
    return stem if unit in SECONDS and _FIELDS.get(stem) == "cpu" else key
