"""What a table shows, apart from its format."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Best(str):
    """A cell to set in bold."""

    __slots__ = ()


class Joined(str):
    """Several numbers in one cell, as in 12/40/0.03. Each may be `Best` by itself."""

    parts: Sequence[str]

    def __new__(cls, parts: Sequence[str]) -> "Joined":
        cell = super().__new__(cls, "/".join(parts))
        cell.parts = parts
        return cell


class Caption(NamedTuple):
    """Of a table or figure."""

    text: str

    key: str = ""
    """What LaTeX's `\\ref` knows it by, after `tab:` or `fig:`."""


class Column(NamedTuple):
    title: str
    numeric: bool = True
    group: str = ""
    """A heading shared with the neighbours that have the same."""

    part: int = 0
    """Where there is no room, the table may break between parts, as between groups."""


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    rows: Iterable[Sequence[str]]
    """May be read only once."""

    notes: list[str] = field(default_factory=list)
    caption: Caption | None = None

    @classmethod
    def of(
        cls, titles: Iterable[str], rows: Iterable[Iterable[object]], *notes: str, words: int = 1
    ) -> "Table":
        """The first `words` columns hold text, and the others numbers."""
        columns = [Column(title, numeric=place >= words) for place, title in enumerate(titles)]
        cells = [[cell if isinstance(cell, str) else str(cell) for cell in row] for row in rows]
        return cls(columns, cells, list(notes))
