"""Methods typed as formulas against the same built-ins: CPU time an iteration, and problems solved.

python benchmarks/formula.py
"""

from statistics import geometric_mean, median

from solvers import get_problem, methods
from solvers.harness import solve
from solvers.problems import SUITES
from solvers.stopping import Stopping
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


def run(label, name, n, stopping):
    problem = get_problem(name)
    n = problem.fit_dim(n)
    return solve(methods.resolve_one(label), None, problem.objective(n), problem.start(n), stopping)


def time_ratio(method, n=1000, rounds=31):
    """The formula's CPU time an iteration over the built-in's: the median of alternating runs of 300
    iterations, then the geometric mean over the functions."""

    def per_iteration(label, name):
        outcome = run(label, name, n, Stopping(max_iter=300))
        return outcome.cpu / outcome.noi

    with loaded([formula_source(FORMULAS[method])]):
        return geometric_mean(
            median(
                per_iteration(f"typed-{method}", name) / per_iteration(method, name) for _ in range(rounds)
            )
            for name in TIMED
        )


def solved_counts(method, n=1000):
    """How many of Andrei's functions the formula and the built-in solve."""
    names = [entry.problem for entry in SUITES.get("andrei").entries]
    with loaded([formula_source(FORMULAS[method])]):
        return tuple(
            sum(run(label, name, n, Stopping()).solved for name in names)
            for label in (f"typed-{method}", method)
        )


if __name__ == "__main__":
    print("method  time ratio, n = 100  n = 1000  solved: formula  built-in")
    for method in FORMULAS:
        ratios, (typed, built_in) = [time_ratio(method, n) for n in (100, 1000)], solved_counts(method)
        print(f"{method:6}  {ratios[0]:19.2f}  {ratios[1]:8.2f}  {typed:15}  {built_in:8}", flush=True)
