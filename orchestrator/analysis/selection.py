"""Choosing rows: by experiment from the database, then by method, problem and dimension."""

import difflib
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from db import experiments, frames
from db.database import Database
from db.records import Experiment, Source
from orchestrator import values
from orchestrator.analysis.costs import Costs, judge
from orchestrator.analysis.display_names import read_label
from orchestrator.analysis.identity import INSTANCE, STOPPING, identify, shown_names
from orchestrator.analysis.scoring import MEASURES, Scoring
from orchestrator.wording import some_of
from solvers.errors import InputError
from solvers.naming.labels import split_list

_ALWAYS = [
    *("experiment", "method", "line_search", *INSTANCE, *STOPPING, "code", "imported", "job_id"),
    *("repeats", "traced", "rerun", "status", "solved", "noi", "nof", "ge", "f", "restarts"),
]

MEASURED = "measure:"
"""Begins the column of a problem's own measure, such as psnr, whose name may be any."""

# No built-in function needs a multiple of more than ten.
_MOST_ROUNDING = 9


@dataclass(frozen=True)
class Selection:
    """As typed: each item of methods, problems and dims may be a list with commas. Empty means all."""

    experiments: Sequence[str] = ()
    """Empty means the latest."""

    methods: Sequence[str] = ()
    problems: Sequence[str] = ()
    dims: Sequence[str] = ()
    starts: Sequence[str] = ()
    """One start an item, since a start may hold commas."""

    labels: Sequence[str] = ()
    """What to call methods, each as in `mine=MHS`."""


@dataclass(frozen=True)
class Loaded:
    experiments: list[Experiment]
    rows: pd.DataFrame
    """The view's columns, those of `identify`, the problems' measures and, with `cpu`, what took it."""

    provenance: pd.DataFrame

    sources: dict[str, Sequence[Source]]
    """Each experiment's formulas and plug-ins, which are read and never run."""

    offered: int
    """The selected instances, with those that only other methods ran."""

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(text for one in self.experiments for text in one.spec.get("warnings", ())))

    def judged(self, scoring: Scoring | None = None) -> Costs:
        return judge(self.rows, scoring, self.warnings, self.offered)

    @property
    def name(self) -> str:
        return " + ".join(experiment.name for experiment in self.experiments)


def load(database: Database, selection: Selection, columns: Iterable[str] | None = None) -> Loaded:
    """The selected rows, pending ones included. Naming the measured `columns` needed saves time."""
    found = [experiments.find(database, name) for name in selection.experiments]
    chosen = list({one.id: one for one in found or [experiments.find(database)]}.values())
    wanted = None
    if columns is not None:
        wanted = [*_ALWAYS, *columns]
        wanted += MEASURES if any(one.imported for one in chosen) else []
        wanted += ["provenance_id"] if "cpu" in wanted else []
    rows = pd.concat([frames.results(database, one.name, wanted) for one in chosen], ignore_index=True)
    provenance = pd.DataFrame()
    if "provenance_id" in rows:
        provenance = pd.concat([frames.provenance(database, one.name) for one in chosen])
        provenance = provenance.drop_duplicates("id", ignore_index=True)
        for fact in ("cpu_model", "fingerprint"):
            rows[fact] = rows["provenance_id"].map(provenance.set_index("id")[fact])
    measures = pd.concat([frames.measures(database, one.name) for one in chosen])
    if len(measures):
        by_job = measures.drop_duplicates(["job_id", "name"]).pivot(
            index="job_id", columns="name", values="value"
        )
        rows = rows.join(by_job.add_prefix(MEASURED), on="job_id")
    rows["superseded_in"] = rows["experiment"].map(
        {one.name: one.purpose.get("superseded_in") for one in chosen}
    )
    minima = {(one.name, p, n): f for one in chosen for p, n, f in one.spec.get("minima", ())}
    if minima:
        keys = zip(rows["experiment"], rows["problem"], rows["dim"], strict=True)
        rows["minimum"] = pd.Series([minima.get(key) for key in keys], dtype="float64")
    sources = {one.name: experiments.sources_of(database, one.id) for one in chosen}
    rows = _labelled(identify(rows, [source for own in sources.values() for source in own]), selection.labels)
    offered = select(rows, replace(selection, methods=()))["instance"].nunique()
    return Loaded(chosen, select(rows, selection), provenance, dict(sources), offered)


def select(rows: pd.DataFrame, selection: Selection) -> pd.DataFrame:
    """Filter the rows; curves take the order typed. A name that matches nothing is an error."""
    rows = identify(rows)
    keep = pd.Series(True, index=rows.index)
    if selection.methods:
        chosen = _curves_named(rows, selection.methods)
        rows = rows.assign(curve=rows["curve"].cat.set_categories(pd.Index(chosen, dtype="object")))
        keep &= rows["curve"].notna()
    if selection.problems:
        keep &= rows["problem"].isin(_named(selection.problems, list(rows["problem"].unique()), "problem"))
    if selection.dims:
        keep &= _has_dimension(rows, selection.dims)
    if selection.starts:
        starts = list(rows["start"].unique())
        keep &= rows["start"].isin([s for text in selection.starts for s in _found(text, starts, "start")])
    if not keep.any():
        raise InputError("No row fits all of the chosen methods, problems, dimensions and starts.")
    return rows if keep.all() else rows[keep].reset_index(drop=True)


