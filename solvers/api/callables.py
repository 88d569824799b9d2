"""The caller's `fun` and `jac` as an Objective."""

from collections.abc import Callable
from math import inf, isfinite, nan, sqrt
from typing import Any

import numpy as np

from solvers.engine.signals import DOMAIN_ERRORS
from solvers.errors import InputError
from solvers.objective import Objective, Vector

_EPSILON = 2.0**-52
_DIFFERENCE_STEP = 2.0**-17  # near the cube root of the precision, as central differences need
_BY_DIFFERENCES = (None, False, "2-point", "3-point", "cs")
_SEQUENCES = tuple, list
_RAISED = object()


class Callables:
    """Each call gets a copy of x, which the caller may keep or change.

    A search tries points far from the start. Where `math` raises there, NumPy would return inf or NaN, and so
    do we. At the start, every exception passes.
    """

    def __init__(self, fun: Callable[..., Any], jac: Any, args: tuple[Any, ...], start: Vector) -> None:
        if not callable(fun):
            raise InputError(f"fun must be a function, not {type(fun).__name__}.")
        self.by_differences = (jac is None or isinstance(jac, (bool, str))) and jac in _BY_DIFFERENCES
        if not (self.by_differences or jac is True or callable(jac)):
            raise InputError("jac must be a function, True if fun returns (f, gradient), or left out.")
        self._fun, self._jac, self._start = _given(args, fun), _given(args, jac), start
        self._kept_at, self._kept = b"", (nan, _RAISED)
        self._excuses = 0
        self.extra_calls = 0
        """Of fun, for differences. The solve does not count them."""
        self.first_f: float | None = None
        self.undefined = ""
        """The latest exception that was taken for inf or NaN."""

    def objective(self) -> Objective:
        if self._jac is True:
            return Objective(self._value_of_pair, self._pair)
        return Objective(
            self._value, self._both, self._differences if self.by_differences else self._gradient
        )

    def _number(self, f: Any) -> float:
        if f is None:
            raise InputError("fun returned None. Does it lack a `return`?")
        if (isinstance(f, _SEQUENCES) and len(f) != 1) or np.size(f) != 1:
            raise InputError("fun must return one number. If it returns (f, gradient), pass jac=True.")
        f = np.asarray(f).item()
        if isinstance(f, complex):  # Python's power of a negative number
            return nan if f.imag else f.real
        return float(f)

    def _excuse(self, error: Exception, x: Vector) -> float:
        of_arithmetic = isinstance(error, ArithmeticError | np.linalg.LinAlgError)
        if np.array_equal(x, self._start) or not (of_arithmetic or str(error).startswith(DOMAIN_ERRORS)):
            raise error
        self._excuses += 1
        self.undefined = f"{type(error).__name__}: {error}"
        return inf if isinstance(error, OverflowError) else nan

    def _value(self, x: Vector) -> float:
        try:
            f = self._fun(x.copy())
        except (ArithmeticError, ValueError) as error:
            return self._excuse(error, x)
        return float(f) if isinstance(f, float) else self._number(f)

    def _both(self, x: Vector, g: Vector) -> float:
        excuses = self._excuses
        f = self._value(x)
        if self.first_f is None:
            self.first_f = f
        if self._excuses > excuses or (self.by_differences and not isfinite(f)):
            g[:] = nan
        elif self.by_differences:
            self._differences(x, g)
        else:
            self._gradient(x, g)
        return f

    def _gradient(self, x: Vector, g: Vector) -> None:
        try:
            gradient = self._jac(x.copy())
        except (ArithmeticError, ValueError) as error:
            g[:] = self._excuse(error, x)
        else:
            _write(gradient, g, "jac returned None. Does it lack a `return`?")

    def _differences(self, x: Vector, g: Vector) -> None:
        point = x.copy()
        for i, centre in enumerate(x.tolist()):
            h = _DIFFERENCE_STEP * max(1.0, abs(centre))
            point[i] = above = centre + h
            rise = self._value(point)
            point[i] = below = centre - h
            g[i] = (rise - self._value(point)) / (above - below)
            point[i] = centre
        self.extra_calls += 2 * x.size

    def _call_for_pair(self, x: Vector) -> tuple[float, Any]:
        try:
            pair = self._fun(x.copy())
        except (ArithmeticError, ValueError) as error:
            return self._excuse(error, x), _RAISED
        if not isinstance(pair, _SEQUENCES) or len(pair) != 2:
            raise InputError("With jac=True, fun must return the pair (f, gradient).")
        f, gradient = pair
        return float(f) if isinstance(f, float) else self._number(f), gradient

    def _value_of_pair(self, x: Vector) -> float:
        """A search may next ask for the gradient here, so it is kept."""
        self._kept_at, self._kept = x.tobytes(), self._call_for_pair(x)
        return self._kept[0]

    def _pair(self, x: Vector, g: Vector) -> float:
        kept_at, self._kept_at = self._kept_at, b""
        f, gradient = self._kept if kept_at and kept_at == x.tobytes() else self._call_for_pair(x)
        if self.first_f is None:
            self.first_f = f
        if gradient is _RAISED:
            g[:] = nan
        else:
            _write(gradient, g, "fun returned None as the gradient.")
        return f

    def contradicts(self, x: Vector, f: float, g: Vector) -> str:
        """Says so if differences of f along g agree with each other, but not with g. Four calls of fun."""
        claimed = sqrt(g @ g)
        if not 0 < claimed < inf:
            return ""
        h, slopes, value = 1e-4 * max(1.0, float(np.abs(x).max())), [], self.objective().value
        for step in (h, h / 4):
            above, below = (value(x + side * step / claimed * g) for side in (1, -1))
            slopes.append((above - below) / (2 * step) if f != above else nan)
        self.extra_calls += 4
        doubt = abs(slopes[0] - slopes[1]) + 10 * _EPSILON * abs(f) / h
        if not abs(slopes[1] - claimed) > 0.1 * claimed + 10 * doubt:
            return ""
        return (
            "The gradient looks wrong, or f is not smooth: along it, the slope of f should be "
            f"{claimed:.3g}, but differences give {slopes[1]:.3g}."
        )


def _given(args: tuple[Any, ...], function: Any) -> Any:
    return (lambda x: function(x, *args)) if args and callable(function) else function


def _write(gradient: Any, g: Vector, if_none: str) -> None:
    if gradient is None:
        raise InputError(if_none)
    gradient = np.asarray(gradient)
    if gradient.shape != g.shape:
        if gradient.size != g.size or max(gradient.shape, default=1) != g.size:
            raise InputError(f"The gradient has shape {gradient.shape}, but x has shape {g.shape}.")
        gradient = gradient.ravel()
    g[...] = np.where(gradient.imag, nan, gradient.real) if gradient.dtype.kind == "c" else gradient
