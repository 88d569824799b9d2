"""Counts and totals by method."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from db.records import BROKEN
from orchestrator.analysis.by_problem import measure_notes, measured, stated_measures
from orchestrator.analysis.caveats import MANY_RESTARTS, restart_shares
from orchestrator.analysis.costs import Costs
from orchestrator.analysis.identity import numbers
from orchestrator.analysis.profiles import ranking
from orchestrator.analysis.scoring import MEASURES
from orchestrator.analysis.selection import MEASURED, nominal_dims
from orchestrator.rendering.table import Best, Column, Table
from orchestrator.wording import counted

OUTCOMES = ("unbounded", "errors", "worse", "restarts")

_MEANINGS = {
    "worse": "worse: solved, but at a higher minimum than another method",
    "restarts": "restarts: the share of steps taken along -g",
}


@dataclass(frozen=True)
class Summary:
    table: pd.DataFrame
    """By method, best first: finished, solved, wins, score, the totals of noi, nof, ge and cpu, the
    `outcomes`, and the means of the problems' measures over the compared instances."""

    compared: int
    """The instances that all methods finished. Wins and scores are over these."""

    solved_by_all: int
    """Totals are over these instances, so that giving up early gains nothing; if there are none, they are
    over each method's own solved runs."""


def summarize(costs: Costs) -> Summary:
    runs = costs.runs
    ranked = ranking(costs.table, costs.scoring.tie)
    counts = runs.groupby("curve", observed=True)["success"].agg(finished="size", solved="sum")
    shared = _solved_by_all(costs)
    added = shared if len(shared) else runs[runs["success"]]
    measures = pd.DataFrame({name: numbers(added[name]) for name in MEASURES}, index=added.index)
    # A total with a term missing would flatter its method.
    incomplete = measures.isna().groupby(added["curve"], observed=True).any()
    totals = measures.groupby(added["curve"], observed=True).sum().mask(incomplete)
    compared = runs[runs["instance"].isin(costs.table.index)]
    own = compared[[name for name in runs if str(name).startswith(MEASURED)]]
    means = own.groupby(compared["curve"], observed=True).mean()
    parts: list[Any] = [counts, ranked[["wins", "score"]], totals, outcomes(runs), means]
    table = pd.concat([part.reindex(ranked.index) for part in parts], axis=1)
    if costs.table.empty:
        table = table.assign(wins=np.nan, score=np.nan).sort_values("solved", ascending=False, kind="stable")
    return Summary(table, len(costs.table), shared["instance"].nunique())


def outcomes(runs: pd.DataFrame) -> pd.DataFrame:
    """By curve: how many runs were `unbounded`, `errors` or at a `worse` minimum; the share of `restarts`."""
    status = statuses(runs)
    kinds = pd.DataFrame(
        {"unbounded": status == "unbounded", "errors": status.isin(BROKEN), "worse": runs["worse"]}
    )
    counts = kinds.groupby(runs["curve"], observed=True).sum()
    return counts.assign(restarts=restart_shares(runs).reindex(counts.index))


def summary_frame(summary: Summary, measures: Sequence[str]) -> pd.DataFrame:
    """The summary with unrounded numbers, for CSV. Its columns are those asked for, whatever happened."""
    frame = summary.table[["finished", "solved", "wins", "score", *dict.fromkeys(measures)]].convert_dtypes()
    return frame.rename(columns=lambda name: name.removeprefix(MEASURED)).rename_axis("method").reset_index()


