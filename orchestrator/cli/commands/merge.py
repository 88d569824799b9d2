"""`orch merge`."""

from typing import Annotated

import typer

from orchestrator.cli import options
from orchestrator.cli.options import Listed, argument, option
from orchestrator.rendering import console

app = typer.Typer()


@app.command(rich_help_panel="Files")
def merge(
    other: Annotated[str, argument("OTHER", "A SQLite file or Postgres URL. It is only read.")],
    names: Annotated[Listed, argument("[NAME]...", "Its experiments to copy. Default: all.")] = None,
    rename: Annotated[Listed, option("OLD=NEW", "Copy one under another name. May be repeated.")] = None,
    db: options.Db = None,
) -> None:
    """Copy experiments from another database, with their results and plug-ins. Runs no stored code."""
    from orchestrator.exchange.other_database import merge_from

    merged, notes = merge_from(other, names or (), rename or (), db)
    rows = [(m.name, f"{m.jobs:,}", f"{m.copied:,}", "new" if m.is_new else "was here") for m in merged]
    console.print_table(["experiment", "jobs", "rows copied", ""], rows, numeric=[1, 2])
    console.warn_of(notes)
