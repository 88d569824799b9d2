"""Finding the instances that are small problems in disguise."""

import numpy as np

from solvers.problems import Problem
from solvers.problems.starts import parse_start

FEW = 4
SMALLEST = 5 * FEW
"""At a smaller n, few distinct coordinates are no surprise."""

_LARGEST = 1000


def keeps_few_coordinates(problem: Problem, dim: int, start: str) -> bool:
    """Whether every iterate, being the start plus a sum of gradients, has at most FEW distinct entries.

    Coordinates that start equal form a class. A class splits wherever the gradient tells its members apart,
    at a random point that is constant on each class, until none does.
    """
    if dim < SMALLEST:
        return False
    x0 = parse_start(start).vector(problem, problem.fit_dim(min(dim, _LARGEST)) or dim)
    random = np.random.RandomState(0)
    classes = np.unique(x0, return_inverse=True)[1]
    while (count := classes.max() + 1) <= FEW:
        try:
            with np.errstate(all="ignore"):
                _, gradient = problem.evaluate(x0 + 0.1 * (1 + np.abs(x0)) * random.rand(count)[classes])
        except Exception:  # a user's function need not be defined there
            return False
        if not np.isfinite(gradient).all():
            return False
        classes = np.unique(np.column_stack([classes, gradient]), axis=0, return_inverse=True)[1].ravel()
        if classes.max() + 1 == count:
            return True
    return False
