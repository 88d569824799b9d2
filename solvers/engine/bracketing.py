"""The bracketing and interpolation behind every search that looks at slopes.

Only + - * / and square roots are used, so the trial steps are the same on every machine.
"""

from math import inf, nan, sqrt
from typing import NamedTuple

from solvers.engine.line import Line, try_step
from solvers.kernels.bridge import bare_kernel
from solvers.kernels.jit import inlined

_MAX_TRIALS = 100
_PATIENCE = 8  # trials after which any acceptable step will do
_STATIONARY = 1e-8  # a relative slope so small that interpolating could gain nothing
_MAX_EXTRAPOLATION = 1e3
_ARITHMETIC = 1e-13  # the relative error of f that interpolation allows for
_NEARLY_QUADRATIC = 1e-2


class Trial(NamedTuple):
    a: float
    f: float
    slope: float


_FAR_AWAY = Trial(inf, inf, nan)


@inlined
def _decreases(origin: Trial, new: Trial, c1: float, error: float, by_slope: bool, approximate: bool) -> bool:
    """The Armijo test, or where f cannot tell, the same test on the parabola through the slopes."""
    if new.f <= origin.f + c1 * new.a * origin.slope:
        return True
    level = new.f <= origin.f + error and (approximate or new.f >= origin.f - error)
    return by_slope and level and new.slope <= (2 * c1 - 1) * origin.slope


@inlined
def _is_rounding(lo: Trial, hi: Trial, scale: float) -> bool:
    """Whether f jumps up, by little against its scale, across an interval where it steadily falls."""
    steady = hi.slope < 0 and abs(hi.slope - lo.slope) <= -0.01 * lo.slope
    return steady and -100 * (hi.a - lo.a) * lo.slope < hi.f - lo.f <= 1e-8 * scale


@bare_kernel
def _minimiser(left: Trial, right: Trial, noise: float) -> float:
    """Where two trials, with f falling at the left one, place the next minimiser; NaN if nowhere."""
    (a, fa, sa), (b, fb, sb) = left, right
    width = b - a
    secant = a + width * sa / (sa - sb) if sb > sa else nan
    # What a parabola fails to explain. If that is little, the slopes alone are the more accurate.
    excess = fb - fa - 0.5 * width * (sa + sb)
    if fa == fb or abs(excess) <= noise + _NEARLY_QUADRATIC * width * (-sa if sb > 0 else abs(sb - sa)):
        return secant
    # The cubic's slope at a + t width is |sa| (q t^2 + p t - 1).
    q = 6 * excess / width / sa
    p = (sa - sb) / sa - q
    discriminant = p * p + 4 * q
    if discriminant < 0:
        # The cubic only flattens. On f = t^4 that happens halfway to the minimiser, so go some way past it.
        flattest = -0.5 * p / q
        return max(a + 1.5 * flattest * width, secant) if flattest > 1 else secant
    if p > 0:
        return a + 2 * width / (p + sqrt(discriminant))
    return a + width * (sqrt(discriminant) - p) / (2 * q) if q > 0 else nan


@inlined
def _extrapolate(old: Trial, lo: Trial, growth: float, noise: float) -> tuple[float, bool]:
    """A step beyond lo, and whether the trials so far have informed it."""
    a = _minimiser(old, lo, noise)
    if lo.a < a <= _MAX_EXTRAPOLATION * lo.a:
        return a, True
    return lo.a * (_MAX_EXTRAPOLATION if a > lo.a else growth), False


@inlined
def _interpolate(lo: Trial, hi: Trial, old: Trial, new: Trial, closing: bool, noise: float) -> float:
    """A step inside the bracket. `new` has just taken the place of `old` at one of its ends."""
    a = new.a - new.slope * (new.a - old.a) / (new.slope - old.slope) if closing else nan
    if not lo.a < a < hi.a:
        a = _minimiser(lo, hi, noise)
    return a if lo.a < a < hi.a else 0.5 * (lo.a + hi.a)


@bare_kernel
def find_step(
    line: Line, c1: float, falling: float, rising: float, rounding: float, approximate: bool, minimise: bool
) -> float:
    """A step with enough decrease and `falling phi'(0) <= phi'(a) <= -rising phi'(0)`; NaN if none is found.

    Where f is within its error of phi(0), or with `approximate` anywhere below, the slope may show the
    decrease instead. With `minimise`, a minimiser that rounding allows no closer approach to is accepted too.
    """
    origin, slope0 = Trial(0.0, line.run.f, line.slope0), line.slope0
    size = line.mean_size = 0.7 * line.mean_size + 0.3 * abs(origin.f)
    error, noise = rounding * size + line.jump, _ARITHMETIC * size + line.jump

    # f falls from lo onwards, and at hi it is rising, too high or undefined.
    lo, hi = origin, _FAR_AWAY
    a, fallback = line.guess, 0.0
    width, growth, retreat = inf, 10.0, 0.1
    # CG loses conjugacy on steps that merely pass a loose test, so a blind trial is refined first.
    informed = line.natural
    for count in range(_MAX_TRIALS):
        # Try a, and accept it if it will do.
        f, slope = try_step(line, a, True, not informed)
        new = Trial(a, f, slope)
        decreased = _decreases(origin, new, c1, error, rounding > 0, approximate)
        if decreased and falling * slope0 <= slope <= -rising * slope0:
            if informed or abs(slope) <= -_STATIONARY * slope0:
                return a
            fallback = a
        if fallback and count >= _PATIENCE:
            break
        slope_is_noise = hi.slope > 0 and not lo.slope < slope < hi.slope and abs(slope) <= -1e-3 * slope0
        if minimise and decreased and slope_is_noise:
            return a

        # Narrow the bracket.
        if decreased and slope < 0 and f <= lo.f + error:
            old, lo = lo, new
        else:
            old, hi = hi, new

        # Choose the next trial: extrapolate, give up, retreat, begin again, or interpolate.
        if hi.a == inf:
            a, informed = _extrapolate(old, lo, growth, noise)
            growth *= 1 if informed else 2
        elif hi.a - lo.a <= (falling if minimise else 1e-15) * hi.a:
            break
        elif hi.f == inf:
            a, informed = lo.a + retreat * (hi.a - lo.a), False
            retreat = 0.5 if lo.a else max(retreat * retreat, 1e-16)
        elif rounding > 0 and _is_rounding(lo, hi, max(size, line.first_size)):
            # f is a small difference of large terms, so its error is more than its size suggests.
            line.jump += 4 * (hi.f - lo.f)
            error, noise = rounding * size + line.jump, _ARITHMETIC * size + line.jump
            a, informed, lo, hi, width = line.guess, False, origin, _FAR_AWAY, inf
        else:
            # Once two trials on one side are close to the minimiser, they locate it better than the far end.
            closing = count > 1 and abs(slope) < abs(old.slope) < -0.1 * slope0
            a, informed = _interpolate(lo, hi, old, new, closing, noise), True
            if count % 2:
                stalled = hi.a - lo.a > 0.5 * width and not (closing and abs(slope) < 0.1 * abs(old.slope))
                a, width = 0.5 * (lo.a + hi.a) if stalled else a, hi.a - lo.a
    if minimise and lo.a and hi.a < inf and (hi.slope > 0 or lo.f < origin.f - error):
        return lo.a
    return fallback if fallback else nan
