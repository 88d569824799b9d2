"""tuned-cg beside CG_DESCENT: evaluations and speed

To a gradient 2-norm of 1e-6 within 10,000 iterations. Each figure is a geometric mean over the instances that
both solve, whose number is in brackets. Name parts to run only those: andrei, cutest, held-back, speed.
docs/tuned-cg.md says what each measures.
"""

import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from statistics import geometric_mean

import numpy as np

import solvers
from benchmarks.support import report
from benchmarks.support.contenders import (
    ANDREI,
    CG_DESCENTS,
    RULE,
    Callbacks,
    Instance,
    Repeat,
    Times,
    cg_descent,
    mean_ratio,
    race,
    through_harness,
    with_gradient,
)
from benchmarks.support.numpy_objectives import NUMPY_OBJECTIVES, Function
from solvers import get_problem, methods
from solvers.engine.run import Run
from solvers.engine.signals import Stop
from solvers.engine.stopping import Stopping
from solvers.engine.switching import Switching, iterate
from solvers.harness import solve
from solvers.objective import Vector
from solvers.problems import SUITES

TUNED, ITERATION, EVALUATIONS = "tuned-cg", "our compiled iteration alone", "our evaluations alone"
PEERS = tuple(CG_DESCENTS.values())
CUTEST = sorted(entry.problem for entry in SUITES.get("cutest").entries)
COSTLY = """CURLY30 CYCLIC3LS CYCLOOCFLS DIAMON2DLS DIAMON3DLS DMN15102LS DMN15103LS DMN15332LS DMN15333LS
DMN37142LS DMN37143LS EIGENALS EIGENBLS INDEFM INTEQNELS KSSLS MANCINO MODBEALE MSQRTALS MSQRTBLS NCB20 NCB20B
OSCIGRAD SCURLY20 SCURLY30 SENSORS SPARSINE SPARSQUR YATP1CLS YATP1LS YATP2CLS"""
"""Left out: one evaluation at the start took over 0.3 ms when the halves were fixed."""
SMALL, LONG = 100, 50
DIMS = 1000, 5000, 20000
TIMED_STEPS = 1000
"""An instance is timed if all three solve it in so many steps. Runs that fail take far longer."""

Costs = dict[str, int]
"""nof + 3 ge for each solver that solved an instance."""


def costs(instance: Instance, labels: Iterable[str] = (TUNED, *PEERS), rule: Stopping = RULE) -> Costs:
    ends = {
        label: solve(methods.resolve_one(label), None, instance.objective, instance.x0, rule)
        for label in labels
    }
    return {label: end.nof + 3 * end.ge for label, end in ends.items() if end.solved}


def mean_cost(rows: Sequence[Costs], others: Sequence[str]) -> str:
    """Ours over the least of the others'."""
    found = [
        row[TUNED] / min(theirs)
        for row in rows
        if TUNED in row and (theirs := [row[other] for other in others if other in row])
    ]
    return f"{geometric_mean(found):.2f} ({len(found)})" if found else "-"


def cost_row(title: str, rows: Sequence[Costs]) -> list[object]:
    solved = (sum(label in row for row in rows) for label in (TUNED, *PEERS))
    return [title, len(rows), *solved, *(mean_cost(rows, [peer]) for peer in PEERS), mean_cost(rows, PEERS)]


def cost_table(groups: dict[str, list[Costs]]) -> None:
    solved = (f"{label} solves" for label in (TUNED, *PEERS))
    report.table(
        ["set", "size", *solved, *(f"nof + 3 ge over {peer}" for peer in (*PEERS, "the better on each"))],
        (cost_row(title, rows) for title, rows in groups.items()),
    )


def andrei(quick: bool) -> None:
    names = ANDREI[:: 20 if quick else 1]
    starts = "standard", "perturbed(seed=1)", "perturbed(seed=2)"
    cost_table({start: [costs(Instance.of(name, 1000, start)) for name in names] for start in starts})


def cutest_half(first: int, quick: bool) -> None:
    left_out = {f"cutest/{name}" for name in COSTLY.split()}
    names = [name for name in CUTEST[first::2] if name not in left_out][: 3 if quick else None]
    sizes = [get_problem(name).default_dim or 0 for name in names]
    rows = [(n, costs(Instance.of(name, n))) for name, n in zip(names, sizes, strict=True)]
    cost_table(
        {
            "held back" if first else "for development": [row for _, row in rows],
            f"n <= {SMALL}": [row for n, row in rows if n <= SMALL],
            f"n > {SMALL}": [row for n, row in rows if n > SMALL],
        }
    )


def is_timed(instance: Instance) -> bool:
    rule = Stopping(max_iter=TIMED_STEPS, max_evals=3 * TIMED_STEPS)
    return all(costs(instance, [label], rule) for label in (TUNED, *PEERS))


