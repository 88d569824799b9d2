"""Where the time of an iteration goes, and how near it is to the limit that memory sets

Up to 100 iterations of `hz`, the median CPU time of repeated runs. The fixed cost is a whole iteration on
gen-rosenbrock at n = 12, where the vectors cost next to nothing. The objective is clocked around each call,
in a run of its own. What remains is put down to the vector passes, and at large n includes the first touch of
the vectors' memory.

The limit is the bytes that the iteration must read and write, over the bandwidth of a plain compiled triad,
a = b + 3c, that goes round five vectors of the same length, as a solve does.
"""

from statistics import median
from typing import NamedTuple

from benchmarks.support import report
from benchmarks.support.contenders import OURS, Instance
from solvers import methods
from solvers.clock import cpu_seconds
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
    bytes_moved: float


@kernel
def _triads(vectors: tuple[Vector, ...], count: int) -> None:
    for k in range(count):
        a, b, c = vectors[3 * k % 5], vectors[(3 * k + 1) % 5], vectors[(3 * k + 2) % 5]
        for i in range(a.size):
            a[i] = b[i] + 3.0 * c[i]


def bandwidth(vectors: tuple[Vector, ...]) -> float:
    """Bytes a second."""
    count, start = max(10, 2_000_000 // vectors[0].size), cpu_seconds()
    _triads(vectors, count)
    return 3 * vectors[0].nbytes * count / (cpu_seconds() - start)


def clock(instance: Instance) -> Iteration:
    method, objective, x0 = methods.resolve_one(OURS), instance.objective, instance.x0
    stopping, calls = Stopping(max_iter=100 if x0.size < 100_000 else 20), list[float]()

    def clocked(x: Vector, g: Vector) -> float:
        start = cpu_seconds()
        f = objective.value_and_gradient(x, g)
        calls.append(cpu_seconds() - start)
        return f

    solve(method, None, Objective(objective.value, clocked), x0, stopping)
    end = solve(method, None, objective, x0, stopping)
    vectors = _TURN + _TRIAL * (end.ge - 1) / end.noi - _SAVED_BY_A_PROBE
    return Iteration(end.cpu / end.noi, sum(calls) / end.noi, vectors * x0.nbytes)


def measure(instance: Instance, seconds: float) -> list[str]:
    tiny, vectors = Instance.of("gen-rosenbrock", 12), tuple(new_vector(instance.x0.size) for _ in range(5))
    for vector in vectors:
        vector[:] = 0.0
    rounds, begun = list[tuple[float, ...]](), cpu_seconds()
    while len(rounds) < 3 or cpu_seconds() - begun < seconds:
        fixed, whole, speed = clock(tiny), clock(instance), bandwidth(vectors)
        objective = whole.in_objective - fixed.in_objective  # less the cost of clocking it
        shares = objective / whole.seconds, fixed.seconds / whole.seconds
        rounds.append((whole.seconds, *shares, speed, whole.seconds * speed / whole.bytes_moved))
    time, in_objective, in_fixed, speed, over = map(median, zip(*rounds, strict=True))
    parts = in_objective, 1 - in_objective - in_fixed, in_fixed
    return [f"{1e6 * time:,.1f}", *(f"{part:.0%}" for part in parts), f"{speed / 1e9:.0f}", f"{over:.1f}"]


def main(quick: bool) -> None:
    report.table(
        ["function", "n", "µs an iteration", "objective", "passes", "fixed", "triad, GB/s", "over the limit"],
        [
            [f"`{name}` ({kind})", n, *measure(Instance.of(name, n), 0.0 if quick else _SECONDS)]
            for name, kind in FUNCTIONS.items()
            for n in DIMS[: 1 if quick else None]
        ],
    )


if __name__ == "__main__":
    report.run(main, __doc__)
