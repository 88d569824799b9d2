"""Giving imported runs our names, dimensions and starts, so that they join our own rows."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar

from db.imports import Imported
from orchestrator.analysis.identity import instance_name
from orchestrator.exchange.cells_to_runs import Found
from orchestrator.files.cells import as_key
from orchestrator.wording import counted, some_of
from solvers.errors import InputError
from solvers.problems import PROBLEMS, SUITES, SuiteEntry
from solvers.problems.starts import parse_start

K = TypeVar("K", bound=Hashable)

_CUTEST = "cutest/"
_ELLIPSIS = re.compile(r"\(?([^()]+?)(?:, ?\1)*, ?(?:\.\.\.|…) ?, ?\1\)?")
_SIZED = re.compile(
    r"(.*?\S) ?(?:/ ?|[,;:_ -] ?(?:n|dim) ?= ?|[(\[](?:(?:n|dim) ?= ?)?)([1-9]\d{0,14})[)\]]?", re.I
)
_ENDS_IN_NUMBER = re.compile(r"(.*?\S)[,;:_ -] ?([1-9]\d{1,14})")


def dims_from_names(found: list[Found], notes: list[str]) -> list[Found]:
    """`tridia/500` and `tridia (n=500)` hold a dimension; `Raydan (1)` is a name."""
    sized: dict[str, tuple[str, int]] = {}
    for name in dict.fromkeys(one.run.problem for one in found if one.run.dim is None):
        parts = _SIZED.fullmatch(name)
        if not parts and (parts := _ENDS_IN_NUMBER.fullmatch(name)) and not _is_known(parts[1]):
            continue
        if parts and not _is_known(name) and not _is_known(f"{parts[1]} {parts[2]}"):
            sized[name] = parts[1], int(parts[2])
    if sized:
        examples = some_of((f"{name} is {problem} at {dim}" for name, (problem, dim) in sized.items()), 2)
        notes.append(f"Dimensions are read from names: {examples}. --keep-names prevents that.")
    return [
        one._replace(run=one.run._replace(problem=size[0], dim=size[1]))
        if one.run.dim is None and (size := sized.get(one.run.problem))
        else one
        for one in found
    ]


def _is_known(name: str) -> bool:
    return name in PROBLEMS or _CUTEST + name in PROBLEMS


def match(found: list[Found], suite: str | None, keep_names: bool, notes: list[str]) -> list[Imported]:
    """One run for each method and instance. Every change beyond spelling is put in `notes`."""
    entries = _by_printed_name(suite) if suite else {}
    runs = _one_spelling(_versions_apart(found), "method")
    printed = [bool(_ELLIPSIS.fullmatch((run.start or "")[:200])) for run in runs]
    runs = [run._replace(start=_start(run, entries)) for run in runs]
    runs = _one_spelling(runs, "problem")
    if not keep_names:
        if not suite and not all(one.curve for one in found):  # an export of ours means our functions
            _note_namesakes(runs, notes)
        runs = _fitted(_resolved(runs, entries, notes), notes)
        # A paper prints the standard start as a vector. One of our own labels is left as it is.
        runs = [
            run._replace(start="standard") if as_vector and _is_standard(run.problem, run.start) else run
            for run, as_vector in zip(runs, printed, strict=True)
        ]
    return _without_repeats(runs, [one.where for one in found], notes)


def _by_printed_name(suite: str) -> dict[str, SuiteEntry | None]:
    """None for a name that the suite prints for two entries."""
    entries: dict[str, SuiteEntry | None] = {}
    for entry in SUITES.get(suite).entries:
        for key in {as_key(entry.row), as_key(entry.printed_name), as_key(entry.problem)} - {""}:
            entries[key] = None if key in entries else entry
    return entries


def _versions_apart(found: list[Found]) -> list[Imported]:
    """An export of several experiments may hold a method twice; then only the curves' labels differ."""
    curves: dict[tuple[str, str | None], set[str]] = defaultdict(set)
    for run, _, curve in found:
        curves[run.method, run.line_search].add(curve)
    return [
        run._replace(method=curve) if curve and len(curves[run.method, run.line_search] - {""}) > 1 else run
        for run, _, curve in found
    ]


def _one_spelling(runs: list[Imported], field: str) -> list[Imported]:
    """Spellings of a name become its first, unless they stand side by side as two things."""
    first: dict[str, str] = {}
    spelt = {
        name: first.setdefault(as_key(name), name) for name in dict.fromkeys(map(attrgetter(field), runs))
    }
    return _changed(runs, field, attrgetter(field), spelt.__getitem__)[0]


def _start(run: Imported, entries: dict[str, SuiteEntry | None]) -> str:
    if run.start:
        return _label(run.start)
    entry = entries.get(as_key(run.problem))
    return entry.starts[0] if entry and len(entry.starts) == 1 else "standard"


@cache
def _label(start: str) -> str:
    """Ours, if it is a start that we could run; `(2, ..., 2)` is `2`."""
    repeating = _ELLIPSIS.fullmatch(start[:200])
    try:
        return parse_start(repeating[1] if repeating else start).label
    except InputError:
        return start


@cache
def _is_standard(name: str, start: str) -> bool:
    if name.startswith(_CUTEST):  # its start is known only once it is built
        return False
    try:
        problem = PROBLEMS.get(name)
        n = problem.fit_dim(120) or 0  # enough for any pattern to repeat
        return bool((parse_start(start).vector(problem, n) == problem.start(n)).all())
    except InputError:
        return False


