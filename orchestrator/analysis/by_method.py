"""Counts and totals by method."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from orchestrator.analysis.by_problem import UNKNOWN, measured, stated_measures
from orchestrator.analysis.costs import Costs
from orchestrator.analysis.identity import numbers
from orchestrator.analysis.profiles import ranking
from orchestrator.analysis.scoring import MEASURES
from orchestrator.analysis.selection import nominal_dims
from orchestrator.rendering.table import Best, Column, Table
from orchestrator.wording import counted


@dataclass(frozen=True)
class Summary:
    table: pd.DataFrame
    """By method, best first: finished, solved, wins, score, and the totals of noi, nof, ge and cpu."""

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
    table = pd.concat(
        [counts.reindex(ranked.index), ranked[["wins", "score"]], totals.reindex(ranked.index)], axis=1
    )
    if costs.table.empty:
        table = table.assign(wins=np.nan, score=np.nan).sort_values("solved", ascending=False, kind="stable")
    return Summary(table, len(costs.table), shared["instance"].nunique())


def summary_frame(summary: Summary, measures: Sequence[str]) -> pd.DataFrame:
    """The summary with unrounded numbers, for CSV."""
    frame = summary.table[["finished", "solved", "wins", "score", *measures]].convert_dtypes()
    return frame.rename_axis("method").reset_index()


def summary_table(summary: Summary, costs: Costs, measures: Sequence[str] = ()) -> Table:
    frame, measures = summary.table, measures or stated_measures(costs)
    best = {name: frame[name].max() for name in ("solved", "wins", "score")}
    if summary.solved_by_all:
        best |= {name: frame[name].min() for name in MEASURES}
    rows = []
    for method, row in zip(frame.index, frame.to_dict("records"), strict=True):
        cells = {
            "solved": f"{row['solved']}/{row['finished']}",
            "wins": measured("wins", row["wins"]),
            "score": f"{row['score']:.3f}" if summary.compared else UNKNOWN,
            **{name: measured(name, row[name]) for name in measures},
        }
        rows.append([method, *(Best(c) if row[k] == best.get(k) and row[k] else c for k, c in cells.items())])
    over = f"the {counted(summary.solved_by_all, 'instance')} that every method solved"
    notes = [
        f"Wins (ties included) and score (profile area): {costs.scoring.cost} on "
        f"{counted(summary.compared, 'instance')}.",
        f"Totals over {over}." if summary.solved_by_all else "Totals over each method's own solved runs.",
    ]
    titles = ("solved", "wins", "score", *measures)
    return Table([Column("method", numeric=False), *map(Column, titles)], rows, notes)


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
