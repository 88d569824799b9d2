"""Options that several commands share."""

import sys
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from orchestrator import suggestions
from orchestrator.cli import completion

if TYPE_CHECKING:
    from db.database import Database


def option(metavar: str | None, text: str, *flags: str, panel: str | None = None, **more: Any) -> Any:
    """A choice may be typed in any letter case. A path is one to write, so it need not be readable."""
    more |= {"case_sensitive": False, "readable": False}
    return typer.Option(*flags, metavar=metavar, help=text, rich_help_panel=panel, **more)


def argument(metavar: str | None, text: str, **more: Any) -> Any:
    return typer.Argument(metavar=metavar, help=text, **more)


Listed = list[str] | None
Db = Annotated[
    str | None, option("PATH|URL", "SQLite file or Postgres URL. Default: ORCH_DB, or else orch.db.", "--db")
]
Name = Annotated[
    str | None, argument(None, "The experiment. Default: the latest.", autocompletion=completion.experiments)
]
TextOrJson = Annotated[Literal["text", "json"], option(None, "What to print.", "--format")]
CommonSearch = Annotated[str | None, option("L", "For all CG methods. Default: each one's own.")]


def open_database(db: str | None, create: bool = False) -> "Database":
    from db.database import Database
    from db.location import Location

    return Database(Location.parse(db), create)


def command_line() -> str:
    """This command, to store."""
    return suggestions.command(*sys.argv[1:])
