"""Comparing a problem's gradient with differences of its values."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Literal, NamedTuple

import numpy as np

from solvers.objective import Vector
from solvers.problems import Problem, get_problem

TOLERANCE = 1e-5
_DIMS = (12, 7)
_MOST_COMPONENTS = 60
_STEPS = (1e-3, 1e-5, 1e-7, 1e-9)
_SPREADS = (0.1, 0.5)
_ROUNDING = 20 * np.finfo(float).eps


class _Comparison(NamedTuple):
    error: float
    component: int
    stated: float
    difference: float


def check_gradient(name: str, dims: Iterable[int] = ()) -> tuple[Literal["ok", "FAIL"], str]:
    """At these dimensions, or else at two small ones."""
    problem, random = get_problem(name), np.random.default_rng(0)
    found: list[tuple[_Comparison, str]] = []
    for n in dims or _dims(problem):
        start = problem.start(n)
        if not math.isfinite(f := problem.evaluate(start)[0]):
            return "FAIL", f"f is {f} at the start, n = {n}."
        # A start alone is too regular: equal entries hide a wrong index, and zeros a wrong factor.
        for x in (start, *_near(problem, start, random)):
            f, g = problem.evaluate(x)
            where = f"n = {n}, at {'the start' if x is start else 'a point near the start'}"
            found += [(_compare(problem, x, f, g, i), where) for i in _components(n, random)]
    worst, where = max(found, key=lambda item: item[0].error)
    component = f"g[{worst.component}] ({where})"
    if worst.error <= TOLERANCE:
        return "ok", f"the gradient matches differences. Worst: {component}, off by {worst.error:.0e}."
    if math.isnan(worst.difference):
        return "FAIL", f"f is not finite on both sides of {component}, so it has no derivative there."
    return "FAIL", (
        f"the gradient is wrong. Worst: {component} is {worst.stated:.8g}, "
        f"but differences of f give {worst.difference:.8g}."
    )


def fault_in_gradient(name: str, dim: int) -> str:
    """What is wrong, if anything. A function that cannot run at all is left for its jobs to show."""
    for dims in ((), (dim,)):  # it may be written for the experiment's dimension alone
        with suppress(Exception, SystemExit):
            verdict, text = check_gradient(name, dims)
            return text if verdict == "FAIL" else ""
    return ""


def _dims(problem: Problem) -> list[int]:
    """Small ones, of both parities where the problem allows."""
    dims = [next(filter(None, (problem.fit_dim(n << shift) for shift in range(64)))) for n in _DIMS]
    return list(dict.fromkeys(dims))


def _near(problem: Problem, start: Vector, random: np.random.Generator) -> Iterator[Vector]:
    """Random points, drawn closer to the start until they are well inside the function's domain."""
    for spread in _SPREADS:
        step = spread * np.maximum(abs(start), 1) * random.uniform(-1, 1, start.size)
        for shrink in 0.25 ** np.arange(8):
            if all(_is_defined(problem, start + reach * shrink * step) for reach in (1, 2)):
                yield start + shrink * step
                break


def _components(n: int, random: np.random.Generator) -> list[int]:
    """All of them; or, of many, both ends and a sample."""
    if n <= _MOST_COMPONENTS:
        return list(range(n))
    return [0, 1, n - 2, n - 1, *map(int, random.choice(n, _MOST_COMPONENTS - 4, replace=False))]


def _compare(problem: Problem, x: Vector, f: float, g: Vector, i: int) -> _Comparison:
    """Central differences of fourth order at several steps, since no one step suits every function."""
    best = _Comparison(math.inf, i, g[i], math.nan)
    for step in _STEPS:
        h = step * max(abs(x[i]), 1)
        near, far = (_value(problem, x, i, t) - _value(problem, x, i, -t) for t in (h, 2 * h))
        difference = (8 * near - far) / (12 * h)
        if not math.isfinite(difference):
            continue
        if not math.isfinite(g[i]):
            return _Comparison(math.inf, i, g[i], difference)
        # The rounding of f limits what a difference can show. It is always judged at the longest step,
        # or the shortest would excuse any error.
        noise = _ROUNDING * abs(f) / (h * _STEPS[0] / step)
        largest = np.max(abs(g), initial=0, where=np.isfinite(g))
        scale = max(abs(g[i]), abs(difference), 1e-4 * largest, noise / TOLERANCE, 1e-6)
        best = min(best, _Comparison(abs(difference - g[i]) / scale, i, g[i], difference))
        if best.error <= TOLERANCE / 100:
            break
    return best


def _is_defined(problem: Problem, x: Vector) -> bool:
    return math.isfinite(_value(problem, x, 0, 0.0))


def _value(problem: Problem, x: Vector, i: int, shift: float) -> float:
    moved = x.copy()
    moved[i] += shift
    return problem.evaluate(moved)[0]
