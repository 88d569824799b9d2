"""The memory of one solve at n = 10^7

Each solve of up to 10 iterations has a fresh process. The figure is the rise of its peak resident memory,
from before the starting point is built, in vectors of n floats. dixmaana keeps a work vector of its own.
"""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor

import psutil

from benchmarks.support import report
from benchmarks.support.contenders import Instance
from solvers import methods
from solvers.engine.stopping import Stopping
from solvers.harness import solve

METHODS = ("hz", "htt", "awhcg", "daniel")
FUNCTIONS = ("ext-rosenbrock", "dixmaana")


def vectors_held(method: str, name: str, n: int) -> float:
    for dim in (12, n):  # the small solve loads the code
        before = psutil.Process().memory_info().rss
        instance = Instance.of(name, dim)
        solve(methods.resolve_one(method), None, instance.objective, instance.x0, Stopping(max_iter=10))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return (peak - before) / instance.x0.nbytes


def main(quick: bool) -> None:
    n = 10**6 if quick else 10**7
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as fresh:
        rows = [
            [method, *(f"{fresh.submit(vectors_held, method, name, n).result():.1f}" for name in FUNCTIONS)]
            for method in METHODS[: 1 if quick else None]
        ]
    report.table(["method", *(f"vectors on {name}" for name in FUNCTIONS)], rows)


if __name__ == "__main__":
    report.run(main, __doc__)