def summary_table(summary: Summary, costs: Costs, measures: Sequence[str] = ()) -> Table:
    """Beside the measures stands each kind of outcome that happened."""
    frame, measures = summary.table, measures or stated_measures(costs)
    remarkable = [name for name in ("unbounded", "errors", "worse") if frame[name].any()]
    remarkable += ["restarts"] * bool(
        (frame["restarts"] >= MANY_RESTARTS).any() and "restarts" not in measures
    )
    titles = ["solved", "wins", "score", *measures, *remarkable]
    best = {name: frame[name].max() for name in ("solved", "wins", "score")}
    if summary.solved_by_all:
        best |= {name: frame[name].min() for name in MEASURES}

    def cell(name: str, row: dict[Any, Any]) -> str:
        value = row[name]
        if name == "solved":
            text = f"{value}/{row['finished']}"
        elif name in ("score", "restarts") and not pd.isna(value):
            text = f"{value:.3f}" if name == "score" else f"{value:.0%}"
        else:
            text = measured(name, value)
        return Best(text) if value and value == best.get(name) else text

    records = zip(frame.index, frame.to_dict("records"), strict=True)
    rows = [[costs.names[curve], *(cell(name, row) for name in titles)] for curve, row in records]
    over = f"the {counted(summary.solved_by_all, 'instance')} that every method solved"
    own = [name.removeprefix(MEASURED) for name in measures if name.startswith(MEASURED)]
    notes = [
        f"Wins (ties included) and score (profile area): {costs.scoring.cost} on {costs.extent}.",
        f"Totals over {over}." if summary.solved_by_all else "Totals over each method's own solved runs.",
        *[f"{', '.join(own)}: the mean."] * bool(own),
        *measure_notes(costs, measures),
        *(f"{meaning.capitalize()}." for name, meaning in _MEANINGS.items() if name in titles),
    ]
    columns = [Column(name.removeprefix(MEASURED), part=1 + (name in remarkable)) for name in titles]
    return Table([Column("method", numeric=False), *columns], rows, notes + costs.caveats)


def failures_by_cause(costs: Costs) -> pd.DataFrame:
    """How many runs of each method (rows) failed for each cause (columns), the commonest cause first."""
    failed = costs.runs[~costs.runs["success"]]
    cause = statuses(failed).replace(
        "converged", "unknown" if costs.scoring.success == "gradient" else "higher_f"
    )
    counts = pd.DataFrame(
        failed.groupby([failed["curve"], cause], observed=True).size().unstack(fill_value=0)
    )
    counts = counts.reindex(costs.table.columns, fill_value=0)
    return counts[counts.sum().sort_values(ascending=False, kind="stable").index]


def statuses(rows: pd.DataFrame) -> "pd.Series[str]":
    """The status to show. A printed table says that a run failed, but not why."""
    return rows["status"].mask((rows["imported"] == 1) & (rows["status"] == "error"), "unknown")


def cost_by_dimension(costs: Costs) -> pd.DataFrame:
    """`method, dim, cost, problems`: geometric mean costs.

    Every point is over the same problems and starts: those that all methods solved at all the dimensions
    shown. Dimensions that few problems have (fixed sizes, mostly) are not shown.
    """
    runs = _solved_by_all(costs)
    runs = runs.assign(dim=nominal_dims(costs.runs)[runs.index]).dropna(subset="dim")
    runs = runs.assign(family=runs.groupby(["problem", "start"]).ngroup(), log=np.log(runs["cost"]))
    breadth = runs.groupby("dim")["family"].nunique()
    dims = breadth.index[2 * breadth > breadth.max()]
    runs = runs[runs["dim"].isin(dims)]
    runs = runs[runs.groupby("family")["dim"].transform("nunique") == len(dims)]
    means = runs.groupby(["curve", "dim"], observed=True)["log"].mean().reset_index()
    return pd.DataFrame(
        {
            "method": means["curve"].astype(object),
            "dim": means["dim"],
            "cost": np.exp(means["log"]),
            "problems": runs["problem"].nunique(),
        }
    )


def _solved_by_all(costs: Costs) -> pd.DataFrame:
    instances = costs.table.index[np.isfinite(costs.table.to_numpy()).all(axis=1)]
    return costs.runs[costs.runs["instance"].isin(instances)]
