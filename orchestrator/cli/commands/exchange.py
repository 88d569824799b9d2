"""`orch import` and `orch export`."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from orchestrator import suggestions
from orchestrator.analysis.scoring import MEASURES, Scoring
from orchestrator.cli import analysis_options as shared
from orchestrator.cli import file_options, options
from orchestrator.cli.options import argument, option
from orchestrator.rendering import console
from orchestrator.wording import counted
from solvers.errors import InputError

app = typer.Typer()


@app.command("import", rich_help_panel="Files")
def import_results(
    paths: Annotated[
        list[str],
        argument("FILE...", "CSV, xlsx, LaTeX or JSON tables, or perprof-py tables."),
    ],
    name: Annotated[str, option("NAME", "A name for the new experiment.", "--name")],
    metric: Annotated[
        str | None,
        option("COST", "What the numbers are, if the file does not say: noi, cpu, or as in `noi/cpu/gnorm`."),
    ] = None,
    solved_when: Annotated[str | None, option("A,B", "The statuses or flags that mean solved.")] = None,
    dim: Annotated[str | None, option("N", "The dimension of rows that state none.")] = None,
    suite: Annotated[
        str | None, option("S", "Read names and row labels as this suite's paper prints them.")
    ] = None,
    keep_names: Annotated[
        bool, typer.Option("--keep-names", help="Do not match problems and dimensions with ours.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would be stored.")] = False,
    column: file_options.ResultColumn = None,
    encoding: file_options.Encoding = None,
    separator: file_options.CellSeparator = None,
    decimal: file_options.Decimal = None,
    sheet: file_options.SheetName = None,
    db: options.Db = None,
) -> None:
    """Store results from elsewhere, to be profiled alone or beside ours."""
    from db import imports
    from db.records import Submission
    from db.submissions import check_name
    from orchestrator import values
    from orchestrator.exchange.importing import Reading, read_results, summary
    from orchestrator.files.cells import Conventions
    from orchestrator.files.meanings import Meanings
    from orchestrator.files.sheets import File

    check_name(name)
    conventions, meanings = Conventions(encoding, separator, decimal, sheet=sheet), Meanings(column or ())
    files = [File(path, conventions, meanings) for path in paths]
    size = None if dim is None else values.whole(dim, "A dimension", least=1)
    reading = Reading(metric, values.names(solved_when, "solved-when"), size, suite, keep_names)
    runs, notes = read_results(files, reading)
    if not dry_run:
        spec = {"files": [{"name": file.name, "sha256": file.digest} for file in files]}
        with options.open_database(db, create=True) as database:
            imports.store(database, Submission(name, options.command_line(), spec), runs)
    console.warn_of(notes)
    rows = summary(runs)
    console.print_table(["method", "runs", "solved", "measures"], rows, numeric=[1, 2])
    if dry_run:
        console.say(f"Would store {counted(len(runs), 'run')}.")
        return
    first = next((key for key in MEASURES if any(getattr(run, key) is not None for run in runs)), "noi")
    words = ["profile", name, *([] if first == "noi" else ["--metric", first])]
    console.say(f"Stored {counted(len(runs), 'run')} as {name}. Next: {suggestions.command(*words, db=db)}")


@app.command(rich_help_panel="Files")
@shared.declared("tie", "label")
def export(
    given: shared.Given,
    form: Annotated[
        Literal["csv", "json", "perprof"] | None,
        option(None, "Default: as --out ends, or else csv.", "--format"),
    ] = None,
    out: Annotated[
        Path | None, option("PATH", "A file, or for perprof a folder. Default: standard output.")
    ] = None,
) -> None:
    """Write the rows as CSV or JSON, or one cost as perprof-py tables. Scoring applies to those alone."""
    from orchestrator.exchange.exporting import exported, write_perprof
    from orchestrator.exchange.json_tables import json_text
    from orchestrator.files.output import check_output, file_name, write_file
    from orchestrator.rendering.by_extension import csv_text

    scoring = given.scoring
    if form == "perprof":
        loaded = given.read(scoring.columns)
        costs = loaded.judged(scoring).required()
        written = write_perprof(
            costs, out or file_name("perprof", loaded.name, extension="d").with_suffix("")
        )
        console.warn_of(costs.notes + costs.caveats)
        console.say("\n".join(f"Wrote {path}" for path in written))
        return
    if scoring != Scoring():
        raise InputError(
            "CSV and JSON hold every measure as stored. Scoring options are for --format perprof."
        )
    chosen = check_output(out, [form] if form else ["csv", "json"]) if out else form
    frame = exported(given.read().rows)
    pieces = json_text(frame) if chosen == "json" else csv_text(frame)
    if out:
        write_file(out, pieces)
        console.say(f"Wrote {out}")
    else:
        sys.stdout.buffer.writelines(piece.encode() for piece in pieces)
        sys.stdout.buffer.flush()
