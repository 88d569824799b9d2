"""Which instance a row belongs to, and to which curve.

An instance is a problem, a dimension and a start. A curve is a method, unless the rows hold that method in
versions that must not be pooled; only then does its label say which: `dp [armijo]`, `dp [imported]`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from db.records import BROKEN, Source
from orchestrator.analysis.code_words import Sources, problem_source, same_solver, solver_words
from orchestrator.analysis.display_names import spelled_out
from solvers import revisions
from solvers.errors import InputError

INSTANCE = ["problem", "dim", "start"]
STOPPING = ["stop", "gtol", "max_iter", "max_evals", "ftol", "time_limit"]

# Frames made by hand need only problem, method, solved and a measure.
_DEFAULTS: dict[str, Any] = {
    **{"experiment": "", "start": "standard", "imported": 0, "traced": 0, "rerun": 0, "repeats": 1},
    **dict.fromkeys(("dim", "noi", "nof", "ge", "cpu", "f", "gnorm", "restarts", *STOPPING), np.nan),
    **dict.fromkeys(("line_search", "code", "stop"), None),
}

Rule = Mapping[str, Any]
"""The columns of `STOPPING`, with None for NULL."""

Positions = NDArray[np.integer[Any]]


@dataclass
class _Curve:
    method: str
    line_search: str | None
    imported: bool
    rule: Rule
    words: frozenset[str]
    outdated: bool
    experiments: list[str]
    positions: Positions
    qualifiers: list[str]

    @property
    def label(self) -> str:
        return _label(self.method, self.qualifiers)


def identify(rows: pd.DataFrame, sources: Iterable[Source] = ()) -> pd.DataFrame:
    """One row for a run that experiments share, with these columns added:

    - `instance`, `curve` and `curve_number`, numbered in the order of first appearance;
    - `shown` and `shown_search`, the curve and its search as a reader sees them;
    - `lacks`, the reasons of the corrections made since, and `definition`, the source of a user's problem;
    - `unbounded`, whether any run of the instance showed that f has no lower bound;
    - `history_id`, the job that holds the run's history, if any does.

    Rows that already have them come back as they are.
    """
    if {"curve", "instance"} <= set(rows.columns):
        return rows
    rows = rows.reset_index(drop=True).assign(**{k: v for k, v in _DEFAULTS.items() if k not in rows})
    rows["dim"] = rows["dim"].astype("Int64")
    if "job_id" not in rows:
        rows["job_id"] = rows.index
    if "status" not in rows:
        rows["status"] = np.select(
            [rows["solved"].isna(), numbers(rows["solved"]) == 1], ["pending", "converged"], "error"
        )
    stored = {source.digest: source for source in sources}
    rows = _with_origins(rows, stored)
    diverged = (rows["status"] == "unbounded") | (numbers(rows["f"]) == -np.inf)
    rows["unbounded"] = rows["instance"].isin(rows.loc[diverged, "instance"])
    curves = _curves(rows, stored)
    _qualify(curves)
    rows = _one_row_a_run(_with_curves(rows, curves, list(stored.values())))
    if len(twice := rows[rows.duplicated(["curve", "instance"])]):
        first = twice.iloc[0]
        raise InputError(f"'{first['curve']}' has two rows for {instance_name(*first[INSTANCE])}.")
    return rows


def style_numbers(rows: pd.DataFrame) -> dict[str, int]:
    """By the name shown: each curve's place in the experiments, whatever was selected."""
    firsts = rows.drop_duplicates("curve")
    return dict(zip(firsts["shown"], firsts["curve_number"], strict=True))


def shown_names(rows: pd.DataFrame) -> dict[str, str]:
    firsts = rows.drop_duplicates("curve")
    return dict(zip(firsts["curve"], firsts["shown"], strict=True))


def rule_words(rule: Rule, among: Sequence[Rule]) -> list[str]:
    """The parts of a stopping rule that not all of the others share."""
    differing = [key for key in STOPPING if rule[key] is not None and any(r[key] != rule[key] for r in among)]
    if rule["gtol"] is not None:  # its rule only says the same at more length
        differing = [key for key in differing if key != "stop"]
    return [rule[key] if key == "stop" else f"{key}={rule[key]:.12g}" for key in differing]


def numbers(column: "pd.Series[Any]") -> NDArray[np.float64]:
    """A column as plain floats, with NaN for NULL."""
    return column.to_numpy(dtype=np.float64, na_value=np.nan)


