"""What a line search is, and the decorator that registers one."""

from collections.abc import Callable, Iterable

from solvers.naming.entries import Catalog, Choice, Entry, F, describe


class Search(Choice[Entry]):
    """A line search with its parameters set."""


SEARCHES = Catalog("line search", "line searches", Search)
resolve, resolve_one = SEARCHES.resolve, SEARCHES.resolve_one


def line_search(
    name: str,
    *,
    values_only: bool = False,
    imports: Iterable[str] = (),
    cite: str = "",
    departures: str | Iterable[str] = (),
    requires: str | Iterable[str] = (),
) -> Callable[[F], F]:
    """Register `function(ray, parameter=default, ...)`, which returns a step, or None if it finds none.

    Set `values_only` if it calls `ray.value`. `requires` limits the parameters, as in "0 < c1 < c2 < 1".
    The modules in `imports` are loaded before timing starts.
    """

    def register(function: F) -> F:
        fields = describe(name, function, cite, departures, requires)
        SEARCHES.add(name, Entry(**fields, values_only=values_only, imports=tuple(imports)))
        return function

    return register
