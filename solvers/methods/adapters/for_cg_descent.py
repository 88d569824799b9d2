"""CG_DESCENT, through pycgdescent."""

from functools import cache, partial
from math import isfinite, sqrt
from typing import Any, NoReturn

import numpy as np
import pycgdescent

from solvers.engine.run import Run, serve, take
from solvers.engine.signals import Stop
from solvers.engine.stopping import MAX_ITERATIONS
from solvers.kernels.passes import dot, new_vector
from solvers.objective import Vector

_STATUSES = {0: "small_change", 1: "small_change", 9: "small_change", 11: "nonfinite"}


@cache
def _options(memory: int) -> Any:
    return pycgdescent.OptimizeOptions(memory=memory, maxit=MAX_ITERATIONS)


def solve(run: Run, memory: int) -> NoReturn:
    options = _options(memory)
    # Memory of its own would leak when Stop passes through. Zeros, since it reads some before writing.
    work = new_vector(pycgdescent.min_work_size(options, run.n))
    work.fill(0.0)
    x = g = run.x
    started, end = False, None

    def accept(state: Any) -> bool:
        nonlocal x, g, started, end
        if not started:
            x, g, started = state.x, state.g, True  # it keeps both in place, and a new view is slow
        elif take(run, x, state.f, g):
            try:
                run.test(state.alpha)
            except Stop as stop:
                # To raise it through the C code takes as long as a short solve.
                end = stop.status, stop.message
                return False
        return True

    # Its requests go straight to a kernel: a Python function between would cost as much as a cheap f.
    value = partial(serve, run, True, False, run.g)
    gradient, both = partial(serve, run, False, True), partial(serve, run, True, True)
    last, _, code = pycgdescent.cg_descent(
        run.x, 0.0, value, gradient, valgrad=both, callback=accept, work=work, param=options
    )
    if end:
        raise Stop(*end)
    _accept_if_better(run, last)
    reason = pycgdescent.STATUS_TO_MESSAGE.get(int(code), code)
    raise Stop(_STATUSES.get(int(code), "line_search_failed"), f"CG_DESCENT stopped: {reason}")


def _accept_if_better(run: Run, x: Vector) -> None:
    """When it ends by itself, the callback has not seen the point that it returns."""
    g = np.empty(run.n)
    f = run.objective.value_and_gradient(x, g)
    gnorm = sqrt(dot(g, g))
    if (f < run.f and isfinite(f + gnorm)) or run.converged_at(x, f, g, gnorm, run.f, run.noi + 1):
        run.accept(x, f, g)
