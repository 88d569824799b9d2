"""Recovering a sparse signal from a few noisy measurements.

The 1-norm is smoothed by Huber's function. All sums are in a fixed order, so counts are the same on any CPU.
"""

from functools import lru_cache

import numpy as np

from solvers.objective import Vector
from solvers.problems.suites import suite
from solvers.problems.with_data import Prepared, data_problem

N, M, SPIKES, MU = 4096, 1024, 160, 1e-3


@lru_cache(maxsize=1)
def measurements(seed: int) -> tuple[Vector, Vector, Vector]:
    """A Gaussian matrix with orthonormal rows, the signal, and noise of deviation 1."""
    from solvers.kernels.passes import dot, move

    random = np.random.RandomState(seed)  # the one generator that NumPy never changes
    # Single precision drops the last bits, which come from the C library's logarithm.
    a, noise = (random.standard_normal(size).astype(np.float32).astype(float) for size in ((M, N), M))
    rows = list(a)
    for i, row in enumerate(rows):  # modified Gram-Schmidt
        for earlier in rows[:i]:
            move(row, row, -dot(row, earlier), earlier)
        row /= np.sqrt(dot(row, row))
    signal = np.zeros(N)
    signal[random.permutation(N)[:SPIKES]] = random.choice([-1.0, 1.0], SPIKES)
    return a, signal, noise


@data_problem(
    "signals/sparse",
    title="Sparse signal recovery",
    requires=("noise >= 0", "0 <= seed <= 1e9"),
)
def sparse(noise: float = 0.01, seed: int = 1) -> Prepared:
    """|Ax - b|^2/2 + tau sum[h(x_i)], with tau = 0.01 max|A'b| and h(t) = t^2/(2 mu) for |t| < mu = 1e-3,
    else |t| - mu/2. A is 1024 x 4096, and the signal has 160 spikes of +-1. The start is A'b."""
    from solvers.kernels.passes import dot, move

    a, signal, errors = measurements(seed)
    b = np.array([dot(row, signal) for row in a]) + noise * errors

    def misfit(x: Vector) -> tuple[float, Vector]:
        """|Ax - b|^2/2 and A'(Ax - b), in one pass over A."""
        squares, gradient = 0.0, np.zeros(N)
        for row, measured in zip(a, b.tolist(), strict=True):
            residual = dot(row, x) - measured
            squares += residual * residual
            move(gradient, gradient, residual, row)
        return squares / 2, gradient

    start = -misfit(np.zeros(N))[1]
    tau = 0.01 * abs(start).max()

    def function(x: Vector) -> tuple[float, Vector]:
        f, gradient = misfit(x)
        slope = np.clip(x / MU, -1.0, 1.0)
        return f + tau * dot(slope, x - MU / 2 * slope), gradient + tau * slope

    return Prepared(function, start, lambda x: {"mse": dot(x - signal, x - signal) / N})


suite("signals", description="Sparse signal recovery: 160 spikes from 1,024 measurements.")(
    lambda: ["signals/sparse"]
)
