"""Restoring one image here, channel by channel, so that a large photograph fits in memory."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from orchestrator.rendering.table import Best, Table
from orchestrator.wording import CONVEX
from solvers import harness
from solvers.engine.stopping import Stopping
from solvers.errors import InputError
from solvers.linesearch import Search
from solvers.methods import Method
from solvers.problems.impulse_noise import Pixels, Restoration, psnr

_IMPULSE = 0.25  # of the range, between a pixel and the filter's value: more than a highlight's edge
_TOO_FEW = 1e-3


@dataclass
class Restored:
    """Counts and times are summed over the channels."""

    method: str
    pixels: Pixels
    status: str = "converged"
    noi: int = 0
    nof: int = 0
    ge: int = 0
    cpu: float = 0.0


@dataclass
class Findings:
    results: list[Restored]
    unknowns: int = 0
    impulses: int = 0


def restore(
    noisy: Pixels,
    solvers: Sequence[tuple[Method, Search | None]],
    stopping: Stopping,
    show: Callable[[str], None],
) -> Findings:
    white = np.iinfo(noisy.dtype).max
    if ((noisy == 0) | (noisy == white)).all():
        raise InputError("The image has only black and white, so noise cannot be told from what it shows.")
    found = Findings([Restored(method.label, noisy.copy()) for method, _ in solvers])
    for number, channel in enumerate(noisy[:, None]):
        where = f"Channel {number + 1} of {len(noisy)}: " * (len(noisy) > 1)
        show(f"{where}finding the noise")
        restoration = Restoration(channel)
        start = restoration.start()
        impulses = int((abs(start / 255 - (channel[restoration.unknown] > 0)) > _IMPULSE).sum())
        if not impulses:
            continue  # what is black or white here belongs to the picture
        found.unknowns, found.impulses = found.unknowns + start.size, found.impulses + impulses
        for (method, search), result in zip(solvers, found.results, strict=True):
            doing = f"{where}{method.label}, step"
            end = harness.solve(
                method,
                search,
                restoration.objective(),
                start,
                stopping,
                lambda k, *_, doing=doing: show(f"{doing} {k}"),
            )
            result.pixels[number] = restoration.image(end.x)[0]
            result.status = result.status if end.solved else end.status
            result.noi, result.nof, result.ge = result.noi + end.noi, result.nof + end.nof, result.ge + end.ge
            result.cpu += end.cpu
            del end
    return found


def doubts(found: Findings, is_lossy: bool) -> list[str]:
    """Why the user's own noisy image may not have been helped."""
    size = found.results[0].pixels.size
    if is_lossy:
        return [
            "JPEG compression smears salt-and-pepper noise into its neighbours, and that cannot be helped: "
            f"only the {found.unknowns / size:.1%} of values that are still pure black or white were mended. "
            "Use the uncompressed image, if there is one."
        ]
    if found.impulses < _TOO_FEW * size:
        return [
            f"The image has next to no salt-and-pepper noise: {found.unknowns:,} of {size:,} values were "
            "mended. Blur and other kinds of noise cannot be helped."
        ]
    return []


def table_of(found: Findings, clean: Pixels | None, noisy: Pixels) -> Table:
    """With a clean image to compare with, it has the PSNR too."""
    titles = ["method", "status", "noi", "nof", "ge", "cpu"]
    rows = [[r.method, r.status, r.noi, r.nof, r.ge, f"{r.cpu:.3f}"] for r in found.results]
    notes = [f"Unknowns: {found.unknowns:,} of {noisy.size:,} values."]
    if clean is not None:
        ratios = [round(psnr(result.pixels, clean), 2) for result in found.results]
        for row, ratio in zip(rows, ratios, strict=True):
            row.append((Best if ratio == max(ratios) else str)(f"{ratio:.2f}"))
        titles.append("psnr")
        notes += [f"PSNR in dB; the noisy image has {psnr(noisy, clean):.2f}.", CONVEX]
    return Table.of(titles, rows, *notes, words=2)
