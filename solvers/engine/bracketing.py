"""The bracketing and interpolation behind every search that looks at slopes.

Only + - * / and square roots are used, so the trial steps are the same on every machine.
"""

from math import inf, nan, sqrt

from solvers.engine.line import evaluate, line_at
from solvers.kernels.jit import inlined
from solvers.kernels.passes import bare_kernel

_MAX_TRIALS = 100
_PATIENCE = 8  # trials after which any acceptable step will do
_STATIONARY = 1e-8  # a relative slope so small that interpolating could gain nothing
_MAX_EXTRAPOLATION = 1e3
_ARITHMETIC = 1e-13  # the relative error of f that interpolation allows for
_NEARLY_QUADRATIC = 1e-2


@inlined
def _is_rounding(rise: float, width: float, s_lo: float, s_hi: float, scale: float) -> bool:
    """Whether f jumps up, by little against its scale, across an interval where it steadily falls."""
    return abs(s_hi - s_lo) <= -0.01 * s_lo and -100 * width * s_lo < rise <= 1e-8 * scale


@inlined
def _minimiser(a: float, fa: float, sa: float, b: float, fb: float, sb: float, noise: float) -> float:
    """Where the values and slopes at a < b, with sa < 0, place the next minimiser; NaN if nowhere."""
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


@bare_kernel
def find_step(
    address: int, c1: float, falling: float, rising: float, rounding: float, approximate: bool, minimise: bool
) -> float | None:
    """A step with enough decrease and `falling phi'(0) <= phi'(a) <= -rising phi'(0)`.

    Where f is within its error of phi(0), or with `approximate` anywhere below, the slope may show the
    decrease instead. With `minimise`, a minimiser that rounding allows no closer approach to is accepted too.
    """
    line = line_at(address)
    line.mean_size = 0.7 * line.mean_size + 0.3 * abs(line.f0)
    f0, slope0, size, jump = line.f0, line.slope0, line.mean_size, line.jump
    error, noise = rounding * size + jump, _ARITHMETIC * size + jump

    # f falls from lo onwards, and at hi it is rising, too high or undefined.
    lo, f_lo, s_lo = 0.0, f0, slope0
    hi, f_hi, s_hi = inf, inf, nan
    a, fallback = line.guess, 0.0
    width, growth, retreat = inf, 10.0, 0.1
    # CG loses conjugacy on steps that merely pass a loose test, so a blind trial is refined first.
    informed = line.natural
    for trial in range(_MAX_TRIALS):
        f, s = evaluate(line, a, not informed)
        decreased = f <= f0 + c1 * a * slope0 or (
            rounding > 0
            and f <= f0 + error
            and (approximate or f >= f0 - error)
            and s <= (2 * c1 - 1) * slope0
        )
        if decreased and falling * slope0 <= s <= -rising * slope0:
            if informed or abs(s) <= -_STATIONARY * slope0:
                return a
            fallback = a
        if fallback and trial >= _PATIENCE:
            break
        if minimise and decreased and s_hi > 0 and not s_lo < s < s_hi and abs(s) <= -1e-3 * slope0:
            return a  # the slope is tiny and no longer rises with the step: it is noise

        if decreased and s < 0 and f <= f_lo + error:
            old, f_old, s_old = lo, f_lo, s_lo
            lo, f_lo, s_lo = a, f, s
        else:
            old, f_old, s_old = hi, f_hi, s_hi
            hi, f_hi, s_hi = a, f, s

        if hi == inf:
            a = _minimiser(old, f_old, s_old, lo, f_lo, s_lo, noise)
            informed = lo < a <= _MAX_EXTRAPOLATION * lo
            if not informed:
                a = lo * (_MAX_EXTRAPOLATION if a > lo else growth)
                growth *= 2
        elif hi - lo <= (falling if minimise else 1e-15) * hi:
            break
        elif f_hi == inf:
            a, informed = lo + retreat * (hi - lo), False
            retreat = 0.5 if lo else max(retreat * retreat, 1e-16)
        elif s_hi < 0 < rounding and _is_rounding(
            f_hi - f_lo, hi - lo, s_lo, s_hi, max(size, line.first_size)
        ):
            # f is a small difference of large terms, so its error is more than its size suggests.
            line.jump = jump = jump + 4 * (f_hi - f_lo)
            error, noise = rounding * size + jump, _ARITHMETIC * size + jump
            a, informed = line.guess, False
            lo, f_lo, s_lo, hi, f_hi, s_hi, width = 0.0, f0, slope0, inf, inf, nan, inf
        else:
            # Once two trials on one side are close to the minimiser, they locate it better than the far end.
            closing = trial > 1 and abs(s) < abs(s_old) < -0.1 * slope0
            a = a - s * (a - old) / (s - s_old) if closing else nan
            if not lo < a < hi:
                a = _minimiser(lo, f_lo, s_lo, hi, f_hi, s_hi, noise)
            if trial % 2:
                if hi - lo > 0.5 * width and not (closing and abs(s) < 0.1 * abs(s_old)):
                    a = nan
                width = hi - lo
            if not lo < a < hi:
                a = 0.5 * (lo + hi)
            informed = True
    if minimise and lo and hi < inf and (s_hi > 0 or f_lo < f0 - error):
        return lo
    return fallback if fallback else None
