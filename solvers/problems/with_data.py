"""Problems that are made from data and parameters, and that may report measures of an answer."""

import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from solvers.errors import InputError
from solvers.naming.entries import Entry, describe
from solvers.naming.labels import Call, label
from solvers.objective import Objective, Vector
from solvers.problems.compiled import Evaluate
from solvers.problems.definition import PROBLEMS, Function, Problem

_MEASURE = re.compile(r"[a-z][a-z0-9_]{0,39}", re.ASCII)


@dataclass(frozen=True)
class Prepared:
    """What a problem with data is, once its parameters are set."""

    function: Function | Objective
    """Of x; returns f and its gradient."""

    start: ArrayLike
    measures: Callable[[Vector], Mapping[str, float]] | None = None
    """Of the answer, such as `{"psnr": 31.2}`. They are stored with the row."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DataProblem(Problem):
    """Its dimension is that of its start, so it is known only once the data are prepared."""

    maker: Entry
    values: dict[str, float]
    terms: dict[str, Any]
    """The `stop` and `max_iter` that hold unless an experiment gives others."""

    _variants: dict[str, "DataProblem"] = field(default_factory=dict)

    def variants(self, text: str) -> list["DataProblem"]:
        found = []
        for values in self.maker.grid(Call.parse(text)):
            # No value equals NaN, so a label always shows the first parameter.
            name = label(
                self.maker.name, values, self.maker.defaults | dict.fromkeys(list(values)[:1], np.nan)
            )
            title = self.title + name.removeprefix(self.maker.name).replace("(", " (")
            found.append(
                self._variants.setdefault(name, replace(self, name=name, title=title, values=values))
            )
        return found

    @property
    def family(self) -> str:
        return self.maker.name

    @property
    def dims_text(self) -> str:
        return "set by its data"

    @property
    def start_text(self) -> str:
        return "computed from its data"

    @cached_property
    def size(self) -> int:
        return _prepare(self)[1].fixed_dim or 0

    def require(self) -> None:
        self.maker.require(self.name)

    def fit_dim(self, n: int) -> int:
        return self.size

    def prepared(self) -> Prepared:
        return _prepare(self)[0]

    def start(self, n: int) -> Vector:
        return _prepare(self)[1].start(n)

    def objective(self, n: int, values_only: bool = False) -> Objective:
        prepared, plain = _prepare(self)
        self._check_dim(n)
        return prepared.function if isinstance(prepared.function, Objective) else plain.objective(n)

    def measures(self, x: Vector) -> dict[str, float]:
        of = self.prepared().measures
        with np.errstate(all="ignore"):
            found = {name: float(value) for name, value in of(x).items()} if of else {}
        for name in found:
            if not (isinstance(name, str) and _MEASURE.fullmatch(name)):
                raise InputError(f"{name!r} cannot name a measure: use small letters, digits and _.")
        return found

    def _bind(self, n: int) -> Evaluate:
        objective = self.objective(n)
        return lambda x, g: objective.value(x) if g is None else objective.value_and_gradient(x, g)


@lru_cache(maxsize=1)
def _prepare(problem: DataProblem) -> tuple[Prepared, Problem]:
    """Also as a problem of fixed size, which checks a user's start and function as for any other."""
    problem.require()
    prepared = problem.maker.bind(problem.values)()
    if not isinstance(prepared, Prepared):
        raise InputError(f"'{problem.name}' must return solvers.Prepared(function, start).")
    if not np.size(prepared.start):
        raise InputError(f"'{problem.name}' has no unknowns.")
    plain = {name: getattr(problem, name) for name in Problem.__dataclass_fields__}
    plain |= {"fixed_dim": np.size(prepared.start), "_function": prepared.function}
    plain["_start"] = lambda n: prepared.start
    return prepared, Problem(**plain)


M = TypeVar("M", bound=Callable[..., Prepared])


def data_problem(
    name: str,
    *,
    title: str = "",
    source: str = "",
    notes: str = "",
    requires: str | Iterable[str] = (),
    stop: str | None = None,
    max_iter: int | None = None,
    packages: Iterable[str] = (),
    install: str = "pip",
) -> Callable[[M], M]:
    """Register `function(parameter=default, ...)`, which prepares the data, untimed, and returns `Prepared`.

    Its docstring is the formula. `requires` limits the parameters, as in "0 < noise < 1". `stop` and
    `max_iter` hold unless an experiment gives others. `packages` and `install` are as for `solver`.
    """

    def register(function: M) -> M:
        fields = describe(name, function, source, (), requires, given=0)
        maker = Entry(**fields, packages=tuple(packages), install=install)
        parameters = ", ".join(f"{key}={value:g}" for key, value in maker.defaults.items())
        terms = {key: value for key, value in (("stop", stop), ("max_iter", max_iter)) if value is not None}
        facts = [notes, parameters and f"Parameters: {parameters}.", stop and f"It stops once {stop}."]
        entry = DataProblem(
            name=name,
            title=title or name,
            formula=" ".join((inspect.getdoc(function) or "").split()),
            minimum_text="not known",
            notes=" ".join(filter(None, facts)),
            source=source,
            _function=cast(Function, function),  # never called: each variant prepares its own
            _start=np.zeros,
            packages=maker.packages,
            maker=maker,
            values=maker.defaults,
            terms=terms,
        )
        PROBLEMS.add(name, entry)
        return function

    return register
