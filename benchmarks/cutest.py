"""CUTEst: agreement with S2MPJ and the Fortran, and speed beside S2MPJ and our own kernels

It takes some minutes, nearly all of them in S2MPJ.
"""

import csv
import math
import statistics
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import thread_time

import numpy as np

from benchmarks.support import report
from benchmarks.support.s2mpj import differences, evaluator
from solvers.problems import SUITES, Problem, get_problem

SMALL, TIMED = 60, 1000
TOLERANCE = 1e-10
FORTRAN = Path(__file__).parents[1] / "tests/solvers/problems/cutest-values.csv"
OURS = {"ARWHEAD": "arwhead", "BDQRTIC": "bdqrtic", "DIXMAANA1": "dixmaana", "CRAGGLVY": "cragglvy"}


def seconds(call: Callable[[], object], repeats: int) -> float:
    begin = thread_time()
    for _ in range(repeats):
        call()
    return (thread_time() - begin) / repeats


def evaluation(problem: Problem, n: int) -> Callable[[], object]:
    return partial(problem.objective(n).value_and_gradient, problem.start(n), np.empty(n))


def is_sparse(problem: Problem) -> bool:
    """The dense ones have a largest size. S2MPJ would take minutes to build each near n = 1000."""
    return (problem.fit_dim(10**6) or 0) > 10**6 / 2


def against_s2mpj(problems: list[Problem]) -> None:
    """All at a small size, and every third of the sparse ones near n = 1000 too."""
    errors: dict[str, dict[int, float]] = defaultdict(dict)
    timed, ratios = list(filter(is_sparse, problems))[::3], {}
    for problem, size in [*((problem, SMALL) for problem in problems), *((one, TIMED) for one in timed)]:
        n = problem.fit_dim(size) or 0
        errors[problem.name][n], slow = differences(problem, evaluator(problem, n))
        if size == TIMED:
            ours = evaluation(problem, n)
            ratios[problem.name] = slow / min(seconds(ours, 20) for _ in range(5))
    agreeing = sum(max(by_size.values()) <= TOLERANCE for by_size in errors.values())
    print(f"{agreeing} of {len(errors)} agree to {TOLERANCE}, at the start and at a random point.\n")
    worst = sorted((error, name, n) for name, by_size in errors.items() for n, error in by_size.items())[-5:]
    report.table(
        ("Worst", "n", "Relative difference"), [(name, n, f"{error:.1e}") for error, name, n in worst]
    )
    spread = min(ratios.values()), statistics.median(ratios.values()), max(ratios.values())
    report.table(
        ("Problems near n = 1000", "Least speed-up", "Median", "Most"),
        [(len(ratios), *(f"{ratio:,.0f}" for ratio in spread))],
    )


def against_fortran(every: int) -> None:
    with FORTRAN.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(line for line in file if not line.startswith("#")))[::every]
    others = []
    for row in rows:
        problem = get_problem(f"cutest/{row['name']}")
        f = problem.evaluate(problem.start(int(row["n"])))[0]
        if not math.isclose(f, float(row["f0"]), rel_tol=1e-6):
            others.append((row["name"], f, row["f0"]))
    print(f"{len(rows) - len(others)} of {len(rows)} values of f at the start are the Fortran's, to 1e-6.\n")
    report.table(("Differs", "Ours", "Fortran"), others)


def against_our_kernels() -> None:
    rows = []
    for name, own in OURS.items():
        problem = get_problem(f"cutest/{name}")
        n = problem.default_dim or 0
        calls = evaluation(problem, n), evaluation(get_problem(own), n)
        taped, written = np.min([[seconds(call, 50) for call in calls] for _ in range(20)], axis=0)
        rows.append((name, n, f"{1e6 * taped:.1f}", f"{1e6 * written:.1f}", f"{taped / written:.1f}"))
    report.table(("Problem", "n", "CUTEst's, us", "Ours, us", "Ratio"), rows)


def main(quick: bool) -> None:
    against_our_kernels()
    problems = [get_problem(entry.problem) for entry in SUITES.get("cutest").entries]
    against_s2mpj(problems[5::40] if quick else problems)
    against_fortran(25 if quick else 1)


if __name__ == "__main__":
    report.run(main, __doc__)
