"""The improved Wolfe search of Dai and Kou (2013), as we read it. `_DEPARTURES` says what that means.

It lets f rise by a summable amount, so that rounding in f cannot stop it, and it asks for a slope only at a
trial whose value has passed.
"""

from math import inf, isnan, nan
from typing import TYPE_CHECKING

from solvers.linesearch.history import AFRESH, recall, remember
from solvers.linesearch.search import line_search

if TYPE_CHECKING:
    from solvers.engine.ray import Ray

_DEPARTURES = (
    "The conditions, constants and procedure are our reading: we have not seen the paper or CGOPT's code.",
    "The first probe of a solve changes x, or else f, by 1%, as in Hager and Zhang (2006).",
    "A trial where f or the slope is not finite is too long, and the next is a tenth of the way to it.",
    "It fails after 50 trials inside a bracket.",
    AFRESH,
)
_MAX_BRACKETED_TRIALS = 50
_GROWTH = 5.0


@line_search(
    "dai-kou",
    values_only=True,
    cite="Dai and Kou (2013)",
    departures=_DEPARTURES,
    requires=("0 < c1 < c2 < 1", "0 <= eps < 1"),
)
def dai_kou(ray: "Ray", c1: float = 0.1, c2: float = 0.9, eps: float = 1e-10) -> float | None:
    """The improved Wolfe conditions of CGOPT, which allow for rounding in f.

    phi(a) <= phi(0) + min(eps |phi(0)|, c1 a phi'(0) + 1/k^2)  and  phi'(a) >= c2 phi'(0),  k = 1, 2, ...
    f alone is probed at max(5 (the last step), -2 |f - fp|/phi'(0)). Unless it has changed by over
    100 (0.001 + |phi(0)|), the first trial is the minimum of the parabola through it, if there is one.
    Trials then grow by 5, or come from a parabola on the bracket.
    """
    f0, slope0, k = ray.f0, ray.slope0, ray.k + 1
    a, f = _first_trial(ray)
    lo, f_lo, s_lo, hi, f_hi = 0.0, f0, slope0, inf, inf
    # The shares of the bracket that a trial keeps from each end. They shrink while the other end moves.
    from_lo, from_hi, trials = 1.0, 0.1, 0
    while True:
        if f > f0 + min(eps * abs(f0), c1 * a * slope0 + 1 / (k * k)):
            hi, f_hi, from_lo = a, f, 0.1 * from_lo
        elif isnan(slope := ray.slope()):
            hi, f_hi = a, inf
        elif slope < c2 * slope0:
            lo, f_lo, s_lo, from_lo, from_hi = a, f, slope, 0.1, 0.1 * from_hi
        else:
            return remember(ray, a)

        width = hi - lo
        if hi == inf:
            a = _GROWTH * lo
        elif isnan(a := lo + _parabola(width, f_hi - f_lo, s_lo)):
            a = lo + 0.1 * width
        else:
            a = min(max(a, lo + from_lo * width), hi - from_hi * width)
        trials += hi < inf
        if not lo < a < hi or trials > _MAX_BRACKETED_TRIALS:
            return None
        f = ray.value(a)


def _first_trial(ray: "Ray") -> tuple[float, float]:
    """The step, and phi there."""
    f0, slope0, last = ray.f0, ray.slope0, recall(ray)
    probe = max(5 * last.alpha, -2 * abs(f0 - last.f0) / slope0) if last else inf
    probe = probe if probe < inf else ray.guess
    f = ray.value(probe)
    if abs(f - f0) / (1e-3 + abs(f0)) <= 100 and 0 < (a := _parabola(probe, f - f0, slope0)) < inf:
        return a, ray.value(a)
    return probe, f


def _parabola(width: float, rise: float, slope: float) -> float:
    """How far on the minimum is, from the slope here and the rise over `width`; NaN if there is none."""
    excess = rise - slope * width
    return -0.5 * slope * width / excess * width if 0 < excess < inf else nan
