"""Runs any method under the same counting, stopping rule and judgement."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from time import perf_counter
from typing import TYPE_CHECKING

import numpy as np

from solvers.clock import cpu_seconds
from solvers.engine.signals import Observer, Stop
from solvers.engine.stopping import Stopping
from solvers.linesearch import Search
from solvers.methods import Method
from solvers.objective import Objective, Vector

if TYPE_CHECKING:
    from solvers.engine.run import Run

_MESSAGES = {
    "converged": "The gradient's norm is within the tolerance.",
    "small_change": "The change in f is within ftol.",
    "max_iter": "The iteration limit was reached.",
    "max_evals": "The limit on evaluations was reached.",
    "time_limit": "The time limit was reached.",
    "line_search_failed": "The line search found no acceptable step, even along the negative gradient.",
    "unbounded": "f falls without bound.",
    "nonfinite": "f or its gradient overflowed or is undefined.",
}


@dataclass(slots=True, eq=False)
class Outcome:
    status: str
    solved: bool
    noi: int
    nof: int
    ge: int
    f: float
    gnorm: float
    restarts: int
    message: str
    cpu: float
    wall: float
    x: Vector
    g: Vector


def prepare(method: Method, search: Search | None = None) -> "tuple[type[Run], Callable[..., object]]":
    """Compile and import all that `solve` needs, so that none of it is timed. Returns the engine's parts."""
    search = search or method.search
    return _load(method.entry.imports + (search.entry.imports if search else ()))


@cache
def _load(modules: tuple[str, ...]) -> "tuple[type[Run], Callable[..., object]]":
    """Imported late because that loads the kernels, which a process that only plans jobs has no use for."""
    from solvers.engine.loop import conjugate_gradient
    from solvers.engine.run import Run

    for module in modules:
        importlib.import_module(module)
    return Run, conjugate_gradient


@np.errstate(all="ignore")
def solve(
    method: Method,
    search: Search | None,
    objective: Objective,
    x0: Vector,
    stopping: Stopping,
    observer: Observer | None = None,
) -> Outcome:
    """Minimise from x0, which is left unchanged. Without a search, the method uses its own."""
    search = search or method.search
    new_run, conjugate_gradient = prepare(method, search)
    if search is not None and method.is_cg:
        drive, arguments = conjugate_gradient, [method.function, search.function, method.options]
    else:
        drive, arguments = method.function, []
    run = new_run(objective, x0, stopping, observer)
    wall, cpu = perf_counter(), cpu_seconds()
    try:
        run.begin()
        remark = drive(run, *arguments)
        status = "line_search_failed"
        message = remark if isinstance(remark, str) else "The solver stopped short of the tolerance."
    except Stop as stop:
        status, message = stop.status, stop.message
    cpu, wall = cpu_seconds() - cpu, perf_counter() - wall
    if not run.verified:
        run.refresh()
    # A rule that is relative to f would hold wherever f has run away.
    runaway = status == "unbounded" and stopping.rule is not None
    solved = not runaway and run.converged_at(run.x, run.f, run.g, run.gnorm, run.fp, run.noi)
    if solved:
        status, message = "converged", f"{stopping.rule.label} holds." if stopping.rule else ""
    elif status == "converged":
        status, message = "line_search_failed", "The gradient that the solver reported is not the true one."
    return Outcome(
        status=status,
        solved=solved,
        noi=run.noi,
        nof=run.nof,
        ge=run.ge,
        f=float(run.f),
        gnorm=run.gnorm,
        restarts=run.restarts,
        message=message or _MESSAGES[status],
        cpu=cpu,
        wall=wall,
        x=run.x,
        g=run.g,
    )
