"""`minimize`: any registered method on the caller's own function."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from solvers import linesearch, methods
from solvers.engine.signals import Observer, Stop
from solvers.engine.stopping import Stopping
from solvers.errors import InputError
from solvers.harness import solve
from solvers.objective import Objective, Vector


class Result(OptimizeResult):  # type: ignore[misc]
    """SciPy's own kind of result, so that its drivers, such as `basinhopping`, can use it."""

    x: Vector
    fun: float
    jac: Vector
    nit: int
    nfev: int
    njev: int
    success: bool
    status: str
    """As in the `results` view; `cancelled` if the callback raised StopIteration."""
    message: str


def minimize(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: Any = (),
    *,
    jac: Callable[..., ArrayLike] | bool | None = None,
    method: str = "htt",
    line_search: str | None = None,
    gtol: float | None = None,
    max_iter: int | None = None,
    ftol: float | None = None,
    time_limit: float | None = None,
    callback: Callable[..., object] | None = None,
    **scipy_options: Any,
) -> Result:
    """Minimise `fun(x, *args)` from `x0`, which is left unchanged.

    `jac` is the gradient `jac(x, *args)`, or True if `fun` returns (f, gradient). `method` and `line_search`
    are labels such as "dp(mu=0.1)"; without `line_search` the method uses its own. The solve succeeds once
    the gradient's 2-norm is at most `gtol` (1e-6), and gives up after `max_iter` (10,000) steps.

    `callback(x)` is called after each step and may raise StopIteration. As in SciPy, one whose parameter is
    named `intermediate_result` gets an object with `.x` and `.fun` instead.

    This function can be the `method=` of `scipy.optimize.minimize`, whose `options` then hold these
    keywords. SciPy's `tol` and `maxiter` stand for `gtol` and `max_iter`.
    """
    tol, maxiter = _read_scipy_options(scipy_options)
    stopping = Stopping(
        gtol=next(value for value in (gtol, tol, Stopping.gtol) if value is not None),
        max_iter=next(value for value in (max_iter, maxiter, Stopping.max_iter) if value is not None),
        ftol=ftol,
        time_limit=time_limit,
    )
    chosen = methods.resolve_one(method)
    if line_search is not None and not chosen.is_cg:
        raise InputError(f"{chosen.name} has its own line search; only CG methods take line_search.")
    search = None if line_search is None else linesearch.resolve_one(line_search)
    objective = _objective(fun, jac, args if isinstance(args, tuple) else (args,))
    outcome = solve(chosen, search, objective, _start(x0), stopping, callback and _observer(callback))
    return Result(
        x=outcome.x,
        fun=outcome.f,
        jac=outcome.g,
        nit=outcome.noi,
        nfev=outcome.nof,
        njev=outcome.ge,
        success=outcome.solved,
        status=outcome.status,
        message=outcome.message,
    )


def _read_scipy_options(options: dict[str, Any]) -> tuple[float | None, int | None]:
    for name in options.keys() - {"tol", "maxiter", "hess", "hessp", "bounds", "constraints", "disp"}:
        raise InputError(f"minimize has no option '{name}'. Give a method's parameters as in 'dp(mu=0.1)'.")
    if options.get("bounds") is not None or options.get("constraints"):
        raise InputError("These methods are unconstrained: they take neither bounds nor constraints.")
    return options.get("tol"), options.get("maxiter")


def _start(x0: ArrayLike) -> Vector:
    try:
        start = np.atleast_1d(np.asarray(x0))
        if np.iscomplexobj(start):
            raise TypeError
        start = start.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        raise InputError("x0 must be a vector of real numbers.") from None
    if start.ndim != 1 or not start.size:
        raise InputError(f"x0 must be a vector with at least one entry, but its shape is {start.shape}.")
    if not np.isfinite(start).all():
        raise InputError("x0 has an entry that is not finite.")
    return start


def _objective(fun: Callable[..., Any], jac: object, args: tuple[Any, ...]) -> Objective:
    if jac is not True and not callable(jac):
        raise InputError(
            "The gradient is needed: pass jac=function, or jac=True if fun returns (f, gradient)."
        )
    # A backtracking search asks for the gradient where it has just had f. Remembering that call keeps
    # nfev equal to the number of calls of `fun`.
    latest: tuple[Vector, float, Any] | None = None

    def call(x: Vector) -> tuple[float, Any]:
        returned, gradient = fun(x.copy(), *args), None  # a copy, which the caller may keep or change
        if jac is True:
            if not isinstance(returned, (tuple, list)) or len(returned) != 2:
                raise InputError("With jac=True, fun must return the pair (f, gradient).")
            returned, gradient = returned
        if isinstance(returned, float):
            return float(returned), gradient
        if returned is None or isinstance(returned, tuple) or np.size(returned) != 1:
            raise InputError("fun must return one number. If it returns (f, gradient), pass jac=True.")
        return float(np.asarray(returned).item()), gradient

    def value(x: Vector) -> float:
        nonlocal latest
        latest = (x.copy(), *call(x))
        return latest[1]

    def value_and_gradient(x: Vector, g: Vector) -> float:
        nonlocal latest
        f, gradient = latest[1:] if latest is not None and np.array_equal(latest[0], x) else call(x)
        latest = None
        gradient = np.asarray(jac(x.copy(), *args) if callable(jac) else gradient)
        if (gradient.shape or (1,)) != g.shape:
            raise InputError(f"The gradient has shape {gradient.shape}, but x has shape {g.shape}.")
        g[:] = gradient
        return f

    return Objective(value, value_and_gradient)


def _observer(callback: Callable[..., object]) -> Observer:
    try:
        wants_result = list(inspect.signature(callback).parameters) == ["intermediate_result"]
    except ValueError:  # some built-in functions have no signature
        wants_result = False

    def observe(k: int, f: float, gnorm: float, step: float, nof: int, ge: int, x: Vector) -> None:
        if k == 0:
            return
        try:
            if wants_result:
                callback(intermediate_result=OptimizeResult(x=x.copy(), fun=f, nit=k))
            else:
                callback(x.copy())
        except StopIteration:
            raise Stop("cancelled", "The callback raised StopIteration.") from None

    return observe
