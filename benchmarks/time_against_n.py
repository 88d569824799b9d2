"""Time to solution against n, beside the peers

Measured as in `numpy_peers`, on four of its functions whose iteration counts hardly grow with n. The plot
goes to docs/images/time-against-n.png (from a quick run, to a temporary file). A gap marks a failure.
"""

import tempfile
from math import nan
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.numpy_peers import BUILT_IN, SCIPY, measure
from benchmarks.support import report
from benchmarks.support.contenders import CG_DESCENTS, OURS, Times

FUNCTIONS = ("ext-rosenbrock", "ext-beale", "broyden-tridiagonal", "liarwhd")
DIMS = (100, 300, 1000, 3000, 10_000, 30_000, 100_000)
PLOT = Path(__file__).parents[1] / "docs" / "images" / "time-against-n.png"
CURVES = {
    SCIPY: ("SciPy CG, NumPy objective", "#D55E00", "^"),
    CG_DESCENTS[11]: ("CG_DESCENT, NumPy objective", "#009E73", "s"),
    OURS: ("cg-orch hz, NumPy objective", "#0072B2", "o"),
    BUILT_IN: ("cg-orch hz, built-in objective", "#56B4E9", "."),
}


def plot(races: dict[str, dict[int, Times]], path: Path) -> None:
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    panels = figure.subplots(1, len(races), sharey=True)
    for axes, (name, by_n) in zip(panels, races.items(), strict=True):
        for solver, (label, color, marker) in CURVES.items():
            seconds = [times.get(solver, nan) for times in by_n.values()]
            axes.loglog(list(by_n), seconds, label=label, color=color, marker=marker, markersize=4)
        axes.set(title=name, xlabel="n")
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("CPU time to solution (s)")
    figure.legend(handles=panels[0].lines, loc="outside lower center", ncols=2, frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=130)


def main(quick: bool) -> None:
    dims = DIMS[:2] if quick else DIMS
    races = {name: {n: measure(name, n) for n in dims} for name in FUNCTIONS}
    with tempfile.TemporaryDirectory() as folder:
        plot(races, Path(folder, PLOT.name) if quick else PLOT)
    report.table(
        ["function", "n", *(f"{solver} (ms)" for solver in CURVES)],
        (
            [name, n, *(report.milliseconds(times.get(solver)) for solver in CURVES)]
            for name, by_n in races.items()
            for n, times in by_n.items()
        ),
    )


if __name__ == "__main__":
    report.run(main, __doc__)
