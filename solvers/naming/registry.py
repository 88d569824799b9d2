"""Named things (methods, line searches, problems, suites) and where each came from."""

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Generic, TypeVar

from solvers.errors import InputError

T = TypeVar("T")

_NAME = re.compile(r"[A-Za-z][\w+.\-]{0,79}", re.ASCII)
_origin: ContextVar[str] = ContextVar("origin", default="")
_registries: list["Registry[Any]"] = []


def _fold(name: str) -> str:
    """Names ignore case, and blanks, `_` and `-` are alike."""
    return re.sub(r"[\s_\-]+", "-", name.strip().lower())


class Registry(Generic[T]):
    def __init__(self, kind: str) -> None:
        self.kind = kind
        self._entries: dict[str, T] = {}
        self._origins: dict[str, str] = {}
        self._spellings: dict[str, str] = {}
        _registries.append(self)

    def add(self, name: str, entry: T, aliases: Iterable[str] = ()) -> None:
        if not _NAME.fullmatch(name):
            raise InputError(
                f"'{name}' cannot name a {self.kind}: use a letter, then letters, digits or _ + . -"
            )
        spellings = {_fold(spelling): spelling for spelling in (name, *aliases)}
        for folded, spelling in spellings.items():
            if folded in self._spellings:
                raise InputError(f"There is already a {self.kind} named '{spelling}'.")
        self._entries[name] = entry
        self._origins[name] = _origin.get()
        self._spellings.update(dict.fromkeys(spellings, name))

    def get(self, name: str) -> T:
        return self._entries[self._canonical(name)]

    def origin(self, name: str) -> str:
        """The digest of the user's source that registered `name`; empty for a built-in."""
        return self._origins[self._canonical(name)]

    def nearest(self, name: str) -> list[str]:
        folded = _fold(name)
        close = difflib.get_close_matches(folded, self._spellings, n=5, cutoff=0.6)
        containing = [spelling for spelling in self._spellings if len(folded) > 2 and folded in spelling]
        return list(dict.fromkeys(self._spellings[spelling] for spelling in close + containing))[:3]

    def __contains__(self, name: str) -> bool:
        return _fold(name) in self._spellings

    def __iter__(self) -> Iterator[T]:
        return iter(list(self._entries.values()))

    def _canonical(self, name: str) -> str:
        if name in self:
            return self._spellings[_fold(name)]
        nearest = self.nearest(name)
        hint = f"Did you mean {', '.join(nearest)}?" if nearest else "`orch list` shows the names."
        raise InputError(f"Unknown {self.kind} '{name}'. {hint}")

    def _forget(self, origin: str) -> None:
        self._origins = {name: source for name, source in self._origins.items() if source != origin}
        self._entries = {name: self._entries[name] for name in self._origins}
        self._spellings = {folded: name for folded, name in self._spellings.items() if name in self._origins}


@contextmanager
def registering(origin: str) -> Iterator[None]:
    """Mark whatever is registered inside as coming from the source with this digest."""
    token = _origin.set(origin)
    try:
        yield
    finally:
        _origin.reset(token)


def forget(origin: str) -> None:
    """Remove all that one source registered."""
    for registry in _registries:
        registry._forget(origin)
