"""Finding the table of results in a sheet, and what each of its columns holds."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from orchestrator.analysis.scoring import MEASURES
from orchestrator.files.cells import Cell, Row, as_key, as_text, shown
from orchestrator.files.headed_rows import Table
from orchestrator.files.numerals import is_missing
from orchestrator.files.sheets import Sheet
from orchestrator.wording import some_of
from solvers.errors import InputError

# The first spelling that a header has is taken.
_SPELLINGS = {
    "problem": "problem, problem name, test problem, test function, function, function name, problems, "
    "functions, test functions, prob, instance, name",
    "dim": "dim, dimension, dimensions, dims, n, size, nvar",
    "start": "start, x0, initial point, initial points, starting point",
    "method": "method, methods, solver, algorithm, algname",
    "noi": "noi, ni, nit, niter, iter, iters, itr, iteration, iterations",
    "nof": "nof, nf, nfe, nfev, fe, feval, fevals, function evaluations",
    "ge": "ge, ng, nog, nge, ngev, njev, geval, gevals, gradient evaluations",
    "cpu": "cpu, cpu time, cputime, cput, tcpu, time, runtime, seconds",
    "f": "f, fval, f(x), f*",
    "solved": "solved, success, converged",
    "status": "status, flag, exit, exitflag, exit flag",
    **{name: name.replace("_", " ") for name in ("line_search", "max_iter", "time_limit")},
    **{name: name for name in ("gnorm", "wall", "restarts", "message", "gtol", "ftol", "curve")},
}
_FIELDS = {spelling: name for name, listed in _SPELLINGS.items() for spelling in listed.split(", ")}
_RANKS = {spelling: rank for rank, spelling in enumerate(_FIELDS)}
_OF_A_METHOD = (*MEASURES, "f", "gnorm", "solved", "status")
# Row numbers, and what `orch export` writes that an import has no place for.
_PASSED_OVER = frozenset(
    [
        "",
        "no",
        "nr",
        "s/n",
        "#",
        "id",
        "index",
        "row",
        "experiment",
        "worker",
        "finished at",
        "imported",
        "code",
    ]
)
_SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "\N{GREEK SMALL LETTER MU}s", "microseconds"), 1e-6),
    **dict.fromkeys(("min", "minutes"), 60.0),
}
_UNITS = frozenset([*_SECONDS, "count", "#", "iterations", "evaluations", "calls"])
_BRACKETED = re.compile(r"(.*?) ?[(\[]([^()\[\]]*)[)\]]")
_FAILURES = frozenset(["f", "fail", "failed", "failure", "inf", "+inf", "infinity", "∞", "*", "**", "***"])


@dataclass(frozen=True)
class Layout:
    table: Table
    blocks: list[tuple[str | None, dict[str, int]]]
    """Each row holds one run for each block: a method (None if a column names it) and its fields' places."""

    seconds: dict[int, float] = field(default_factory=dict)
    """The unit of each column of times."""


def is_header(cells: list[Cell]) -> bool:
    return len(cells) - cells.count("") > 1 and any(_field(cell) == "problem" for cell in cells)


def is_failure(cell: Cell) -> bool:
    return isinstance(cell, str) and as_key(cell) in _FAILURES


def parse_metrics(text: str) -> list[str]:
    names = [_field(part.strip()) or "" for part in re.split("[/,]", text)]
    if not set(names) <= MEASURES.keys() or len(set(names)) < len(names):
        raise InputError(f"--metric takes noi, nof, ge or cpu, or several as in noi/nof/cpu, not '{text}'.")
    return names


def find_layout(sheet: Sheet, stem: str, metrics: list[str]) -> Layout:
    """Long, with a column of methods; wide, with columns for each; or one method, named after the file."""
    table = _find_table(sheet)
    shared = _known_columns(table)
    others = [p for p, title in enumerate(table.header) if as_key(title) not in _PASSED_OVER]
    others = [place for place in others if place not in shared.values()]
    methods: dict[str | None, dict[str, int]] = defaultdict(dict)
    titles = dict(enumerate(table.header))
    if "method" in shared or shared.keys() & MEASURES:
        methods[None if "method" in shared else stem] = {}
        if not shared.keys() & {*MEASURES, "f", "solved", "status"}:
            raise InputError(
                f"{sheet.name} has no column noi, nof, ge or cpu. It has {some_of(table.header, 8)}."
            )
    else:
        paired = {place: pair for place in others if (pair := _method_and_measure(table.header[place]))}
        if not paired:
            table, paired = _one_column_a_method(table, others, metrics)
            others = [place for place in others if table.header[place]]
        for place, (method, title) in paired.items():
            titles[place] = title
            if methods[method].setdefault(str(_field(title)), place) != place:
                raise InputError(f"{sheet.name} has two columns for the {_field(title)} of {shown(method)}.")
        others = [place for place in others if place not in paired]
    if others:
        sheet.notes.append(
            f"{sheet.name}: columns left out: {some_of((table.header[p] for p in others), 8)}."
        )
    blocks = [(method, shared | own) for method, own in methods.items()]
    times = [places["cpu"] for _, places in blocks if "cpu" in places]
    return Layout(table, blocks, {place: _seconds(sheet, titles[place]) for place in times})


def _spelling(title: Cell) -> str:
    """Without a unit or a symbol in brackets, as in `CPU (s)` and `Dimension (n)`."""
    key = as_key(title)
    while key not in _FIELDS and (bracketed := _BRACKETED.fullmatch(key[:100])):
        if _FIELDS.get(bracketed[1]) in _OF_A_METHOD and bracketed[2] not in _UNITS:
            break
        key = bracketed[1]
    stem, _, unit = key.rpartition(" ")
    return stem if unit in _SECONDS and _FIELDS.get(stem) == "cpu" else key


