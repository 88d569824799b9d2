"""What was run, and every way in which that is not exactly what the paper ran."""

from collections.abc import Iterator

from orchestrator.rendering.escaping import markdown
from orchestrator.studies.reproduce.reproduction import Reproduction
from orchestrator.studies.reproduce.sections import Section, bullets, small_table
from solvers import linesearch
from solvers.methods import METHODS
from solvers.naming.labels import format_number

_SLOPE_RULE = (
    "Near a solution, differences of f sink below rounding and a textbook search stalls. Ours then judges "
    "decrease by the slope, so it solves instances that a textbook search fails. `--textbook` turns this off."
)
_PROBE = (
    "Our searches that use slopes refine their first trial by interpolation even if it is acceptable. "
    "Steps are then nearly exact, which helps most the methods that were given a loose c2."
)
_RESTARTS = "After an uphill direction or a failed search, every method steps along -g and goes on."
_COUNTING = (
    "Our counts include the evaluations at the start, and each trial of a search that uses slopes costs one "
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
    searches = [(name, own, _in_full(reproduction.search_of(name))) for name, own in paper.searches.items()]
    return Section(
        "Set-up",
        [
            small_table(("method", "line search in the paper", "as run"), searches, range(3)),
            f"A run stops when {' or '.join(rules)}, or after {limits}. It succeeds if {success}.",
        ],
    )


def caveats(reproduction: Reproduction) -> Iterator[Section]:
    paper = reproduction.paper
    searches = [linesearch.resolve_one(reproduction.search_of(name)) for name in paper.searches]
    kinder = [_SLOPE_RULE] * any(search.parameters.get("rounding") for search in searches)
    kinder += [_PROBE] * any(not search.values_only for search in searches)
    departures = [
        f"{name}: {markdown(text)}" for name in paper.searches for text in METHODS.get(name).departures
    ]
    rows = [
        f"Row {e.row}, {markdown(e.printed_name)}. {markdown(e.note)}" for e in reproduction.entries if e.note
    ]
    lists = {
        "Where our code is kinder than the paper's may be": [*kinder, _RESTARTS],
        "Our readings": [*paper.readings, *departures, _COUNTING],
        "Misprints and doubtful rows": [*rows, *paper.misprints],
    }
    yield from (Section(title, [bullets(items)]) for title, items in lists.items() if items)
    if paper.missing:
        why = "We found no formula, in the paper or elsewhere, so only the published figures are shown."
        yield Section("Rivals that could not be run", [f"{', '.join(paper.missing)}. {why}"])


def _in_full(label: str) -> str:
    search = linesearch.resolve_one(label)
    return f"{search.name}({','.join(f'{k}={format_number(v)}' for k, v in search.parameters.items())})"
