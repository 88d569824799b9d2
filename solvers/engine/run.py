"""One solve in progress: its counters, its latest point and the stopping rule."""

from math import inf, isfinite, sqrt
from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from solvers.engine.signals import Observer, Stop
from solvers.engine.stopping import Stopping
from solvers.kernels.passes import dot, new_vector
from solvers.objective import Objective, Vector

# f counts as unbounded once it is this many times larger, below zero, than anything seen at the start.
# No bounded function that double precision can solve falls so far.
UNBOUNDED = 1e100


class Run:
    """What a whole solver is given.

    Start from `run.x0`, evaluate through `value`, `gradient` and `value_and_gradient`, and call `accept`
    after each step. These calls count the work, and leave the solver by an exception when the stopping rule
    or a limit is met, so a solver needs no stopping test of its own.
    """

    def __init__(
        self, objective: Objective, x0: Vector, stopping: Stopping, observer: Observer | None = None
    ) -> None:
        self.objective = objective
        self.stopping = stopping
        self.observer = observer
        self.n = len(x0)
        self.x, self.g = new_vector(self.n), new_vector(self.n)
        self.x[:] = x0
        self.f = self.gnorm = inf
        self.noi = self.nof = self.ge = self.restarts = 0
        self.floor = -inf
        self.deadline: float | None = None
        self.verified = True
        """Whether f and g are known to belong to x. What a whole solver reports is checked at the end."""
        self._at_start = True

    @property
    def x0(self) -> Vector:
        """A copy of the starting point. Read it before the first `accept`."""
        return self.x.copy()

    def value(self, x: ArrayLike) -> float:
        point = self._point(x)
        if self._at_start:
            return self.f
        self.nof += 1
        return self._bounded(self.objective.value(point), point)

    def gradient(self, x: ArrayLike, out: Vector | None = None) -> Vector:
        """The gradient at x, written into `out` if that is given."""
        return self._differentiate(x, out, values=0)[1]

    def value_and_gradient(self, x: ArrayLike, out: Vector | None = None) -> tuple[float, Vector]:
        return self._differentiate(x, out, values=1)

    def accept(
        self, x: ArrayLike, f: float | None = None, g: ArrayLike | None = None, step: float = float("nan")
    ) -> None:
        """Count a step to x. Passing f and g saves an evaluation, which is timed but not counted."""
        self._at_start = self.verified = False
        self.x[:] = self._vector(x)
        if f is None or g is None:
            f, g = self.objective.value_and_gradient(self.x, self.g), self.g
        gradient = self._vector(g)
        self.record(float(f), dot(gradient, gradient), step)

    def begin(self) -> None:
        """Evaluate the start. Every solver is charged for this once, whether or not it asks again."""
        if self.stopping.time_limit is not None:
            self.deadline = perf_counter() + self.stopping.time_limit
        self.nof = self.ge = 1
        self.refresh()
        self.floor = -UNBOUNDED * max(1.0, abs(self.f), self.gnorm)
        if self.observer is not None:
            self.observer(0, self.f, self.gnorm, 0.0, 1, 1, self.x)
        if not isfinite(self.f) or not isfinite(self.gnorm):
            raise Stop("nonfinite", "f or the gradient's norm is not finite at the start.")
        if self.gnorm <= self.stopping.gtol:
            raise Stop("converged")
        if self.stopping.max_iter == 0:
            raise Stop("max_iter")

    def refresh(self) -> None:
        """Set f, g and gnorm from x, uncounted."""
        self.f = float(self.objective.value_and_gradient(self.x, self.g))
        self.gnorm = sqrt(dot(self.g, self.g))
        self.verified = True

    def record(self, f: float, gg: float, step: float) -> None:
        """Count the step that led to `self.x`, and apply the stopping rule."""
        previous, stopping = self.f, self.stopping
        self.f = f
        self.gnorm = gnorm = sqrt(gg)
        self.noi += 1
        if self.observer is not None:
            self.observer(self.noi, f, gnorm, step, self.nof, self.ge, self.x)
        if not isfinite(f + gnorm):
            raise Stop("unbounded" if f == -inf else "nonfinite")
        if gnorm <= stopping.gtol:
            raise Stop("converged")
        if stopping.ftol is not None and abs(f - previous) / (1 + abs(previous)) <= stopping.ftol:
            raise Stop("small_change")
        if self.noi >= stopping.max_iter:
            raise Stop("max_iter")

    def check_time(self) -> float:
        """End the solve if its time is up; else return the seconds that are left."""
        left = inf if self.deadline is None else self.deadline - perf_counter()
        if left < 0:
            raise Stop("time_limit")
        return left

    def _differentiate(self, x: ArrayLike, out: Vector | None, values: int) -> tuple[float, Vector]:
        point = self._point(x)
        if out is None:
            out = np.empty(self.n)
        elif out.shape != point.shape or out.dtype != point.dtype or not out.flags.carray:
            raise ValueError(f"out must be a writable, contiguous float64 vector of length {self.n}.")
        if self._at_start:
            out[:] = self.g
            return self.f, out
        self.nof += values
        self.ge += 1
        return self._bounded(self.objective.value_and_gradient(point, out), point), out

    def _point(self, x: ArrayLike) -> Vector:
        """x as the one array type that objectives are compiled for."""
        if self.deadline is not None:
            self.check_time()
        point = self._vector(x)
        if self._at_start:
            self._at_start = np.array_equal(point, self.x)
        return point if point.flags.writeable else point.copy()

    def _vector(self, values: ArrayLike) -> Vector:
        vector = np.ascontiguousarray(values, np.float64)
        if vector.shape != self.x.shape:
            raise ValueError(f"Expected a vector of length {self.n}, not one of shape {vector.shape}.")
        return vector

    def _bounded(self, f: float, x: Vector) -> float:
        if f <= self.floor:
            if f > -inf:
                self.x[:] = x
                self.verified = False
            raise Stop("unbounded")
        return f
