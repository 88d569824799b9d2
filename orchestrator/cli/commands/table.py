"""`orch table`."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from orchestrator.cli import analysis_options as shared
from orchestrator.cli.options import Db
from orchestrator.rendering import console
from solvers.errors import InputError

app = typer.Typer()

Format = Literal["table", "markdown", "csv", "latex"]
_FORMATS = {"txt": "table", "md": "markdown", "csv": "csv", "tex": "latex"}


@app.command(rich_help_panel="Analyse")
def table(
    names: shared.Names = None,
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
    metric: shared.Metric = None,
    success: shared.Success = "gradient",
    success_tol: shared.SuccessTol = 1e-6,
    tie: shared.Tie = 0.0,
    floor: shared.Floor = None,
    methods: shared.Methods = None,
    problems: shared.Problems = None,
    dims: shared.Dims = None,
    start: shared.Starts = None,
    db: Db = None,
) -> None:
    """Print the results by problem, as papers do, or a summary by method."""
    from orchestrator.analysis.scoring import MEASURES, Scoring, parse_measures
    from orchestrator.files.output import check_output, write_file

    scoring = Scoring(metric, success, success_tol, tie, floor)
    measures = None if columns is None else parse_measures(columns)
    chosen = _FORMATS[check_output(out, _FORMATS)] if out else style or "table"
    if style and style != chosen:
        raise InputError(f"--format {style} does not fit the file name '{out}'. Leave one of them out.")

    from orchestrator.analysis import by_method, by_problem
    from orchestrator.analysis.by_method import summarize
    from orchestrator.analysis.costs import judge
    from orchestrator.rendering import typesetting
    from orchestrator.rendering.by_extension import csv_text

    selection = shared.selection_of(names, methods, problems, dims, start)
    costs = judge(shared.read(db, selection, [*MEASURES, *scoring.columns]).rows, scoring)
    if costs.runs.empty:
        raise InputError(" ".join(["There are no results to show.", *costs.notes]))
    if metric and not summary:
        measures = measures or scoring.cost.measures
    measures = measures or by_problem.stated_measures(costs)
    shared.warn_of(costs.warnings(times="cpu" in measures, lined_up=summary))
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
            return shared.show(made)
        lines = typesetting.BY_NAME[chosen](made)
    if out:
        write_file(out, lines)
        console.say(f"Wrote {out}")
    else:
        sys.stdout.writelines(lines)
        sys.stdout.flush()
