"""A named list of problems with their dimensions and starts, and the decorator that registers one."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, TypeVar

import numpy as np

from solvers.errors import InputError
from solvers.naming.registry import Registry
from solvers.problems.definition import get_problem
from solvers.problems.starts import parse_start


@dataclass(frozen=True)
class SuiteEntry:
    """One problem, run from each start at each dimension."""

    problem: str
    dims: tuple[int, ...] = ()
    """Empty if the suite leaves the dimensions to the user."""
    starts: tuple[str, ...] = ("standard",)
    row: str = ""
    """The label of the row in the suite's source."""
    printed_name: str = ""
    note: str = ""


@dataclass(frozen=True)
class Suite:
    name: str
    description: str
    entries: tuple[SuiteEntry, ...]


SUITES: Registry[Suite] = Registry("suite")
F = TypeVar("F", bound=Callable[[], Iterable[SuiteEntry | str]])


def suite(name: str, *, description: str = "") -> Callable[[F], F]:
    """Register a function that returns entries or problems' names. Its docstring describes the suite."""
    if not isinstance(name, str):
        raise InputError('A suite needs a name, as in @suite("mine").')

    def register(function: F) -> F:
        entries = tuple(_canonical(entry, name) for entry in _several(function()))
        if not entries:
            raise InputError(f"The suite '{name}' has no problems.")
        text = description or " ".join((inspect.getdoc(function) or "").split())
        SUITES.add(name, Suite(name, text, entries))
        return function

    return register


def _several(values: Any) -> tuple[Any, ...]:
    return tuple(values) if np.iterable(values) and not isinstance(values, str) else (values,)


def _canonical(entry: object, suite_name: str) -> SuiteEntry:
    if isinstance(entry, str):
        entry = SuiteEntry(entry)
    if not isinstance(entry, SuiteEntry):
        raise InputError(f"The suite '{suite_name}' must list problems' names or SuiteEntry, not {entry!r}.")
    dims, starts = _several(entry.dims), _several(entry.starts) or ("standard",)
    if not all(isinstance(n, Integral) and int(n) >= 1 for n in dims):
        raise InputError(f"The dimensions of '{entry.problem}' in '{suite_name}' must be whole and positive.")
    return replace(
        entry,
        problem=get_problem(entry.problem).name,
        dims=tuple(dict.fromkeys(map(int, dims))),
        starts=tuple(dict.fromkeys(parse_start(str(start)).label for start in starts)),
    )
