"""`orch profile`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from orchestrator.cli import analysis_options as shared
from orchestrator.cli.options import option
from orchestrator.rendering import console

app = typer.Typer()


@app.command(rich_help_panel="Analyse")
@shared.declared()
def profile(
    given: shared.Given,
    out: shared.ChartFile = None,
    kind: Annotated[
        Literal["performance", "data", "nested", "ratio"],
        option(None, "data: solved within a budget. nested: again without each winner. ratio: two methods."),
    ] = "performance",
    axis: Annotated[Literal["log2", "ln", "linear"], option(None, "The scale of tau.")] = "log2",
    tau_max: Annotated[float | None, option("RATIO", "End the tau axis here. Default: show all.")] = None,
    title: Annotated[str | None, option("TEXT", "Replace the title; '' for none.")] = None,
    width: shared.Width = None,
    caption: shared.Caption = None,
) -> None:
    """Draw a performance profile, or a data, nested or log-ratio one."""
    from orchestrator.analysis.plotting import plot_profile
    from orchestrator.files.output import file_name
    from orchestrator.rendering.by_extension import check_chart_file, read_width, save_chart

    scoring, inches = given.scoring, read_width(width)
    check_chart_file(out or Path("profile.png"), caption)
    loaded = given.read(scoring.columns)
    costs = loaded.judged(scoring)
    chart, data = plot_profile(costs, kind, axis, tau_max, title)
    variant = "" if kind == "performance" else kind
    out = out or file_name("profile", loaded.name, variant, str(costs.scoring.cost), extension="png")
    console.warn_of(
        costs.notes + costs.caveats + save_chart(replace(chart, width=inches), data, out, caption)
    )
    console.say(f"Wrote {out}")
