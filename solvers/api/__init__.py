"""`minimize`: any method on the caller's own function, called as SciPy's is."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from solvers import linesearch
from solvers.api.callables import Callables
from solvers.api.method_text import read_method, scipy_name
from solvers.engine.signals import Observer, Stop
from solvers.engine.stopping import Stopping
from solvers.errors import InputError
from solvers.formula import read_stop_rule
from solvers.harness import Outcome, solve
from solvers.objective import Vector

_LIMITS = ("gtol", "max_iter", "max_evals", "ftol", "time_limit")
_USUAL_STOPPING = Stopping()
_OWN = ("method", "line_search", "stop", *_LIMITS)
_SCIPY_SPELLINGS = {"tol": "gtol", "maxiter": "max_iter", "maxfun": "max_evals", "maxfev": "max_evals"}
_SCIPY_ONLY = ("norm", "return_all", "disp", "hess", "hessp", "bounds", "constraints")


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
    method: str | None = None,
    jac: Callable[..., ArrayLike] | bool | str | None = None,
    *,
    line_search: str | None = None,
    gtol: float | None = None,
    stop: str | None = None,
    max_iter: int | None = None,
    max_evals: int | None = None,
    ftol: float | None = None,
    time_limit: float | None = None,
    callback: Callable[..., object] | None = None,
    options: Mapping[str, Any] | None = None,
    **scipy_options: Any,
) -> Result:
    """Minimise `fun(x, *args)` from `x0`, which is left unchanged.

    `jac` is the gradient `jac(x, *args)`, or True if `fun` returns (f, gradient). Without it, central
    differences take 2n calls of `fun`, which count in `nfev`.

    `method` is a label such as "dp(mu=0.1)" (default "htt"), or a formula such as "max(0, HS)" or
    "mine(t=0.1) = HS - t*(g@s)/(d@y)". Without `line_search` it uses its own. The solve succeeds once the
    gradient's 2-norm is at most `gtol` (1e-6), or else by a rule `stop` such as "norm(g,inf) <= 1e-6". It
    gives up after `max_iter` (10,000) steps, or `max_evals` evaluations.

    `callback(x)` is called after each step and may raise StopIteration. As in SciPy, one whose parameter is
    named `intermediate_result` gets an object with `.x` and `.fun` instead.

    `options` may hold these keywords, and SciPy's `tol`, `maxiter`, `maxfun`, `norm` and `return_all`. The
    methods "CG" and "L-BFGS-B" run SciPy's own, to its tolerance of 1e-5 in the max-norm. This function can
    also be the `method=` of `scipy.optimize.minimize`.
    """
    own = (method, line_search, stop, gtol, max_iter, max_evals, ftol, time_limit)
    given: dict[str, Any] = {name: value for name, value in zip(_OWN, own, strict=True) if value is not None}
    if scipy_options or options:
        given = _merged(given, scipy_options, options or {})
    text = given.get("method", "htt")
    if isinstance(text, str) and (baseline := scipy_name(text)):
        text, given = baseline, given if "stop" in given else {"gtol": 1e-5, "norm": inf} | given
    chosen, start, stopping = read_method(text), _start(x0), _stopping(given)
    if "line_search" in given and not chosen.is_cg:
        raise InputError(f"{chosen.name} has its own line search; only CG methods take line_search.")
    search = linesearch.resolve_one(given["line_search"]) if "line_search" in given else None
    functions = Callables(fun, jac, args if isinstance(args, tuple) else (args,), start)
    if functions.by_differences and stopping.max_evals:
        stopping = replace(stopping, max_evals=max(1, stopping.max_evals // (2 * start.size + 1)))

    points = [start.copy()] if given.get("return_all") else None
    observer = _observer(callback, points) if callback or points else None
    outcome = solve(chosen, search, functions.objective(), start, stopping, observer)
    message = _explained(outcome, functions, stopping)
    return Result(
        x=outcome.x,
        fun=outcome.f,
        jac=outcome.g,
        nit=outcome.noi,
        nfev=outcome.nof + functions.extra_calls,
        njev=outcome.ge,
        success=outcome.solved,
        status=outcome.status,
        message=message,
        **{"allvecs": points} if points else {},
    )


def _merged(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """What is given, under our names. Our spelling wins over SciPy's, and then a keyword over `options`."""
    given = {name: value for layer in reversed(layers) for name, value in layer.items() if value is not None}
    for name in given.keys() - {*_OWN, *_SCIPY_SPELLINGS, *_SCIPY_ONLY}:
        raise InputError(f"minimize has no option '{name}'. Give a method's parameters as in 'dp(mu=0.1)'.")
    if "bounds" in given or given.get("constraints"):
        raise InputError("These methods are unconstrained: they take neither bounds nor constraints.")
    return {ours: given[theirs] for theirs, ours in _SCIPY_SPELLINGS.items() if theirs in given} | given


