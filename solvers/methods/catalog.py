"""Registering methods and finding them by label."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from solvers import linesearch
from solvers.engine.options import REQUIRES, Options
from solvers.errors import InputError
from solvers.linesearch import Search
from solvers.naming.entries import Catalog, Choice, Entry, F, describe

_CG_VECTORS = 7  # the start, x and g, their trial copies, d, and one for a method that asks for curvature
_HARNESS_VECTORS = 4  # the start, x, g, and a copy of x where the objective needs one


@dataclass(frozen=True, kw_only=True)
class MethodEntry(Entry):
    search: Search | None
    is_cg: bool
    vectors: Callable[[Mapping[str, float]], float]
    names_search: bool = False


class Method(Choice[MethodEntry]):
    """A CG method or a whole solver, with its parameters set."""

    @property
    def search(self) -> Search | None:
        """Its default line search; None for a solver that has its own."""
        return self.entry.search

    @property
    def is_cg(self) -> bool:
        return self.entry.is_cg

    @cached_property
    def options(self) -> Options:
        return Options(**{name: self.parameters[name] for name in self.entry.options})

    @property
    def vectors(self) -> int:
        """How many vectors of length n a solve holds, the start included."""
        return int(self.entry.vectors(self.parameters))


METHODS = Catalog("method", "methods", Method)
resolve, resolve_one = METHODS.resolve, METHODS.resolve_one


def method(
    name: str,
    *,
    search: str | None = None,
    powell: float = 0.0,
    restart: float = 0.0,
    adaptive: float = 0.0,
    accelerate: float = 0.0,
    cite: str = "",
    departures: str | Iterable[str] = (),
    requires: str | Iterable[str] = (),
) -> Callable[[F], F]:
    """Register a CG method: `function(products, parameter=default, ...)` returns beta or a Direction.

    `search` is the label of its line search, by default strong-wolfe. `requires` limits the parameters, as in
    "0 < mu <= 1".

    Every method also takes four parameters that are off at 0, and whose defaults are set here. It restarts
    when |g.gp| > `powell` |g|^2, after `restart` times n steps without a restart, and with `adaptive=1` by
    Dai and Kou's test. `accelerate=1` is Andrei's acceleration. A parameter of the function's own that has
    one of the last three names takes that one's place.
    """

    def register(function: F) -> F:
        fields = describe(name, function, cite, departures, requires)
        own = {key.lower() for key in fields["defaults"]}
        given = Options(powell, restart, adaptive, accelerate)._asdict()
        for key, value in given.items():
            if key in own and (value or key == "powell"):
                raise InputError(f"{name} cannot have a parameter '{key}': every method has it already.")
        options = tuple(key for key in given if key not in own)
        fields["defaults"] |= {key: given[key] for key in options}
        fields["requires"] += tuple(REQUIRES[key] for key in options)
        default = linesearch.resolve_one("strong-wolfe" if search is None else search)
        entry = MethodEntry(
            **fields,
            search=default,
            is_cg=True,
            vectors=lambda _: _CG_VECTORS,
            options=options,
            names_search=search is not None,
        )
        METHODS.add(name, entry)
        return function

    return register


def solver(
    name: str,
    *,
    vectors: int | Callable[[Mapping[str, float]], float] = 10,
    values_only: bool = False,
    imports: Iterable[str] = (),
    packages: Iterable[str] = (),
    install: str = "",
    cite: str = "",
    departures: str | Iterable[str] = (),
    requires: str | Iterable[str] = (),
) -> Callable[[F], F]:
    """Register a whole solver: `function(run, parameter=default, ...)`, which may return why it gave up.

    `vectors` is how many vectors it holds, or a function from its parameters to that. Set `values_only` if it
    calls `run.value`. The modules in `imports` are loaded before timing starts. The versions of `packages`
    become part of each job's key, and `install` is the command that is suggested if one is missing.
    """

    def register(function: F) -> F:
        entry = MethodEntry(
            **describe(name, function, cite, departures, requires),
            search=None,
            is_cg=False,
            vectors=lambda values: _HARNESS_VECTORS + (vectors(values) if callable(vectors) else vectors),
            values_only=values_only,
            imports=tuple(imports),
            packages=tuple(packages),
            install=install,
        )
        METHODS.add(name, entry)
        return function

    return register
