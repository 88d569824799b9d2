"""The user's word on what a column holds: `--column TITLE=MEANING`."""

import re
from collections.abc import Iterable, Sequence

from orchestrator.files.cells import Cell, as_key, as_text, shown
from orchestrator.suggestions import quoted
from solvers.errors import InputError

IGNORE = "ignore"

_PAIR = re.compile(r"(.+)=((?:[^=()]|\([^()]*\))+)", re.DOTALL)


class Meanings:
    """A column is named by its title, or by its number from 1. It serves all the files of one command."""

    def __init__(self, typed: Iterable[str] = ()) -> None:
        self._given: dict[str, str] = {}
        self._unused: dict[str, str] = {}
        for item in typed:
            pair = _PAIR.fullmatch(item[:2000])
            title, meaning = (as_text(part.strip()) for part in pair.groups()) if pair else ("", "")
            if not title or not meaning:
                raise InputError(f"--column takes TITLE=MEANING or NUMBER=MEANING, not {shown(item)}.")
            if self._given.setdefault(as_key(title), meaning) != meaning:
                raise InputError(f"--column gives {shown(title)} two meanings.")
            self._unused[as_key(title)] = title

    @property
    def given(self) -> list[str]:
        return list(self._given.values())

    def of_title(self, title: Cell) -> str | None:
        return self._given.get(as_key(title))

    def take(self, header: Sequence[Cell], by_number: bool = True) -> dict[int, str]:
        """The meanings of this header's columns, by place. A title that is a number comes before a place."""
        keys = [as_key(title) for title in header]
        found = {place: key for place, key in enumerate(keys) if key in self._given}
        for key in self._given.keys() - keys if by_number else ():
            if re.fullmatch(r"[1-9][0-9]{0,5}", key) and int(key) <= len(keys):
                found[int(key) - 1] = key
        for key in found.values():
            self._unused.pop(key, None)
        return {place: self._given[key] for place, key in found.items()}

    def check_all_taken(self) -> None:
        for title in self._unused.values():
            raise InputError(f"--column names {shown(title)}, but no column has that title or number.")


def flag(header: Sequence[Cell], place: int, meaning: str) -> str:
    """The option that gives this column a meaning, ready to be pasted."""
    title = as_text(header[place]) if place < len(header) else ""
    is_apt = 0 < len(title) <= 40 and [*map(as_key, header)].count(as_key(title)) == 1
    return quoted(["--column", f"{title if is_apt else place + 1}={meaning}"])