def one_curve(rows: pd.DataFrame, typed: str) -> str:
    """The label of the single curve that `typed` names."""
    labels = list(rows["curve"].unique())
    found = _matches(typed, labels) or _curves_named(rows, [typed])
    if len(found) > 1:
        raise InputError(f"'{typed}' could be any of {some_of(map(repr, found))}. Name one of them.")
    return found[0]


def nominal_dims(rows: pd.DataFrame) -> "pd.Series[int]":
    """Each row's dimension as it was asked for: 1000 for a function that rounded it down to 999."""
    sizes = rows[["problem", "dim"]].dropna().drop_duplicates()
    asked, breadth = sizes["dim"].copy(), sizes["dim"].value_counts()
    for shortfall in range(_MOST_ROUNDING, 0, -1):
        larger = sizes["dim"] + shortfall
        taken = pd.MultiIndex.from_arrays([sizes["problem"], larger]).isin(pd.MultiIndex.from_frame(sizes))
        usual = larger.map(breadth).fillna(0) >= sizes["dim"].map(breadth)
        # Rounding goes to a multiple and takes off little, which tells it from a small fixed size.
        multiple = np.any([sizes["dim"] % m == 0 for m in range(shortfall + 1, _MOST_ROUNDING + 2)], axis=0)
        asked = asked.mask(usual & ~taken & multiple & (sizes["dim"] >= 4 * shortfall), larger)
    merged = rows[["problem", "dim"]].merge(sizes.assign(asked=asked), how="left").set_index(rows.index)
    return merged["asked"].mask(rows["imported"] == 1, rows["dim"])


def _labelled(rows: pd.DataFrame, labels: Sequence[str]) -> pd.DataFrame:
    """A method's bare name renames all its versions, which keep what tells them apart."""
    if not labels:
        return rows
    before = shown_names(rows)
    names = dict(before)
    for typed, name in map(read_label, labels):
        heads = {curve: re.split(r"\(| \[", shown)[0] for curve, shown in before.items()}
        versions = [curve for curve, head in heads.items() if _fold(head) == _fold(typed)]
        if len(versions) > 1:
            names |= {curve: name + before[curve].removeprefix(heads[curve]) for curve in versions}
        else:
            curve = versions[0] if versions else one_curve(rows, typed)
            names[curve] = name + " [outdated]" * before[curve].endswith("outdated]")
    if twice := [name for name, count in Counter(names.values()).items() if count > 1]:
        raise InputError(f"Two methods would be called '{twice[0]}'. Give each a label of its own.")
    return rows.assign(shown=rows["curve"].map(names).astype(object))


def _has_dimension(rows: pd.DataFrame, typed: Sequence[str]) -> "pd.Series[bool]":
    nominal = nominal_dims(rows)
    present = {*rows["dim"].dropna().unique(), *nominal.dropna().unique()}
    dims = values.dims(typed)
    for dim in dims:
        if dim not in present:
            held = f"They have {some_of(sorted(present), 8)}." if present else "They state none."
            raise InputError(f"No row has the dimension {dim}. {held}")
    return rows["dim"].isin(dims) | nominal.isin(dims)


def _curves_named(rows: pd.DataFrame, typed: Sequence[str]) -> list[str]:
    """A method's name stands for all of its curves."""
    pairs = rows.drop_duplicates("curve")
    curves: dict[str, list[str]] = {curve: [curve] for curve in pairs["curve"]}
    for curve, method in zip(pairs["curve"], pairs["method"], strict=True):
        curves.setdefault(method, []).append(curve)
    for curve, shown in shown_names(pairs).items():
        curves.setdefault(shown, [curve])
    return list(dict.fromkeys(curve for name in _named(typed, curves, "method") for curve in curves[name]))


def _named(typed: Sequence[str], known: Collection[str], kind: str) -> list[str]:
    # An imported name may itself hold commas or an open bracket.
    items = [item for text in typed for item in ([text] if text in known else split_list(text) or [text])]
    return [name for item in items for name in _found(item, known, kind)]


def _found(item: str, known: Collection[str], kind: str) -> list[str]:
    matches = _matches(item, known) or [label for label in _as_stored(item, kind) if label in known]
    if not matches:
        nearest = difflib.get_close_matches(item, known, cutoff=0.6)
        hint = f"Did you mean {', '.join(nearest)}?" if nearest else f"They hold {some_of(known, 8)}."
        raise InputError(f"The results hold no {kind} '{item}'. {hint}")
    return matches


def _as_stored(item: str, kind: str) -> list[str]:
    """The labels that `orch submit` would store for this text: `dp` for `dp(mu=0.2)`, an id for an alias."""
    from solvers import methods, problems
    from solvers.problems import starts

    try:
        if kind == "method":
            return [method.label for method in methods.resolve(item)]
        return [problems.get_problem(item).name if kind == "problem" else starts.parse_start(item).label]
    except InputError:
        return []


def _matches(item: str, known: Collection[str]) -> list[str]:
    """The exact name; else any spelling of it, where `*` stands for any text."""
    if item in known:
        return [item]
    pattern = re.compile(".*".join(map(re.escape, re.split(r"\*+", _fold(item)))), re.DOTALL)
    return [name for name in known if pattern.fullmatch(_fold(name))]


def _fold(name: str) -> str:
    """Case, blanks, `_` and `-` between words, and the spelling of parameter values do not matter."""
    name = re.sub(r"\s*([=,()\[\]])\s*", r"\1", name.strip().casefold())
    name = re.sub(r"(?<==)[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", lambda number: repr(float(number[0])), name)
    return re.sub(r"(?<=\w)[\s_\-]+", "-", name)
