"""The search of More and Thuente (1994), in the form of MINPACK-2's dcsrch, with SciPy's first trial.

It keeps the best step so far and one other end, and places each trial by a cubic, a parabola or a secant.
`_DEPARTURES` lists where it differs.
"""

from math import copysign, inf, isnan, nan, sqrt
from typing import TYPE_CHECKING, NamedTuple

from solvers.linesearch.history import AFRESH, recall, remember
from solvers.linesearch.search import line_search

if TYPE_CHECKING:
    from solvers.engine.ray import Ray

_DEPARTURES = (
    "A trial where f or the slope is not finite becomes the far end, and the bracket is halved.",
    "Steps have no bounds. It fails after 100 trials inside a bracket, or once that is narrower than xtol.",
    "SciPy's CG turns to a second search if this one fails, or if the next direction would not have "
    "g.dn <= -0.01 |g|^2. We do not.",
    AFRESH,
)
_MAX_BRACKETED_TRIALS = 100
_SHRINK = 0.66


class _Point(NamedTuple):
    a: float
    f: float
    slope: float

    def less(self, slope: float) -> "_Point":
        """The same point on phi(a) - slope a."""
        return _Point(self.a, self.f - self.a * slope, self.slope - slope)


@line_search(
    "more-thuente",
    cite="More and Thuente (1994)",
    departures=_DEPARTURES,
    requires=("0 < c1 < c2 < 1", "0 <= xtol < 1"),
)
def more_thuente(ray: "Ray", c1: float = 1e-4, c2: float = 0.1, xtol: float = 1e-14) -> float | None:
    """The strong Wolfe conditions, by the procedure of MINPACK and SciPy.

    phi(a) <= phi(0) + c1 a phi'(0)  and  |phi'(a)| <= c2 |phi'(0)|
    The first trial is min(1, 2.02 (f - fp)/phi'(0)), with fp = f + |g|/2 at the start.
    """
    f0, slope0, last = ray.f0, ray.slope0, recall(ray)
    fp = last.f0 if last else f0 + sqrt(ray.dd) / 2
    a = 2.02 * (f0 - fp) / slope0
    a = a if 0 < a < 1 else 1.0

    best, far = _Point(0.0, f0, slope0), None
    reach = 0.0, 5 * a  # where the next trial may lie while there is no bracket
    widths, tilt, trials = (inf, inf), c1 * slope0, 0
    while trials < _MAX_BRACKETED_TRIALS and a < inf:
        trial = _Point(a, *ray.evaluate(a))
        decreased = trial.f <= f0 + a * (c1 * slope0)
        if decreased and abs(trial.slope) <= -c2 * slope0:
            return remember(ray, a)
        if decreased and trial.slope >= 0:
            tilt = 0.0

        # Until then, a low trial without enough decrease is judged on phi(a) - c1 a phi'(0).
        lo, t, hi = best, trial, far
        if tilt and trial.f <= best.f and not decreased:
            lo, t, hi = best.less(tilt), trial.less(tilt), far and far.less(tilt)
        a = _next_trial(lo, t, hi, reach)
        if t.f > lo.f:
            far = trial
        else:
            best, far = trial, best if _opposite(lo, t) else far

        if far is None:
            reach = a + 1.1 * (a - best.a), a + 4 * (a - best.a)
            continue
        width, end = abs(far.a - best.a), max(best.a, far.a)
        if isnan(a) or width >= _SHRINK * widths[0]:
            a = best.a + 0.5 * (far.a - best.a)
        if not min(best.a, far.a) < a < end or width <= xtol * end:
            break
        widths, trials = (widths[1], width), trials + 1
    return None


def _next_trial(best: _Point, t: _Point, far: _Point | None, reach: tuple[float, float]) -> float:
    """The paper's four cases. NaN where rounding or an undefined point leaves no interpolant."""
    if t.f > best.f:
        cubic, parabola = _cubic(best, t), _parabola(best, t)
        return cubic if abs(cubic - best.a) <= abs(parabola - best.a) else cubic + (parabola - cubic) / 2
    if _opposite(best, t):
        cubic, secant = _cubic(t, best), _secant(t, best)
        return cubic if abs(cubic - t.a) > abs(secant - t.a) else secant
    if abs(t.slope) >= abs(best.slope):
        return _cubic(t, far) if far else reach[1]

    cubic, secant = _cubic(t, best), _secant(t, best)
    if not (cubic - t.a) / (t.a - best.a) > 0:  # the cubic has no minimum beyond t
        cubic = far.a if far else reach[1]
    if far is None:
        further = cubic if abs(cubic - t.a) > abs(secant - t.a) else secant
        return min(max(further, reach[0]), reach[1])
    nearer = cubic if abs(cubic - t.a) < abs(secant - t.a) else secant
    limit = t.a + _SHRINK * (far.a - t.a)
    return min(limit, nearer) if t.a > best.a else max(limit, nearer)


def _opposite(p: _Point, q: _Point) -> bool:
    return p.slope < 0 < q.slope or q.slope < 0 < p.slope


def _cubic(p: _Point, q: _Point) -> float:
    """The minimiser of the cubic with both values and slopes; NaN if it has none."""
    theta = 3 * (p.f - q.f) / (q.a - p.a) + p.slope + q.slope
    scale = max(abs(theta), abs(p.slope), abs(q.slope)) or nan  # against overflow in the squares
    discriminant = (theta / scale) * (theta / scale) - (p.slope / scale) * (q.slope / scale)
    if not discriminant > 0:
        return nan
    gamma = copysign(scale * sqrt(discriminant), q.a - p.a)
    return p.a + (gamma - p.slope + theta) / (gamma - p.slope + gamma + q.slope or nan) * (q.a - p.a)


def _parabola(p: _Point, q: _Point) -> float:
    """The minimiser of the parabola with both values and the slope at p."""
    return p.a + p.slope / ((p.f - q.f) / (q.a - p.a) + p.slope or nan) / 2 * (q.a - p.a)


def _secant(p: _Point, q: _Point) -> float:
    return p.a + p.slope / (p.slope - q.slope) * (q.a - p.a)
