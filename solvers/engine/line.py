"""The line x + alpha d: trying points on it, stepping to one, and turning to the next line.

All of this is compiled, and shared by CG and L-BFGS.
"""

from math import inf, isfinite, isnan, nan, sqrt
from typing import Any, get_type_hints

from solvers.engine.products import Products
from solvers.engine.run import Run, count_step, evaluate, keep_time, stop_unbounded
from solvers.kernels import passes
from solvers.kernels.bridge import bare_kernel
from solvers.kernels.passes import Sums, dot, largest, move, new_vector, reverse
from solvers.kernels.sharing import shared
from solvers.objective import Vector

_MAX_GROWTH = 30.0


class _StepProducts(Products):
    """With slots, which a kernel can fill."""

    __slots__ = tuple(get_type_hints(Products))

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        return {name: getattr(self, name) for name in self.__slots__}


@shared
class Line:
    """phi(alpha) = f(x + alpha d), from the latest point of a run. `Ray` explains the first four numbers."""

    run: Run
    d: Vector
    slope0: float
    dd: float
    guess: float
    natural: bool
    gg0: float
    """g.g at x."""
    age: int
    """The steps taken since d was last -g."""

    products: _StepProducts
    """Those of the last step."""
    needs_test: bool
    """Whether the last step may have ended the run."""

    # The latest trial. Between searches, trial_g is the gradient before the step and trial_x is free.
    alpha: float
    f: float
    trial_x: Vector
    trial_g: Vector
    gradient_alpha: float
    """The trial that trial_g belongs to."""
    has_sums: bool
    sums: Sums

    # This search so far.
    best_alpha: float
    best_f: float
    overflowed: bool

    # What `bracketing` knows of the rounding error in f: its first and mean size, and the jumps seen in it.
    first_size: float
    mean_size: float
    jump: float

    def __init__(self, run: Run) -> None:
        self.run, self.products = run, _StepProducts()
        self.d, self.trial_x, self.trial_g = new_vector(run.n), new_vector(run.n), new_vector(run.n)
        self.first_size = self.mean_size = abs(run.f)
        start_afresh(self)


@bare_kernel
def aim_downhill(line: Line) -> None:
    line.gg0 = line.dd = reverse(line.d, line.run.g)
    line.slope0, line.age = -line.dd, 0


@bare_kernel
def start_afresh(line: Line) -> None:
    """Aim along -g, with a first step that changes x, or else f, by 1% (Hager and Zhang 2006, step I0)."""
    run = line.run
    aim_downhill(line)
    line.alpha = line.gradient_alpha = nan
    line.best_f, line.natural, line.overflowed = run.f, False, False
    by_x = 0.01 * largest(run.x) / largest(run.g)
    by_f = 0.01 * abs(run.f) / line.dd
    line.guess = by_x if 0 < by_x < inf else by_f if 0 < by_f < inf else 1.0


@bare_kernel
def _visit(line: Line, alpha: float, gradient: bool) -> None:
    """Make alpha the latest trial, and evaluate f there."""
    move(line.trial_x, line.run.x, alpha, line.d)
    line.alpha, line.has_sums = alpha, False
    line.f = evaluate(line.run, True, gradient, line.trial_x, line.trial_g)
    if gradient:
        line.gradient_alpha = alpha


@bare_kernel
def complete(line: Line, alpha: float) -> float:
    """Evaluate whatever is missing of f, the gradient and their sums at alpha. Returns the slope there."""
    if alpha != line.alpha:
        _visit(line, alpha, True)
    elif alpha != line.gradient_alpha:
        evaluate(line.run, False, True, line.trial_x, line.trial_g)
        line.gradient_alpha = alpha
    if not line.has_sums:
        line.sums, line.has_sums = passes.products(line.trial_g, line.run.g, line.d), True
    return line.sums.gd


@bare_kernel
def try_step(line: Line, alpha: float, with_slope: bool, probe: bool) -> tuple[float, float]:
    """See `Ray.evaluate`. Unless it is a probe, the slope comes with all the sums that a step needs."""
    keep_time(line.run)
    _visit(line, alpha, with_slope)
    slope = 0.0
    if with_slope:
        slope = dot(line.trial_g, line.d) if probe or isnan(alpha) else complete(line, alpha)
    if line.f < line.best_f:
        if line.f > -inf:
            line.best_alpha, line.best_f = alpha, line.f
        if line.f <= line.run.floor:
            stop_unbounded()
    if isfinite(line.f + slope):
        return line.f, slope
    line.overflowed = True
    return inf, nan


@bare_kernel
def step(line: Line, alpha: float) -> bool:
    """Move x by alpha d, unless alpha is not a length, or f or the gradient is not finite there."""
    if not 0 < alpha < inf:
        return False
    complete(line, alpha)
    run, sums, p = line.run, line.sums, line.products
    if not isfinite(line.f + sums.gg):
        line.overflowed = True
        return False
    run.x, run.g, line.trial_x, line.trial_g = line.trial_x, line.trial_g, run.x, run.g
    line.needs_test = count_step(run, line.f, sums.gg)

    p.k, p.f, p.fp = run.noi, run.f, run.fp
    p.gpgp, p.gpd, p.dd = line.gg0, line.slope0, line.dd
    p.gg, p.gd, p.ggp = sums.gg, sums.gd, sums.ggp
    p.gy, p.gpy, p.dy, p.yy = sums.gy, sums.gpy, sums.dy, sums.yy

    line.gg0, line.best_f, line.overflowed = sums.gg, line.f, False
    line.alpha = line.gradient_alpha = nan
    line.age += 1
    return True


@bare_kernel
def steer(line: Line, alpha: float, a: float, b: float, c: float, e: float) -> None:
    """After the step alpha, turn d into a g + b d + c y + e gp, or restart if that does not lead downhill."""
    g, previous_dd = line.run.g, line.dd
    if isnan(a):
        line.slope0 = nan
    elif c == e == 0:
        line.slope0, line.dd = passes.turn(line.d, g, a, b)
    else:
        line.slope0, line.dd = passes.turn_with_history(line.d, g, line.trial_g, a, b, c, e)
    if not -inf < line.slope0 < 0 < line.dd < inf:
        line.run.restarts += 1
        aim_downhill(line)
    # Probe as far as the last step went, unless d has shrunk so much that the minimum must be near.
    growth = sqrt(previous_dd / line.dd)
    line.guess = alpha * (growth if growth < _MAX_GROWTH else _MAX_GROWTH)
