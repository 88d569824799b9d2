"""`orch verify`."""

from typing import Annotated

import typer

from orchestrator.cli import options, run_options
from orchestrator.cli.options import option
from orchestrator.rendering import console

app = typer.Typer()

_MOST_SHOWN = 50


@app.command(rich_help_panel="Run")
def verify(
    name: options.Name = None,
    sample: Annotated[int | None, option("N", "Only so many jobs, drawn at random.", min=1)] = None,
    workers: run_options.Workers = None,
    scheduler: run_options.Scheduler = None,
    tls: run_options.Tls = None,
    db: options.Db = None,
) -> None:
    """Solve stored jobs again, and say whether each count and f is the same. Exits with 1 if not."""
    from orchestrator.checks import stored_rows

    found = stored_rows.verify(run_options.make_runner(db, workers, scheduler, tls), name, sample)
    if found.differences:
        shown = [
            (d.job.method, d.job.problem, str(d.job.dim), d.job.start, d.changes) for d in found.differences
        ]
        console.print_table(
            ["method", "problem", "n", "start", "stored -> now"], shown[:_MOST_SHOWN], numeric=[2]
        )
    console.warn_of(found.notes)
    console.print_text(found.verdict)
    if found.differences:
        raise typer.Exit(1)
