"""What a solver minimises."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]


@dataclass(frozen=True)
class Objective:
    """A function at one dimension, compiled and ready to call.

    Its arguments must be contiguous float64 vectors of that length. Unlike `Problem.evaluate`, it does not
    check them.
    """

    value: Callable[[Vector], float]
    """`value(x)` is f alone, bit for bit the f of `value_and_gradient`."""

    value_and_gradient: Callable[[Vector, Vector], float]
    """`value_and_gradient(x, g)` overwrites `g` with the gradient and returns f."""

    gradient: Callable[[Vector, Vector], object] | None = None
    """`gradient(x, g)` overwrites `g` without computing f. Give it only if that saves work."""
