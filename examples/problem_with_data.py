"""A problem with data, parameters and a measure of its answer.

orch submit --plugin examples/problem_with_data.py --problems 'smoothing(weight=[1,10,100])' --methods hz,dp
orch table --columns noi,rmse
"""

import numpy as np

from solvers import Prepared, data_problem


@data_problem("smoothing", requires="weight > 0", stop="norm(g,inf) <= 1e-5")
def smoothing(weight=10.0, seed: int = 1):
    """Whittaker's smoother: |x - y|^2 + weight |diff(x)|^2, for a noisy sine y."""
    truth = np.sin(np.linspace(0, 6, 200))
    y = truth + 0.3 * np.random.default_rng(seed).standard_normal(truth.size)

    def function(x):
        steps = np.diff(x)
        gradient = 2 * (x - y) - 2 * weight * np.diff(steps, prepend=0, append=0)
        return np.sum((x - y) ** 2) + weight * steps @ steps, gradient

    return Prepared(function, start=y, measures=lambda x: {"rmse": np.sqrt(np.mean((x - truth) ** 2))})
