"""From rows to the table of costs, instance by method, on which every comparison rests."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from db.records import BROKEN, UNFINISHED
from orchestrator.analysis.identity import INSTANCE, identify, numbers
from orchestrator.analysis.scoring import MEASURES, Scoring
from orchestrator.analysis.success import verdicts
from orchestrator.wording import counted, some_of
from solvers.errors import InputError

SHORT_TIME = 1e-3
"""Seconds below which timer and cache noise rival the differences between methods."""

_SHORT_SHARE = 0.25


@dataclass(frozen=True)
class Costs:
    scoring: Scoring

    runs: pd.DataFrame
    """Every row that could be judged, with `success` and `cost` (infinite for a failure)."""

    table: pd.DataFrame
    """The costs on the instances that every method has finished: a row an instance, a column a curve."""

    left_out: list[str]
    """What is missing from `runs`, or was counted as failed for a reason other than the method."""

    not_compared: list[str]
    """What is in `runs` but missing from `table`."""

    @property
    def notes(self) -> list[str]:
        """All that a reader of a result from `table` should be told."""
        return self.warnings(times="cpu" in self.scoring.cost.measures, lined_up=True)

    def warnings(self, times: bool, lined_up: bool) -> list[str]:
        doubts = _doubts_about_times(self.runs) if times else []
        return self.left_out + (self.not_compared if lined_up else []) + doubts

    @property
    def instances(self) -> pd.DataFrame:
        """Problem, dim and start for each row of `table`."""
        return self.runs.drop_duplicates("instance").set_index("instance").loc[self.table.index, INSTANCE]

    def required(self) -> "Costs":
        """For results that make no sense without an instance in common."""
        if self.table.empty:
            hint = ["Choose methods that share instances, with --methods."] if self.not_compared else []
            raise InputError(" ".join(["There is nothing to compare.", *self.notes, *hint]))
        return self


def judge(rows: pd.DataFrame, scoring: Scoring | None = None) -> Costs:
    """Give each finished row a cost, and line the rows up by instance. A missing row is never a failure."""
    scoring = scoring or Scoring()
    notes: list[str] = []
    rows = identify(rows)
    if scoring.metric is None:
        scoring = replace(scoring, metric=next((m for m in MEASURES if not _lacking(rows, m)), "noi"))
    runs = _with_costs(_finished(rows, notes), scoring, notes)
    runs["curve"] = runs["curve"].cat.remove_unused_categories()
    not_compared: list[str] = []
    table = _line_up(runs, not_compared)
    if broken := int((runs["status"].isin(BROKEN) & (runs["imported"] == 0)).sum()):
        notes.append(f"Counted as failed: {counted(broken, 'run')} that ended in an error or a crash.")
    return Costs(scoring, runs, table, notes, not_compared)


def _finished(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    waiting = rows["solved"].isna() | rows["status"].isin(UNFINISHED)
    if not waiting.any():
        return rows
    cancelled = int((rows["status"] == "cancelled").sum())
    for status, count in (("pending", int(waiting.sum()) - cancelled), ("cancelled", cancelled)):
        if count:
            notes.append(f"Left out, not counted as failed: {counted(count, f'{status} job')}.")
    begun = set(rows.loc[~waiting, "curve"].unique())
    if begun and (idle := [curve for curve in rows["curve"].unique() if curve not in begun]):
        notes.append(f"Left out, with no finished job: {some_of(idle)}.")
    return rows[~waiting]


def _lacking(rows: pd.DataFrame, column: str) -> list[str]:
    """The curves that solved something but never state this column, as in many an imported table."""
    stated = set(rows.loc[rows[column].notna(), "curve"].unique())
    return [c for c in rows.loc[numbers(rows["solved"]) == 1, "curve"].unique() if c not in stated]


def _with_costs(runs: pd.DataFrame, scoring: Scoring, notes: list[str]) -> pd.DataFrame:
    for column in scoring.columns:
        if lacking := _lacking(runs, column):
            notes.append(f"Left out, with no {column} stored: {some_of(lacking)}.")
            runs = runs[~runs["curve"].isin(lacking)]
    verdict = verdicts(runs, scoring)
    if (unknown := np.isnan(verdict)).any():
        instances = counted(runs.loc[unknown, "instance"].nunique(), "instance")
        problems = some_of(runs.loc[unknown, "problem"].unique())
        notes.append(f"Left out, with no known minimum: {instances} ({problems}).")
        runs, verdict = runs[~unknown], verdict[~unknown]
    cost = np.sum([weight * numbers(runs[name]) for name, weight in scoring.cost.terms], axis=0)
    success = (verdict == 1) & np.isfinite(cost) & (cost >= 0)
    if costless := int((verdict == 1).sum() - success.sum()):
        notes.append(f"Counted as failed: {counted(costless, 'run')} with no usable {scoring.cost}.")
    return runs.assign(success=success, cost=np.where(success, np.maximum(cost, scoring.least_cost), np.inf))


def _line_up(runs: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    curves = runs["curve"].cat.categories
    instance, curve = runs["instance"].to_numpy(), runs["curve"].cat.codes.to_numpy()
    finished_by = np.bincount(instance)
    common = np.flatnonzero(finished_by == len(curves))
    shared = finished_by[instance] == len(curves)
    values = np.empty((len(common), len(curves)))
    values[np.searchsorted(common, instance[shared]), curve[shared]] = runs["cost"].to_numpy()[shared]
    seen = int(np.count_nonzero(finished_by))
    if seen > len(common):
        lacking = curves[np.bincount(curve, minlength=len(curves)) < seen]
        notes.append(
            f"Not compared: {seen - len(common):,} of {counted(seen, 'instance')}, "
            f"for lack of a result from {some_of(lacking)}."
        )
        sizes = runs.loc[~shared, ["problem", "dim", "start"]].drop_duplicates()
        if runs["imported"].any() and sizes.duplicated(["problem", "dim"]).any():
            notes[-1] += " Some differ only in their start."
    return pd.DataFrame(values, index=pd.Index(common, name="instance"), columns=curves)


def _doubts_about_times(runs: pd.DataFrame) -> list[str]:
    doubts = []
    models = (
        list(runs.loc[runs["imported"] == 0, "cpu_model"].dropna().unique()) if "cpu_model" in runs else []
    )
    if len(models) > 1:
        mixed = int((runs.groupby("instance")["cpu_model"].nunique() > 1).sum())
        effect = (
            f"the methods ran on different ones on {counted(mixed, 'instance')}"
            if mixed
            else "ratios within an instance compare like with like, but totals do not"
        )
        doubts.append(f"CPU times come from different processors ({some_of(models)}): {effect}.")
    imports = runs.loc[runs["imported"] == 1, "experiment"].nunique()
    if imports + bool((runs["imported"] == 0).any()) > 1:
        doubts.append("Imported CPU times may come from different processors and languages than the others.")
    times = numbers(runs.loc[runs["success"], "cpu"])
    if (short := int((times < SHORT_TIME).sum())) > _SHORT_SHARE * len(times):
        doubts.append(
            f"{short:,} of {counted(len(times), 'CPU time')} are under 1 ms, too short to compare well. "
            "Use larger dimensions or `orch submit --repeat 5`."
        )
    return doubts
