"""The function along the search direction, as a line search sees it."""

from collections.abc import Callable
from functools import partial
from math import isfinite, nan
from typing import Any

import numpy as np

from solvers.engine.bracketing import find_step
from solvers.engine.line import Line, complete, try_step


class Ray:
    """What a line search is given: phi(alpha) = f(x + alpha d)."""

    state: dict[str, Any]
    """Kept from one search to the next within a solve."""

    def __init__(self, line: Line) -> None:
        self._line = line
        self._find_step = partial(find_step, line)  # for the searches in `linesearch.wolfe`
        self.state = {}

    @property
    def k(self) -> int:
        """The number of steps taken so far."""
        return self._line.run.noi

    @property
    def f0(self) -> float:
        """phi(0)"""
        return self._line.run.f

    @property
    def slope0(self) -> float:
        """phi'(0), which is negative."""
        return self._line.slope0

    @property
    def dd(self) -> float:
        """|d|^2"""
        return self._line.dd

    @property
    def guess(self) -> float:
        """A first trial step."""
        return self._line.guess

    @property
    def natural(self) -> bool:
        """Whether the direction carries its own length, as in L-BFGS, so that `guess` needs no refining."""
        return self._line.natural

    def value(self, alpha: float) -> float:
        """phi(alpha), or infinity where that is not finite."""
        f, _ = try_step(self._line, alpha, False, False)
        return f

    def evaluate(self, alpha: float, probe: bool = False) -> tuple[float, float]:
        """phi(alpha) and phi'(alpha), or (infinity, NaN) where either is not finite.

        `probe` says that this step is unlikely to be taken, which saves a little time.
        """
        return try_step(self._line, alpha, True, probe)

    def slope(self) -> float:
        """phi' at the latest trial, after `value`, or NaN where it is not finite. It counts one gradient."""
        line = self._line
        slope = complete(line, line.alpha)
        if isfinite(line.f + slope):
            return slope
        line.overflowed = True
        return nan

    def moved(self) -> bool:
        """Whether the latest trial point differs from x at all."""
        line = self._line
        return line.f != line.run.f or not np.array_equal(line.trial_x, line.run.x)


Finder = Callable[[Ray], float | None]
