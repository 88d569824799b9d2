"""From rows to the table of costs, instance by method, on which every comparison rests."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from db.records import BROKEN, UNFINISHED
from orchestrator.analysis import caveats
from orchestrator.analysis.identity import INSTANCE, identify, numbers, shown_names
from orchestrator.analysis.scoring import MEASURES, Scoring
from orchestrator.analysis.success import verdicts
from orchestrator.wording import counted, some_of
from solvers.errors import InputError

SHORT_TIME = 1e-3
"""Seconds below which timer and cache noise rival the differences between methods."""

OTHER_MINIMUM = 1e-3
"""Two values of f this far apart, relative to max(1, |f|), are taken for different minima."""

_SHORT_SHARE = 0.25


@dataclass(frozen=True)
class Costs:
    scoring: Scoring

    runs: pd.DataFrame
    """Every row that could be judged, with `success`, `cost` (infinite for a failure), and `worse`: whether
    it converged, but to a higher minimum than another of these methods."""

    table: pd.DataFrame
    """The costs on the instances that every method has finished: a row an instance, a column a curve."""

    left_out: list[str]
    """What is missing from `runs`, or was counted as failed for a reason other than the method."""

    not_compared: list[str]
    """What is in `runs` but missing from `table`."""

    offered: int
    """How many instances were selected, before any was left out."""

    stored_warnings: Sequence[str]
    """What was found when the experiments were submitted, such as a wrong gradient."""

    @cached_property
    def caveats(self) -> list[str]:
        """What else differed between the methods. It belongs beside every ranking of them."""
        return [*self.stored_warnings, *caveats.caveats(self.runs, str(self.scoring.cost) == "noi")]

    @cached_property
    def names(self) -> dict[str, str]:
        """What to call each curve."""
        return shown_names(self.runs)

    @property
    def extent(self) -> str:
        """How many instances `table` holds, and out of how many if it lacks some."""
        return f"{len(self.table):,} of " * (len(self.table) < self.offered) + counted(
            self.offered, "instance"
        )

    @property
    def notes(self) -> list[str]:
        """What `table` leaves out, and doubts about its costs."""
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


def judge(
    rows: pd.DataFrame, scoring: Scoring | None = None, warnings: Sequence[str] = (), offered: int = 0
) -> Costs:
    """Give each finished row a cost, and line the rows up by instance. A missing row is never a failure.

    `offered` counts the instances that there were before the methods were chosen.
    """
    scoring = scoring or Scoring()
    notes: list[str] = []
    rows = identify(rows)
    held = rows["instance"].nunique()
    if offered > held:
        notes.append(f"Left out: {offered - held:,} of {offered:,} instances, which only other methods ran.")
    if scoring.metric is None:
        scoring = replace(scoring, metric=next((m for m in MEASURES if not _lacking(rows, m)), "noi"))
    runs = _with_costs(_finished(rows, notes), scoring, notes)
    runs["curve"] = runs["curve"].cat.remove_unused_categories()
    not_compared: list[str] = []
    table = _line_up(runs, not_compared)
    if broken := int((runs["status"].isin(BROKEN) & (runs["imported"] == 0)).sum()):
        notes.append(f"Counted as failed: {counted(broken, 'run')} that ended in an error or a crash.")
    return Costs(scoring, runs, table, notes, not_compared, max(offered, held), warnings)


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
    if scoring.success == "best" and len(bottomless := runs[runs["unbounded"]]):
        instances = counted(bottomless["instance"].nunique(), "instance")
        problems = some_of(bottomless["problem"].unique())
        notes.append(f"Nobody succeeds where a run showed f unbounded: {instances} ({problems}).")
    cost = np.sum([weight * numbers(runs[name]) for name, weight in scoring.cost.terms], axis=0)
    success = (verdict == 1) & np.isfinite(cost) & (cost >= 0)
    if costless := int((verdict == 1).sum() - success.sum()):
        notes.append(f"Counted as failed: {counted(costless, 'run')} with no usable {scoring.cost}.")
    cost = np.where(success, np.maximum(cost, scoring.least_cost), np.inf)
    return runs.assign(success=success, cost=cost, worse=success & (excess_of_f(runs) > OTHER_MINIMUM))


def excess_of_f(runs: pd.DataFrame) -> NDArray[np.float64]:
    """How far a converged run ended above the lowest converged run of its instance, over max(1, |f|)."""
    f = np.where((numbers(runs["solved"]) == 1) & np.isfinite(numbers(runs["f"])), numbers(runs["f"]), np.nan)
    least = numbers(pd.Series(f).groupby(runs["instance"].to_numpy()).transform("min"))
    # A rule that ignores the gradient stops runs short of the minimum, each at its own f.
    short = [rule for rule in runs["stop"].dropna().unique() if not re.search(r"\bg\b", rule)]
    return np.where(runs["stop"].isin(short), np.nan, (f - least) / np.maximum(1, np.abs(least)))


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
    if "fingerprint" in runs and (
        mixed := int((runs.groupby("instance")["fingerprint"].nunique() > 1).sum())
    ):
        doubts.append(
            f"On {counted(mixed, 'instance')} the methods were timed by different versions of orch, whose "
            f"counts agree but whose speeds need not. `orch submit --rerun` times them all alike."
        )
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
