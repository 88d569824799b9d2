"""Named things (methods, line searches, problems, suites) and where each came from."""

import difflib
import re
from collections import ChainMap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from typing import Any, Generic, NamedTuple, TypeVar

from solvers.errors import InputError
from solvers.naming.reserved import RESERVED

T = TypeVar("T")

_NAME = re.compile(r"[A-Za-z][\w+.\-]{0,79}", re.ASCII)
_origin: ContextVar[str] = ContextVar("origin", default="")
_registries: list["Registry[Any]"] = []


@lru_cache(maxsize=1024)
def _fold(name: str) -> str:
    """Names ignore case, and blanks, `_` and `-` are alike."""
    return re.sub(r"[\s_\-]+", "-", name.strip().lower())


class _Known(NamedTuple):
    name: str
    entry: Any
    origin: str


class Registry(Generic[T]):
    """What is added before `seal` is built in. What is added later is a user's, and is found first."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self._built_in: dict[str, _Known] = {}
        self._added: dict[str, _Known] = {}
        self._spellings = ChainMap(self._added, self._built_in)
        _registries.append(self)

    def add(self, name: str, entry: T, aliases: Iterable[str] = ()) -> None:
        # Only a built-in can belong to a collection, as `cutest/ARWHEAD` does.
        if not _NAME.fullmatch(name if self._built_in else name.replace("/", "-")):
            raise InputError(
                f"'{name}' cannot name a {self.kind}: use a letter, then letters, digits or _ + . -"
            )
        spellings = {_fold(spelling): spelling for spelling in (name, *aliases)}
        for folded, spelling in spellings.items():
            taken = self._spellings.get(folded)
            if taken and (folded in self._added or (self.kind, taken.name) in RESERVED):
                raise InputError(f"There is already a {self.kind} named '{spelling}'.")
        self._added.update(dict.fromkeys(spellings, _Known(name, entry, _origin.get())))

    def seal(self) -> None:
        self._built_in.update(self._added)
        self._added.clear()

    def get(self, name: str) -> T:
        first, *others = self.variants(name)
        if others:
            raise InputError(f"'{name}' lists several values where one is needed.")
        return first

    def variants(self, label: str) -> list[T]:
        """One entry; or, if it has `variants` of its own, those that the label's parameters ask for."""
        entry = self._find(label).entry
        return list(entry.variants(label)) if hasattr(entry, "variants") else [entry]

    def origin(self, name: str) -> str:
        """The digest of the user's source that registered `name`; empty if no stored source did."""
        return self._find(name).origin

    def is_built_in(self, name: str) -> bool:
        return (known := self._find(name)) is self._built_in.get(_fold(known.name))

    def hiding(self) -> list[str]:
        """The users' entries that stand in the place of a built-in."""
        return list(dict.fromkeys(known.name for key, known in self._added.items() if key in self._built_in))

    def nearest(self, name: str) -> list[str]:
        folded = _fold(name)
        close = difflib.get_close_matches(folded, self._spellings, n=5, cutoff=0.6)
        containing = [spelling for spelling in self._spellings if len(folded) > 2 and folded in spelling]
        return list(dict.fromkeys(self._spellings[spelling].name for spelling in close + containing))[:3]

    def __contains__(self, name: str) -> bool:
        return _fold(name) in self._spellings

    def __iter__(self) -> Iterator[T]:
        """Without the members of a collection, which are reached by name or through its suite."""
        built_in = (known for known in self._built_in.values() if "/" not in known.name)
        shown = [known for known in built_in if _fold(known.name) not in self._added]
        return iter({known.name: known.entry for known in (*shown, *self._added.values())}.values())

    def _find(self, name: str) -> _Known:
        if known := self._spellings.get(_fold(name)):
            return known
        if (known := self._spellings.get(_fold(name.partition("(")[0]))) and hasattr(known.entry, "variants"):
            return known
        nearest = self.nearest(name)
        hint = f"Did you mean {', '.join(nearest)}?" if nearest else "`orch list` shows the names."
        raise InputError(f"Unknown {self.kind} '{name}'. {hint}")

    def _forget(self, origin: str) -> None:
        for folded in [folded for folded, known in self._added.items() if known.origin == origin]:
            del self._added[folded]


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