def _stopping(given: Mapping[str, Any]) -> Stopping:
    if given.keys() <= {"method", "line_search"}:
        return _USUAL_STOPPING
    limits = {name: given[name] for name in _LIMITS if name in given}
    for name, limit in limits.items():
        if isinstance(limit, str):
            raise InputError(f"{name} must be a number, not the text '{limit}'.")
        if name.startswith("max_") and -inf < limit < inf:
            limits[name] = int(limit)  # SciPy's users write 1e4
    stopping, text, norm = Stopping(**limits), given.get("stop"), given.get("norm", 2)
    if text is not None and given.keys() & {"gtol", "norm"}:
        raise InputError("Give stop or a tolerance, not both: gtol=E is short for stop='norm(g) <= E'.")
    if not isinstance(text, str | None):
        raise InputError("stop must be text, such as 'norm(g,inf) <= 1e-6'.")
    if norm not in (1, 2, inf):
        raise InputError(f"norm must be 1, 2 or inf, not {norm!r}.")
    if norm != 2:
        text = f"norm(g,{norm:g}) <= {float(stopping.gtol)!r}"
    if text is None:
        return stopping
    rule = read_stop_rule(text)
    return replace(stopping, gtol=rule) if isinstance(rule, float) else replace(stopping, rule=rule)


def _explained(outcome: Outcome, functions: Callables, stopping: Stopping) -> str:
    """The outcome's message, and for a solve that got stuck, the likely cause."""
    # Some searches take a step whatever happens, so a wrong gradient need not make them fail.
    no_lower = outcome.noi > 0 and functions.first_f is not None and outcome.f >= functions.first_f
    stuck = outcome.status in ("line_search_failed", "nonfinite")
    if not (stuck or (no_lower and outcome.status in ("max_iter", "small_change"))):
        return outcome.message
    cause = ""
    if functions.by_differences:
        cause = "The gradient came from differences, which may be too coarse: pass jac."
    elif outcome.nof + 4 <= (stopping.max_evals or inf):
        with np.errstate(all="ignore"):
            cause = functions.contradicts(outcome.x, outcome.f, outcome.g)
    raised = functions.undefined and f"A trial point raised {functions.undefined}."
    return " ".join(filter(None, (outcome.message, cause, raised)))


def _start(x0: ArrayLike) -> Vector:
    try:
        start = np.array(x0, copy=None, ndmin=1)
        if start.dtype.kind == "c":
            raise TypeError
        start = start.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        raise InputError("x0 must be a vector of real numbers.") from None
    if not start.size or max(start.shape) != start.size:
        raise InputError(f"x0 must be a vector with at least one entry, but its shape is {start.shape}.")
    if np.count_nonzero(np.isfinite(start)) < start.size:
        raise InputError("x0 has an entry that is not finite.")
    return start.ravel()


def _observer(callback: Callable[..., object] | None, points: list[Vector] | None) -> Observer:
    try:
        wants_result = callback and list(inspect.signature(callback).parameters) == ["intermediate_result"]
    except ValueError:  # some built-in functions have no signature
        wants_result = False

    def observe(k: int, f: float, gnorm: float, step: float, nof: int, ge: int, x: Vector) -> None:
        if k == 0:
            return
        if points:
            points.append(x.copy())
        try:
            if callback and wants_result:
                callback(intermediate_result=OptimizeResult(x=x.copy(), fun=f, nit=k))
            elif callback:
                callback(x.copy())
        except StopIteration:
            raise Stop("cancelled", "The callback raised StopIteration.") from None

    return observe
