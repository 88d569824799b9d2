import numpy as np
import pytest

from solvers.kernels import passes

SIZES = [*range(1, 19), 1000, 1003]


def in_lane_order(terms):
    lanes = np.zeros(8)
    for i, term in enumerate(terms):
        lanes[i % 8] += term
    while len(lanes) > 1:
        lanes = np.add(*np.split(lanes, 2))
    return lanes[0]


def fenced(n, count):
    """Random vectors, each followed by NaNs that must be neither read nor overwritten."""
    block = np.full((count, n + 8), np.nan)
    block[:, :n] = np.random.default_rng(n).normal(size=(count, n))
    return block[:, n:], *block[:, :n]


@pytest.mark.parametrize("n", SIZES)
def test_sums_have_the_stated_order_to_the_last_bit(n):
    _, g, gp, d = fenced(n, 3)
    y = g - gp
    factors = [(g, d), (g, g), (g, gp), (g, y), (gp, y), (d, y), (y, y)]
    assert passes.products(g, gp, d) == tuple(in_lane_order(u * v) for u, v in factors)
    assert passes.dot(g, d) == in_lane_order(g * d)


@pytest.mark.parametrize("n", SIZES)
def test_updates_match_numpy_and_stay_inside_their_vector(n):
    fence, g, gp, d = fenced(n, 3)
    expected = g + 0.3 * gp
    passes.move(d, g, 0.3, gp)
    assert np.array_equal(d, expected)

    expected = -1.1 * g + 0.7 * d
    assert passes.turn(d, g, -1.1, 0.7) == (in_lane_order(g * expected), in_lane_order(expected**2))
    expected = -1.1 * g + 0.7 * expected + 0.2 * (g - gp) + 0.4 * gp
    sums = passes.turn_with_history(d, g, gp, -1.1, 0.7, 0.2, 0.4)
    assert sums == (in_lane_order(g * expected), in_lane_order(expected**2))
    expected = 0.9 * (expected + 0.6 * g)
    assert passes.blend(d, 0.9, 0.6, g, gp) == in_lane_order(gp * expected)
    assert np.array_equal(d, expected)
    expected += 0.6 * g
    assert passes.blend(d, 1.0, 0.6, g, gp) == in_lane_order(gp * expected)
    assert np.isnan(fence).all()


@pytest.mark.parametrize("n", SIZES)
def test_remembering_a_step(n):
    fence, s, y, d, g, gp = fenced(n, 5)
    step = 0.3 * d
    assert passes.remember(s, y, 0.3, d, g, gp) == in_lane_order(step * -g)
    assert np.array_equal([s, y, d], [step, g - gp, -g])
    assert np.isnan(fence).all()


def test_products_with_y_survive_nearly_equal_gradients():
    gp = np.full(16, 2.0**30)
    *_, gy, gpy, dy, yy = passes.products(gp + 2.0**-20, gp, np.ones(16))
    assert (gy, gpy, dy, yy) == (16 * (2.0**10 + 2.0**-40), 2.0**14, 2.0**-16, 2.0**-36)


@pytest.mark.parametrize("n", SIZES[:9])
def test_largest_looks_at_every_entry(n):
    assert [passes.largest(1 - 4 * unit) for unit in np.eye(n)] == [3] * n


@pytest.mark.parametrize("n", SIZES)
def test_copying_comparing_and_the_1_norm(n):
    fence, u, v = fenced(n, 2)
    assert passes.absolute_sum(u) == in_lane_order(abs(u))
    passes.copy(v, u)
    assert np.array_equal(u, v)
    assert passes.equal(u, v)
    v[-1] += 1
    assert not passes.equal(u, v)
    assert np.isnan(fence).all()


def test_new_vectors_begin_on_a_cache_line():
    vectors = [passes.new_vector(n) for n in SIZES]
    assert [(v.size, v.ctypes.data % 64) for v in vectors] == [(n, 0) for n in SIZES]
