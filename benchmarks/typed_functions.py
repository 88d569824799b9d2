"""Test functions typed with no gradient, against the same built-ins.

A figure is the typed function's CPU time for f and the gradient over the built-in's, each the least of 15
alternating rounds, at the start `perturbed(seed=1)`.
"""

import math
import time
from statistics import geometric_mean

import numpy as np

from benchmarks.support import report
from solvers import get_problem
from solvers.formula import TypedFunction
from solvers.problems.starts import parse_start

# As they are printed, not as the built-ins arrange them; and some of every structure.
TYPED = {
    "sphere": "||x||^2",
    "raydan-1": "sum(i=1:n, (i/10)*(exp(x(i)) - x(i)))",
    "hager": "sum(i=1:n, exp(x(i)) - sqrt(i)*x(i))",
    "quadratic-qf2": "sum(i=1:n, i*(x[i]^2 - 1)^2)/2 - x[n]",
    "gen-rosenbrock": "sum(i=1:n-1, 100*(x(i+1) - x(i)^2)^2 + (1 - x(i))^2)",
    "tridia": "(x(1) - 1)^2 + sum(i=2:n, i*(2*x(i) - x(i-1))^2)",
    "dqdrtic": "sum(i=1:n-2, x(i)^2 + 100*x(i+1)^2 + 100*x(i+2)^2)",
    "ext-rosenbrock": "sum(i=1:n/2, 100*(x(2*i) - x(2*i-1)^2)^2 + (1 - x(2*i-1))^2)",
    "ext-beale": """sum(i=1:2:n, (1.5 - a*(1 - b))^2 + (2.25 - a*(1 - b^2))^2 + (2.625 - a*(1 - b^3))^2)
        a = x(i); b = x(i+1)""",
    "ext-powell": """sum(i=1:n/4, (a + 10*b)^2 + 5*(c - d)^2 + (b - 2*c)^4 + 10*(a - d)^4)
        a = x(4*i-3); b = x(4*i-2); c = x(4*i-1); d = x(4*i)""",
    "arwhead": "sum(i=1:n-1, 3 - 4*x(i) + (x(i)^2 + x(n)^2)^2)",
    "bdqrtic": """sum(i=1:n-4, (3 - 4*x(i))^2 + (sum(j=1:4, j*x(i+j-1)^2) + 5*x(n)^2)^2)""",
    "nondquar": "(x(1) - x(2))^2 + sum(i=1:n-2, (x(i) + x(i+1) + x(n))^4) + (x(n-1) + x(n))^2",
    "ext-penalty": "sum(i=1:n-1, (x(i) - 1)^2) + (sum(j=1:n, x(j)^2) - 0.25)^2",
    "vardim": "sum((x - 1)^2) + s^2 + s^4; s = sum(i=1:n, i*(x(i) - 1))",
    "arglinb": "sum(i=1:n, (i*sum(j=1:n, j*x(j)) - 1)^2)",
    "dixmaanf": """(1 + sum(i=1:n, (i/n)*x(i)^2) + c*sum(i=1:n-1, x(i)^2*(x(i+1) + x(i+1)^2)^2)
        + c*sum(i=1:2*m, x(i)^2*x(i+m)^4) + c*sum(i=1:m, (i/n)*x(i)*x(i+2*m))); m = n/3; c = 0.0625""",
    "staircase-2": "sum(i=1:n, (sum(j=1:i, x(j)) - i)^2)",
    "harkerp2": "sum(x)^2 - sum(x + x^2/2) + 2*sum(j=2:n, sum(i=j:n, x(i))^2)",
    "cosine": "sum(i=1:n-1, cos(x(i)^2 - x(i+1)/2))",
    "diagonal-5": "sum(log(exp(x) + exp(-x)))",
    "ackley": "20 + exp(1) - 20*exp(-0.2*sqrt(sum(x^2)/n)) - exp(sum(cos(2*pi*x))/n)",
    "ext-trigonometric": "sum(i=1:n, (n - sum(cos(x)) + i*(1 - cos(x(i))) - sin(x(i)))^2)",
    "cragglvy": """sum(i=1:n/2-1, (exp(a) - b)^4 + 100*(b - c)^6 + (tan(c - d) + c - d)^4 + a^8 + (d - 1)^2)
        a = x(2*i-1); b = x(2*i); c = x(2*i+1); d = x(2*i+2)""",
    "ext-dixon": """sum(i=1:n/10, (1 - x(10*i-9))^2 + (1 - x(10*i))^2
        + sum(j=10*i-9:10*i-1, (x(j)^2 - x(j+1))^2))""",
}
DIMS = (120, 1200, 120_000)


def time_ratio(name: str, n: int, rounds: int) -> float:
    built_in = get_problem(name)
    x, g = parse_start("perturbed(seed=1)").vector(built_in, n), np.empty(n)
    objectives = (
        TypedFunction.parse(f"typed = {TYPED[name]}").kernel.objective(n, False),
        built_in.objective(n),
    )
    least = [math.inf, math.inf]
    for _ in range(rounds):
        for place, objective in enumerate(objectives):
            evaluate, begin = objective.value_and_gradient, time.process_time()
            for _ in range(1_000_000 // (n + 500)):
                evaluate(x, g)
            least[place] = min(least[place], time.process_time() - begin)
    return least[0] / least[1]


def main(quick: bool) -> None:
    names = list(TYPED)[: 1 if quick else None]
    ratios = {f"`{name}`": [time_ratio(name, n, 1 if quick else 15) for n in DIMS] for name in names}
    columns = list(zip(*ratios.values(), strict=True))
    ratios |= {"geometric mean": list(map(geometric_mean, columns)), "worst": list(map(max, columns))}
    rows = ([name, *(f"{ratio:.2f}" for ratio in row)] for name, row in ratios.items())
    report.table(["Function", *(f"n = {n:,}" for n in DIMS)], rows)


if __name__ == "__main__":
    report.run(main, __doc__)