def _note_namesakes(runs: list[Imported], notes: list[str]) -> None:
    names = dict.fromkeys(run.problem for run in runs)
    theirs = [name for name in names if _CUTEST + name in PROBLEMS]
    both = [name for name in names if name in PROBLEMS and (name in theirs or _is_from_cute(name))]
    if both:
        notes.append(
            f"Taken as our own functions, though CUTEst's of the same name may differ: {some_of(both)}. "
            "If the runs are on CUTEst, give --suite cutest."
        )
    elif theirs:
        notes.append(f"To join CUTEst's {some_of(theirs)}, give --suite cutest.")


def _is_from_cute(name: str) -> bool:
    """Andrei keeps their names in capitals. Some have bounds in CUTEst, so its suite lacks them."""
    return bool(re.fullmatch("[A-Z][A-Z0-9]+", PROBLEMS.get(name).title))


def _resolved(
    runs: list[Imported], entries: dict[str, SuiteEntry | None], notes: list[str]
) -> list[Imported]:
    ours = {}
    names = list(dict.fromkeys(run.problem for run in runs))
    # CUTEst's names must never lead to our own functions of those names.
    on_cutest = entries and all(entry.problem.startswith(_CUTEST) for entry in entries.values() if entry)
    for name in names:
        prefix = _CUTEST if on_cutest and not as_key(name).startswith(_CUTEST) else ""
        if entry := entries.get(as_key(name)):
            ours[name] = entry.problem
        elif spelling := next((text for text in (name, as_key(name)) if prefix + text in PROBLEMS), None):
            ours[name] = PROBLEMS.get(prefix + spelling).name
        elif prefix and name in PROBLEMS:
            ours[name] = prefix + name.upper()
    runs, kept = _changed(runs, "problem", lambda run: run.problem, lambda name: ours.get(name, name))
    if kept:
        notes.append(f"Kept as written, since another name stands for the same problem: {some_of(kept)}.")
    if renamed := [f"{name} -> {ours[name]}" for name in ours if name != ours[name] and name not in kept]:
        notes.append(
            f"Stored under our names: {counted(len(renamed), 'problem')} ({some_of(renamed, 3)}). "
            "--keep-names prevents that."
        )
    if unknown := [name for name in names if name not in ours and not name.isdigit()]:
        notes.append(f"Not among our problems, and kept as written: {some_of(unknown)}.")
    return runs


def _fitted(runs: list[Imported], notes: list[str]) -> list[Imported]:
    """Dimensions as `orch submit` would round them: DIXMAAN at 1000 has 999 variables."""
    changes: dict[tuple[str, int | None], str] = {}
    assumed: list[str] = []

    @cache
    def fit(size: tuple[str, int | None]) -> int | None:
        name, dim = size
        if name not in PROBLEMS or (problem := PROBLEMS.get(name)).name != name:
            return dim
        if name.startswith(_CUTEST):
            if dim is None and not problem.fixed_dim:
                assumed.append(f"{name} {problem.default_dim}")
            return dim or problem.fixed_dim or problem.default_dim
        if dim is None or problem.fixed_dim:
            return dim or problem.fixed_dim
        fitted = problem.fit_dim(dim) or dim
        if fitted != dim:
            changes[size] = f"{name} {dim} -> {fitted}"
        return fitted

    runs, kept = _changed(runs, "dim", lambda run: (run.problem, run.dim), fit)
    if assumed:
        notes.append(f"No dimension is given, so CUTEst's standard one is assumed: {some_of(assumed)}.")
    if rounded := [change for size, change in changes.items() if size not in kept]:
        notes.append(f"Dimensions rounded down, as in our own runs: {some_of(rounded)}.")
    return runs


def _changed(
    runs: list[Imported], field: str, source: Callable[[Imported], K], value: Callable[[K], Any]
) -> tuple[list[Imported], list[K]]:
    """Set `field` to `value(source(run))`, except for the sources that would then collide with another."""
    sources = [source(run) for run in runs]
    new = [
        run if getattr(run, field) == (changed := value(key)) else run._replace(**{field: changed})
        for run, key in zip(runs, sources, strict=True)
    ]
    holders: dict[Hashable, K] = {}
    kept: dict[K, None] = {}
    # Runs that need no change have the first claim.
    for at in sorted(range(len(runs)), key=lambda at: new[at] is not runs[at]):
        if holders.setdefault(_identity(new[at]), sources[at]) != sources[at]:
            kept[sources[at]] = None
    return [old if key in kept else run for old, run, key in zip(runs, new, sources, strict=True)], list(kept)


def _identity(run: Imported) -> Hashable:
    return run.method, run.line_search, run.problem, run.dim, run.start


def _without_repeats(runs: list[Imported], places: list[str], notes: list[str]) -> list[Imported]:
    first: dict[Hashable, int] = {}
    repeats = []
    for at, run in enumerate(runs):
        earlier = first.setdefault(_identity(run), at)
        if runs[earlier] != run:
            raise InputError(
                f"{places[at]}: '{run.method}' has a second, different result for "
                f"{instance_name(run.problem, run.dim, run.start)}; the first is at {places[earlier]}. "
                "Tell them apart by dim, start or method; --column TITLE=method says which column holds that."
            )
        if earlier != at:
            repeats.append(places[at])
    if repeats:
        notes.append(f"{repeats[0]}: left out, as an exact repeat ({len(repeats):,} in all).")
    return [runs[at] for at in first.values()]
