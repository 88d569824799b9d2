"""Stored histories of f, gradient norm and step, and charts of them."""

from typing import Literal

import pandas as pd

from db import frames
from db.database import Database
from orchestrator.analysis.identity import INSTANCE, curve_numbers, instance_name
from orchestrator.analysis.plotting import convergence_chart
from orchestrator.analysis.scoring import MEASURES
from orchestrator.analysis.selection import Loaded
from orchestrator.rendering.chart import Axis, Chart
from orchestrator.wording import counted
from solvers.errors import InputError

Quantity = Literal["gnorm", "f", "gap", "step"]
Effort = Literal["noi", "nof", "ge"]

MOST_PANELS = 6
COLUMNS = ["method", *INSTANCE, "k", "f", "gnorm", "step", "nof", "ge"]

_LABELS = {"gnorm": "Gradient norm", "f": "f", "gap": "f above the least seen", "step": "Step length"}


def histories(
    database: Database, loaded: Loaded, most_instances: int | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each stored point of the loaded jobs, with the curve as `method`; and what was left out."""
    traced = [job for one in loaded.experiments for job in frames.traced_jobs(database, one.name)]
    rows = loaded.rows[loaded.rows["job_id"].isin(traced)]
    if rows.empty:
        raise InputError(
            f"The chosen jobs of '{loaded.name}' have no history. `orch submit --trace` stores one."
        )
    notes = []
    if missing := len(loaded.rows) - len(rows):
        notes.append(f"Left out, pending or with no history: {counted(missing, 'job')}.")
    instances = rows["instance"].unique()
    if most_instances and len(instances) > most_instances:
        rows = rows[rows["instance"].isin(instances[:most_instances])]
        notes.append(
            f"The picture shows the first {most_instances} of {len(instances):,} instances; "
            "choose with --problems and --dims."
        )
    jobs = rows[["job_id", "curve", "curve_number", "instance", *INSTANCE]].assign(
        method=rows["curve"].astype(object)
    )
    return jobs.merge(frames.traces(database, jobs["job_id"].tolist()), on="job_id"), notes


def plot_convergence(
    points: pd.DataFrame, y: Quantity = "gnorm", x: Effort = "noi", log_x: bool = False
) -> Chart:
    """A panel an instance. Points that a logarithmic axis cannot show are left out."""
    if y == "gap":
        finite = points["f"].where(points["f"].abs() < float("inf"))
        values = finite - finite.groupby(points["instance"]).transform("min")
    else:
        values = points[y]
    firsts = points.drop_duplicates("instance").set_index("instance")[INSTANCE]
    names = {number: instance_name(*instance) for number, *instance in firsts.itertuples()}
    history = points.assign(
        instance=points["instance"].map(names), x=points["k" if x == "noi" else x], y=values
    )
    horizontal = Axis(MEASURES[x].capitalize(), log=log_x)
    return convergence_chart(history, horizontal, Axis(_LABELS[y], log=y != "f"), curve_numbers(points))
