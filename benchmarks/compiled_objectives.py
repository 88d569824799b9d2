"""Time to solution beside CG_DESCENT, both on our compiled objectives

Andrei's whole collection, from the standard starts, to a gradient 2-norm of 1e-6 within 10,000 iterations.
A ratio is CG_DESCENT's time (memory=0) over that of `hz`, so above 1 means that `hz` is faster. Only
instances that both solve can be compared, so CG_DESCENT is not run where `hz` fails. Each time is the least
CPU time of 2 to 30 runs.
"""

from statistics import geometric_mean, median

import numpy as np

from benchmarks.support import report
from benchmarks.support.contenders import (
    ANDREI,
    DIMS,
    OURS,
    Callbacks,
    Instance,
    Times,
    cg_descent,
    ours,
    race,
    ratios,
)


def measure(instance: Instance) -> Times:
    if not (repeat := ours(instance)):
        return {}
    return race({OURS: repeat, "peer": cg_descent(Callbacks.of_compiled(instance.objective), instance.x0)})


def summary(label: object, races: list[Times]) -> list[object]:
    found = ratios(races, "peer")
    shared = [times for times in races if "peer" in times]
    return [
        label,
        f"{sum(OURS in times for times in races)} of {len(races)}",
        len(found),
        f"{geometric_mean(found):.2f}",
        f"{median(found):.2f}",
        sum(ratio > 1 for ratio in found),
        f"{sum(times['peer'] for times in shared) / sum(times[OURS] for times in shared):.2f}",
    ]


@np.errstate(all="ignore")
def main(quick: bool) -> None:
    names = ANDREI[:: 20 if quick else 1]
    races = {n: [measure(Instance.of(name, n)) for name in names] for n in DIMS[: 1 if quick else None]}
    everything = [times for at_n in races.values() for times in at_n]
    report.table(
        [
            "n",
            "hz solves",
            "both solve",
            "geometric mean",
            "median",
            "hz is faster on",
            "ratio of total times",
        ],
        [*(summary(n, at_n) for n, at_n in races.items()), summary("all", everything)],
    )


if __name__ == "__main__":
    report.run(main, __doc__)
