"""Options and steps shared by the commands that read results: which rows, and how they are scored."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from orchestrator.cli import completion
from orchestrator.cli.options import open_database
from orchestrator.rendering import console

if TYPE_CHECKING:
    from orchestrator.analysis.selection import Loaded, Selection
    from orchestrator.rendering.table import Table

_SELECTION = "Selection"
_SCORING = "Scoring"


def _filter(metavar: str, text: str) -> object:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=_SELECTION, show_default=False)


Names = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[NAME]...",
        help="The experiments. Default: the latest.",
        show_default=False,
        autocompletion=completion.experiments,
    ),
]
Methods = Annotated[list[str] | None, _filter("A,B", "Only these methods. `*` stands for any text.")]
Problems = Annotated[list[str] | None, _filter("A,B", "Only these problems. `*` stands for any text.")]
Dims = Annotated[list[str] | None, _filter("N,M", "Only these dimensions.")]
Starts = Annotated[list[str] | None, _filter("X", "Only this start. May be repeated.")]

Metric = Annotated[
    str | None,
    typer.Option(
        metavar="COST",
        help="noi (the default), nof, ge, cpu, or a sum such as `nof+3*ge`.",
        rich_help_panel=_SCORING,
    ),
]
Success = Annotated[
    Literal["gradient", "best", "minimum"],
    typer.Option(
        help="Solved means: a small gradient, the best f of any method, or the known minimum.",
        case_sensitive=False,
        rich_help_panel=_SCORING,
    ),
]
SuccessTol = Annotated[
    float,
    typer.Option(metavar="E", help="How near f must be, for best and minimum.", rich_help_panel=_SCORING),
]
Tie = Annotated[
    float,
    typer.Option(
        metavar="T", help="Costs within 1 + T times the best tie with it.", rich_help_panel=_SCORING
    ),
]
Floor = Annotated[
    float | None,
    typer.Option(
        metavar="COST",
        help="Raise smaller costs to this. Default: one count, or a microsecond.",
        rich_help_panel=_SCORING,
    ),
]
ChartFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A .png, .pdf, .svg, .tex (pgfplots) or .csv file.", readable=False),
]


def selection_of(
    names: Names, methods: Methods, problems: Problems, dims: Dims, starts: Starts
) -> "Selection":
    from orchestrator.analysis.selection import Selection

    return Selection(names or (), methods or (), problems or (), dims or (), starts or ())


def read(db: str | None, selection: "Selection", columns: Iterable[str] | None = None) -> "Loaded":
    from orchestrator.analysis.selection import load

    with open_database(db) as database:
        return load(database, selection, columns)


def warn_of(notes: Iterable[str]) -> None:
    for note in notes:
        console.warn(note)


def show(table: "Table", width: int | None = None) -> None:
    """Print a table: in a terminal with bold and within its width, in a pipe within `width` if any."""
    from orchestrator.rendering.typesetting import text

    screen = console.make_console()
    bold = screen.is_terminal and not (screen.no_color or screen.is_dumb_terminal)
    sys.stdout.writelines(text(table, bold, screen.width if screen.is_terminal else width))
    sys.stdout.flush()
