"""Each kind of profile in one call: from judged rows to a chart and the numbers behind it."""

from dataclasses import replace
from typing import Literal

import pandas as pd

from orchestrator.analysis import charts, profiles
from orchestrator.analysis.costs import Costs
from orchestrator.analysis.identity import curve_numbers
from orchestrator.rendering.chart import Chart
from orchestrator.wording import counted, some_of
from solvers.errors import InputError

Kind = Literal["performance", "data", "nested", "ratio"]

_SUCCESS = {"gradient": "", "best": ", to the best f", "minimum": ", to the known minimum"}


def plot_profile(
    costs: Costs,
    kind: Kind = "performance",
    scale: charts.Scale = "log2",
    tau_max: float | None = None,
    title: str | None = None,
) -> tuple[Chart, pd.DataFrame]:
    table, scoring = costs.required().table, costs.scoring
    methods, cost = list(table.columns), scoring.cost.title
    if title is None:
        heading = cost.capitalize() if cost.islower() and cost != str(scoring.cost) else cost
        title = f"{heading} on {counted(len(table), 'instance')}{_SUCCESS[scoring.success]}"
    if kind == "data":
        data = profiles.data_profile(table)
        return charts.data_chart(data, title, scoring.cost.label, curve_numbers(costs.runs)), data
    if kind == "ratio":
        if len(methods) != 2:
            raise InputError(
                f"A log-ratio plot takes two methods: choose from {some_of(methods, 8)} with --methods."
            )
        logs = profiles.log_ratios(table, methods[0], methods[1], scoring.tie)
        data = costs.instances.loc[logs.index].assign(a=methods[0], b=methods[1], log2_ratio=logs)
        return charts.log_ratio_chart(logs, methods[0], methods[1], title), data
    compute = profiles.nested_profiles if kind == "nested" else profiles.performance_profile
    data = compute(table, scoring.tie)
    chart = charts.performance_chart(data, title, scale, tau_max, curve_numbers(costs.runs))
    if kind == "nested" and len(chart.panels) < len(methods) - 1:
        chart = replace(chart, notes=[*chart.notes, f"Only the first {len(chart.panels)} rounds are drawn."])
    return chart, data
