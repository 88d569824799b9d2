"""What the readers of all formats hand on: rows of cells, and the user's word on how to read them."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Literal, NamedTuple

from solvers.errors import InputError
from solvers.naming.labels import format_number

MAX_CELLS = 10_000_000

_ENCLOSED = re.compile(r"<([^<>]+)>|\[([^][]+)\]|\(([^()]+)\)|\{([^{}]+)\}|[|‖]+([^|‖]+)[|‖]+")

Cell = str | float | date
"""A workbook knows which cells are numbers and dates; a text file holds only text. A blank is ""."""

Mark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]
Separator = Literal["comma", "semicolon", "tab", "pipe", "space"]


class Row(NamedTuple):
    line: int
    cells: list[Cell]


@dataclass(frozen=True)
class Conventions:
    """Each is worked out from the file unless it is given. Each has a flag of the same name."""

    encoding: str | None = None
    separator: Separator | None = None
    decimal: Mark | None = None
    date_order: DateOrder | None = None
    sheet: str | None = None


def check_size(cells: int, name: str) -> None:
    if cells > MAX_CELLS:
        raise InputError(f"{name} has more than the limit of {MAX_CELLS:,} cells.")


def filled(cells: list[Cell]) -> int:
    return len(cells) - cells.count("")


def as_text(cell: Cell) -> str:
    """On one line, with accents composed."""
    if isinstance(cell, str):
        return cell if cell.isascii() and cell.isprintable() else _tidy(cell)
    return cell.isoformat() if isinstance(cell, date) else format_number(cell)


@lru_cache(maxsize=4096)
def as_key(cell: Cell) -> str:
    """For comparing names: case, the width of letters, and blanks, `_` and `-` between words do not count."""
    folded = unicodedata.normalize("NFKC", as_text(cell)).casefold()
    return re.sub(r"(?<=\w)[\s_\-]+(?=\w)|\s+", " ", folded.replace("_", " ")).strip().rstrip(".:") or folded


def as_title(cell: Cell) -> str:
    """A header's key, without what programs put around it: `<CLOSE>`, `[NI]`, `|GNORM|`."""
    key = as_key(cell)
    if key.startswith("unnamed: "):  # how pandas writes a blank title that it has read
        return ""
    while enclosed := _ENCLOSED.fullmatch(key):
        key = as_key(enclosed[enclosed.lastindex or 0])
    return key


def shown(cell: Cell) -> str:
    """Quoted for a message."""
    text = as_text(cell)
    return f"'{text if len(text) <= 40 else text[:37] + '...'}'"


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).replace("\u200b", "").split())
