"""What was run, and every way in which that is not exactly what the paper ran."""

from collections.abc import Iterator

from orchestrator.rendering.escaping import markdown
from orchestrator.rendering.table import Table
from orchestrator.studies.reproduce.reproduction import Reproduction
from orchestrator.studies.reproduce.sections import Section
from solvers.linesearch import Search
from solvers.methods import METHODS
from solvers.naming.labels import format_number

_SLOPE_RULE = (
    "Near a solution, differences of f sink below rounding and a textbook search stalls. Ours then judges "
    "decrease by the slope, so it solves instances that a textbook search fails. `--textbook` turns this off."
)
_PROBE = (
    "Our Wolfe and exact searches refine their first trial by interpolation even if it is acceptable. "
    "Steps are then nearly exact, which helps most the methods that were given a loose c2."
)
_INTERPOLATING = ("wolfe", "strong-wolfe", "hager-zhang", "exact")
_RESTARTS = "After an uphill direction or a failed search, every method steps along -g and goes on."
_COUNTING = (
    "Our counts include the evaluations at the start, and a trial whose slope is asked for costs one "
    "value and one gradient. The papers do not say how they count, so iterations compare best."
)


def setup(reproduction: Reproduction) -> Section:
    paper, stop = reproduction.paper, reproduction.stopping
    rules = [f"the gradient's 2-norm is at most {format_number(stop.gtol)}"]
    rules += [f"the relative change in f is at most {format_number(stop.ftol)}"] if stop.ftol else []
    limits = f"{stop.max_iter:,} iterations" + (f" or {stop.time_limit:g} s" if stop.time_limit else "")
    success = "its gradient is within the tolerance"
    if paper.scoring.success == "minimum":
        tolerance = format_number(paper.scoring.success_tol)
        success = f"its f is within {tolerance} times max(1, |m|) of the global minimum m"
    searches = [
        (name, paper.searches.get(name, "-"), _in_full(reproduction.search_of(name)))
        for name in reproduction.methods
    ]
    table = Table.of(("method", "line search in the paper", "as run"), searches, words=3)
    stops = f"A run stops when {' or '.join(rules)}, or after {limits}. It succeeds if {success}."
    return Section("Set-up", [table, stops])


def caveats(reproduction: Reproduction) -> Iterator[Section]:
    paper = reproduction.paper
    searches = [search for name in reproduction.methods if (search := reproduction.search_of(name))]
    kinder = [_SLOPE_RULE] * any(search.parameters.get("rounding") for search in searches)
    kinder += [_PROBE] * any(search.name in _INTERPOLATING for search in searches)
    departures = [
        f"{name}: {markdown(text)}" for name in paper.searches for text in METHODS.get(name).departures
    ]
    if reproduction.common_search:
        departures += [f"{searches[0].name}: {markdown(text)}" for text in searches[0].entry.departures]
    rows = [
        f"Row {e.row}, {markdown(e.printed_name)}. {markdown(e.note)}" for e in reproduction.entries if e.note
    ]
    lists = {
        "Where our code is kinder than the paper's may be": [*kinder, _RESTARTS],
        "Our readings": [*paper.readings, *departures, _COUNTING],
        "Misprints and doubtful rows": [*rows, *paper.misprints],
    }
    for title, items in lists.items():
        if items:
            yield Section(title, ["\n".join(f"- {item}" for item in items)])
    if reproduction.missing:
        why = "We found no formula, in the paper or elsewhere, so only the published figures are shown."
        yield Section("Rivals that could not be run", [f"{', '.join(reproduction.missing)}. {why}"])


def _in_full(search: Search | None) -> str:
    if search is None:
        return "its own"
    return f"{search.name}({','.join(f'{k}={format_number(v)}' for k, v in search.parameters.items())})"
