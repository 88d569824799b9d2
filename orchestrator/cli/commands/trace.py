"""`orch trace`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from orchestrator.cli import analysis_options as shared
from orchestrator.cli.options import open_database
from orchestrator.rendering import console

app = typer.Typer()


@app.command(rich_help_panel="Analyse")
@shared.declared(*shared.SCORING)
def trace(
    given: shared.Given,
    out: shared.ChartFile = None,
    y: Annotated[
        Literal["gnorm", "f", "gap", "step"],
        typer.Option(help="What to plot. gap is f minus the least f of any run drawn.", case_sensitive=False),
    ] = "gnorm",
    x: Annotated[
        Literal["noi", "nof", "ge"], typer.Option(help="What to plot it against.", case_sensitive=False)
    ] = "noi",
    log_x: Annotated[bool, typer.Option("--log-x", help="For runs of very different lengths.")] = False,
) -> None:
    """Plot convergence from the histories that `orch submit --trace` stored."""
    from orchestrator.files.output import CHART_FORMATS, check_output, file_name

    extension = check_output(out or Path("trace.png"), CHART_FORMATS)

    from orchestrator.analysis.convergence import COLUMNS, MOST_PANELS, histories, plot_convergence
    from orchestrator.analysis.selection import load
    from orchestrator.files.output import write_file
    from orchestrator.rendering.by_extension import csv_text, save_chart

    with open_database(given.db) as database:
        loaded = load(database, given.selection, ["job_id"])
        points, notes = histories(database, loaded, None if extension == "csv" else MOST_PANELS)
    out = out or file_name("trace", loaded.name, y, extension="png")
    if extension == "csv":
        write_file(out, csv_text(points[COLUMNS]))
    else:
        notes += save_chart(plot_convergence(points, y, x, log_x), points[COLUMNS], out)
    console.warn_of(notes)
    console.say(f"Wrote {out}")
