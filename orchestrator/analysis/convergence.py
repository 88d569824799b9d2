"""Stored histories of f, gradient norm and step, and charts of them."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
import pandas as pd

from db import frames
from db.database import Database
from orchestrator.analysis.display_names import problem_titles
from orchestrator.analysis.identity import INSTANCE, instance_name, numbers, style_numbers
from orchestrator.analysis.plotting import staggered, styles_of
from orchestrator.analysis.scoring import MEASURES
from orchestrator.analysis.selection import Loaded
from orchestrator.rendering.chart import Axis, Chart, Guide, Line, Panel, Style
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
    points = points.assign(x=points["k" if x == "noi" else x], y=values)
    across, up = Axis(MEASURES[x].capitalize(), log=log_x), Axis(_LABELS[y], log=y != "f")
    styles, notes = styles_of(points["shown"], style_numbers(points))
    names = problem_titles(points["problem"].unique()) if titles else {}
    panels = []
    for _, own in points.groupby("instance", sort=False):
        problem, dim, start = own.iloc[0][INSTANCE]
        title = instance_name(names.get(problem, problem), dim, start)
        guides = [Guide("y", gtol) for gtol in own["gtol"].unique() if y == "gnorm" and gtol > 0]
        panels.append(Panel(title, across, up, list(_lines(own, styles, across, up)), guides))
    return Chart(panels, notes, ["Grey line: the tolerance"] * any(panel.guides for panel in panels))


def _lines(points: pd.DataFrame, styles: dict[str, Style], x: Axis, y: Axis) -> Iterator[Line]:
    curves = points[points["shown"].isin(styles)].groupby("shown", sort=False)
    for place, (method, own) in enumerate(curves):
        xs, ys = numbers(own["x"]), numbers(own["y"])
        shown = np.isfinite(ys) & ((ys > 0) | (not y.log)) & ((xs > 0) | (not x.log))
        xs, ys = xs[shown], ys[shown]
        marked = np.unique((staggered(place, len(curves)) * len(xs)).astype(int))[: len(xs)]
        yield Line(str(method), styles[str(method)], xs, ys, marks=(xs[marked], ys[marked]))
