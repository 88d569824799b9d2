"""The parts of a reproduction's summary, and the files that go with each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from orchestrator.analysis.by_problem import FAILED, measured
from orchestrator.analysis.caveats import remarks
from orchestrator.analysis.costs import Costs
from orchestrator.analysis.plotting import performance_chart
from orchestrator.analysis.profiles import performance_profile
from orchestrator.rendering.chart import Chart
from orchestrator.rendering.table import Column, Table
from orchestrator.studies.reproduce.reproduction import Reproduction
from orchestrator.wording import counted

_SIDES = ("paper", "ours")


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[str | Table] = ()
    """Paragraphs of Markdown, and tables."""

    tables: dict[str, tuple[Table, pd.DataFrame]] = field(default_factory=dict)
    """Files by name: what to typeset, and the unrounded numbers."""

    charts: dict[str, tuple[Chart, pd.DataFrame]] = field(default_factory=dict)

    headline: bool = False
    """Whether its tables are also shown in the terminal."""


def paired_table(
    pairs: pd.DataFrame, keys: Sequence[str], measures: Sequence[str], note: str = ""
) -> tuple[Table, pd.DataFrame]:
    """For the rows of `evidence.beside`: under each measure, the paper's figure and ours."""

    def cell(row: dict[Any, Any], name: str, side: str) -> str:
        value, solved = row[f"{name}_{side}"], row[f"solved_{side}"]
        if math.isnan(solved):
            return ""
        if not solved:
            return FAILED
        if name == "f":
            return f"{value:.5g}"
        return f"{value:.1f}" if name != "cpu" and value % 1 > 0 else measured(name, value)

    columns = [Column("n" if key == "dim" else key, numeric=key == "dim") for key in keys]
    columns += [
        Column(side, group=name if name == "f" else name.upper()) for name in measures for side in _SIDES
    ]
    rows = [
        [*(str(row[key]) for key in keys), *(cell(row, name, side) for name in measures for side in _SIDES)]
        for row in pairs.to_dict("records")
    ]
    legend = f"{FAILED}: failed. A blank: not run." + " CPU in seconds, on different machines." * (
        "cpu" in measures
    )
    numbers = [f"{name}_{side}" for name in measures for side in _SIDES]
    frame = pairs[[*keys, "solved_by", *numbers, *(["status"] if "status" in pairs else [])]]
    return Table(columns, rows, [legend, note] if note else [legend]), frame.convert_dtypes()


def profiles(
    panels: dict[str, Costs], reproduction: Reproduction, unit: str = "instance"
) -> tuple[Chart, pd.DataFrame]:
    """A panel for each source of results, on one scale and with one style for each method."""
    places = {method: place for place, method in enumerate(reproduction.curves)}
    curves = {source: performance_profile(costs.table) for source, costs in panels.items()}
    data = pd.concat(curves, names=["source"]).reset_index("source")
    tau_max = max(data["tau"].max(), 2.0) ** 1.05
    drawn = []
    for source, costs in panels.items():
        title = f"{source}: {costs.scoring.cost.title} on {counted(len(costs.table), unit)}"
        drawn += performance_chart(curves[source], title, reproduction.paper.axis, tau_max, places).panels
    return Chart(drawn, remarks=remarks(panels["Ours"].runs)), data
