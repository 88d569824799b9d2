"""A test problem, and the decorator that registers one."""

import inspect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from solvers.errors import InputError
from solvers.naming.labels import format_number
from solvers.naming.registry import Registry
from solvers.objective import Objective, Vector
from solvers.problems.compiled import Compiled, Evaluate
from solvers.problems.families import family_of
from solvers.problems.starts import Start, parse_start, repeated
from solvers.problems.templates import Templated

Function = Callable[[Vector], tuple[Any, Any]]
StartRule = float | Sequence[float] | Vector | str | Callable[[int], ArrayLike]
F = TypeVar("F", bound=Function | Compiled)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Problem:
    """A function to minimise, with its standard start and the dimensions that it can take."""

    name: str
    title: str
    formula: str = ""
    minimum_text: str = ""
    notes: str
    source: str
    aliases: tuple[str, ...] = ()
    fixed_dim: int | None = None
    default_dim: int | None = None
    """The size that it runs at when an experiment names none."""
    packages: tuple[str, ...] = ()
    """The outside packages that its values depend on. Their versions are part of each job."""
    _min_dim: int = 1
    _multiple: int = 1
    _function: Function | Compiled
    _start: Start | Callable[[int], ArrayLike]
    _minimum: float | Callable[[int], float | None] | None = None

    def __repr__(self) -> str:
        return f"{type(self).__name__}(name={self.name!r})"

    @property
    def family(self) -> str:
        """Shared by near copies of one function, such as the DIXMAANs."""
        return family_of(self.name)

    @property
    def start_text(self) -> str:
        if not isinstance(self._start, Start):
            return "computed from n"
        if self.fixed_dim is None or self.fixed_dim > _LONGEST_SHOWN:
            return self._start.describe()
        return f"({', '.join(map(format_number, self._start.vector(self, self.fixed_dim)))})"

    @property
    def dims_text(self) -> str:
        if self.fixed_dim is not None:
            return f"n = {self.fixed_dim}"
        rule = {1: "any n", 2: "even n"}.get(self._multiple, f"n a multiple of {self._multiple}")
        return rule if self._min_dim <= self._multiple else f"{rule} >= {self._min_dim}"

    def fit_dim(self, n: int) -> int | None:
        """The largest allowed dimension up to n, if there is one. A fixed size holds whatever n is."""
        if self.fixed_dim is not None:
            return self.fixed_dim
        fitted = n - n % self._multiple
        return fitted if fitted >= self._min_dim else None

    def require(self) -> None:
        """Raises InputError, with the remedy, if something that it needs is not installed. Loads nothing."""

    def is_prepared(self, n: int) -> bool:
        """False if its first use at this size will take a while to build it."""
        return True

    def start(self, n: int) -> Vector:
        """The standard start, as a new array."""
        self._check_dim(n)
        if isinstance(self._start, Start):
            return self._start.vector(self, n)
        x = _real_array(self._start(n), f"The start of '{self.name}'")
        if x.shape != (n,):
            raise InputError(f"The start of '{self.name}' has shape {x.shape}; it must be ({n},).")
        if not np.isfinite(x).all():
            raise InputError(f"The start of '{self.name}' has an entry that is not finite at n = {n}.")
        return x.copy()

    def minimum(self, n: int) -> float | None:
        """The global minimum value, or None if it is unknown or there is none."""
        self._check_dim(n)
        value = self._minimum(n) if callable(self._minimum) else self._minimum
        return None if value is None else float(value)

    def evaluate(self, x: ArrayLike) -> tuple[float, Vector]:
        """f and its gradient at x."""
        point = _real_array(x, f"A point of '{self.name}'")
        if point.ndim != 1:
            raise InputError(f"A point of '{self.name}' must be a vector, not of shape {point.shape}.")
        gradient = np.empty(point.size)
        return self._bind(point.size)(np.require(point, requirements=["C", "A", "W"]), gradient), gradient

    def objective(self, n: int, values_only: bool = False) -> Objective:
        """The function at dimension n, already compiled; `value` is compiled only with `values_only`."""
        self._check_dim(n)
        if isinstance(self._function, Compiled):
            return self._function.objective(n, values_only)
        evaluate = _checked(self._function, self.name)
        evaluate(self.start(n), np.empty(n))  # a user's function gets one call, in case it is a kernel
        return Objective(value=lambda x: evaluate(x, None), value_and_gradient=evaluate)

    def _bind(self, n: int) -> Evaluate:
        self._check_dim(n)
        if isinstance(self._function, Compiled):
            return self._function.bind(n)
        return _checked(self._function, self.name)

    def _check_dim(self, n: int) -> None:
        if not isinstance(n, Integral) or self.fit_dim(n) != n:
            raise InputError(f"'{self.name}' cannot take n = {n}: it needs {self.dims_text}.")


