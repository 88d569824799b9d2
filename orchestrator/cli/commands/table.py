"""`orch table`."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from orchestrator.cli import analysis_options as shared
from orchestrator.cli.options import option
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
        option(
            "A,B",
            "Of noi, nof, ge, cpu, f, gnorm, restarts and the problems' own measures; "
            "`noi/nof/cpu` is one cell. Default: the costs and measures, or the metric's.",
        ),
    ] = None,
    style: Annotated[
        Format | None, option(None, "Default: that of --out, or else table.", "--format")
    ] = None,
    out: Annotated[Path | None, option("FILE", "A .txt, .md, .csv or .tex file. Default: print.")] = None,
    titles: shared.Titles = False,
    caption: shared.Caption = None,
) -> None:
    """Print the results by problem, as papers do, or a summary by method."""
    from orchestrator.analysis import by_method, by_problem
    from orchestrator.files.output import check_output, write_file
    from orchestrator.rendering import typesetting
    from orchestrator.rendering.by_extension import csv_text
    from orchestrator.rendering.table import Caption

    scoring = given.scoring
    chosen = _FORMATS[check_output(out, _FORMATS)] if out else style or "table"
    if style and style != chosen:
        raise InputError(f"--format {style} does not fit the file name '{out}'. Leave one of them out.")
    if chosen == "csv" and (titles or caption is not None or given.label):
        raise InputError(
            "CSV holds the stored names and no caption: leave out --label, --titles and --caption."
        )
    costs = given.read(by_problem.READ).judged(scoring)
    measures = by_problem.choose_columns(costs, columns, summary, given.metric is not None)
    console.warn_of(by_problem.table_notes(costs, measures, summary))
    if chosen == "csv":
        console.warn_of(costs.caveats)
        lines = csv_text(
            by_method.summary_frame(by_method.summarize(costs), measures)
            if summary
            else by_problem.problem_frame(costs, measures)
        )
    else:
        made = (
            by_method.summary_table(by_method.summarize(costs), costs, measures)
            if summary
            else by_problem.problem_table(costs, measures, titles)
        )
        if caption is not None:
            made = replace(made, caption=Caption(caption, out.stem if out else "results"))
        if chosen == "table" and not out:
            return console.show(made)
        lines = typesetting.BY_NAME[chosen](made)
    if out:
        write_file(out, lines)
        console.say(f"Wrote {out}")
    else:
        sys.stdout.writelines(lines)
        sys.stdout.flush()
