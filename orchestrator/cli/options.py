"""Options that several commands share."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from orchestrator.cli import completion

if TYPE_CHECKING:
    from db.database import Database

Db = Annotated[
    str | None,
    typer.Option(
        "--db",
        metavar="PATH|URL",
        help="SQLite file or Postgres URL. Default: ORCH_DB, or else orch.db.",
    ),
]
Name = Annotated[
    str | None,
    typer.Argument(
        help="The experiment. Default: the latest.", show_default=False, autocompletion=completion.experiments
    ),
]


def open_database(db: str | None, create: bool = False) -> "Database":
    from db.database import Database
    from db.location import Location

    return Database(Location.parse(db), create)


def command_line() -> str:
    """This command, to store."""
    return next_command(None, *sys.argv[1:])


def next_command(db: str | None, *words: str) -> str:
    """`suggestions.command`, whose imports a command's module must not load."""
    from orchestrator import suggestions

    return suggestions.command(*words, db=db)