def instance_name(problem: str, dim: Any, start: str) -> str:
    size = "" if pd.isna(dim) else f", n = {dim}"
    return f"{problem}{size}" + ("" if start == "standard" else f", start {start}")


def _group_numbers(rows: pd.DataFrame, columns: Sequence[str]) -> Positions:
    return rows.groupby(list(columns), sort=False, dropna=False).ngroup().to_numpy(dtype=np.intp)


def _kinds(rows: pd.DataFrame, columns: list[str]) -> tuple[Positions, list[list[Any]]]:
    """Each row's place among the distinct values of these columns; and those values, with None for NULL."""
    kinds = _group_numbers(rows, columns)
    firsts = rows.iloc[np.unique(kinds, return_index=True)[1]][columns]
    return kinds, firsts.astype(object).where(firsts.notna(), None).to_numpy().tolist()


def _label(method: str, qualifiers: Sequence[str]) -> str:
    return f"{method} [{', '.join(qualifiers)}]" if qualifiers else method


def _with_origins(rows: pd.DataFrame, sources: Sources) -> pd.DataFrame:
    kinds, distinct = _kinds(rows, ["code", "method", "line_search", "problem"])
    lacks, definitions, typed = [], [], []
    for code, method, search, problem in distinct:
        missed = revisions.corrected_since(code, method, search, problem) if code else []
        source = problem_source(problem, code or "", sources)
        lacks.append(" ".join(f"{correction.reason.removesuffix('.')}." for correction in missed))
        definitions.append(f"{source.kind} {source.digest}" if source else "")
        # Two typed functions of one name are two problems. Two plug-ins may differ only in their methods.
        typed.append(source.digest if source and source.kind != "plugin" else "")
    lacks_of, definition_of, typed_of = (
        np.array(v, dtype=object)[kinds] for v in (lacks, definitions, typed)
    )
    instance = _group_numbers(rows[INSTANCE].assign(typed=typed_of), [*INSTANCE, "typed"])
    return rows.assign(instance=instance, lacks=lacks_of, definition=definition_of)


def _with_curves(rows: pd.DataFrame, curves: list[_Curve], sources: list[Source]) -> pd.DataFrame:
    computed = [curve for curve in curves if not curve.imported]
    methods = spelled_out((curve.method for curve in computed), "method", sources)
    # Each method may come with its own paper's parameters; only one method's several searches are a sweep.
    swept = (c.line_search for c in computed if c.line_search and c.line_search in c.qualifiers)
    searches = spelled_out(swept, "search", sources)
    codes, shown = np.zeros(len(rows), dtype=np.intp), []
    for code, curve in enumerate(curves):
        codes[curve.positions] = code
        words = [searches.get(word, word) for word in curve.qualifiers] + ["outdated"] * curve.outdated
        method = curve.method if curve.imported else methods.get(curve.method, curve.method)
        shown.append(_label(method, list(dict.fromkeys(words))))
    labels = [curve.label for curve in curves]
    return rows.assign(
        curve_number=codes,
        curve=pd.Categorical.from_codes(codes, pd.Index(labels, dtype="object")),
        shown=np.array(shown if len(set(shown)) == len(shown) else labels, dtype=object)[codes],
        shown_search=rows["line_search"].replace(searches),
    )


def _one_row_a_run(rows: pd.DataFrame) -> pd.DataFrame:
    """Of one job's rows a finished one stays: the first that was timed without a trace, if any was."""
    rows = rows[~rows.duplicated(["curve", "job_id"])].assign(history_id=rows["job_id"])
    run = ["curve_number", "instance"]
    twins = rows[
        rows.duplicated(run, keep=False) & ~rows.duplicated([*run, "experiment", "traced"], keep=False)
    ]
    if len(twins):
        twins = twins.assign(waiting=twins["solved"].isna(), broken=twins["status"].isin(BROKEN))
        twins = twins.sort_values("traced", kind="stable")
        rows.loc[twins.index, "history_id"] = twins.groupby(run)["job_id"].transform("last")
        twins = twins.sort_values(["waiting", "broken", "traced"])
        rows = rows.drop(twins.index[twins.duplicated(run)])
    return rows.reset_index(drop=True)


