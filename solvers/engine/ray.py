"""The function along the search direction, as a line search sees it."""

from collections.abc import Callable
from ctypes import addressof
from functools import partial
from typing import Any

import numpy as np

from solvers.engine.bracketing import find_step
from solvers.engine.line import Line, slope_at, value_and_slope_at, value_at


class Ray:
    """What a line search is given: phi(alpha) = f(x + alpha d)."""

    k: int
    """The number of steps taken so far."""
    state: dict[str, Any]
    """Kept from one search to the next within a solve."""

    def __init__(self, line: Line) -> None:
        self._line = line
        self._address = addressof(line)
        self._find_step = partial(find_step, self._address)  # for the searches in `linesearch.wolfe`
        self.k, self.state = 0, {}

    @property
    def f0(self) -> float:
        """phi(0)"""
        return self._line.f0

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
        return value_at(self._address, alpha)

    def evaluate(self, alpha: float, probe: bool = False) -> tuple[float, float]:
        """phi(alpha) and phi'(alpha), or (infinity, NaN) where either is not finite.

        `probe` says that this step is unlikely to be taken, which saves a little time.
        """
        return value_and_slope_at(self._address, alpha, probe)

    def slope(self) -> float:
        """phi' at the latest trial, after `value`, or NaN where it is not finite. It counts one gradient."""
        return slope_at(self._address)

    def moved(self) -> bool:
        """Whether the latest trial point differs from x at all."""
        line = self._line
        return line.f != line.f0 or not np.array_equal(line.trial_x, line.x)


Finder = Callable[[Ray], float | None]
