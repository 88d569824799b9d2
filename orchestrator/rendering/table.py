"""What a table shows, apart from its format."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Best(str):
    """A cell to set in bold."""

    __slots__ = ()


class Column(NamedTuple):
    title: str
    numeric: bool = True
    group: str = ""
    """A heading shared with the neighbours that have the same."""


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    rows: Iterable[Sequence[str]]
    """May be read only once."""

    notes: list[str] = field(default_factory=list)
