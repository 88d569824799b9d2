"""Stored histories of f, gradient norm and step, and charts of them."""

from dataclasses import replace
from typing import Literal

import pandas as pd

from db import frames
from db.database import Database
from orchestrator.analysis.display_names import problem_titles
from orchestrator.analysis.identity import INSTANCE, instance_name
from orchestrator.analysis.plotting import convergence_chart, style_numbers
from orchestrator.analysis.scoring import MEASURES
from orchestrator.analysis.selection import Loaded
from orchestrator.rendering.chart import Axis, Chart, Guide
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
    rows = loaded.rows[loaded.rows["history_id"].isin(traced)]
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
    jobs = rows[["curve", "shown", "curve_number", "instance", "gtol", *INSTANCE]].assign(
        method=rows["curve"].astype(object), job_id=rows["history_id"]
    )
    return jobs.merge(frames.traces(database, jobs["job_id"].tolist()), on="job_id"), notes


def plot_convergence(
    points: pd.DataFrame, y: Quantity = "gnorm", x: Effort = "noi", log_x: bool = False, titles: bool = False
) -> Chart:
    """A panel an instance. Points that a logarithmic axis cannot show are left out."""
    if y == "gap":
        finite = points["f"].where(points["f"].abs() < float("inf"))
        values = finite - finite.groupby(points["instance"]).transform("min")
    else:
        values = points[y]
    firsts = points.drop_duplicates("instance").set_index("instance")[INSTANCE]
    if titles:
        firsts["problem"] = firsts["problem"].map(problem_titles(firsts["problem"].unique()))
    names = {number: instance_name(*instance) for number, *instance in firsts.itertuples()}
    history = points.assign(
        title=points["instance"].map(names),
        method=points["shown"],
        x=points["k" if x == "noi" else x],
        y=values,
    )
    horizontal = Axis(MEASURES[x].capitalize(), log=log_x)
    chart = convergence_chart(history, horizontal, Axis(_LABELS[y], log=y != "f"), style_numbers(points))
    if y != "gnorm":
        return chart
    tolerances = points.groupby("instance", sort=False)["gtol"].unique()
    panels = [
        replace(panel, guides=[Guide("y", gtol) for gtol in gtols if gtol > 0])
        for panel, gtols in zip(chart.panels, tolerances, strict=True)
    ]
    return replace(chart, panels=panels, remarks=["Grey line: the tolerance"] * any(p.guides for p in panels))
