"""Two searches that double the step until it is too long, and then halve the bracket.

`bisection` follows the MATLAB code of Jiang, Liao, Yin and Jian (2022). `ywl` has the conditions of Yuan, Wei
and Lu (2017). Each lists its departures where it is registered.
"""

from math import inf, isnan
from typing import TYPE_CHECKING

from solvers.linesearch.history import AFRESH, remember, same_first_order_change
from solvers.linesearch.search import line_search

if TYPE_CHECKING:
    from solvers.engine.ray import Ray


def _between(lo: float, hi: float) -> float:
    return 2 * lo if hi == inf else (lo + hi) / 2


@line_search(
    "bisection",
    cite="Jiang, Liao, Yin and Jian (2022)",
    departures=(
        "A trial where f or the slope is not finite is too long, and is never the one taken untested.",
        "strong=1 is our addition.",
        AFRESH,
    ),
    requires=("0 < c1 < c2 < 1", "tries >= 1", "0 <= strong <= 1"),
)
def bisection(
    ray: "Ray", c1: float = 0.01, c2: float = 0.1, tries: int = 10, strong: int = 0
) -> float | None:
    """The Wolfe conditions by doubling and halving, with a limit on the trials.

    phi(a) <= phi(0) + c1 a phi'(0)  and  phi'(a) >= c2 phi'(0);  with strong=1, also phi'(a) <= -c2 phi'(0)
    The first trial is 1/|g|, and later the last step times the last phi'(0) over this one.
    After `tries` rejections the next trial is taken untested, so f may rise.
    """
    f0, slope0 = ray.f0, ray.slope0
    lo, hi, a, rejected = 0.0, inf, same_first_order_change(ray), 0
    while 0 < a < inf:
        f, slope = ray.evaluate(a)
        if rejected >= tries and f < inf:
            return remember(ray, a)
        if f == inf or f > f0 + c1 * a * slope0 or (strong and slope > -c2 * slope0):
            hi = a
        elif slope < c2 * slope0:
            lo = a
        else:
            return remember(ray, a)
        a, rejected = _between(lo, hi), rejected + 1
        if not lo < a < hi:
            break
    return None


@line_search(
    "ywl",
    values_only=True,
    cite="Yuan, Wei and Lu (2017)",
    departures=(
        "The conditions and their constants are our reading: we have not seen the paper or its code.",
        "The procedure is our choice: doubling and halving from 1, with the slope asked for only where f has "
        "fallen enough. It fails once the bracket cannot be halved.",
    ),
    requires=("0 < c3 < c1 < 0.5", "c1 < c2 < 1"),
)
def ywl(ray: "Ray", c1: float = 0.1, c2: float = 0.9, c3: float = 0.05) -> float | None:
    """The modified weak Wolfe-Powell conditions, under which PRP and BFGS converge without convexity.

    phi(a) <= phi(0) + c1 a phi'(0) + a min(-c3 phi'(0), c1 a |d|^2/2)
    phi'(a) >= c2 phi'(0) + min(-c3 phi'(0), c1 a |d|^2)
    """
    f0, slope0, dd = ray.f0, ray.slope0, ray.dd
    lo, hi, a = 0.0, inf, 1.0
    while lo < a < hi:
        ceiling = f0 + c1 * a * slope0 + a * min(-c3 * slope0, c1 * a * dd / 2)
        if not ray.value(a) <= ceiling or isnan(slope := ray.slope()):
            hi = a
        elif slope < c2 * slope0 + min(-c3 * slope0, c1 * a * dd):
            lo = a
        else:
            return a
        a = _between(lo, hi)
    return None
