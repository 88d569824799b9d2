"""The iteration: search, step, test, turn. It ends by the `Stop` that its `Run` raises."""

from collections.abc import Callable
from math import inf, nan, sqrt
from typing import TypeVar

from solvers.engine.line import Line, complete, start_afresh, steer, step
from solvers.engine.options import Options, restart_test
from solvers.engine.products import Direction, Products, Rule
from solvers.engine.ray import Finder, Ray
from solvers.engine.run import Run, evaluate, test_step
from solvers.engine.signals import DOMAIN_ERRORS, Stop
from solvers.kernels.bridge import bare_kernel
from solvers.kernels.callouts import raising
from solvers.kernels.passes import dot, move, new_vector, products
from solvers.objective import Vector

State = TypeVar("State")

_CLEARLY_LOWER = 1e-10  # by more than rounding
_DIFFERENCE_STEP = 2.0**-26  # the square root of the machine precision
_RESTART = nan, nan, nan, nan
_stop_nonfinite, _stop_failed = raising(Stop, "nonfinite"), raising(Stop, "line_search_failed")


def iteration(
    search: Callable[[State], float | None], turn: Callable[[State, float], None]
) -> Callable[[Line, State], None]:
    """`turn(state, alpha)` sets the next direction. If both are kernels, the result can be compiled too."""

    def iterate(line: Line, state: State) -> None:
        while True:
            alpha = search(state)
            if alpha is None or not step(line, alpha):
                _retry_downhill(line)
                continue
            if line.needs_test:
                test_step(line.run, alpha)
            turn(state, alpha)

    return iterate


def descend(iterate: Callable[[Line, State], None], line: Line, state: State) -> None:
    """Iterate from d = -g, until `Stop` is raised."""
    try:
        iterate(line, state)
    except Stop as stop:
        if stop.status != "max_evals":
            _settle_on_lowest_trial(line)
        raise


def conjugate_gradient(run: Run, rule: Rule, search: Finder, options: Options) -> None:
    line = Line(run)
    p, restart_is_due = line.products, restart_test(options, run.n)
    p.n, p.state = run.n, {}

    def turn(_: Ray, alpha: float) -> None:
        p.alpha = alpha
        a, b, c, e = _RESTART if restart_is_due and restart_is_due(p, line.age) else coefficients(rule, p)
        steer(line, alpha, a, b, c, e)

    p.curvature = _Curvature(line)
    if options.accelerate:
        search = _accelerated(search, line)
    try:
        descend(iteration(search, turn), line, Ray(line))
    finally:
        del p.curvature  # it leads back to p, and such a cycle would keep the vectors alive


def coefficients(rule: Rule, p: Products) -> tuple[float, float, float, float]:
    """Those of g, d, y and gp in the rule's new direction; NaN if it is undefined."""
    try:
        new = rule(p)
    except ArithmeticError:
        return _RESTART
    except ValueError as error:
        if str(error).startswith(DOMAIN_ERRORS):
            return _RESTART
        raise
    if type(new) is float:
        return -1.0, new, 0.0, 0.0
    if not isinstance(new, Direction):
        new = Direction(d=new)
    try:
        return float(new.g), float(new.d + new.s * p.alpha), float(new.y), float(new.gp)
    except TypeError:
        if any(isinstance(coefficient, complex) for coefficient in new):  # a root of a negative number
            return _RESTART
        raise TypeError("A method must return beta as a number, or a Direction of numbers.") from None


@bare_kernel
def _retry_downhill(line: Line) -> None:
    """After a failed search, try once more along -g."""
    if line.age == 0 and line.overflowed:
        _stop_nonfinite()
    if line.age == 0:
        _stop_failed()
    line.run.restarts += 1
    start_afresh(line)


def _settle_on_lowest_trial(line: Line) -> None:
    """End on the lowest point of a search that was cut short."""
    run = line.run
    if line.best_f < run.f - _CLEARLY_LOWER * abs(run.f):
        complete(line, line.best_alpha)
        run.x, run.g = line.trial_x, line.trial_g
        run.f, run.gnorm, run.fp = line.f, sqrt(line.sums.gg), nan


def _accelerated(search: Finder, line: Line) -> Finder:
    """Andrei (2009): scale the step to where the secant through the slopes at its two ends is zero.

    Departure: where f or the slope is not finite there, the step stays as it was.
    """

    def accelerated_search(ray: Ray) -> float | None:
        alpha = search(ray)
        if alpha is None or not 0 < alpha < inf:
            return alpha
        complete(line, alpha)
        rise = line.sums.dy
        scaled = -ray.slope0 / rise * alpha if rise > 0 else alpha
        return scaled if scaled != alpha and 0 < scaled < inf and ray.evaluate(scaled)[0] < inf else alpha

    return accelerated_search


class _Curvature:
    """g.Hd and d.Hd, from a forward difference of the gradient along d."""

    def __init__(self, line: Line) -> None:
        self._line = line
        self._nearby: Vector | None = None

    def __call__(self) -> tuple[float, float]:
        line, run = self._line, self._line.run
        if self._nearby is None:
            self._nearby = new_vector(run.n)
        h = _DIFFERENCE_STEP * (1 + sqrt(dot(run.x, run.x))) / sqrt(line.dd)
        move(line.trial_x, run.x, h, line.d)
        evaluate(run, False, True, line.trial_x, self._nearby)
        change = products(self._nearby, run.g, line.d)
        return change.gpy / h, change.dy / h
