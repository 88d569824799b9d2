"""Image restoration in plain NumPy: the benchmark's peer, and the tests' second implementation."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.objective import Vector


def plain_function(
    image: NDArray[Any], unknown: NDArray[np.bool_]
) -> Callable[[Vector], tuple[float, Vector]]:
    """F and its gradient, for one channel with values from 0 to 255."""
    v, places = image.astype(float), np.flatnonzero(unknown)
    across, down = unknown[:, 1:] | unknown[:, :-1], unknown[1:] | unknown[:-1]

    def function(u: Vector) -> tuple[float, Vector]:
        v.ravel()[places] = u
        h, d = v[:, 1:] - v[:, :-1], v[1:] - v[:-1]
        phi_h, phi_d = np.sqrt(h * h + 100), np.sqrt(d * d + 100)
        h /= phi_h
        d /= phi_d
        g = np.zeros_like(v)
        g[:, 1:] += h
        g[:, :-1] -= h
        g[1:] += d
        g[:-1] -= d
        return 2 * float((phi_h * across).sum() + (phi_d * down).sum()), 2 * g.ravel()[places]

    return function
