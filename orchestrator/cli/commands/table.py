"""`orch table`."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from orchestrator.cli import analysis_options as shared
from orchestrator.rendering import console
from solvers.errors import InputError

app = typer.Typer()

Format = Literal["table", "markdown", "csv", "latex"]
_FORMATS = {"txt": "table", "md": "markdown", "csv": "csv", "tex": "latex"}


@app.command(rich_help_panel="Analyse")
@shared.declared()
def table(
    given: shared.Given,
    summary: Annotated[
        bool, typer.Option("--summary", help="A row for each method, not each problem.")
    ] = False,
    columns: Annotated[
        str | None,
        typer.Option(
            metavar="A,B", help="Which of noi, nof, ge and cpu to show. Default: all, or the metric's."
        ),
    ] = None,
    style: Annotated[
        Format | None,
        typer.Option("--format", help="Default: that of --out, or else table.", case_sensitive=False),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A .txt, .md, .csv or .tex file. Default: print.", readable=False),
    ] = None,
) -> None:
    """Print the results by problem, as papers do, or a summary by method."""
    from orchestrator.analysis.scoring import MEASURES, parse_measures
    from orchestrator.files.output import check_output, write_file

    scoring = given.scoring
    measures = None if columns is None else parse_measures(columns)
    chosen = _FORMATS[check_output(out, _FORMATS)] if out else style or "table"
    if style and style != chosen:
        raise InputError(f"--format {style} does not fit the file name '{out}'. Leave one of them out.")

    from orchestrator.analysis import by_method, by_problem
    from orchestrator.analysis.by_method import summarize
    from orchestrator.analysis.costs import judge
    from orchestrator.rendering import typesetting
    from orchestrator.rendering.by_extension import csv_text

    costs = judge(given.read([*MEASURES, *scoring.columns]).rows, scoring)
    if costs.runs.empty:
        raise InputError(" ".join(["There are no results to show.", *costs.notes]))
    if given.metric and not summary:
        measures = measures or scoring.cost.measures
    measures = measures or by_problem.stated_measures(costs)
    console.warn_of(costs.warnings(times="cpu" in measures, lined_up=summary))
    if chosen == "csv":
        frame = (
            by_method.summary_frame(summarize(costs), measures)
            if summary
            else by_problem.problem_frame(costs, measures)
        )
        lines = csv_text(frame)
    else:
        made = (
            by_method.summary_table(summarize(costs), costs, measures)
            if summary
            else by_problem.problem_table(costs, measures)
        )
        if chosen == "table" and not out:
            return console.show(made)
        lines = typesetting.BY_NAME[chosen](made)
    if out:
        write_file(out, lines)
        console.say(f"Wrote {out}")
    else:
        sys.stdout.writelines(lines)
        sys.stdout.flush()
