"""Problems solved and evaluations spent, beside CG_DESCENT at its defaults

Andrei's 101 functions, to a gradient 2-norm of 1e-6 within 10,000 iterations. The counts are the columns nof
and ge of a stored row. Each is divided by that of CG_DESCENT with memory=11, and the geometric mean is over
the functions that both solve, so above 1 means that the method needs more.
"""

from statistics import geometric_mean

from benchmarks.support import report
from benchmarks.support.contenders import ANDREI, CG_DESCENTS, RULE, Instance
from solvers import methods
from solvers.harness import Outcome, solve

METHODS = (*CG_DESCENTS.values(), "hz", "hz(powell=0.5)")
SETTINGS = ((1000, "standard"), (1000, "random(seed=1)"))
COSTS = {"nof": (1, 0), "ge": (0, 1), "nof + 3 ge": (1, 3)}


def cost_ratio(runs: list[Outcome], base: list[Outcome], per_value: int, per_gradient: int) -> str:
    def cost(outcome: Outcome) -> int:
        return per_value * outcome.nof + per_gradient * outcome.ge

    pairs = zip(runs, base, strict=True)
    return f"{geometric_mean(cost(a) / cost(b) for a, b in pairs if a.solved and b.solved):.2f}"


def main(quick: bool) -> None:
    rows = []
    for n, start in SETTINGS[: 1 if quick else None]:
        instances = [Instance.of(name, n, start) for name in ANDREI[:: 20 if quick else 1]]
        runs = [
            [solve(methods.resolve_one(label), None, i.objective, i.x0, RULE) for i in instances]
            for label in METHODS
        ]
        for label, outcomes in zip(METHODS, runs, strict=True):
            costs = [cost_ratio(outcomes, runs[0], *weights) for weights in COSTS.values()]
            rows.append([n, f"`{start}`", f"`{label}`", sum(outcome.solved for outcome in outcomes), *costs])
    report.table(["n", "start", "method", "solved", *COSTS], rows)


if __name__ == "__main__":
    report.run(main, __doc__)
