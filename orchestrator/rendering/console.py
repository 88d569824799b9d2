"""Terminal output: data on standard output, everything else on standard error. Text is never markup."""

import re
import sys
from collections.abc import Iterable, Sequence

from rich.console import Console

from orchestrator.rendering import typesetting
from orchestrator.rendering.table import Column, Table

_ENDLESS = 100_000
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def make_console(stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = _ENDLESS  # a pipe has no width: never wrap or cut
    return console


def plain(text: str) -> str:
    """Stored text must not steer the terminal."""
    return _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


def say(message: str, style: str | None = None) -> None:
    make_console(stderr=True).print(plain(message), style=style, soft_wrap=True)


def warn(message: str) -> None:
    say(message, style="yellow")


def warn_of(notes: Iterable[str]) -> None:
    for note in notes:
        warn(note)


def print_text(text: str) -> None:
    make_console().print(plain(text), soft_wrap=True)


def show(table: Table, width: int | None = None, fold: bool = True) -> None:
    """Print a table: in a terminal with bold and within its width, in a pipe within `width` if any."""
    screen = make_console()
    bold = screen.is_terminal and not (screen.no_color or screen.is_dumb_terminal)
    sys.stdout.writelines(
        typesetting.text(table, bold, screen.width if screen.is_terminal and fold else width)
    )
    sys.stdout.flush()


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], numeric: Iterable[int] = (), fold: bool = True
) -> None:
    """Columns whose positions are in `numeric` are set flush right. Without `fold`, a row is one line."""
    right = set(numeric)
    show(Table([Column(title, place in right) for place, title in enumerate(header)], rows), fold=fold)
