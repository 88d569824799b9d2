"""The CPU time that is stored for an outside solver, over that of a direct call

Every fourth function of Andrei's collection, on our compiled objectives, for at most 100 iterations. The
direct call has no callback and no counter, and is told the iteration at which to stop. Runs that end in any
other way than by converging or at the limit are left out. Each time is the least of 5 runs, taken in turns.
"""

from collections.abc import Callable
from functools import partial
from statistics import geometric_mean

import numpy as np
from scipy.optimize import minimize

from benchmarks.support import report
from benchmarks.support.contenders import ANDREI, CG_DESCENTS, DIMS, Callbacks, Instance, cg_descent_for
from solvers import methods
from solvers.clock import cpu_seconds
from solvers.engine.stopping import Stopping
from solvers.harness import solve
from solvers.objective import Vector

_RULE = Stopping(max_iter=100)
_ROUNDS = 5


def direct_call(label: str, instance: Instance, iterations: int) -> Callable[[], object]:
    for memory, its_label in CG_DESCENTS.items():
        if label == its_label:
            return cg_descent_for(iterations, Callbacks.of_compiled(instance.objective), instance.x0, memory)

    def both(x: Vector) -> tuple[float, Vector]:
        g = np.empty(x.size)
        return instance.objective.value_and_gradient(x, g), g

    if label == "scipy-cg":
        name, options = "CG", {"gtol": _RULE.gtol, "norm": 2, "maxiter": iterations}
    else:
        name, options = "L-BFGS-B", {"gtol": 0, "ftol": 0, "maxiter": iterations}
    return partial(minimize, both, instance.x0, jac=True, method=name, options=options)


def times(label: str, instance: Instance) -> tuple[float, float] | None:
    """Stored, and direct."""
    ours = partial(solve, methods.resolve_one(label), None, instance.objective, instance.x0, _RULE)
    first = ours()
    if first.status not in ("converged", "max_iter") or not first.noi:
        return None
    theirs, stored, direct = direct_call(label, instance, first.noi), [], []
    for _ in range(_ROUNDS):
        stored.append(ours().cpu)
        start = cpu_seconds()
        theirs()
        direct.append(cpu_seconds() - start)
    return min(stored), min(direct)


def cell(label: str, names: list[str], n: int) -> str:
    found = [pair for name in names if (pair := times(label, Instance.of(name, n)))]
    ratios = [stored / direct for stored, direct in found]
    return f"{geometric_mean(ratios):.2f} (at most {max(ratios):.2f})"


@np.errstate(all="ignore")
def main(quick: bool) -> None:
    names, dims = (ANDREI[::20], DIMS[:1]) if quick else (ANDREI[::4], DIMS)
    labels = (*CG_DESCENTS.values(), "scipy-cg", "scipy-lbfgsb")
    report.table(
        ["solver", *(f"n = {n}" for n in dims)],
        [[f"`{label}`", *(cell(label, names, n) for n in dims)] for label in labels],
    )


if __name__ == "__main__":
    report.run(main, __doc__)
