"""The stepping that CG and L-BFGS share."""

from ctypes import addressof
from math import inf, nan, sqrt
from typing import NoReturn

import numpy as np

from solvers.line import Line, step
from solvers.passes import Sums, dot, largest, new_vector
from solvers.ray import Finder, Ray
from solvers.run import Run
from solvers.signals import Stop

# A failed run moves to its lowest trial point only if that is lower by more than rounding.
_CLEARLY_LOWER = 1e-10


def _stop_unbounded() -> NoReturn:
    raise Stop("unbounded")


class Descent:
    """Write a direction into `d`, set the `slope0`, `dd` and `guess` of `line`, then call `advance`."""

    def __init__(self, run: Run, find: Finder) -> None:
        self.line = line = Line()
        line.d = self.d = new_vector(run.n)
        line.x, line.g, line.trial_x, line.trial_g = run.x, run.g, new_vector(run.n), new_vector(run.n)
        line.value, line.value_and_gradient = run.objective.value, run.objective.value_and_gradient
        line.nof, line.ge = run.nof, run.ge
        line.floor, line.stop_unbounded = run.floor, _stop_unbounded
        line.timed, line.check_time = run.deadline is not None, run.check_time
        line.f0 = run.f
        line.first_size = line.mean_size = abs(run.f)
        self._run, self._find, self._ray, self._address = run, find, Ray(line), addressof(line)
        self._aim_downhill()
        self._search_afresh()

    def restart(self) -> None:
        self._run.restarts += 1
        self._aim_downhill()

    def advance(self) -> tuple[float, Sums]:
        """Search along d, or failing that along -g, and step. Returns the step and `passes.products`."""
        run, line = self._run, self.line
        try:
            while True:
                alpha = self._find(self._ray)
                if alpha is not None and 0 < alpha < inf and (sums := step(self._address, alpha, False)):
                    break
                self._recover()
        except Stop:
            self._settle()
            raise
        finally:
            run.x, run.g, run.nof, run.ge = line.x, line.g, line.nof, line.ge
        self._steepest = False
        run.record(line.f0, sums[1], alpha)
        return alpha, sums

    def _aim_downhill(self) -> None:
        np.negative(self._run.g, self.d)
        self.line.dd = dd = dot(self.d, self.d)
        self.line.slope0 = -dd
        self._steepest = True

    def _search_afresh(self) -> None:
        line = self.line
        line.alpha = line.gradient_alpha = nan
        line.best_f, line.guess = line.f0, self._first_guess()
        line.natural = line.overflowed = False

    def _recover(self) -> None:
        if self._steepest:
            raise Stop("nonfinite" if self.line.overflowed else "line_search_failed")
        self.restart()
        self._search_afresh()

    def _settle(self) -> None:
        """End on the lowest point of a search that was cut short."""
        run, line = self._run, self.line
        if line.best_f < line.f0 - _CLEARLY_LOWER * abs(line.f0):
            step(self._address, line.best_alpha, True)
            run.f, run.gnorm = line.f, sqrt(line.gg)

    def _first_guess(self) -> float:
        """A step along -g that changes x, or else f, by 1% (Hager and Zhang 2006, step I0)."""
        run = self._run
        for guess in (0.01 * largest(run.x) / largest(run.g), 0.01 * abs(run.f) / self.line.dd):
            if 0 < guess < inf:
                return guess
        return 1.0
