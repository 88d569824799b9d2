"""`orch trace`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from orchestrator.cli import analysis_options as shared
from orchestrator.cli.options import open_database, option
from orchestrator.rendering import console

app = typer.Typer()


@app.command(rich_help_panel="Analyse")
@shared.declared(*shared.SCORING)
def trace(
    given: shared.Given,
    out: shared.ChartFile = None,
    y: Annotated[
        Literal["gnorm", "f", "gap", "step"],
        option(None, "What to plot. gap is f minus the least f of any run drawn."),
    ] = "gnorm",
    x: Annotated[Literal["noi", "nof", "ge"], option(None, "What to plot it against.")] = "noi",
    log_x: Annotated[bool, typer.Option("--log-x", help="For runs of very different lengths.")] = False,
    titles: shared.Titles = False,
    width: shared.Width = None,
    caption: shared.Caption = None,
) -> None:
    """Plot convergence from the histories that `orch submit --trace` stored."""
    from orchestrator.analysis.caveats import caveats, remarks
    from orchestrator.analysis.convergence import COLUMNS, MOST_PANELS, histories, plot_convergence
    from orchestrator.analysis.selection import load
    from orchestrator.files.output import file_name, write_file
    from orchestrator.rendering.by_extension import check_chart_file, csv_text, read_width, save_chart

    extension, inches = check_chart_file(out or Path("trace.png"), caption), read_width(width)
    with open_database(given.db) as database:
        loaded = load(database, given.selection, ())
        points, notes = histories(database, loaded, None if extension == "csv" else MOST_PANELS)
    drawn = loaded.rows[loaded.rows["history_id"].isin(points["job_id"])]
    out = out or file_name("trace", loaded.name, y, extension="png")
    if extension == "csv":
        write_file(out, csv_text(points[COLUMNS]))
    else:
        chart = plot_convergence(points, y, x, log_x, titles)
        chart = replace(chart, remarks=remarks(drawn) + chart.remarks, width=inches)
        notes += save_chart(chart, points[COLUMNS], out, caption)
    console.warn_of(notes + loaded.warnings + caveats(drawn))
    console.say(f"Wrote {out}")