def _curves(rows: pd.DataFrame, sources: Sources) -> list[_Curve]:
    parts, distinct = _kinds(rows, ["experiment", "method", "line_search", "imported", *STOPPING])
    codes: dict[int, list[tuple[str, str]]] = defaultdict(list)
    if rows["experiment"].nunique() > 1:
        coded = rows[["problem", "code"]].assign(part=parts).dropna().drop_duplicates()
        for problem, code, number in coded.itertuples(index=False):
            codes[number].append((problem, code))
    outdated = set(parts[rows["lacks"] != ""])
    places: Mapping[Any, Any] = rows.groupby(parts).indices
    can_pool = _pooling_test(rows)
    versions: dict[tuple[object, ...], list[_Curve]] = defaultdict(list)
    curves = []
    for number, (experiment, method, search, imported, *stopping) in enumerate(distinct):
        positions = places[number]
        rule = dict(zip(STOPPING, stopping, strict=True))
        words = solver_words(method, search, codes[number], sources)
        part = _Curve(
            method, search, bool(imported), rule, words, number in outdated, [experiment], positions, []
        )
        alike = versions[part.method, part.line_search, part.imported]
        if home := next((curve for curve in alike if can_pool(curve, part)), None):
            home.positions = np.concatenate([home.positions, positions])
            home.experiments += part.experiments
            home.outdated |= part.outdated
        else:
            alike.append(part)
            curves.append(part)
    return curves


def _pooling_test(rows: pd.DataFrame) -> Callable[[_Curve, _Curve], bool]:
    instance, job, repeats = (rows[name].to_numpy() for name in ("instance", "job_id", "repeats"))
    on_purpose = (numbers(rows["rerun"]) == 1) | (numbers(rows["imported"]) == 1)
    counts = _group_numbers(rows, ["status", "noi", "nof", "ge"])
    unsettled = (rows["solved"].isna() | rows["status"].isin([*BROKEN, "time_limit"])).to_numpy()
    problem, code = (pd.factorize(rows[name])[0] for name in ("problem", "code"))

    def shared(keys: NDArray[Any], one: _Curve, other: _Curve) -> tuple[Positions, Positions]:
        _, here, there = np.intersect1d(keys[one.positions], keys[other.positions], return_indices=True)
        return one.positions[here], other.positions[there]

    def can_pool(curve: _Curve, part: _Curve) -> bool:
        a, b = shared(instance, curve, part)
        if curve.rule == part.rule:
            # One job may have two rows: a traced one, or one merged from another database.
            alike = (repeats[a] == repeats[b]) & ((counts[a] == counts[b]) | unsettled[a] | unsettled[b])
            same_jobs = (job[a] == job[b]) | (alike & ~on_purpose[a] & ~on_purpose[b])
            together = same_jobs.all() and same_solver(curve.words, part.words)
        else:
            # One experiment may stop some problems by another rule.
            together = part.experiments[0] in curve.experiments and not len(a)
        a, b = shared(problem, curve, part)
        return bool(together and (code[a] == code[b]).all())

    return can_pool


def _qualify(curves: list[_Curve]) -> None:
    """Add to labels that clash the least that tells them apart."""

    def imported(curve: _Curve, clash: list[_Curve]) -> list[str]:
        return ["imported"] if curve.imported and not all(other.imported for other in clash) else []

    def line_search(curve: _Curve, clash: list[_Curve]) -> list[str]:
        differs = any(other.line_search != curve.line_search for other in clash)
        return [curve.line_search] if differs and curve.line_search else []

    def stopping(curve: _Curve, clash: list[_Curve]) -> list[str]:
        return rule_words(curve.rule, [other.rule for other in clash])

    def outdated(curve: _Curve, clash: list[_Curve]) -> list[str]:
        return ["outdated"] if curve.outdated and not all(other.outdated for other in clash) else []

    def edited(curve: _Curve, clash: list[_Curve]) -> list[str]:
        released = any(revisions.RELEASED in other.words for other in clash)
        return ["edited"] if released and curve.words and revisions.RELEASED not in curve.words else []

    def experiment(curve: _Curve, clash: list[_Curve]) -> list[str]:
        return curve.experiments[:1]

    def number(curve: _Curve, clash: list[_Curve]) -> list[str]:
        return [f"#{1 + [id(other) for other in clash].index(id(curve))}"]

    for qualifier in (imported, line_search, stopping, outdated, edited, experiment, number):
        by_label = defaultdict(list)
        for curve in curves:
            by_label[curve.label].append(curve)
        for clash in (group for group in by_label.values() if len(group) > 1):
            for curve in clash:
                curve.qualifiers += qualifier(curve, clash)
