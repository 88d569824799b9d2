"""`orch report`."""

from pathlib import Path
from typing import Annotated

import typer

from orchestrator.cli import analysis_options as shared
from orchestrator.cli.options import open_database, option
from orchestrator.rendering import console

app = typer.Typer()


@app.command(rich_help_panel="Analyse")
@shared.declared()
def report(
    given: shared.Given,
    out: Annotated[Path | None, option("FILE", "An .html file. Default: report-NAME.html.")] = None,
) -> None:
    """Write one HTML file with the ranking, audits, profiles, failures, every run and its provenance."""
    from orchestrator.files.output import check_output, file_name, write_file

    scoring = given.scoring
    check_output(out or Path("report.html"), ("html", "htm"))

    from orchestrator.analysis.report import page
    from orchestrator.analysis.selection import load
    from orchestrator.studies.audit import report_sections

    with open_database(given.db) as database:
        loaded = load(database, given.selection, page.COLUMNS)
        names = [one.name for one in loaded.experiments]
        # Among several experiments, a label may name a method that the audited one lacks.
        audits = report_sections(database, names, given.selection.labels if len(names) == 1 else ())
    out = out or file_name("report", loaded.name, extension="html")
    write_file(out, page.report(loaded, scoring, audits))
    if waiting := int(loaded.rows["solved"].isna().sum()):
        console.warn(
            f"Left out of the figures, pending or cancelled: {waiting:,} of {len(loaded.rows):,} jobs."
        )
    console.say(f"Wrote {out}")
