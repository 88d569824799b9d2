"""Trial points along the search direction: making them, counting them, and stepping to one.

This is compiled, so that a whole line search is one call from Python. The objective is any Python callable.
"""

from collections.abc import Callable
from math import inf, isfinite, nan
from typing import NoReturn

from solvers.kernels import passes
from solvers.kernels.bridge import Shared, call, vector, view
from solvers.kernels.jit import inlined
from solvers.kernels.passes import bare_kernel
from solvers.objective import Vector

Step = tuple[float, float, float, float, float, float, float, float, float, float]
"""After a step: f, gp.d and d.d, then the seven of `passes.products`."""

_move, _dot, _products = map(passes.for_kernels, (passes.move, passes.dot, passes.products))


class Line(Shared):
    """phi(alpha) = f(x + alpha d), and what has been learnt about it. `Ray` explains the first five."""

    f0: float
    slope0: float
    dd: float
    guess: float
    natural: bool

    x: Vector
    g: Vector
    d: Vector
    value: Callable[[Vector], float]
    value_and_gradient: Callable[[Vector, Vector], float]
    nof: int
    ge: int
    restarts: int
    floor: float
    """At or below this, f counts as unbounded."""
    stop_unbounded: Callable[[], NoReturn]
    timed: bool
    check_time: Callable[[], float]

    # The latest trial. Between searches, trial_g is the gradient before the step and trial_x is free.
    alpha: float
    f: float
    trial_x: Vector
    trial_g: Vector
    gradient_alpha: float
    """The trial that trial_g belongs to."""
    has_sums: bool
    gd: float
    gg: float
    ggp: float
    gy: float
    gpy: float
    dy: float
    yy: float

    # This search so far.
    best_alpha: float
    best_f: float
    overflowed: bool
    steepest: bool
    """Whether d is -g."""

    # What `bracketing` knows of the rounding error in f: its first and mean size, and the jumps seen in it.
    first_size: float
    mean_size: float
    jump: float


_LAYOUT = Line.lay_out()


@inlined
def line_at(address: int) -> Line:
    line: Line = view(address, _LAYOUT)
    return line


@inlined
def _place(line: Line, alpha: float) -> None:
    _move(vector(line.trial_x), vector(line.x), alpha, vector(line.d))
    line.nof += 1
    line.alpha, line.has_sums = alpha, False


@inlined
def _differentiate(line: Line) -> None:
    line.ge += 1
    line.f = call((line.value_and_gradient, line.trial_x, line.trial_g))
    line.gradient_alpha = line.alpha


@inlined
def _form_sums(line: Line) -> None:
    sums = _products(vector(line.trial_g), vector(line.g), vector(line.d))
    line.gd, line.gg, line.ggp, line.gy, line.gpy, line.dy, line.yy = sums
    line.has_sums = True


@inlined
def _keep_if_best(line: Line) -> None:
    if line.f < line.best_f:
        if line.f > -inf:
            line.best_alpha, line.best_f = line.alpha, line.f
        if line.f <= line.floor:
            call((line.stop_unbounded,))


@inlined
def evaluate(line: Line, alpha: float, probe: bool) -> tuple[float, float]:
    """See `Ray.evaluate`. Unless it is a probe, the slope comes with all the products that a step needs."""
    if line.timed:
        call((line.check_time,))
    _place(line, alpha)
    _differentiate(line)
    if probe:
        slope = _dot(vector(line.trial_g), vector(line.d))
    else:
        _form_sums(line)
        slope = line.gd
    _keep_if_best(line)
    if isfinite(line.f + slope):
        return line.f, slope
    line.overflowed = True
    return inf, nan


@bare_kernel
def value_and_slope_at(address: int, alpha: float, probe: bool) -> tuple[float, float]:
    return evaluate(line_at(address), alpha, probe)


@bare_kernel
def value_at(address: int, alpha: float) -> float:
    """See `Ray.value`."""
    line = line_at(address)
    if line.timed:
        call((line.check_time,))
    _place(line, alpha)
    line.f = call((line.value, line.trial_x))
    _keep_if_best(line)
    if isfinite(line.f):
        return line.f
    line.overflowed = True
    return inf


@bare_kernel
def slope_at(address: int) -> float:
    """See `Ray.slope`."""
    line = line_at(address)
    if line.alpha != line.gradient_alpha:
        _differentiate(line)
    if not line.has_sums:
        _form_sums(line)
    if isfinite(line.f + line.gd):
        return line.gd
    line.overflowed = True
    return nan


@bare_kernel
def step(address: int, alpha: float, regardless: bool) -> Step | None:
    """Move x to the trial point at alpha and evaluate what is missing there.

    Where f or the gradient is not finite there, x stays and the result is None, unless `regardless`.
    """
    line = line_at(address)
    if alpha != line.alpha:
        _place(line, alpha)
        line.gradient_alpha = nan
    if alpha != line.gradient_alpha:
        _differentiate(line)
    if not line.has_sums:
        _form_sums(line)
    if not (regardless or isfinite(line.f + line.gg)):
        line.overflowed = True
        return None
    line.x, line.g, line.trial_x, line.trial_g = line.trial_x, line.trial_g, line.x, line.g
    line.f0 = line.best_f = line.f
    line.alpha = line.gradient_alpha = nan
    line.overflowed = line.steepest = False
    return line.f, line.slope0, line.dd, line.gd, line.gg, line.ggp, line.gy, line.gpy, line.dy, line.yy