def _field(title: Cell) -> str | None:
    return _FIELDS.get(_spelling(title))


def _seconds(sheet: Sheet, title: str) -> float:
    unit = re.findall(r"\w+", as_key(title))[-1]
    if _SECONDS.get(unit, 1.0) != 1.0:
        sheet.notes.append(f"{sheet.name}: times in {unit} are stored in seconds.")
    return _SECONDS.get(unit, 1.0)


def _find_table(sheet: Sheet) -> Table:
    at = sheet.find_header(is_header)
    if at is None:
        raise InputError(
            f"{sheet.name} has no header with a column 'problem'. Its first row is "
            f"{some_of(map(shown, sheet.rows[0].cells))}."
        )
    header = sheet.rows[at].cells
    key = min(
        (p for p, cell in enumerate(header) if _field(cell) == "problem"), key=lambda p: _rank(header[p])
    )
    # Printed tables name the methods in one row and the measures in the next.
    for upper in (at, at - 1):
        if 0 <= upper < len(sheet.rows) - 1 and _is_row_of_measures(sheet.rows[upper + 1].cells):
            joined = _joined(sheet.rows[upper].cells, sheet.rows[upper + 1].cells)
            if joined and not any(_field(cell) == "method" for cell in header):
                return Table.below(sheet, upper + 1, key, joined)
    return Table.below(sheet, at, key)


def _rank(title: Cell) -> int:
    return _RANKS[_spelling(title)]


def _is_row_of_measures(cells: list[Cell]) -> bool:
    """It repeats a measure, or has nothing else."""
    measures = [name for cell in cells if (name := _field(cell)) in MEASURES]
    return len(set(measures)) < len(measures) or 0 < len(measures) == len(cells) - cells.count("")


def _joined(upper: list[Cell], lower: list[Cell]) -> list[str] | None:
    titles, method = [], ""
    for place, cell in enumerate(lower):
        above = as_text(upper[place]) if place < len(upper) else ""
        if _field(above) in ("problem", "dim", "start"):
            titles.append(above)
        elif _field(cell) in _OF_A_METHOD:
            method = above or method  # a merged cell holds its text at its left end
            if not method:
                return None
            titles.append(f"{method} {as_text(cell)}")
        else:
            titles.append(as_text(cell) or above)
    return titles


def _known_columns(table: Table) -> dict[str, int]:
    known: dict[str, int] = {}
    named = [(place, name) for place, title in enumerate(table.header) if (name := _field(title))]
    for place, name in sorted(named, key=lambda item: _rank(table.header[item[0]])):
        first = known.setdefault(name, place)
        if first != place and _rank(table.header[first]) == _rank(table.header[place]):
            raise InputError(
                f"{table.sheet.name} has two columns {shown(table.header[place])}. "
                f"If they belong to different methods, name them as in 'dp {name}' and 'hz {name}'."
            )
    return known


def _method_and_measure(title: str) -> tuple[str, str] | None:
    """Of `dp noi`, `dp_cpu (s)`, `noi dp` or `NOI (dp)`."""
    gaps = list(re.finditer(r":? +|[_.:/\-]", title[:300]))
    for gap in gaps:
        left, right = title[: gap.start()], title[gap.end() :]
        if (
            left
            and right[:1].isalpha()
            and _field(right) in _OF_A_METHOD
            and (gap[0] == " " or len(right) > 1)
        ):
            return left, right
    for gap in reversed(gaps):
        left, right = title[: gap.start()], title[gap.end() :]
        if right and _field(left) in MEASURES:
            return right[1:-1] if right[0] + right[-1] in ("()", "[]") else right, left
    return None


def _one_column_a_method(
    table: Table, places: list[int], metrics: list[str]
) -> tuple[Table, dict[int, tuple[str, str]]]:
    if len(metrics) > 1 and places:
        return _split_cells(table, places, metrics)
    for place in places:
        if row := next((row for row in table.rows if re.match(r"\d+ ?/ ?\d", str(row.cells[place]))), None):
            raise table.error(row, place, "holds several numbers. Name them, as in --metric noi/nof/cpu.")
    places = [
        place
        for place in places
        if table.has_numbers(place)
        or all(is_failure(cell) or is_missing(cell) for cell in table.column(place))
    ]
    if not places:
        raise InputError(
            f"{table.sheet.name} has no column noi, nof, ge or cpu, and no column of numbers for a method."
        )
    if not metrics:
        columns = table.numbers(places).values()
        whole = all(value is None or value.is_integer() for column in columns for value in column)
        metrics = ["noi" if whole else "cpu"]
        table.sheet.notes.append(
            f"{table.sheet.name} does not say what its numbers are, so they are stored as {metrics[0]}. "
            "--metric says otherwise."
        )
    return table, {place: (table.header[place], metrics[0]) for place in places}


def _split_cells(
    table: Table, places: list[int], metrics: list[str]
) -> tuple[Table, dict[int, tuple[str, str]]]:
    """Cells such as 7/16/0.2 become further columns."""
    rows = []
    for row in table.rows:
        cells = list(row.cells)
        for place in places:
            cell = row.cells[place]
            parts = (
                [cell] * len(metrics) if is_failure(cell) or is_missing(cell) else as_text(cell).split("/")
            )
            if len(parts) != len(metrics):
                raise table.error(row, place, f"is not {len(metrics)} numbers, {'/'.join(metrics)}.")
            cells += [as_text(part).strip() for part in parts]
        rows.append(Row(row.line, cells))
    added = [(table.header[place], metric) for place in places for metric in metrics]
    header = ["" if place in places else title for place, title in enumerate(table.header)]
    wider = Table(table.sheet, header + [" ".join(pair) for pair in added], rows)
    return wider, dict(enumerate(added, start=len(header)))
