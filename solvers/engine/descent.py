"""The stepping that CG and L-BFGS share."""

from ctypes import addressof
from math import inf, nan, sqrt
from typing import NoReturn

from solvers.engine.line import Line, Step, line_at, step
from solvers.engine.ray import Finder, Ray
from solvers.engine.run import Run
from solvers.engine.signals import Stop
from solvers.kernels import passes
from solvers.kernels.bridge import vector
from solvers.kernels.passes import bare_kernel, new_vector

# A failed run moves to its lowest trial point only if that is lower by more than rounding.
_CLEARLY_LOWER = 1e-10

_reverse, _largest = map(passes.for_kernels, (passes.reverse, passes.largest))


@bare_kernel
def aim_downhill(address: int) -> None:
    line = line_at(address)
    line.dd = _reverse(vector(line.d), vector(line.g))
    line.slope0, line.steepest = -line.dd, True


_aim_downhill = passes.for_kernels(aim_downhill)


@bare_kernel
def _search_afresh(address: int) -> None:
    """Aim along -g, with a first step that changes x, or else f, by 1% (Hager and Zhang 2006, step I0)."""
    line = line_at(address)
    _aim_downhill(address)
    line.alpha = line.gradient_alpha = nan
    line.best_f, line.natural, line.overflowed = line.f0, False, False
    by_x = 0.01 * _largest(vector(line.x)) / _largest(vector(line.g))
    by_f = 0.01 * abs(line.f0) / line.dd
    line.guess = by_x if 0 < by_x < inf else by_f if 0 < by_f < inf else 1.0


def _stop_unbounded() -> NoReturn:
    raise Stop("unbounded")


class Descent:
    """Set the `d`, `slope0`, `dd` and `guess` of `line`, then call `advance`. The first d is -g.

    The point and the counters live in `line`; `run` gets them when somebody is about to look.
    """

    def __init__(self, run: Run, find: Finder) -> None:
        self.line = line = Line()
        self.address = addressof(line)
        n, objective = run.n, run.objective
        line.x, line.g, line.d = run.x, run.g, new_vector(n)
        line.trial_x, line.trial_g = new_vector(n), new_vector(n)
        line.value, line.value_and_gradient = objective.value, objective.value_and_gradient
        line.nof, line.ge = run.nof, run.ge
        line.floor, line.stop_unbounded = run.floor, _stop_unbounded
        if run.deadline is not None:
            line.timed, line.check_time = True, run.check_time
        line.f0 = run.f
        line.first_size = line.mean_size = abs(run.f)
        self._run, self._find, self._ray = run, find, Ray(line)
        _search_afresh(self.address)

    def advance(self) -> tuple[float, Step]:
        """Search along d, or failing that along -g, and step. Returns the step and what `line.step` does."""
        run, find = self._run, self._find
        self._ray.k = run.noi
        try:
            while True:
                alpha = find(self._ray)
                if alpha is not None and 0.0 < alpha < inf and (taken := step(self.address, alpha, False)):
                    break
                self._recover()
            if run.observer is not None:
                self._update_run()
            run.record(taken[0], taken[4], alpha)
        except Stop:
            self._settle()
            self._update_run()
            raise
        return alpha, taken

    def _update_run(self) -> None:
        run, line = self._run, self.line
        run.x, run.g, run.nof, run.ge, run.restarts = line.x, line.g, line.nof, line.ge, line.restarts

    def _recover(self) -> None:
        line = self.line
        if line.steepest:
            raise Stop("nonfinite" if line.overflowed else "line_search_failed")
        line.restarts += 1
        _search_afresh(self.address)

    def _settle(self) -> None:
        """End on the lowest point of a search that was cut short."""
        run, line = self._run, self.line
        if line.best_f < line.f0 - _CLEARLY_LOWER * abs(line.f0):
            step(self.address, line.best_alpha, True)
            run.f, run.gnorm = line.f, sqrt(line.gg)
