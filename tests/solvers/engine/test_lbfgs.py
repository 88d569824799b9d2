from itertools import pairwise

import numpy as np
import pytest

from tests.support.solving import iterates, random_function


@pytest.mark.parametrize("memory", [1, 2, 5])
def test_each_direction_is_that_of_the_bfgs_matrix(memory):
    function, x0 = random_function(memory, n=13, ripple=0.02)
    outcome, points, steps = iterates(f"lbfgs(memory={memory})", function, x0, max_iter=12)
    assert (outcome.noi, outcome.restarts) == (12, 0)
    gradients = [function(x)[1] for x in points]
    pairs = [(x - xp, g - gp) for (xp, x), (gp, g) in zip(pairwise(points), pairwise(gradients), strict=True)]
    for k in range(1, 12):
        s, y = pairs[k - 1]
        inverse = np.eye(13) * (y @ s) / (y @ y)
        for s, y in pairs[max(0, k - memory) : k]:
            projection = np.eye(13) - np.outer(s, y) / (y @ s)
            inverse = projection @ inverse @ projection.T + np.outer(s, s) / (y @ s)
        assert pairs[k][0] / steps[k] == pytest.approx(-inverse @ gradients[k])
