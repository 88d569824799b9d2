"""Calls from a kernel to an objective, and from Python to an objective that is a kernel."""

from collections.abc import Callable
from functools import lru_cache, partial
from math import nan
from typing import Any

from numba import types

from solvers.kernels.bridge import bare_kernel, entry_point
from solvers.kernels.callouts import call, call_at
from solvers.kernels.jit import inlined
from solvers.kernels.sharing import VECTOR, shared
from solvers.objective import Objective, Vector


@shared
class Calls:
    """An objective as kernels call it: by its machine code if it has any, and else through Python."""

    value: Callable[[Vector], float]
    gradient: Callable[[Vector, Vector], float]
    value_and_gradient: Callable[[Vector, Vector], float]
    value_code: int
    gradient_code: int
    has_work: bool
    work: Vector

    @staticmethod
    def of(objective: Objective) -> "Calls":
        calls: Calls | None = getattr(objective, "calls", None)
        if calls:
            return calls
        calls = Calls()
        calls.value = objective.value
        calls.gradient = calls.value_and_gradient = objective.value_and_gradient
        if alone := objective.gradient:

            def gradient(x: Vector, g: Vector) -> float:
                alone(x, g)
                return nan

            calls.gradient = gradient
        return calls


@inlined
def call_objective(calls: Calls, value: bool, gradient: bool, x: Vector, g: Vector) -> float:
    """Evaluate what is asked for at x. Where the value is not, the result may be NaN."""
    f: float
    if gradient and calls.gradient_code:
        code = calls.gradient_code
        f = call_at(code, calls.work, x, g) if calls.has_work else call_at(code, x, g)
    elif gradient:
        f = call(calls.value_and_gradient if value else calls.gradient, x, g)
    elif calls.value_code:
        code = calls.value_code
        f = call_at(code, calls.work, x, None) if calls.has_work else call_at(code, x, None)
    else:
        f = call(calls.value, x)
    return f


@bare_kernel
def _value(calls: Calls, x: Vector) -> float:
    return call_objective(calls, True, False, x, x)


@bare_kernel
def _value_and_gradient(calls: Calls, x: Vector, g: Vector) -> float:
    return call_objective(calls, True, True, x, g)


class _CompiledObjective(Objective):
    calls: Calls


@lru_cache(maxsize=1024)
def _code(kernel: Any, has_work: bool, gradient: bool) -> int:
    vectors = (VECTOR, VECTOR) if has_work else (VECTOR,)
    return entry_point(kernel, (*vectors, VECTOR if gradient else types.none))


def _calls(kernel: Any, work: Vector | None, value: bool, gradient: bool) -> Calls:
    calls = Calls()
    if work is not None:
        calls.work, calls.has_work = work, True
    if gradient:
        calls.gradient_code = _code(kernel, work is not None, True)
    if value:
        calls.value_code = _code(kernel, work is not None, False)
    return calls


def evaluate(kernel: Any, work: Vector | None, x: Vector, g: Vector | None = None) -> float:
    """Call a kernel of (x, g) or (work, x, g). Each of its two forms is compiled on first use."""
    calls = _calls(kernel, work, g is None, g is not None)
    return _value(calls, x) if g is None else _value_and_gradient(calls, x, g)


def compiled_objective(kernel: Any, work: Vector | None, values_only: bool) -> Objective:
    """Compiled now; for g = None, only with `values_only`."""
    calls = _calls(kernel, work, values_only, True)
    calls.value = partial(evaluate, kernel, work)
    objective = _CompiledObjective(partial(_value, calls), partial(_value_and_gradient, calls))
    objective.calls = calls
    return objective
