"""Terminal output: data on standard output, everything else on standard error. Text is never markup."""

import re
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console, JustifyMethod
from rich.table import Table
from rich.text import Text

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


def print_text(text: str) -> None:
    make_console().print(plain(text), soft_wrap=True)


def print_table(
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    numeric: Iterable[int] = (),
    fold: bool = True,
) -> None:
    """Columns whose positions are in `numeric` are set flush right. Without `fold`, a row is one line."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    right = set(numeric)
    for position, title in enumerate(header):
        justify: JustifyMethod = "right" if position in right else "left"
        whole = position == 0 or position in right  # a name or number in two pieces would be misread
        table.add_column(Text(plain(title)), justify=justify, overflow="fold", no_wrap=whole)
    for row in rows:
        table.add_row(*(Text(plain(cell)) for cell in row))
    console = make_console()
    if not fold:
        console.width = _ENDLESS
    console.print(table)
