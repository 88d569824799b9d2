"""Searches that shrink a unit step until f has fallen enough. They ask for no gradients."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from solvers.linesearch.search import line_search

if TYPE_CHECKING:
    from solvers.engine.ray import Ray

GIVES_UP = "It fails once the step is too short to change x."


def backtrack(ray: "Ray", shrink: float, ceiling: Callable[[float], float]) -> float | None:
    f0, alpha, previous = ray.f0, 1.0, 2.0
    while 0 < alpha < previous:
        f = ray.value(alpha)
        if f == f0 and not ray.moved():
            break
        if f <= ceiling(alpha):
            return alpha
        alpha, previous = alpha * shrink, alpha
    return None


@line_search(
    "armijo",
    values_only=True,
    cite="Armijo (1966)",
    departures=GIVES_UP,
    requires=("0 < c1 < 1", "0 < shrink < 1"),
)
def armijo(ray: "Ray", c1: float = 1e-4, shrink: float = 0.5) -> float | None:
    """Backtracking to a decrease in proportion to the step.

    The first a of 1, shrink, shrink^2, ... with phi(a) <= phi(0) + c1 a phi'(0).
    """
    f0, slope0 = ray.f0, ray.slope0
    return backtrack(ray, shrink, lambda a: f0 + c1 * a * slope0)


@line_search(
    "grippo-lucidi",
    values_only=True,
    cite="Grippo and Lucidi (1997), as used by Abubakar et al. (2021)",
    departures=(GIVES_UP, "The default c1 and shrink are our choice."),
    requires=("c1 > 0", "0 < shrink < 1"),
)
def grippo_lucidi(ray: "Ray", c1: float = 1e-4, shrink: float = 0.5) -> float | None:
    """Backtracking to a decrease in proportion to the squared step.

    The first a of 1, shrink, shrink^2, ... with phi(a) <= phi(0) - c1 a^2 |d|^2.
    """
    f0, dd = ray.f0, ray.dd
    return backtrack(ray, shrink, lambda a: f0 - c1 * a * a * dd)
