"""`orch paper`."""

from pathlib import Path
from typing import Annotated

import typer

from orchestrator.cli import analysis_options as shared
from orchestrator.cli.options import open_database, option
from orchestrator.rendering import console

app = typer.Typer()


@app.command(rich_help_panel="Analyse")
@shared.declared("problems", "dims", "start", "tie", "floor")
def paper(
    given: shared.Given,
    method: Annotated[str | None, option("A", "Your method. Default: the experiment's only formula.")] = None,
    out: Annotated[Path, option("DIR", "The folder to write.")] = Path("paper"),
) -> None:
    """Write the numerical section of a paper in LaTeX, ready to edit. The cost is nof+3*ge unless chosen."""
    from orchestrator.studies.paper.writing import write_paper

    with open_database(given.db) as database:
        console.warn_of(write_paper(database, given.selection, given.scoring, method, out))
    console.say(f"Wrote {out}. Compile {out / 'main.tex'} with pdflatex and bibtex.")
