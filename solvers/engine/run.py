"""One solve in progress: its counters, its latest point and the test of whether it is over."""

from collections.abc import Callable
from math import ceil, inf, isfinite, nan, sqrt
from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from solvers.engine.quantities import RuleTest
from solvers.engine.signals import Observer, Stop
from solvers.engine.stopping import Stopping
from solvers.kernels.bridge import bare_kernel
from solvers.kernels.callouts import call, raising
from solvers.kernels.objectives import Calls, call_objective
from solvers.kernels.passes import copy, dot, equal, new_vector
from solvers.kernels.sharing import shared
from solvers.objective import Objective, Vector

# f counts as unbounded once it is this many times larger, below zero, than anything seen at the start.
# No bounded function that double precision can solve falls so far.
UNBOUNDED = 1e100
_NO_LIMIT = 2**62
# A compiled iteration goes through Python now and then, or Ctrl-C and other threads would have to wait.
_ENTRIES_BETWEEN_BREAKS = 10**6

stop_unbounded, _stop_at_max_evals = raising(Stop, "unbounded"), raising(Stop, "max_evals")


@shared
class Run:
    """What a whole solver is given.

    Start from `run.x0`, evaluate through `value`, `gradient` and `value_and_gradient`, and call `accept`
    after each step. These calls count the work, and leave the solver by an exception when the stopping rule
    or a limit is met, so a solver needs no stopping test of its own.
    """

    x: Vector
    g: Vector
    f: float
    gnorm: float
    fp: float
    """f before the step that led to x; NaN if no step did."""
    noi: int
    nof: int
    ge: int
    restarts: int
    floor: float
    """At or below this, f counts as unbounded."""
    verified: bool
    """Whether f and g are known to belong to x. What a whole solver reports is checked at the end."""

    _calls: Calls
    _at_start: bool
    _gtol: float
    _max_iter: int
    _max_evals: int
    _always_test: bool
    _timed: bool
    _check_time: Callable[..., float]
    _step: float
    _test_step: Callable[..., float]
    _steps_between_breaks: int

    def __init__(
        self, objective: Objective, x0: Vector, stopping: Stopping, observer: Observer | None = None
    ) -> None:
        self.objective, self.stopping, self.observer, self.n = objective, stopping, observer, len(x0)
        self.x, self.g = new_vector(self.n), new_vector(self.n)
        self.x[:] = x0
        self.f, self.fp, self.gnorm, self.floor = inf, nan, inf, -inf
        self.deadline: float | None = None
        self.verified = self._at_start = True
        self._calls, self._check_time, self._test_step = Calls.of(objective), Run.check_time, _test_latest
        self._steps_between_breaks = 1 + _ENTRIES_BETWEEN_BREAKS // self.n
        self._gtol, self._max_iter = stopping.gtol, ceil(stopping.max_iter)
        self._max_evals = stopping.max_evals or _NO_LIMIT
        self._rule: RuleTest | None = None

    @property
    def x0(self) -> Vector:
        """A copy of the starting point. Read it before the first `accept`."""
        return self.x.copy()

    def value(self, x: ArrayLike) -> float:
        return serve(self, True, False, self.g, self._point(x))

    def gradient(self, x: ArrayLike, out: Vector | None = None) -> Vector:
        """The gradient at x, written into `out` if that is given."""
        serve(self, False, True, out := self._output(out), self._point(x))
        return out

    def value_and_gradient(self, x: ArrayLike, out: Vector | None = None) -> tuple[float, Vector]:
        return serve(self, True, True, out := self._output(out), self._point(x)), out

    def accept(
        self, x: ArrayLike, f: float | None = None, g: ArrayLike | None = None, step: float = nan
    ) -> None:
        """Count a step to x. Passing f and g saves an evaluation, which is timed but not counted."""
        point = self._point(x)
        if f is None or g is None:
            f, g = self.objective.value_and_gradient(point, self.g), self.g
        if take(self, point, float(f), self._vector(g)):
            self.test(step)

    def begin(self) -> None:
        """Evaluate the start. Every solver is charged for this once, whether or not it asks again."""
        stopping = self.stopping
        if stopping.time_limit is not None:
            self.deadline, self._timed = perf_counter() + stopping.time_limit, True
        self.nof = self.ge = 1
        self.refresh()
        self.floor = -UNBOUNDED * max(1.0, abs(self.f), self.gnorm)
        if stopping.rule is not None:
            self._rule = RuleTest(stopping.rule, self.f, self.g)
        self._always_test = not (self.observer is None and stopping.rule is None and stopping.ftol is None)
        self.test(0.0)

    def refresh(self) -> None:
        """Set f, g and gnorm from x, uncounted."""
        self.f = float(self.objective.value_and_gradient(self.x, self.g))
        self.gnorm = sqrt(dot(self.g, self.g))
        self.verified = True

    def record(self, f: float, gg: float, step: float) -> None:
        """Count the step that led to `self.x` and `self.g`, and test it."""
        count_step(self, f, gg)
        self.test(step)

    def test(self, step: float) -> None:
        """Show the latest point to the observer, and end the solve if it is over."""
        f, fp, gnorm, k, ftol = self.f, self.fp, self.gnorm, self.noi, self.stopping.ftol
        if self.observer is not None:
            self.observer(k, f, gnorm, step, self.nof, self.ge, self.x)
        if not isfinite(f + gnorm):
            if k == 0:
                raise Stop("nonfinite", "f or the gradient's norm is not finite at the start.")
            raise Stop("unbounded" if f == -inf else "nonfinite")
        if self.converged_at(self.x, f, self.g, gnorm, fp, k):
            raise Stop("converged")
        if ftol is not None and abs(f - fp) / (1 + abs(fp)) <= ftol:
            raise Stop("small_change")
        if k >= self._max_iter:
            raise Stop("max_iter")

    def converged_at(self, x: Vector, f: float, g: Vector, gnorm: float, fp: float, k: int) -> bool:
        """Whether the stopping rule holds at a point that is reached in k steps."""
        if self._rule is None:
            return isfinite(f) and gnorm <= self._gtol
        return isfinite(f + gnorm) and self._rule.holds(x, f, g, gnorm, fp, k)

    def check_time(self) -> float:
        """End the solve if its time is up; else return the seconds that are left."""
        left = inf if self.deadline is None else self.deadline - perf_counter()
        if left < 0:
            raise Stop("time_limit")
        return left

    def _point(self, x: ArrayLike) -> Vector:
        """x as the one array type that objectives are compiled for."""
        point = self._vector(x)
        return point if point.flags.writeable else point.copy()

    def _vector(self, values: ArrayLike) -> Vector:
        vector = np.ascontiguousarray(values, np.float64)
        if vector.shape != self.x.shape:
            raise ValueError(f"Expected a vector of length {self.n}, not one of shape {vector.shape}.")
        return vector

    def _output(self, out: Vector | None) -> Vector:
        if out is None:
            return np.empty(self.n)
        if out.shape != self.x.shape or out.dtype != np.float64 or not out.flags.carray:
            raise ValueError(f"out must be a writable, contiguous float64 vector of length {self.n}.")
        return out


