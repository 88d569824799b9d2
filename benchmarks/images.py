"""Restoring images

The solve is hz on `camera` (512 x 512) under the papers' stopping rule, with our kernel and with the same
function in plain NumPy; the least CPU time of three, in turns. The photograph is `astronaut` enlarged to
4000 x 3000 in colour, with 70% of noise, through `orch restore` in a process of its own.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image
from skimage import data

from benchmarks.support import report
from benchmarks.support.plain_restoration import plain_function
from orchestrator.files.image_files import ImageFile, read_image
from solvers import harness, methods
from solvers.engine.stopping import Stopping
from solvers.objective import Objective, Vector
from solvers.problems import impulse_noise
from solvers.problems.images import LEVELS
from solvers.problems.impulse_noise import Restoration, psnr, spoil
from workers.solve import stopping_by


def one_solve(level: float) -> list[object]:
    clean = data.camera()[None]
    noisy = spoil(clean, level, seed=1)
    restoration = Restoration(noisy)
    function = plain_function(noisy[0], restoration.unknown[0])

    def plain(u: Vector, g: Vector) -> float:
        f, g[:] = function(u)
        return f

    objectives = restoration.objective(), Objective(lambda u: function(u)[0], plain)
    stopping = stopping_by(impulse_noise.STOP, Stopping(max_iter=impulse_noise.MAX_ITER))
    hz, start = methods.resolve_one("hz"), restoration.start()
    turns = [[harness.solve(hz, None, one, start, stopping) for one in objectives] for _ in range(3)]
    ours, theirs = (min(ends, key=lambda end: end.cpu) for ends in zip(*turns, strict=True))
    times = [*map(report.milliseconds, (ours.cpu, theirs.cpu)), f"{theirs.cpu / ours.cpu:.1f}"]
    return [
        level,
        start.size,
        f"{psnr(restoration.image(ours.x), clean):.2f}",
        f"{ours.ge}, {theirs.ge}",
        *times,
    ]


def photograph(size: tuple[int, int]) -> list[object]:
    clean = np.moveaxis(np.asarray(Image.fromarray(data.astronaut()).resize(size)), -1, 0)
    with tempfile.TemporaryDirectory() as folder:
        noisy, out = Path(folder, "noisy.bmp"), Path(folder, "clean.bmp")
        noisy.write_bytes(ImageFile(clean).encoded(spoil(clean, 0.7, seed=1), "bmp"))
        began = time.perf_counter()
        orch = Path(sys.executable).with_name("orch")
        done = subprocess.run(
            [orch, "restore", noisy, "--out", out], check=True, capture_output=True, text=True
        )
        seconds, ratio = time.perf_counter() - began, psnr(read_image(str(out)).pixels, clean)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return [
        f"{size[0]} x {size[1]}",
        f"{seconds:.0f}",
        f"{peak / 1e9:.2f}",
        f"{ratio:.1f}",
        done.stderr.count("Channel"),
    ]


def main(quick: bool) -> None:
    header = ["noise", "n", "PSNR", "gradients: ours, NumPy", "ours, ms", "NumPy, ms", "ratio"]
    report.table(header, map(one_solve, LEVELS[: 1 if quick else None]))
    header = ["photograph", "seconds", "peak GB", "PSNR", "lines of progress"]
    report.table(header, [photograph((400, 300) if quick else (4000, 3000))])


if __name__ == "__main__":
    report.run(main, __doc__)
