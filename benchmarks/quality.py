"""Problems solved and evaluations spent, beside CG_DESCENT

Andrei's 101 functions, to a gradient 2-norm of 1e-6 within 10,000 iterations; CG_DESCENT has memory=0 and our
objectives. An evaluation is a point at which f, the gradient or both were asked for. The ratio is ours over
CG_DESCENT's, a geometric mean over the functions that both solve, so below 1 means that ours needs fewer.
"""

from statistics import geometric_mean

import numpy as np

from benchmarks.support import report
from benchmarks.support.contenders import ANDREI, RULE, Callbacks, Instance, first_run_of_cg_descent
from solvers import methods
from solvers.harness import solve
from solvers.objective import Objective, Vector

METHODS = ("hz", "hz(powell=0.5)")
SETTINGS = ((1000, "standard"), (5000, "standard"), (1000, "10*standard"), (1000, "random(seed=1)"))


def our_evaluations(method: str, instance: Instance) -> int | None:
    outcome = solve(methods.resolve_one(method), None, instance.objective, instance.x0, RULE)
    return outcome.nof if outcome.solved else None


def cg_descent_evaluations(instance: Instance) -> int | None:
    """It may ask for f and then for the gradient at the same point, which counts once."""
    objective, latest, points = instance.objective, np.full(instance.x0.size, np.nan), 0

    def counted(x: Vector) -> Vector:
        nonlocal points
        points += not np.array_equal(x, latest)
        latest[:] = x
        return x

    counting = Objective(
        lambda x: objective.value(counted(x)), lambda x, g: objective.value_and_gradient(counted(x), g)
    )
    iterations = first_run_of_cg_descent(Callbacks.of_compiled(counting), instance.x0)
    return None if iterations is None else points


def row(names: list[str], n: int, start: str) -> list[object]:
    instances = [Instance.of(name, n, start) for name in names]
    theirs = [cg_descent_evaluations(instance) for instance in instances]
    cells: list[object] = [n, f"`{start}`", sum(map(bool, theirs))]
    for method in METHODS:
        ours = [our_evaluations(method, instance) for instance in instances]
        ratio = geometric_mean(a / b for a, b in zip(ours, theirs, strict=True) if a and b)
        cells += [sum(map(bool, ours)), f"{ratio:.2f}"]
    return cells


@np.errstate(all="ignore")
def main(quick: bool) -> None:
    columns = [f"{method} {figure}" for method in METHODS for figure in ("solves", "ratio")]
    report.table(
        ["n", "start", "CG_DESCENT solves", *columns],
        [row(ANDREI[:: 20 if quick else 1], *setting) for setting in SETTINGS[: 1 if quick else None]],
    )


if __name__ == "__main__":
    report.run(main, __doc__)
