"""Our rows, judged by the paper's rule of success, and lined up with the published ones."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from orchestrator.analysis.costs import Costs, judge
from orchestrator.analysis.identity import INSTANCE
from orchestrator.analysis.scoring import MEASURES, Scoring
from orchestrator.analysis.success import verdicts
from orchestrator.studies.reproduce import published
from orchestrator.studies.reproduce.description import TUNED
from orchestrator.studies.reproduce.reproduction import Reproduction
from solvers.problems import get_problem

KEY = [*INSTANCE, "method"]


@dataclass(frozen=True)
class Evidence:
    reproduction: Reproduction
    stored: pd.DataFrame
    """The experiment's rows of the view `results`, none of them pending."""

    @cached_property
    def runs(self) -> pd.DataFrame:
        """Every run, with `solved` by the paper's rule."""
        rows = self.stored[[*KEY, "line_search", "status", "f", *MEASURES]].astype(
            dict.fromkeys(MEASURES, "float64")
        )
        solved = verdicts(self.stored, self.reproduction.paper.scoring) == 1
        return rows.astype({"dim": "int64"}).assign(solved=solved.astype(int))

    @cached_property
    def ours(self) -> pd.DataFrame:
        """The runs of the main comparison: every method on the paper's suite, with its `row` labels."""
        paper = self.reproduction.paper
        instances = pd.DataFrame(
            [
                (entry.row, entry.problem, get_problem(entry.problem).fit_dim(dim), start)
                for entry in self.reproduction.entries
                for dim in entry.dims
                for start in entry.starts
            ],
            columns=["row", *INSTANCE],
        )
        runs = instances.astype({"dim": "int64"}).merge(self.runs, on=INSTANCE)
        main = runs[runs["method"].isin(self.reproduction.methods)]
        if not paper.lambdas:
            return main
        tried = runs[runs["method"].isin([published.with_lambda(value) for value in paper.lambdas])]
        return pd.concat([_tuned(tried), main], ignore_index=True)

    @cached_property
    def theirs(self) -> pd.DataFrame | None:
        """The published rows for the same instances, if the paper prints any."""
        paper = self.reproduction.paper
        if not paper.table:
            return None
        return (
            self.ours[["row", *INSTANCE]].drop_duplicates().merge(published.by_instance(paper), on=INSTANCE)
        )


def costs_of(rows: pd.DataFrame, metric: str) -> Costs:
    """For rows whose `solved` is already decided."""
    return judge(rows.drop(columns="status", errors="ignore"), Scoring(metric))


def beside(theirs: pd.DataFrame, ours: pd.DataFrame, key: list[str] = KEY) -> pd.DataFrame:
    """Each published row with ours for the same key, if any: `noi_paper`, `noi_ours` and so on."""
    pairs = theirs.merge(ours, on=key, how="left", suffixes=("_paper", "_ours"))
    paper, here = pairs["solved_paper"] == 1, pairs["solved_ours"] == 1
    cases = {
        "not run": pairs["solved_ours"].isna(),
        "both": paper & here,
        "paper only": paper,
        "ours only": here,
    }
    return pairs.assign(solved_by=np.select(list(cases.values()), list(cases), "neither"))


def _tuned(tried: pd.DataFrame) -> pd.DataFrame:
    """One row an instance: solved if any lambda0 solved it, at the mean cost of those that did."""
    costs = tried[list(MEASURES)].where(tried["solved"] == 1, axis=0)
    merged = tried.assign(**costs).groupby(["row", *INSTANCE], sort=False, as_index=False)
    rows = merged.agg(
        {"line_search": "first", "solved": "max", "f": "min", **dict.fromkeys(MEASURES, "mean")}
    )
    return rows.assign(method=TUNED, status=np.where(rows["solved"] == 1, "converged", "no lambda0 succeeds"))
