"""`orch profile`."""

import math
from pathlib import Path
from typing import Annotated, Literal

import typer

from orchestrator.cli import analysis_options as shared
from orchestrator.rendering import console
from solvers.errors import InputError

app = typer.Typer()


@app.command(rich_help_panel="Analyse")
@shared.declared()
def profile(
    given: shared.Given,
    out: shared.ChartFile = None,
    kind: Annotated[
        Literal["performance", "data", "nested", "ratio"],
        typer.Option(
            help="data: solved within a budget. nested: again without each winner. ratio: two methods.",
            case_sensitive=False,
        ),
    ] = "performance",
    axis: Annotated[
        Literal["log2", "ln", "linear"], typer.Option(help="The scale of tau.", case_sensitive=False)
    ] = "log2",
    tau_max: Annotated[
        float | None, typer.Option(metavar="RATIO", help="End the tau axis here. Default: show all.")
    ] = None,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="Replace the title; '' for none.")] = None,
) -> None:
    """Draw a performance profile, or a data, nested or log-ratio one."""
    from orchestrator.files.output import CHART_FORMATS, check_output, file_name

    scoring = given.scoring
    if tau_max is not None and not 1 < tau_max < math.inf:
        raise InputError(f"tau-max is a ratio to the best, so it must be above 1, not {tau_max}.")
    check_output(out or Path("profile.png"), CHART_FORMATS)

    from orchestrator.analysis.costs import judge
    from orchestrator.analysis.plotting import plot_profile
    from orchestrator.rendering.by_extension import save_chart

    loaded = given.read(scoring.columns)
    costs = judge(loaded.rows, scoring).required()
    chart, data = plot_profile(costs, kind, axis, tau_max, title)
    variant = "" if kind == "performance" else kind
    out = out or file_name("profile", loaded.name, variant, str(costs.scoring.cost), extension="png")
    console.warn_of(costs.notes + save_chart(chart, data, out))
    console.say(f"Wrote {out}")
