"""Where the time of an iteration goes

100 iterations of `hz`, the quickest of repeated runs. The objective is clocked around each call, in a run of
its own. Python is all the fixed cost of an iteration: its time outside the objective on gen-rosenbrock at n =
12, where the vector passes cost next to nothing. What remains is put down to the passes, and at large n
includes the first touch of the vectors' memory.
"""

from statistics import median
from time import perf_counter

from benchmarks.support import report
from benchmarks.support.contenders import OURS, Instance
from solvers import methods
from solvers.engine.stopping import Stopping
from solvers.harness import solve
from solvers.objective import Objective, Vector

FUNCTIONS = {"tridia": "quadratic", "dixmaani": "polynomial", "raydan-1": "exp", "fletcbv3": "sin and cos"}
DIMS = (1000, 5000, 20000, 1_000_000)
_SECONDS = 1.0


def split(instance: Instance, seconds: float) -> tuple[float, float]:
    """Seconds for one iteration: in all, and in the objective."""
    method, stopping, objective = methods.resolve_one(OURS), Stopping(max_iter=100), instance.objective
    evaluate, calls = objective.value_and_gradient, list[float]()
    tick = median(-(perf_counter() - perf_counter()) for _ in range(1000))

    def clocked(x: Vector, g: Vector) -> float:
        start = perf_counter()
        f = evaluate(x, g)
        end = perf_counter()
        calls.append(end - start - tick)
        return f

    wholes, insides, begun = list[float](), list[float](), perf_counter()
    while len(wholes) < 2 or perf_counter() - begun < seconds:
        outcome = solve(method, None, objective, instance.x0, stopping)
        wholes.append(outcome.wall / outcome.noi)
        calls.clear()
        solve(method, None, Objective(objective.value, clocked), instance.x0, stopping)
        insides.append(sum(calls) / outcome.noi)
    return min(wholes), min(insides)


def main(quick: bool) -> None:
    seconds = 0.0 if quick else _SECONDS
    whole, inside = split(Instance.of("gen-rosenbrock", 12), 3 * seconds)
    python, rows = whole - inside, []
    for name, kind in FUNCTIONS.items():
        for n in DIMS[: 1 if quick else None]:
            whole, inside = split(Instance.of(name, n), seconds)
            shares = (f"{part / whole:.0%}" for part in (inside, whole - inside - python, python))
            rows.append([f"{name} ({kind})", n, f"{1e6 * whole:,.1f}", *shares])
    report.table(["function", "n", "µs an iteration", "objective", "vector passes", "Python"], rows)
    print(f"The fixed cost is {1e6 * python:.1f} µs an iteration.\n")


if __name__ == "__main__":
    report.run(main, __doc__)
