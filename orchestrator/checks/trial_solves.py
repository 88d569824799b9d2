"""Trying a method or a line search on three small problems."""

import math
from dataclasses import replace
from typing import Any, Literal

from solvers import harness, linesearch, methods
from solvers.engine.products import Direction, Products
from solvers.engine.stopping import Stopping
from solvers.linesearch import Search
from solvers.methods import Method
from solvers.problems import get_problem

Verdict = Literal["ok", "note", "FAIL"]
Judged = tuple[Verdict, str]

_PROBLEMS = ("quadratic-qf1", "ext-rosenbrock", "raydan-1")
_DIM = 20
_STOPPING = Stopping(max_iter=2000, time_limit=10)


def check_method(name: str) -> Judged:
    method = methods.resolve_one(name)
    if not method.is_cg:
        return _try(method, None)
    slopes: list[float] = []

    def watched(p: Products, **parameters: float) -> Any:
        slopes.append(math.nan)  # stays so if the rule is undefined here
        new = method.entry.function(p, **parameters)
        slopes[-1] = _relative_slope(p, new)
        return new

    entry = replace(method.entry, function=watched)
    verdict, text = _try(Method(method.label, entry, method.parameters), None)
    undefined = sum(not math.isfinite(slope) for slope in slopes)
    uphill = sum(0 <= slope < math.inf for slope in slopes)
    if verdict == "FAIL" or not slopes:
        return verdict, text
    if not undefined and not uphill:
        descent = f"all {len(slopes):,} directions descend, with g.dn <= {max(slopes):.3g} |g|^2"
        return verdict, f"{descent}; {text}"
    counts = f"of {len(slopes):,} directions, {uphill:,} do not descend and {undefined:,} are undefined"
    # Classical methods lose descent now and then. One that nearly always does is steepest descent.
    verdict = "FAIL" if uphill + undefined >= 0.9 * len(slopes) else "note"
    return verdict, f"{counts}, so the loop restarts along -g; {text}"


def check_search(name: str) -> Judged:
    return _try(methods.resolve_one("prp+"), linesearch.resolve_one(name))


def _relative_slope(p: Products, new: Any) -> float:
    """g.dn / |g|^2. The loop is left to complain of a result of the wrong kind."""
    c = new if isinstance(new, Direction) else Direction(d=new)
    try:
        return float((c.g * p.gg + c.d * p.gd + c.y * p.gy + c.s * p.gs + c.gp * p.ggp) / p.gg)
    except (TypeError, ValueError):
        return math.nan


def _try(method: Method, search: Search | None) -> Judged:
    unsolved = []
    for name in _PROBLEMS:
        problem = get_problem(name)
        start = problem.start(_DIM)
        outcome = harness.solve(method, search, problem.objective(_DIM), start, _STOPPING)
        if not (outcome.noi and outcome.f < problem.evaluate(start)[0]):
            return "FAIL", f"it takes no step that lowers f on {name}. {outcome.message}"
        if not outcome.solved:
            unsolved.append(f"{name} ({outcome.status})")
    solved = f"solves {len(_PROBLEMS) - len(unsolved)} of {len(_PROBLEMS)} small problems"
    return ("note", f"{solved}, not {', '.join(unsolved)}.") if unsolved else ("ok", f"{solved}.")
