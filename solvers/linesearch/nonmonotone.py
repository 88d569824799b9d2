"""Two searches that measure the decrease from a level above phi(0), so that f may rise for a while.

Grippo, Lampariello and Lucidi (1986) take the largest recent value of f, and Zhang and Hager (2004) a
weighted mean of all. Each lists its departures where it is registered.
"""

from collections import deque
from math import inf, isnan
from typing import TYPE_CHECKING

from solvers.linesearch.backtracking import GIVES_UP, backtrack
from solvers.linesearch.history import AFRESH, remember, same_first_order_change
from solvers.linesearch.search import line_search

if TYPE_CHECKING:
    from solvers.engine.ray import Ray

_OUR_READING = "The conditions and their constants are our reading: we have not seen the paper or its code."


def _at_new_point(ray: "Ray") -> bool:
    """False in a second search from one point, whose f must not be counted twice."""
    seen, ray.state["k"] = ray.state.get("k"), ray.k
    return seen != ray.k


@line_search(
    "gll",
    values_only=True,
    cite="Grippo, Lampariello and Lucidi (1986)",
    departures=(_OUR_READING, "A restart does not clear the values that it remembers.", GIVES_UP),
    requires=("0 < c1 < 1", "0 < shrink < 1", "0 <= memory <= 1000000"),
)
def gll(ray: "Ray", c1: float = 1e-4, shrink: float = 0.5, memory: int = 10) -> float | None:
    """Backtracking to a decrease from the largest recent value of f.

    The first a of 1, shrink, shrink^2, ... with phi(a) <= max(phi(0), the `memory` values of f before it)
    + c1 a phi'(0). memory=0 is armijo.
    """
    recent = ray.state.setdefault("recent", deque(maxlen=memory + 1))
    if _at_new_point(ray):
        recent.append(ray.f0)
    level, slope0 = max(recent), ray.slope0
    return backtrack(ray, shrink, lambda a: level + c1 * a * slope0)


@line_search(
    "zhang-hager",
    values_only=True,
    cite="Zhang and Hager (2004)",
    departures=(
        _OUR_READING,
        "The procedure is our choice. The first trial is that of `bisection`, and the slope is asked for "
        "only where f is low enough. Trials grow by the secant step, kept between 2 and 10 times the last, "
        "and then come from a parabola, kept between 0.1 and 0.5 of the bracket. It fails once the bracket "
        "cannot be cut.",
        AFRESH,
    ),
    requires=("0 < c1 < c2 < 1", "0 <= eta <= 1"),
)
def zhang_hager(ray: "Ray", c1: float = 1e-4, c2: float = 0.9, eta: float = 0.85) -> float | None:
    """The Wolfe conditions, with the decrease measured from a weighted mean of the values of f.

    phi(a) <= C + c1 a phi'(0)  and  phi'(a) >= c2 phi'(0)
    C = f and Q = 1 at the start; after a step, Qn = eta Q + 1 and Cn = (eta Q C + f)/Qn. eta=0 is Wolfe.
    """
    f0, slope0 = ray.f0, ray.slope0
    level, weight = ray.state.get("mean", (0.0, 0.0))
    if _at_new_point(ray):
        level, weight = (eta * weight * level + f0) / (eta * weight + 1), eta * weight + 1
        level = max(level, f0)  # as it is but for rounding, or an accelerated step
        ray.state["mean"] = level, weight

    lo, f_lo, s_lo, hi, f_hi = 0.0, f0, slope0, inf, inf
    a = same_first_order_change(ray)
    while lo < a < hi:
        f = ray.value(a)
        if f > level + c1 * a * slope0 or isnan(slope := ray.slope()):
            hi, f_hi = a, f
        elif slope < c2 * slope0:
            lo, f_lo, s_lo = a, f, slope
        else:
            return remember(ray, a)
        if hi == inf:
            a = lo * (min(max(slope0 / (slope0 - s_lo), 2.0), 10.0) if s_lo > slope0 else 10.0)
        else:
            fall = -s_lo * (hi - lo)
            share = 0.5 * fall / (f_hi - f_lo + fall) if f_hi > f_lo else 0.5
            a = lo + (share if share > 0.1 else 0.1) * (hi - lo)
    return None
