"""Removing salt-and-pepper noise in the two phases of Chan, Ho and Nikolova (2005).

An adaptive median filter finds the set N of spoilt pixels. They are the unknowns u of

    F(u) = 2 sum phi(v_p - v_q),  phi(t) = sqrt(t^2 + 100),

over the horizontal and vertical neighbours p, q of which at least one is in N, where v is the image with u
filled in. The model and the stopping rule are those of Jiang, Liao, Yin and Jian (2022).

Departures: the filter is our reading of the 2005 paper, and runs only at black and white pixels, since no
other can join N. The gradient has the factor 2 between two pixels of N, which Jiang et al.'s code lacks.
Values are scaled to 0..255 whatever the depth of the image.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.jit import inlined, kernel
from solvers.objective import Objective, Vector
from solvers.problems.starts import parse_start

Pixels = NDArray[np.uint8] | NDArray[np.uint16]
"""By channel, row and column."""

STOP = "abs(f - fp) < 1e-4*abs(f)"
MAX_ITER = 300

_REACH = 19  # the largest window is 39 x 39
_SMOOTHING = 100.0


def spoil(clean: Pixels, share: float, seed: int) -> Pixels:
    """Each value turns black with probability share/2, and white likewise; the same on every machine."""
    noisy = clean.copy()
    for number, channel in enumerate(noisy):
        uniform = parse_start(f"random(seed={4 * seed + number},low=0,high=1)")
        draw = uniform.vector(None, channel.size).reshape(channel.shape)  # type: ignore[arg-type]
        channel[draw < share] = np.iinfo(clean.dtype).max
        channel[draw < share / 2] = 0
    return noisy


def psnr(image: Pixels, clean: Pixels) -> float:
    """The peak signal-to-noise ratio in dB."""
    squares = sum(int(np.square(a.astype(np.int64) - b).sum()) for a, b in zip(image, clean, strict=True))
    return 10 * math.log10(np.iinfo(clean.dtype).max ** 2 * clean.size / squares) if squares else math.inf


class Restoration:
    """Phase 1 is run here; `objective` and `start` are phase 2."""

    def __init__(self, noisy: Pixels) -> None:
        self._noisy, self._white = noisy, int(np.iinfo(noisy.dtype).max)
        self._values = noisy.astype(np.uint16, order="C")  # one type, so that each kernel compiles once
        for channel in self._values:
            _filter(np.pad(channel, _REACH, mode="symmetric"), self._white, channel)
        self.unknown = self._values != noisy
        self._scale = 255 / self._white

    def start(self) -> Vector:
        """The filter's output."""
        return np.asarray(self._scale * self._values[self.unknown], np.float64)

    def objective(self) -> Objective:
        width = self._values.shape[2]
        evaluate = partial(_evaluate, self._values, self.unknown, self._scale, np.empty((6, width + 1)))
        nowhere = np.empty(0)
        evaluate(self.start(), nowhere)  # so that loading the kernel is not timed
        return Objective(value=lambda u: evaluate(u, nowhere), value_and_gradient=evaluate)

    def image(self, u: Vector) -> Pixels:
        restored = self._noisy.copy()
        restored[self.unknown] = np.rint(np.clip(np.nan_to_num(u / self._scale), 0, self._white))
        return restored


@kernel
def _filter(padded: NDArray[np.uint16], white: int, out: NDArray[np.uint16]) -> None:
    for row in range(out.shape[0]):
        for column in range(out.shape[1]):
            if out[row, column] == 0 or out[row, column] == white:
                out[row, column] = _adaptive_median(padded, row + _REACH, column + _REACH)


@inlined
def _adaptive_median(v: NDArray[np.uint16], row: int, column: int) -> int:
    """The median of the smallest window in which it is neither the least value nor the greatest."""
    least = most = int(v[row, column])
    at_least = at_most = 1
    reach = half = 0
    for reach in range(1, _REACH + 1):
        for i in range(-reach, reach + 1):
            for j in range(-reach, reach + 1, 1 if abs(i) == reach else 2 * reach):  # the new ring alone
                value = int(v[row + i, column + j])
                at_least = 1 if value < least else at_least + (value == least)
                at_most = 1 if value > most else at_most + (value == most)
                least, most = min(least, value), max(most, value)
        half = 2 * reach * (reach + 1)
        if at_least <= half and at_most <= half:
            break
    if at_least > half or at_most > half:
        return least if at_least > half else most
    while least < most:  # bisect on the value, which needs no memory
        middle, up_to_middle = (least + most) // 2, 0
        for i in range(row - reach, row + reach + 1):
            for j in range(column - reach, column + reach + 1):
                up_to_middle += v[i, j] <= middle
        least, most = (least, middle) if up_to_middle > half else (middle + 1, most)
    return least


@inlined
def _fill(
    row: Vector, values: NDArray[np.uint16], unknown: NDArray[np.bool_], scale: float, u: Vector, k: int
) -> int:
    """One row of v, whose unknowns begin at u[k]. Returns where the next row's begin."""
    last = u.size - 1
    for j in range(values.size):
        share = np.float64(unknown[j])  # a branch here would be guessed wrong half of the time
        row[j] = share * u[min(k, last)] + (1.0 - share) * (scale * values[j])
        k += unknown[j]
    return k


@inlined
def _edges(
    a: Vector, b: Vector, in_a: NDArray[np.bool_], in_b: NDArray[np.bool_], sums: Vector, slopes: Vector
) -> None:
    """Add phi(a - b) to the sums, and write phi'(a - b), where either end is unknown."""
    for j in range(in_a.size):
        t, counts = a[j] - b[j], np.float64(in_a[j] | in_b[j])
        phi = math.sqrt(t * t + _SMOOTHING)
        sums[j] += counts * phi
        slopes[j] = t / phi


@kernel
def _evaluate(
    values: NDArray[np.uint16], unknown: NDArray[np.bool_], scale: float, work: Vector, u: Vector, g: Vector
) -> float:
    """F(u), and its gradient unless g is empty. Row by row, so that v is never held whole."""
    channels, height, width = values.shape
    here, below, up, down, across, sums = work[0], work[1], work[2], work[3], work[4], work[5]
    work[:] = 0.0
    read = written = 0
    for c in range(channels):
        read = _fill(here, values[c, 0], unknown[c, 0], scale, u, read)
        for i in range(height):
            inside, end = unknown[c, i], read
            _edges(here, here[1:], inside[:-1], inside[1:], sums, across[1:])
            if i + 1 < height:
                read = _fill(below, values[c, i + 1], unknown[c, i + 1], scale, u, read)
                _edges(here, below, inside, unknown[c, i + 1], sums, down)
            else:
                down[:] = 0.0
            j = 0
            while g.size and written < end:
                g[written] = 2 * ((across[j + 1] - across[j]) + (down[j] - up[j]))
                written, j = written + inside[j], j + 1
            here, below, up, down = below, here, down, up
    f = 0.0
    for j in range(width):
        f += sums[j]
    return 2 * f
