import numpy as np
import pytest
from skimage import data, metrics

import solvers
from benchmarks.support.plain_restoration import plain_function
from solvers import InputError, get_problem, harness, methods
from solvers.engine.stopping import Stopping
from solvers.formula import read_stop_rule
from solvers.problems.impulse_noise import Restoration, psnr, spoil
from solvers.problems.sparse_recovery import measurements

# Chan, Ho and Nikolova's two phases in plain NumPy, on another draw of the noise: noisy and restored.
CAMERA = {0.3: (10.01, 34.18), 0.5: (7.77, 31.04), 0.7: (6.33, 28.02), 0.9: (5.23, 24.21)}


def solved(problem, stopping):
    n = problem.size
    return harness.solve(methods.resolve_one("hz"), None, problem.objective(n), problem.start(n), stopping)


@pytest.mark.parametrize("level", CAMERA)
def test_camera_is_restored_as_a_plain_version_restores_it(level):
    problem = get_problem(f"Images/Camera(noise={level})")
    end = solved(
        problem, Stopping(max_iter=problem.terms["max_iter"], rule=read_stop_rule(problem.terms["stop"]))
    )
    image = problem.prepared()
    noisy, restored = (
        metrics.peak_signal_noise_ratio(data.camera(), one[0])
        for one in (image.noisy, image.restoration.image(end.x))
    )
    assert end.solved and (noisy, restored) == pytest.approx(CAMERA[level], abs=0.3)
    assert problem.measures(end.x) == {"psnr": pytest.approx(restored)}


def plain_filter(channel):
    padded, out = np.pad(channel, 19, mode="symmetric"), channel.copy()
    for i, j in zip(*np.nonzero((channel == 0) | (channel == 255)), strict=True):
        for reach in range(1, 20):
            window = padded[i + 19 - reach : i + 20 + reach, j + 19 - reach : j + 20 + reach]
            out[i, j] = np.median(window)
            if window.min() < out[i, j] < window.max():
                break
    return out


@pytest.mark.parametrize("shape", [(1, 9, 13), (3, 6, 5), (1, 1, 17), (1, 17, 1)])
@pytest.mark.parametrize("level", [0.3, 0.9])
def test_both_phases_equal_plain_ones_and_the_gradient_equals_differences(shape, level):
    random = np.random.default_rng(0)
    noisy = spoil(random.integers(90, 99, shape, dtype=np.uint8), level, seed=2)
    filtered = np.array([plain_filter(channel) for channel in noisy])
    restoration, unknown = Restoration(noisy), filtered != noisy
    assert restoration.start().tolist() == filtered[unknown].tolist() != []
    objective, u = restoration.objective(), random.uniform(0, 255, unknown.sum())
    pieces = np.split(u, np.cumsum(unknown.sum(axis=(1, 2))))
    values, gradients = zip(
        *(plain_function(*one)(piece) for *one, piece in zip(noisy, unknown, pieces, strict=False)),
        strict=True,
    )
    f = objective.value_and_gradient(u, g := np.empty(u.size))
    assert f == objective.value(u) == pytest.approx(sum(values), rel=1e-13)
    np.testing.assert_allclose(g, np.concatenate(gradients), atol=1e-13)
    differences = [(objective.value(u + h) - objective.value(u - h)) / 2e-4 for h in 1e-4 * np.eye(u.size)]
    np.testing.assert_allclose(g, differences, atol=1e-6)


def test_sixteen_bits_pose_the_same_problem_as_eight():
    noisy = spoil(data.camera()[None, :40, :40], 0.5, seed=1)
    shallow, deep = Restoration(noisy), Restoration(257 * noisy.astype(np.uint16))
    np.testing.assert_allclose(deep.start(), shallow.start())
    assert deep.objective().value(deep.start()) == pytest.approx(shallow.objective().value(shallow.start()))
    assert psnr(deep.image(deep.start()) // 257, shallow.image(shallow.start()).astype(np.uint16)) == np.inf


def test_a_sparse_signal_is_recovered():
    problem = get_problem("signals/sparse")
    a, signal, noise = measurements(1)
    np.testing.assert_allclose(a[::37] @ a.T, np.eye(1024)[::37], atol=1e-12)
    b, x = a @ signal + 0.01 * noise, np.random.default_rng(0).normal(0, 2e-3, 4096)
    tau, small = 0.01 * abs(a.T @ b).max(), abs(x) < 1e-3
    f, g = problem.evaluate(x)
    assert f == pytest.approx(
        0.5 * np.sum((a @ x - b) ** 2) + tau * np.where(small, x**2 / 2e-3, abs(x) - 5e-4).sum()
    )
    np.testing.assert_allclose(g, a.T @ (a @ x - b) + tau * np.where(small, x / 1e-3, np.sign(x)), atol=1e-12)
    assert np.abs(signal).sum() == 160
    # A plain version reached 1.8e-4 on another draw.
    assert problem.measures(solved(problem, Stopping(gtol=1e-3)).x)["mse"] == pytest.approx(1.8e-4, rel=0.3)


@pytest.mark.parametrize(
    ("label", "cause"),
    [
        ("images/camera(noise=30)", "needs 0 < noise < 1"),
        ("images/camera(seed=0.5)", "whole number"),
        ("images/camera(level=0.3)", "no parameter 'level'"),
        ("images/camera(noise=[0.1,0.2])", "several values"),
        ("power(noise=0.3)", "Unknown problem"),
    ],
)
def test_bad_parameters_are_named(label, cause):
    with pytest.raises(InputError, match=cause):
        solvers.get_problem(label)