PROBLEMS: Registry[Problem] = Registry("problem")
_LONGEST_SHOWN = 10


def get_problem(name: str) -> Problem:
    """The problem with this id or alias."""
    return PROBLEMS.get(name)


def problem(
    name: str,
    *,
    start: StartRule,
    title: str = "",
    formula: str = "",
    fixed_dim: int | None = None,
    min_dim: int = 1,
    multiple_of: int = 1,
    minimum: float | Callable[[int], float | None] | None = None,
    minimum_text: str = "",
    notes: str = "",
    source: str = "",
    aliases: Sequence[str] = (),
) -> Callable[[F], F]:
    """Register a function of x that returns f and its gradient.

    `start` is a number, values to repeat, a start's text such as "i/n", or a function of n.
    `minimum` is the global minimum value, or a function of n. `formula` defaults to the docstring.
    """
    if not isinstance(name, str):
        raise InputError('A problem needs a name, as in @problem("mine", start=1.0).')
    sizes = {"min_dim": min_dim, "multiple_of": multiple_of, "fixed_dim": fixed_dim}
    for key, size in sizes.items():
        if not (isinstance(size, Integral) and size >= 1) and (key, size) != ("fixed_dim", None):
            raise InputError(f"{key} of '{name}' must be a whole number, 1 or more, not {size!r}.")
    rule = _start_rule(start, name)

    def register(function: F) -> F:
        compiled = function if isinstance(function, Templated) else None
        text = formula or " ".join((inspect.getdoc(compiled.term if compiled else function) or "").split())
        if compiled and compiled.legend and fixed_dim is None:
            text += f", where {compiled.legend}"
        entry = Problem(
            name=name,
            title=title or name,
            formula=text,
            minimum_text=minimum_text or _minimum_text(minimum),
            notes=notes,
            source=source,
            aliases=(aliases,) if isinstance(aliases, str) else tuple(aliases),
            fixed_dim=fixed_dim,
            _min_dim=max(min_dim, compiled.min_dim if compiled else 1),
            _multiple=math.lcm(multiple_of, compiled.multiple if compiled else 1),
            _function=function,
            _start=rule,
            _minimum=minimum,
        )
        PROBLEMS.add(name, entry, entry.aliases)
        return function

    return register


def _minimum_text(minimum: float | Callable[[int], float | None] | None) -> str:
    if minimum is None:
        return "not known"
    return "depends on n" if callable(minimum) else format_number(minimum)


def _start_rule(start: StartRule, name: str) -> Start | Callable[[int], ArrayLike]:
    if callable(start):
        return start
    if isinstance(start, str):
        rule = parse_start(start)
        if rule.needs_standard:
            raise InputError(f"The start of '{name}' is its standard start, so it cannot be '{start}'.")
        return rule
    values = np.atleast_1d(_real_array(start, f"The start of '{name}'"))
    if values.ndim != 1 or not values.size or not np.isfinite(values).all():
        raise InputError(f"The start of '{name}' must be a finite number or a flat list of them.")
    return repeated(values.tolist())


def _real_array(values: Any, what: str) -> Vector:
    try:
        if not np.iscomplexobj(values):
            return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{what} must consist of real numbers.")


def _checked(function: Function, name: str) -> Evaluate:
    """A user's function, with the built-ins' calling convention and their silence on overflow."""

    @np.errstate(all="ignore")
    def evaluate(x: Vector, g: Vector | None) -> float:
        try:
            result = function(x.copy())  # the function may keep or change its argument
        except OverflowError:
            result = math.inf, np.full(x.shape, math.nan)
        try:
            f, gradient = result
            f = float(f)
        except (TypeError, ValueError):
            raise InputError(f"'{name}' must return (f, gradient), where f is one real number.") from None
        if g is not None:
            gradient = _real_array(gradient, f"The gradient of '{name}'")
            if gradient.shape != x.shape:
                raise InputError(f"The gradient of '{name}' has shape {gradient.shape}; x has {x.shape}.")
            g[:] = gradient
        return f

    return evaluate
