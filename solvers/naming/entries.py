"""What methods and line searches share: a described function whose keyword defaults are its parameters."""

import inspect
import math
import operator
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from types import FunctionType
from typing import Any, Generic, TypeVar

from solvers.errors import InputError
from solvers.naming.labels import Call, format_number, label
from solvers.naming.registry import Registry
from solvers.revisions import version_of

F = TypeVar("F", bound=Callable[..., Any])

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "==": operator.eq}
_COMPARISON = re.compile(r"\s*([<>]=?|==)\s*")


@dataclass(frozen=True, kw_only=True)
class Entry:
    name: str
    function: Callable[..., Any]
    summary: str
    description: str
    cite: str
    departures: tuple[str, ...]
    defaults: dict[str, float]
    whole: frozenset[str]
    """The parameters annotated as `int`, which take whole numbers only."""

    requires: tuple[str, ...]
    """Chains of comparisons that the parameters must meet, such as `0 < c1 < c2 < 1`; `or` joins two."""

    values_only: bool = False
    """Whether it asks for f without the gradient."""

    options: tuple[str, ...] = ()
    """Those of its parameters that are for the loop, and not for its function."""

    imports: tuple[str, ...] = ()
    """The modules to load before it is timed."""

    packages: tuple[str, ...] = ()
    """The outside packages that its numbers depend on. `install` says how to get them."""

    install: str = ""

    def __post_init__(self) -> None:
        self.check(self.defaults)

    def require(self, name: str) -> None:
        for package in self.packages:
            if not version_of(package):
                install = self.install or f"`pip install {package}`"
                raise InputError(f"{name} needs the package {package}. Install it with {install}.")

    def grid(self, call: Call) -> list[dict[str, float]]:
        grid = call.grid(self.defaults)
        for values in grid:
            self.check(values)
        return grid

    def label(self, values: Mapping[str, float]) -> str:
        return label(self.name, values, self.defaults)

    def check(self, values: Mapping[str, float]) -> None:
        for key in self.whole:
            if values[key] != int(values[key]):
                raise InputError(f"{self.name} needs a whole number for {key}, not {values[key]}.")
        for condition in self.requires:
            if not any(self._holds(chain, values) for chain in condition.split(" or ")):
                named = [key for key in values if key in re.findall(r"\w+", condition)]
                given = ", ".join(f"{key}={format_number(values[key])}" for key in named)
                raise InputError(f"{self.name} needs {condition}, but has {given}.")

    def _holds(self, chain: str, values: Mapping[str, float]) -> bool:
        parts = _COMPARISON.split(chain.strip())
        try:
            terms = [values[part] if part in values else float(part) for part in parts[::2]]
        except ValueError:
            raise InputError(f"{self.name} requires '{chain}': compare parameters and numbers.") from None
        return all(_COMPARISONS[sign](*terms[i : i + 2]) for i, sign in enumerate(parts[1::2]))

    def bind(self, values: Mapping[str, float]) -> Callable[..., Any]:
        """The function with these parameter values filled in."""
        changed = {
            key: int(value) if key in self.whole else value
            for key, value in values.items()
            if value != self.defaults[key]
        }
        return _with_defaults(self.function, changed) if changed else self.function


def _with_defaults(function: Callable[..., Any], changed: dict[str, float]) -> Callable[..., Any]:
    """As `partial`, whose keywords would make each iteration of a variant slower than one of the default."""
    if type(function) is FunctionType and (defaults := function.__defaults__) and not function.__kwdefaults__:
        names = function.__code__.co_varnames[: function.__code__.co_argcount][-len(defaults) :]
        if changed.keys() <= set(names):
            new = tuple(map(changed.get, names, defaults))
            return FunctionType(function.__code__, function.__globals__, None, new, function.__closure__)
    return partial(function, **changed)


E = TypeVar("E", bound=Entry)


@dataclass(frozen=True)
class Choice(Generic[E]):
    """An entry with its parameters set."""

    label: str
    entry: E = field(compare=False, repr=False)
    parameters: dict[str, float] = field(compare=False, repr=False)

    @property
    def name(self) -> str:
        return self.entry.name

    @property
    def values_only(self) -> bool:
        return self.entry.values_only

    @cached_property
    def function(self) -> Callable[..., Any]:
        """The entry's function, with its own parameters filled in."""
        own = {key: value for key, value in self.parameters.items() if key not in self.entry.options}
        return self.entry.bind(own)


C = TypeVar("C", bound=Choice[Any])


class Catalog(Registry[E], Generic[E, C]):
    """A registry whose entries are chosen by label."""

    def __init__(self, kind: str, plural: str, choose: Callable[[str, E, dict[str, float]], C]) -> None:
        super().__init__(kind)
        self._plural, self._choose = plural, choose

    def resolve(self, text: str) -> list[C]:
        """What one label stands for: several if it lists values."""
        call = Call.parse(text)
        entry = self.get(call.name)
        grid = entry.grid(call)
        entry.require(entry.name)
        return [self._choose(entry.label(values), entry, values) for values in grid]

    def resolve_one(self, text: str) -> C:
        first, *others = self.resolve(text)
        if others:
            raise InputError(f"'{text}' lists several {self._plural} where one is needed.")
        return first


def describe(
    name: str,
    function: Callable[..., Any],
    cite: str,
    departures: str | Iterable[str],
    requires: str | Iterable[str],
    given: int = 1,
) -> dict[str, Any]:
    """An Entry's fields. The docstring's first line is the summary and the rest is the description.

    The function's first `given` arguments are not parameters.
    """
    if not isinstance(name, str):
        raise InputError('The decorator takes a name first, as in @method("mine").')
    summary, _, description = (inspect.getdoc(function) or "").partition("\n")
    parameters = list(inspect.signature(function).parameters.values())[given:]
    for parameter in parameters:
        if not isinstance(parameter.default, int | float) or not math.isfinite(parameter.default):
            raise InputError(f"Parameter '{parameter.name}' of {name} needs a finite number as its default.")
    return {
        "name": name,
        "function": function,
        "summary": summary,
        "description": description.strip("\n"),
        "cite": cite,
        "departures": _several(departures),
        "defaults": {parameter.name: parameter.default for parameter in parameters},
        "whole": frozenset(p.name for p in parameters if p.annotation in (int, "int")),
        "requires": _several(requires),
    }


def _several(texts: str | Iterable[str]) -> tuple[str, ...]:
    return (texts,) if isinstance(texts, str) else tuple(texts)
