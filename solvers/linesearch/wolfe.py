"""Searches that put a condition on the slope. They differ only in which steps they accept.

Each hands its conditions to `bracketing.find_step`, which comes with the ray: importing it loads kernels.
"""

from math import inf
from typing import TYPE_CHECKING

from solvers.linesearch.search import line_search

if TYPE_CHECKING:
    from solvers.engine.ray import Ray

_WOLFE_RANGES = ("0 < c1 < c2 < 1", "0 <= rounding < 1")
_SLOPE_FOR_DECREASE = (
    "Where phi(a) is within err of phi(0), the decrease may be shown by the slope instead: "
    "phi'(a) <= (2 c1 - 1) phi'(0). rounding=0 turns this off."
)
_ERROR = "err is `rounding` times a running mean of |f|, plus any rounding jump in f that the search has met."
_PROBE = "The first trial is a probe: unless it hits a minimiser, an interpolated step follows."


@line_search(
    "wolfe", cite="Wolfe (1969)", departures=(_SLOPE_FOR_DECREASE, _ERROR, _PROBE), requires=_WOLFE_RANGES
)
def wolfe(ray: "Ray", c1: float = 1e-4, c2: float = 0.9, rounding: float = 1e-10) -> float | None:
    """The standard Wolfe conditions.

    phi(a) <= phi(0) + c1 a phi'(0)  and  phi'(a) >= c2 phi'(0)
    """
    return ray._find_step(c1, c2, inf, rounding, False, False)


@line_search(
    "strong-wolfe",
    cite="Wolfe (1969)",
    departures=(_SLOPE_FOR_DECREASE, _ERROR, _PROBE),
    requires=_WOLFE_RANGES,
)
def strong_wolfe(ray: "Ray", c1: float = 1e-4, c2: float = 0.1, rounding: float = 1e-10) -> float | None:
    """The strong Wolfe conditions.

    phi(a) <= phi(0) + c1 a phi'(0)  and  |phi'(a)| <= c2 |phi'(0)|
    """
    return ray._find_step(c1, c2, c2, rounding, False, False)


@line_search(
    "hager-zhang",
    cite="Hager and Zhang (2005, 2006)",
    departures=(
        "The conditions are theirs. The trial steps come from the interpolation that all our Wolfe "
        "searches share, not from their double secant step.",
        "The approximate conditions apply from the first iteration.",
        _ERROR,
        _PROBE,
    ),
    requires=(*_WOLFE_RANGES, "c1 < 0.5"),
)
def hager_zhang(ray: "Ray", c1: float = 0.1, c2: float = 0.9, rounding: float = 1e-6) -> float | None:
    """The Wolfe conditions, or approximate ones that stay accurate near a minimum.

    Wolfe, or  c2 phi'(0) <= phi'(a) <= (2 c1 - 1) phi'(0)  and  phi(a) <= phi(0) + err
    """
    return ray._find_step(c1, c2, inf, rounding, True, False)


@line_search(
    "exact",
    departures=(
        "Where rounding hides the slope before it is within tol, the search takes the nearest step it found.",
        "phi(a) may exceed phi(0) by err.",
        _ERROR,
    ),
    requires=("0 < tol < 1", "0 <= rounding < 1"),
)
def exact(ray: "Ray", tol: float = 1e-8, rounding: float = 1e-10) -> float | None:
    """The first minimiser bracketed along the ray; exact on a quadratic.

    phi(a) <= phi(0)  and  |phi'(a)| <= tol |phi'(0)|
    """
    return ray._find_step(0.0, tol, tol, rounding, False, True)
