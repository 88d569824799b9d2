import numpy as np
import pytest
from numba.core import config

from solvers.kernels.generated import kernel_from

SOURCE = """
def term(v):
    return {} * v * v

def evaluate(point, gradient):
    x, g = entries(point), entries(gradient)
    g[1] = exp(x[1])
    return term(x[1])
"""


def test_text_is_cached_by_its_content(tmp_path, monkeypatch):
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path))
    g = np.empty(1)
    for factor, hits in [(2.0, 0), (3.0, 0), (2.0, 1)]:
        kernel_from.cache_clear()
        kernel = kernel_from(SOURCE.format(factor))
        assert kernel(np.array([2.0]), g) == 4 * factor
        assert g[0] == pytest.approx(np.e**2)
        assert sum(kernel.stats.cache_hits.values()) == hits
