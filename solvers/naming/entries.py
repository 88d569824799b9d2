"""What methods and line searches share: a described function whose keyword defaults are its parameters."""

import inspect
import math
import operator
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from solvers.errors import InputError
from solvers.naming.labels import Call, format_number, label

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

    def __post_init__(self) -> None:
        self.check(self.defaults)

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
        return partial(self.function, **changed) if changed else self.function


def describe(
    name: str,
    function: Callable[..., Any],
    cite: str,
    departures: str | Iterable[str],
    requires: str | Iterable[str],
) -> dict[str, Any]:
    """An Entry's fields. The docstring's first line is the summary and the rest is the description."""
    if not isinstance(name, str):
        raise InputError('The decorator takes a name first, as in @method("mine").')
    summary, _, description = (inspect.getdoc(function) or "").partition("\n")
    parameters = list(inspect.signature(function).parameters.values())[1:]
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