def peers(callbacks: Callbacks, x0: Vector) -> dict[str, Repeat | None]:
    return {label: cg_descent(callbacks, x0, memory) for memory, label in CG_DESCENTS.items()}


def compiled_race(instance: Instance) -> tuple[int, Times, Times]:
    """Our steps, the race of whole solves, and that of our parts."""
    objective, x0, g = instance.objective, instance.x0, np.empty(instance.x0.size)
    method = methods.resolve_one(TUNED)
    end = solve(method, None, objective, x0, RULE)
    parameters = {name: int(value) for name, value in method.parameters.items()}

    def evaluations() -> None:
        """As many as our solve makes, at its last point, and nothing else."""
        for _ in range(end.nof - end.ge):
            objective.value(end.x)
        for _ in range(end.ge):
            objective.value_and_gradient(end.x, g)

    ready: list[Switching] = []

    def set_up() -> None:
        (run := Run(objective, x0, RULE)).begin()
        ready[:] = [Switching(run, **parameters)]

    def iteration() -> None:
        with suppress(Stop):
            iterate(ready[0].line, ready[0])

    # The parts have a race of their own, or they would warm the caches for our whole solve.
    rivals = peers(Callbacks.of_compiled(objective), x0)
    whole = race({TUNED: through_harness(TUNED, objective, x0)} | rivals)
    return end.noi, whole, race({"set-up": set_up, ITERATION: iteration, EVALUATIONS: evaluations} | rivals)


def numpy_race(function: Function, x0: Vector) -> Times:
    def gradient(x: Vector) -> Vector:
        function(x, g := np.empty(x.size), False)
        return g

    def ours(fun: Callable[..., object], jac: Callable[[Vector], Vector] | bool) -> Repeat | None:
        repeat = partial(solvers.minimize, fun, x0, jac=jac, method=TUNED)
        return repeat if repeat().success else None

    def then_gradient(g: Vector, x: Vector) -> float:
        function(x, g, False)
        return float(function(x))

    together = Callbacks.of_numpy(function)
    spare = np.empty(x0.size)
    only_both = peers(Callbacks(lambda x: function(x, spare), together.both, together.both), x0)
    apart = peers(together._replace(both=then_gradient), x0)
    return race(
        {
            "apart": ours(function, gradient),
            "jac=True": ours(with_gradient(function), True),
            **{f"{label}, apart": repeat for label, repeat in apart.items()},
            **{f"{label}, only both": repeat for label, repeat in only_both.items()},
            **peers(together, x0),
        }
    )


@np.errstate(all="ignore")
def speed(quick: bool) -> None:
    def timed(names: Iterable[str], n: int) -> Iterable[Instance]:
        return filter(is_timed, (Instance.of(name, n) for name in names))

    header = [f"time of {peer} over ours" for peer in PEERS]
    dims, names = (DIMS[:1], ANDREI[::20]) if quick else (DIMS, ANDREI)
    done = [(n, *compiled_race(i)) for n in dims for i in timed(names, n)]
    groups = {str(n): [races for size, _, *races in done if size == n] for n in dims}
    groups["all"] = [races for _, _, *races in done]
    groups[f"all, {LONG} steps or more"] = [races for _, steps, *races in done if steps >= LONG]
    plain, parts = CG_DESCENTS[0], (ITERATION, EVALUATIONS)
    report.table(
        ["compiled, n", *header, *(f"time of {plain} over {part}" for part in parts)],
        (
            [
                title,
                *(mean_ratio([whole for whole, _ in group], peer, TUNED) for peer in PEERS),
                *(mean_ratio([in_parts for _, in_parts in group], plain, part) for part in parts),
            ]
            for title, group in groups.items()
        ),
    )
    rows = []
    for n in (1000,) if quick else (1000, 5000):
        instances = timed(list(NUMPY_OBJECTIVES)[:: 5 if quick else 1], n)
        at_n = [numpy_race(NUMPY_OBJECTIVES[i.name](i.x0.size), i.x0) for i in instances]
        for title, ours, theirs in (
            ("f and gradient apart, for both", "apart", ", apart"),
            ("jac=True, for both", "jac=True", ", only both"),
            ("apart; CG_DESCENT also has them together", "apart", ""),
            ("jac=True; CG_DESCENT also has them apart", "jac=True", ""),
        ):
            rows.append([title, n, *(mean_ratio(at_n, peer + theirs, ours) for peer in PEERS)])
    report.table(["minimize on NumPy", "n", *header], rows)


PARTS: dict[str, Callable[[bool], None]] = {
    "andrei": andrei,
    "cutest": partial(cutest_half, 0),
    "held-back": partial(cutest_half, 1),
    "speed": speed,
}


def main(parts: Iterable[str], quick: bool) -> None:
    for part in parts:
        PARTS[part](quick)


if __name__ == "__main__":
    named = [word for word in sys.argv if word in PARTS]
    sys.argv = [word for word in sys.argv if word not in PARTS]
    report.run(partial(main, named or PARTS), __doc__)
