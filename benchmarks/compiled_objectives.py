"""Time to solution beside CG_DESCENT, both on our compiled objectives

Andrei's collection, from the standard starts, to a gradient 2-norm of 1e-6 within 10,000 iterations: every
second function at n = 1000, every fifth at 5000 and every tenth at 20000. A ratio is CG_DESCENT's time over
that of `hz`, so above 1 means that `hz` is faster. CG_DESCENT's time is the less of a direct call and a run
through our harness. Only instances that both solve can be compared. Each time is the least CPU time of 2 to
30 runs.
"""

import numpy as np

from benchmarks.support import report
from benchmarks.support.contenders import (
    ANDREI,
    CG_DESCENTS,
    OURS,
    Callbacks,
    Instance,
    Times,
    cg_descent,
    mean_ratio,
    race,
    ratios,
    through_harness,
)

STRIDES = {1000: 2, 5000: 5, 20000: 10}


def measure(instance: Instance) -> Times:
    objective, x0 = instance.objective, instance.x0
    contenders = {OURS: through_harness(OURS, objective, x0)}
    if not contenders[OURS]:
        return {}
    for memory, label in CG_DESCENTS.items():
        if repeat := through_harness(label, objective, x0):
            direct = cg_descent(Callbacks.of_compiled(objective), x0, memory)
            contenders |= {label: repeat, f"{label} direct": direct}
    times = race(contenders)
    return {name: min(time, times.get(f"{name} direct", time)) for name, time in times.items()}


def summary(races: list[Times], peer: str) -> list[object]:
    shared = [times for times in races if peer in times]
    total = sum(times[peer] for times in shared) / sum(times[OURS] for times in shared)
    return [mean_ratio(races, peer), sum(ratio > 1 for ratio in ratios(races, peer)), f"{total:.2f}"]


@np.errstate(all="ignore")
def main(quick: bool) -> None:
    strides = {1000: 20} if quick else STRIDES
    races = {str(n): [measure(Instance.of(name, n)) for name in ANDREI[::by]] for n, by in strides.items()}
    races["all"] = [times for at_n in races.values() for times in at_n]
    report.table(
        ["peer", "n", "geometric mean", f"{OURS} is faster on", "ratio of total times"],
        ([peer, n, *summary(at_n, peer)] for peer in CG_DESCENTS.values() for n, at_n in races.items()),
    )


if __name__ == "__main__":
    report.run(main, __doc__)
