"""The bracketing and interpolation behind every search that looks at slopes."""

from math import inf, nan, sqrt

from solvers.ray import Ray

MAX_TRIALS = 100
PROBE_SLOPE = 1e-3
NOISE = 1e-13
GROW = 10.0
GROWQ = 1e3
AIM = 1.0
EDGE = 1e-3


def find_step(
    ray: Ray,
    c1: float,
    falling: float,
    rising: float,
    rounding: float,
    approximate: bool = False,
    resolution: float = 0.0,
) -> float | None:
    """A step with enough decrease and `falling phi'(0) <= phi'(a) <= -rising phi'(0)`."""
    f0, slope0, state = ray.f0, ray.slope0, ray.state
    state["size"] = size = 0.7 * state.get("size", abs(f0)) + 0.3 * abs(f0)
    error, noise = rounding * size, NOISE * size
    lo, f_lo, s_lo = 0.0, f0, slope0
    hi, f_hi, s_hi = inf, inf, nan
    a, fallback, width, grow, shrink = ray.guess, None, inf, GROW, 0.1
    aim = inf if ray.natural else PROBE_SLOPE
    for trial in range(MAX_TRIALS):
        f, s = ray.evaluate(a)
        decreased = f <= f0 + c1 * a * slope0 or (
            rounding > 0
            and f <= f0 + error
            and s <= (2 * c1 - 1) * slope0
            and (approximate or f >= f0 - error)
        )
        if decreased and falling * slope0 <= s <= -rising * slope0:
            if abs(s) <= -aim * slope0:
                return a
            fallback = a
        aim = AIM if approximate and trial < 3 and not ray.natural else inf
        if decreased and s < 0 and f <= f_lo + error:
            before = lo, f_lo, s_lo
            lo, f_lo, s_lo = a, f, s
            if hi == inf:
                a = _minimiser(*before, lo, f_lo, s_lo, noise)
                if not a > lo:
                    a = grow * lo
                    grow *= 2
                else:
                    a = min(a, GROWQ * lo)
                continue
        else:
            hi, f_hi, s_hi = a, f, s
        if hi - lo <= max(resolution, 1e-15) * hi:
            break
        if f_hi == inf:
            a = lo + shrink * (hi - lo)
            shrink = 0.5 if lo else shrink * shrink
            continue
        a = _minimiser(lo, f_lo, s_lo, hi, f_hi, s_hi, noise)
        if trial % 2:
            if hi - lo > 0.5 * width:
                a = nan
            width = hi - lo
        if not lo < a < hi:
            a = 0.5 * (lo + hi)
    if resolution and lo and hi < inf:
        return lo
    return fallback


def _minimiser(a: float, fa: float, sa: float, b: float, fb: float, sb: float, noise: float) -> float:
    """The minimiser of the cubic through two points a < b, with sa < 0; NaN if it has none beyond a."""
    width = b - a
    excess = (fb - fa) - 0.5 * width * (sa + sb)
    if abs(excess) <= noise:
        return a + width * sa / (sa - sb) if sb > sa else nan
    # Slope at a + t width, over -sa: -1 + p t + q t^2
    q = 6 * excess / width / sa
    p = (sa - sb) / sa - q
    discriminant = p * p + 4 * q
    if discriminant < 0:
        return a + width * sa / (sa - sb) if sb > sa else nan
    root = sqrt(discriminant)
    if p > 0:
        return a + width * 2 / (p + root)
    return a + width * (root - p) / (2 * q) if q > 0 else nan
