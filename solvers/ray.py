"""The function along the search direction, and the stepping that CG and L-BFGS share."""

from collections.abc import Callable
from math import inf, isfinite, nan, sqrt
from typing import NoReturn

import numpy as np

from solvers.passes import Sums, dot, largest, move, new_vector, products, without_dispatch
from solvers.run import Run
from solvers.signals import Stop

Finder = Callable[["Ray"], float | None]

# A failed run moves to its lowest trial point only if that is lower by more than rounding.
_CLEARLY_LOWER = 1e-10


class Ray:
    """What a line search is given: phi(alpha) = f(x + alpha d)."""

    f0: float
    """phi(0)"""
    slope0: float
    """phi'(0), which is negative."""
    dd: float
    """|d|^2"""
    guess: float
    """A first trial step."""
    natural: bool
    """Whether the direction carries its own length, as in L-BFGS, so that `guess` needs no refining."""
    state: dict[str, float]
    """Kept from one search to the next within a solve."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._value = run.objective.value
        self._value_and_gradient = without_dispatch(run.objective.value_and_gradient)
        self._d, self._x, self._g = new_vector(run.n), new_vector(run.n), new_vector(run.n)
        self._alpha = self._f = nan  # the latest trial
        self._sums: Sums | None = None  # its inner products, if they have been formed
        self._gradient_alpha = nan  # the trial whose gradient is in `_g`
        self._best_alpha, self._best_f = 0.0, run.f
        self._overflowed = False
        self.f0 = run.f
        self.natural = False
        self.state = {}

    def value(self, alpha: float) -> float:
        """phi(alpha), or infinity where that is not finite."""
        run = self._run
        if run.deadline is not None:
            run.check_time()
        move(self._x, run.x, alpha, self._d)
        run.nof += 1
        self._f = f = self._value(self._x)
        self._alpha, self._sums = alpha, None
        if f < self._best_f:
            if f <= run.floor:
                self._fall_away(alpha, f)
            self._best_alpha, self._best_f = alpha, f
        elif not isfinite(f):
            self._overflowed = True
            return inf
        return f

    def evaluate(self, alpha: float, probe: bool = False) -> tuple[float, float]:
        """phi(alpha) and phi'(alpha), or (infinity, NaN) where either is not finite.

        `probe` says that this step is unlikely to be taken, which saves a little time.
        """
        run = self._run
        if run.deadline is not None:
            run.check_time()
        move(self._x, run.x, alpha, self._d)
        run.nof += 1
        run.ge += 1
        self._f = f = self._value_and_gradient(self._x, self._g)
        self._alpha = self._gradient_alpha = alpha
        if probe:
            self._sums = None
            slope = dot(self._g, self._d)
        else:
            self._sums = sums = products(self._g, run.g, self._d)
            slope = sums[0]
        if f < self._best_f:
            if f <= run.floor:
                self._fall_away(alpha, f)
            self._best_alpha, self._best_f = alpha, f
        if isfinite(f + slope):
            return f, slope
        self._overflowed = True
        return inf, nan

    def moved(self) -> bool:
        """Whether the latest trial point differs from x at all."""
        return self._f != self.f0 or not np.array_equal(self._x, self._run.x)

    def _fall_away(self, alpha: float, f: float) -> NoReturn:
        if f > -inf:
            self._best_alpha, self._best_f = alpha, f
        raise Stop("unbounded")


class Descent(Ray):
    """The solver's side of a ray. Write a direction into `d`, then call `advance`."""

    def __init__(self, run: Run, find: Finder) -> None:
        super().__init__(run)
        self._find = find
        self._steepest = False
        self.d = self._d
        self.gp = self._g
        """The gradient before the latest step; valid until the next search begins."""
        self.spare = self._x
        """A vector that is free until the next search begins."""
        self.aim_downhill()
        self.guess = self._first_guess()

    def aim_downhill(self) -> None:
        np.negative(self._run.g, out=self.d)
        self.dd = dot(self.d, self.d)
        self.slope0 = -self.dd
        self._steepest = True

    def restart(self) -> None:
        self._run.restarts += 1
        self.aim_downhill()

    def advance(self) -> tuple[float, Sums]:
        """Search along d, or failing that along -g, and step. Returns the step and `passes.products`."""
        run = self._run
        try:
            while True:
                self._overflowed = False
                alpha = self._find(self)
                if alpha is not None and 0 < alpha < inf:
                    sums = self._sums
                    if sums is None or alpha != self._alpha:
                        sums = self._complete(alpha)
                    if isfinite(self._f + sums[1]):
                        break
                    self._overflowed = True
                self._recover()
        except Stop:
            self._settle()
            raise
        self.spare, self.gp = run.x, run.g
        run.x, run.g, self._x, self._g = self._x, self._g, run.x, run.g
        self.f0 = self._best_f = self._f
        self._alpha = self._gradient_alpha = nan
        self._steepest = False
        run.record(self._f, sums[1], alpha)
        return alpha, sums

    def _complete(self, alpha: float) -> Sums:
        """Make alpha the latest trial, with its gradient and products."""
        run = self._run
        if alpha != self._alpha:
            move(self._x, run.x, alpha, self.d)
            run.nof += 1
        if not alpha == self._alpha == self._gradient_alpha:
            run.ge += 1
            self._f = self._value_and_gradient(self._x, self._g)
        self._alpha = self._gradient_alpha = alpha
        self._sums = products(self._g, run.g, self.d)
        return self._sums

    def _recover(self) -> None:
        if self._steepest:
            raise Stop("nonfinite" if self._overflowed else "line_search_failed")
        self.restart()
        self._alpha = self._gradient_alpha = nan
        self._best_f = self.f0
        self.guess, self.natural = self._first_guess(), False

    def _settle(self) -> None:
        """End on the lowest point of a search that was cut short."""
        run = self._run
        if self._best_f < self.f0 - _CLEARLY_LOWER * abs(self.f0):
            gg = self._complete(self._best_alpha)[1]
            run.x, run.g, run.f, run.gnorm = self._x, self._g, self._f, sqrt(gg)

    def _first_guess(self) -> float:
        """A step along -g that changes x, or else f, by 1% (Hager and Zhang 2006, step I0)."""
        run = self._run
        for guess in (0.01 * largest(run.x) / largest(run.g), 0.01 * abs(run.f) / self.dd):
            if 0 < guess < inf:
                return guess
        return 1.0