@bare_kernel
def evaluate(run: Run, value: bool, gradient: bool, x: Vector, g: Vector) -> float:
    """Count and evaluate what is asked for at x, if the limits allow it."""
    if run.nof + value > run._max_evals or run.ge + gradient > run._max_evals:
        _stop_at_max_evals()
    run.nof += value
    run.ge += gradient
    return call_objective(run._calls, value, gradient, x, g)


@bare_kernel
def keep_time(run: Run) -> None:
    if run._timed:
        call(run._check_time, run)


@bare_kernel
def count_step(run: Run, f: float, gg: float) -> bool:
    """Count a step that has ended at f, with g.g = gg. Returns whether `Run.test` has work to do."""
    run.fp, run.f, run.gnorm = run.f, f, sqrt(gg)
    run.noi += 1
    may_be_over = run.noi >= run._max_iter or not (isfinite(f + gg) and run.gnorm > run._gtol)
    return may_be_over or run._always_test or run.noi % run._steps_between_breaks == 0


def _test_latest(run: Run) -> float:
    run.test(run._step)
    return nan


@bare_kernel
def test_step(run: Run, alpha: float) -> None:
    """`run.test(alpha)`, for a kernel too."""
    run._step = alpha
    call(run._test_step, run)


@bare_kernel
def serve(run: Run, value: bool, gradient: bool, g: Vector, x: Vector) -> float:
    """Answer a whole solver's request at x."""
    keep_time(run)
    run._at_start = run._at_start and equal(x, run.x)
    if run._at_start:
        if gradient:
            copy(g, run.g)
        return run.f
    f = evaluate(run, value, gradient, x, g)
    if f <= run.floor:
        if f > -inf:
            copy(run.x, x)
            run.verified = False
        stop_unbounded()
    return f


@bare_kernel
def take(run: Run, x: Vector, f: float, g: Vector) -> bool:
    """Follow a whole solver's step to x. Returns what `count_step` does."""
    run._at_start = run.verified = False
    copy(run.x, x)
    if run._always_test:
        copy(run.g, g)
    return count_step(run, f, dot(g, g))
