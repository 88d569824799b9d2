"""Methods typed as formulas against the same built-ins: CPU time an iteration, and problems solved."""

from statistics import geometric_mean, median

from benchmarks.support import report
from solvers import get_problem, methods
from solvers.engine.stopping import Stopping
from solvers.harness import Outcome, solve
from solvers.problems import SUITES
from workers.sources import formula_source, loaded

# As the papers print them, not as the built-ins arrange them.
FORMULAS = {
    "fr": "typed-fr = norm(g)^2/norm(gp)^2",
    "dp": """typed-dp(mu=0.2) = max(0, min(g@(y - s), norm(g)^2)/norm(d)^2 - mu*abs(g@y)/(norm(d)*norm(y)))
        search = strong-wolfe(c1=0.01, c2=0.1)""",
    "htt": """typed-htt(tbar=0.3, lam=0.01) = -g + (g@g/w - (g@g)*(g@d)/w^2)*d - t*(g@d/w)*g
        w = max(lam*norm(d)*norm(g), d@y, norm(gp)^2)
        t = min(tbar, max(0, g@(y - s)/norm(g)^2))
        search = wolfe(c1=1e-4, c2=0.009)""",
}
# Cheap functions, on which the method's own arithmetic weighs most.
TIMED = ("tridia", "power", "gen-rosenbrock", "dixon3dq")


def run(label: str, name: str, n: int, stopping: Stopping) -> Outcome:
    problem = get_problem(name)
    n = problem.fit_dim(n) or n
    return solve(methods.resolve_one(label), None, problem.objective(n), problem.start(n), stopping)


def time_ratio(method: str, n: int, rounds: int) -> float:
    """The formula's CPU time an iteration over the built-in's: the median of alternating runs of 300
    iterations, then the geometric mean over the functions."""

    def per_iteration(label: str, name: str) -> float:
        outcome = run(label, name, n, Stopping(max_iter=300))
        return outcome.cpu / outcome.noi

    with loaded([formula_source(FORMULAS[method])]):
        return geometric_mean(
            median(
                per_iteration(f"typed-{method}", name) / per_iteration(method, name) for _ in range(rounds)
            )
            for name in TIMED
        )


def solved_counts(method: str, n: int) -> tuple[int, ...]:
    """How many of Andrei's functions the formula and the built-in solve."""
    names = [entry.problem for entry in SUITES.get("andrei").entries]
    with loaded([formula_source(FORMULAS[method])]):
        return tuple(
            sum(run(label, name, n, Stopping()).solved for name in names)
            for label in (f"typed-{method}", method)
        )


def main(quick: bool) -> None:
    rows = []
    for method in FORMULAS:
        ratios = [f"{time_ratio(method, n, rounds=1 if quick else 31):.2f}" for n in (100, 1000)]
        rows.append([f"`{method}`", *ratios, *solved_counts(method, 12 if quick else 1000)])
    report.table(["Method", "Time, n = 100", "Time, n = 1000", "Solved, formula", "Solved, built-in"], rows)


if __name__ == "__main__":
    report.run(main, __doc__)
