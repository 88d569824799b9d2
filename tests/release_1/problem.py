"""Two problems in plain NumPy, and a suite of them.

orch check examples/plugin_problem.py
orch submit --plugin examples/plugin_problem.py --dims 100
"""

import numpy as np

from solvers import problem, suite


@problem("springs", start=0.0, min_dim=2)
def springs(x):
    """A loaded chain of stiffening springs between two walls: sum(e^2/2 + e^4/4) - mean(x), e = diff(x)."""
    stretch = np.diff(x, prepend=0.0, append=0.0)
    tension = stretch + stretch**3
    return np.sum(stretch**2 / 2 + stretch**4 / 4) - x.mean(), -np.diff(tension) - 1 / x.size


HOURS = np.linspace(0.0, 4.0, 9)
MEASURED = 3.0 * np.exp(-0.7 * HOURS)


@problem("decay-fit", start=[1.0, 0.1], fixed_dim=2, minimum=0.0)
def decay_fit(x):
    """The least-squares fit of a exp(-b t) to nine points, with x = (a, b)."""
    shape = np.exp(-x[1] * HOURS)
    residual = x[0] * shape - MEASURED
    return residual @ residual, 2 * np.array([residual @ shape, -x[0] * residual @ (HOURS * shape)])


@suite("workshop")
def workshop():
    """Both of these, and one of the built-in problems."""
    return ["springs", "decay-fit", "ext-rosenbrock"]
