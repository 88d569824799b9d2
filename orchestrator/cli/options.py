"""Options that several commands share."""

import shlex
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


def quoted(words: list[str]) -> str:
    """A command to show or store: quoted for the shell, and without passwords."""
    from db.location import hide_passwords

    return shlex.join(map(hide_passwords, words))


def command_line() -> str:
    return quoted(["orch", *sys.argv[1:]])


def next_command(db: str | None, *words: str) -> str:
    """The command to suggest next, on the same database."""
    return quoted(["orch", *words, *(["--db", db] if db else [])])
