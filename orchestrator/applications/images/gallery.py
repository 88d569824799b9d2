"""The papers' figure: a row for each case, with the clean, the noisy and the restored images."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from orchestrator.rendering.escaping import printable
from orchestrator.rendering.pictures import render
from solvers.problems.impulse_noise import Pixels, psnr

_WIDTH = 6.5  # inches: the text of a page
_MOST_PIXELS = 1024


class Case(NamedTuple):
    title: str
    clean: Pixels
    noisy: Pixels
    restored: Mapping[str, Pixels]
    """By method."""


def gallery(cases: Sequence[Case], extension: str) -> bytes:
    return render(lambda: _figure(cases), extension)


def _figure(cases: Sequence[Case]) -> Figure:
    columns = 2 + max(len(case.restored) for case in cases)
    width = max(_WIDTH, 1.1 * columns)
    heights = [width / columns * min(2, max(0.3, c.clean.shape[1] / c.clean.shape[2])) + 0.35 for c in cases]
    figure = Figure(figsize=(width, sum(heights)), layout="compressed")
    grid = figure.add_gridspec(len(cases), columns, height_ratios=heights)
    for row, case in enumerate(cases):
        panels = [(case.title, case.clean), ("noisy", case.noisy), *case.restored.items()]
        for column, (title, pixels) in enumerate(panels):
            axes = figure.add_subplot(grid[row, column])
            # Every so many pixels, not their mean, which would hide the noise.
            stride = 1 + max(pixels.shape) // _MOST_PIXELS
            shown = np.moveaxis(pixels[:, ::stride, ::stride], 0, -1) / np.iinfo(pixels.dtype).max
            axes.imshow(shown, cmap="gray", vmin=0, vmax=1, interpolation="nearest")
            below = f"{psnr(pixels, case.clean):.2f} dB" if column else "clean"
            axes.set_title(f"{printable(title)[:30]}\n{below}", fontsize=8, parse_math=False)
            axes.set_axis_off()
    return figure
