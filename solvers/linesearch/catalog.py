"""Registering line searches and finding them by label."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from solvers.errors import InputError
from solvers.naming.entries import Entry, F, describe
from solvers.naming.labels import Call
from solvers.naming.registry import Registry

if TYPE_CHECKING:
    from solvers.engine.ray import Finder


@dataclass(frozen=True, kw_only=True)
class SearchEntry(Entry):
    values_only: bool


@dataclass(frozen=True)
class Search:
    """A line search with its parameters set."""

    label: str
    entry: SearchEntry = field(compare=False, repr=False)
    parameters: dict[str, float] = field(compare=False, repr=False)

    @property
    def name(self) -> str:
        return self.entry.name

    @property
    def values_only(self) -> bool:
        """Whether it asks for f without the gradient."""
        return self.entry.values_only

    def finder(self) -> "Finder":
        return self.entry.bind(self.parameters)


SEARCHES: Registry[SearchEntry] = Registry("line search")


def line_search(
    name: str,
    *,
    values_only: bool = False,
    cite: str = "",
    departures: str | Iterable[str] = (),
    requires: str | Iterable[str] = (),
) -> Callable[[F], F]:
    """Register `function(ray, parameter=default, ...)`, which returns a step, or None if it finds none.

    Set `values_only` if it calls `ray.value`. `requires` limits the parameters, as in "0 < c1 < c2 < 1".
    """

    def register(function: F) -> F:
        fields = describe(name, function, cite, departures, requires)
        SEARCHES.add(name, SearchEntry(**fields, values_only=values_only))
        return function

    return register


def resolve(text: str) -> list[Search]:
    """The searches that one label stands for: several if it lists values."""
    call = Call.parse(text)
    entry = SEARCHES.get(call.name)
    return [Search(entry.label(values), entry, values) for values in entry.grid(call)]


def resolve_one(text: str) -> Search:
    first, *others = resolve(text)
    if others:
        raise InputError(f"'{text}' lists several line searches where one is needed.")
    return first
