"""Where the time of an iteration goes, and how near it is to the limit that memory sets

Up to 100 iterations of `hz`, the least CPU time of repeated runs. The fixed cost is a whole iteration on
gen-rosenbrock at n = 12, where the vectors cost next to nothing. The objective is clocked around each call,
in a run of its own. What remains is put down to the vector passes, and at large n includes the first touch of
the vectors' memory.

The limit is the bytes that the iteration must read and write, over the bandwidth of a plain compiled triad,
a = b + 3c, that goes round five vectors of the same length, as a solve does.
"""

from time import perf_counter, thread_time
from typing import NamedTuple

from benchmarks.support import report
from benchmarks.support.contenders import OURS, Instance
from solvers import methods
from solvers.engine.stopping import Stopping
from solvers.harness import solve
from solvers.kernels.jit import kernel
from solvers.kernels.passes import new_vector
from solvers.objective import Objective, Vector

FUNCTIONS = {"tridia": "quadratic", "raydan-1": "exp", "fletcbv3": "sin and cos"}
DIMS = (1000, 20000, 1_000_000)
_SECONDS = 1.0

# How many vectors each pass reads or writes.
_TURN = 3  # g and d, to d
_TRIAL = 3 + 2 + 3  # x and d, to the point; that, to its gradient; the sums of two gradients and d
_SAVED_BY_A_PROBE = 1  # the first trial needs only its slope


class Iteration(NamedTuple):
    seconds: float
    in_objective: float
    at_the_limit: float
    bandwidth: float


@kernel
def _triads(vectors: tuple[Vector, ...], count: int) -> None:
    for k in range(count):
        a, b, c = vectors[3 * k % 5], vectors[(3 * k + 1) % 5], vectors[(3 * k + 2) % 5]
        for i in range(a.size):
            a[i] = b[i] + 3.0 * c[i]


def bandwidth(vectors: tuple[Vector, ...]) -> float:
    """Bytes a second."""
    count, start = max(10, 2_000_000 // vectors[0].size), thread_time()
    _triads(vectors, count)
    return 3 * vectors[0].nbytes * count / (thread_time() - start)


def measure(instance: Instance, seconds: float) -> Iteration:
    method, objective, x0 = methods.resolve_one(OURS), instance.objective, instance.x0
    stopping = Stopping(max_iter=100 if x0.size < 100_000 else 30)
    vectors, calls = tuple(new_vector(x0.size) for _ in range(5)), list[float]()
    for vector in vectors:
        vector[:] = 0.0

    def clocked(x: Vector, g: Vector) -> float:
        start = thread_time()
        f = objective.value_and_gradient(x, g)
        calls.append(thread_time() - start)
        return f

    wholes, insides, speeds, begun = list[float](), list[float](), list[float](), perf_counter()
    while len(wholes) < 2 or perf_counter() - begun < seconds:
        outcome = solve(method, None, objective, x0, stopping)
        wholes.append(outcome.cpu / outcome.noi)
        calls.clear()
        solve(method, None, Objective(objective.value, clocked), x0, stopping)
        insides.append(sum(calls) / outcome.noi)
        speeds.append(bandwidth(vectors))
    moved = x0.nbytes * (_TURN + _TRIAL * (outcome.ge - 1) / outcome.noi - _SAVED_BY_A_PROBE)
    return Iteration(min(wholes), min(insides), moved / max(speeds), max(speeds))


def main(quick: bool) -> None:
    seconds, rows = 0.0 if quick else _SECONDS, []
    tiny = measure(Instance.of("gen-rosenbrock", 12), 3 * seconds)
    for name, kind in FUNCTIONS.items():
        for n in DIMS[: 1 if quick else None]:
            found = measure(Instance.of(name, n), seconds)
            objective = found.in_objective - tiny.in_objective  # less the cost of clocking it
            parts = objective, found.seconds - objective - tiny.seconds, tiny.seconds
            limit = f"{found.bandwidth / 1e9:.0f}", f"{found.seconds / found.at_the_limit:.1f}"
            shares = (f"{part / found.seconds:.0%}" for part in parts)
            rows.append([f"`{name}` ({kind})", n, f"{1e6 * found.seconds:,.1f}", *shares, *limit])
    report.table(
        ["function", "n", "µs an iteration", "objective", "passes", "fixed", "triad, GB/s", "over the limit"],
        rows,
    )
    print(f"The fixed cost is {1e6 * tiny.seconds:.1f} µs an iteration.\n")


if __name__ == "__main__":
    report.run(main, __doc__)
