"""`orch merge`."""

from typing import Annotated

import typer

from orchestrator.cli import options
from orchestrator.rendering import console

app = typer.Typer()


@app.command(rich_help_panel="Files")
def merge(
    other: Annotated[
        str, typer.Argument(metavar="OTHER", help="A SQLite file or Postgres URL. It is only read.")
    ],
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[NAME]...", help="Its experiments to copy. Default: all.", show_default=False
        ),
    ] = None,
    rename: Annotated[
        list[str] | None,
        typer.Option(metavar="OLD=NEW", help="Copy one under another name. May be repeated."),
    ] = None,
    db: options.Db = None,
) -> None:
    """Copy experiments from another database, with their results and plug-ins. Runs no stored code."""
    from orchestrator.exchange.other_database import merge_from

    merged, notes = merge_from(other, names or (), rename or (), db)
    rows = [(m.name, f"{m.jobs:,}", f"{m.copied:,}", "new" if m.is_new else "was here") for m in merged]
    console.print_table(["experiment", "jobs", "rows copied", ""], rows, numeric=[1, 2])
    for note in notes:
        console.warn(note)
