"""Our solver and its peers under one stopping rule, and a clock that treats them alike.

A first, untimed run shows whether a solver meets the rule; only if it does is it timed. The peers are called
directly, with their default parameters, and their timed runs carry no callback or counter of ours.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import inf
from statistics import geometric_mean
from time import process_time
from typing import Any, NamedTuple

import numpy as np
import pycgdescent
from scipy.optimize import minimize

from benchmarks.support.numpy_objectives import Function
from solvers import get_problem, methods
from solvers.engine.stopping import Stopping
from solvers.harness import solve
from solvers.objective import Objective, Vector
from solvers.problems import SUITES
from solvers.problems.starts import parse_start

RULE = Stopping()
DIMS = (1000, 5000)
OURS = "hz"
CG_DESCENTS = {11: "cg-descent(memory=11)", 0: "cg-descent"}
"""Our labels for it, by its memory: 11 is its own default, and 0 is plain CG."""
ANDREI = [entry.problem for entry in SUITES.get("andrei").entries]

_ENOUGH_SECONDS = 0.1
_FEWEST_ROUNDS, _MOST_ROUNDS = 2, 30

Repeat = Callable[[], object]
"""Does a successful solve again."""
Times = Mapping[str, float]
"""Seconds for each solver that solved an instance."""


@dataclass(frozen=True)
class Instance:
    name: str
    objective: Objective
    x0: Vector

    @classmethod
    def of(cls, name: str, dim: int, start: str = "standard") -> "Instance":
        problem = get_problem(name)
        n = problem.fit_dim(dim) or dim
        return cls(name, problem.objective(n, values_only=True), parse_start(start).vector(problem, n))


class Callbacks(NamedTuple):
    """An objective in the three forms that CG_DESCENT asks for."""

    value: Callable[[Vector], float]
    gradient: Callable[[Vector, Vector], object]
    both: Callable[[Vector, Vector], float]

    @classmethod
    def of_numpy(cls, function: Function) -> "Callbacks":
        return cls(function, lambda g, x: function(x, g, False), lambda g, x: function(x, g))

    @classmethod
    def of_compiled(cls, objective: Objective) -> "Callbacks":
        """The same bare machine code that our loop calls."""
        both = objective.value_and_gradient
        return cls(objective.value, lambda g, x: both(x, g), lambda g, x: both(x, g))


def with_gradient(function: Function) -> Callable[[Vector], tuple[float, Vector]]:
    """The form that `jac=True` asks for."""

    def both(x: Vector) -> tuple[float, Vector]:
        g = np.empty(x.size)
        return function(x, g), g

    return both


def through_harness(label: str, objective: Objective, x0: Vector) -> Repeat | None:
    """All of `solve` is timed: allocating, the stopping test and building the outcome too."""
    repeat = partial(solve, methods.resolve_one(label), None, objective, x0, RULE)
    return repeat if repeat().solved else None


def scipy_cg(function: Function, x0: Vector) -> Repeat | None:
    options = {"gtol": RULE.gtol, "norm": 2, "maxiter": RULE.max_iter}
    repeat = partial(minimize, with_gradient(function), x0, jac=True, method="CG", options=options)
    return repeat if _meets_rule(repeat().jac) else None


def cg_descent(callbacks: Callbacks, x0: Vector, memory: int) -> Repeat | None:
    """CG_DESCENT can test only the max-norm, so a first run finds the iteration at which the 2-norm is
    small enough, and the timed runs are told to stop there."""
    objective = Objective(callbacks.value, lambda x, g: callbacks.both(g, x))
    first = solve(methods.resolve_one(CG_DESCENTS[memory]), None, objective, x0, RULE)
    if not first.solved:
        return None
    repeat, g = cg_descent_for(first.noi, callbacks, x0, memory), np.empty(x0.size)
    callbacks.both(g, repeat())
    if not _meets_rule(g):
        raise RuntimeError("CG_DESCENT did not repeat its first run.")
    return repeat


def cg_descent_for(iterations: int, callbacks: Callbacks, x0: Vector, memory: int) -> Callable[[], Any]:
    """A direct call, which returns the last point."""
    options = pycgdescent.OptimizeOptions(memory=memory, maxit=iterations)
    (value, gradient, both), size = callbacks, pycgdescent.min_work_size(options, x0.size)
    # It reads some of its work space before writing it.
    return lambda: pycgdescent.cg_descent(
        x0, 0.0, value, gradient, valgrad=both, work=np.zeros(size), param=options
    )[0]


def _meets_rule(g: Vector) -> bool:
    return bool(np.linalg.norm(g) <= RULE.gtol)


def race(contenders: Mapping[str, Repeat | None]) -> Times:
    """The least CPU time of each. They take turns, for more rounds the shorter the solves are."""
    repeats = {name: repeat for name, repeat in contenders.items() if repeat}
    best, begun = dict.fromkeys(repeats, inf), process_time()
    for rounds in range(1, _MOST_ROUNDS + 1):
        for name, repeat in repeats.items():
            start = process_time()
            repeat()
            best[name] = min(best[name], process_time() - start)
        if rounds >= _FEWEST_ROUNDS and process_time() - begun > _ENOUGH_SECONDS:
            break
    return best


def ratios(races: Sequence[Times], peer: str, base: str = OURS) -> list[float]:
    """The peer's time over ours, wherever both solved."""
    return [times[peer] / times[base] for times in races if peer in times and base in times]


def mean_ratio(races: Sequence[Times], peer: str, base: str = OURS) -> str:
    found = ratios(races, peer, base)
    return f"{geometric_mean(found):.2f} ({len(found)})" if found else "-"
