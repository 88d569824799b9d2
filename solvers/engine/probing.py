"""Placing a search's first trial from values of f alone, which are cheaper than gradients.

It is the quadratic step of Hager and Zhang (2006) and of Dai and Kou (2013), with two additions: a probe that
proves far from the minimiser is repeated, and one that rounding would hide is made further out.
"""

from math import inf, nan, sqrt

from solvers.engine.line import Line, try_step
from solvers.kernels.bridge import bare_kernel
from solvers.kernels.jit import inlined

_MAX_PROBES = 5
_TRUSTED = 5.0  # a fit is believed up to this factor from its probe
_MAX_LEAP = 100.0
_BLIND_LEAP = 10.0
_VISIBLE = 1e-10  # a relative change in f of which some five digits survive rounding
_VISIBLE_JUMPS = 1e4


@inlined
def _bend(line: Line, a: float) -> tuple[float, float]:
    """phi(a), and the c for which it is phi(0) + phi'(0) a + c a^2."""
    f, _ = try_step(line, a, False, True)
    return f, ((f - line.run.f) / a - line.slope0) / a


@inlined
def _cubic_minimiser(slope0: float, a: float, bend_a: float, b: float, bend_b: float) -> float:
    """That of slope0 t + (p + q t) t^2, where p + q t passes through both bends; NaN if it has none."""
    q = (bend_b - bend_a) / (b - a)
    p = bend_b - q * b
    discriminant = p * p - 3 * q * slope0
    if not discriminant >= 0:
        return nan
    return -slope0 / (p + sqrt(discriminant)) if p > 0 else (sqrt(discriminant) - p) / (3 * q)


@inlined
def _from_afar(line: Line, visible: float) -> tuple[float, bool]:
    """Near a minimum f is a parabola well beyond the step, so probe where it has risen visibly."""
    far = line.guess * sqrt(visible / (-line.slope0 * line.guess))
    if far < inf:
        _, bend = _bend(line, far)
        fit = -0.5 * line.slope0 / bend
        if fit > 0 and bend * far * far > 1e-3 * visible:
            return fit, True
    return line.guess, False


@inlined
def _from_nearby(line: Line) -> tuple[float, bool]:
    a, last, last_bend = line.guess, nan, nan
    best, lowest, too_long = 0.0, line.run.f, inf
    for _ in range(_MAX_PROBES):
        f, bend = _bend(line, a)
        if f < lowest:
            best, lowest = a, f
        elif best > 0:
            return best, True  # the leap from there failed, so f is nothing like a fit
        else:
            too_long = a

        fit = _cubic_minimiser(line.slope0, last, last_bend, a, bend)
        if not 0 < fit < too_long:
            fit = -0.5 * line.slope0 / bend
        last, last_bend = a, bend
        if a / _TRUSTED <= fit <= a * _TRUSTED and fit < too_long:
            return fit, True
        if 0 < fit < too_long:
            a = min(max(fit, a / _MAX_LEAP), a * _MAX_LEAP)
        elif too_long == inf:
            a *= _BLIND_LEAP
        elif best > 0:
            return best, True
        else:
            a /= _BLIND_LEAP
    return a, False


@bare_kernel
def refine_guess(line: Line) -> None:
    """Move `line.guess` to where f places the minimiser. `line.natural` then says whether it did."""
    visible = _VISIBLE * abs(line.run.f) + _VISIBLE_JUMPS * line.jump
    hidden = -line.slope0 * line.guess < visible
    line.guess, line.natural = _from_afar(line, visible) if hidden else _from_nearby(line)
