"""Sines, cosines, tangents and their inverses in plain arithmetic, for the same reasons as `elementary`.

Every finite argument is reduced exactly, however large (Payne and Hanek 1983), and without a branch, so loops
vectorise. Where a term takes both sin(x) and cos(x), the compiler does the shared work once.
"""

from math import copysign, factorial, inf, ldexp, pi, sqrt

import numpy as np

from solvers.kernels.elementary import ODD_RECIPROCALS, exact_product, exact_sum, polynomial, power_of_two
from solvers.kernels.jit import inlined
from solvers.objective import Vector

_BITS = 1300  # the largest float has 1024 before its point, and a table entry needs 159 after it
_SHIFTS = 973  # a float is m 2^e with |m| < 2^53 and e from 0 to 971; infinity and NaN take 972
_HALF_PI_LOW = 6.123233995736766e-17  # what pi/2 lacks as a float
_SINE_SERIES = tuple((-1) ** k / factorial(2 * k + 1) for k in range(1, 9))
_COSINE_SERIES = tuple((-1) ** k / factorial(2 * k) for k in range(2, 10))


def _scaled_arccot(m: int) -> int:
    """atan(1/m) 2^_BITS, by its series."""
    power = (1 << _BITS) // m
    terms: list[int] = []
    while power:
        terms.append(power // (2 * len(terms) + 1))
        power //= m * m
    return sum(terms[::2]) - sum(terms[1::2])


def _quarter_turns() -> Vector:
    """For each e, 2^e radians in quarter turns, less whole turns, as three floats that sum to it."""
    scaled_pi = 16 * _scaled_arccot(5) - 4 * _scaled_arccot(239)  # Machin's formula
    per_radian, parts = (2 << 2 * _BITS) // scaled_pi, []
    for e in range(_SHIFTS):
        rest = (per_radian >> (_BITS - e - 200)) % (4 << 200)
        for _ in range(3):
            parts.append(ldexp(rest, -200))
            rest -= int(float(rest))
    return np.array(parts)


_QUARTER_TURNS = _quarter_turns()


@inlined
def _reduce(x: float) -> tuple[float, float, float]:
    """k, r and a small correction c, where x = k pi/2 + r + c but for whole turns, and |r| <= pi/4."""
    e = max(int(np.float64(x).view(np.int64) >> 52 & 2047) - 1075, 0)
    m, row = x * power_of_two(-float(e)), np.uint64(3 * e)
    first, first_error = exact_product(m, _QUARTER_TURNS[row])
    second, second_error = exact_product(m, _QUARTER_TURNS[row + np.uint64(1)])
    third = m * _QUARTER_TURNS[row + np.uint64(2)]
    first -= 4 * np.rint(first / 4)
    middle, middle_error = exact_sum(first_error, second)
    k = np.rint(first + middle)
    high, low = exact_sum(first - k, middle)
    low += middle_error + (second_error + third)
    r, error = exact_product(high, pi / 2)
    return k, r, error + (high * _HALF_PI_LOW + low * (pi / 2))


@inlined
def _sine_and_cosine(x: float) -> tuple[float, float]:
    k, r, correction = _reduce(x)
    z = r * r
    lead = 1 - z / 2
    s = r + (r * z * polynomial(_SINE_SERIES, z) + lead * correction)
    c = lead + (((1 - lead) - z / 2) + (z * z * polynomial(_COSINE_SERIES, z) - r * correction))
    quadrant = k - 4 * np.rint(k / 4)  # from -2 to 2
    s, c = (c * quadrant, s * -quadrant) if abs(quadrant) == 1 else (s, c)
    return (-s, -c) if abs(quadrant) == 2 else (s, c)


@inlined
def sin(x: float) -> float:
    """Within one unit in the last place, or 1e-30 if that is more."""
    return _sine_and_cosine(x)[0]


@inlined
def cos(x: float) -> float:
    """As accurate as `sin`."""
    return _sine_and_cosine(x)[1]


@inlined
def tan(x: float) -> float:
    """Within three units in the last place."""
    s, c = _sine_and_cosine(x)
    return s / c


@inlined
def atan(x: float) -> float:
    """Within five units in the last place. Halving the angle twice makes its series short."""
    t = 1 / x if abs(x) > 1 else x
    for _ in range(2):
        t /= 1 + sqrt(1 + t * t)
    angle = 4 * (t - t**3 * polynomial(ODD_RECIPROCALS, -t * t))
    return copysign(pi / 2, x) - angle if abs(x) > 1 else angle


@inlined
def atan2(y: float, x: float) -> float:
    """The angle of (x, y), within six units in the last place. Zeros and infinities count as in C99."""
    up, along = abs(y), abs(x)
    slope = 0.0 if up == along == 0 else 1.0 if up == along == inf else up / along
    angle = atan(slope)
    return copysign(pi - (angle - 2 * _HALF_PI_LOW) if copysign(1.0, x) < 0 else angle, y)


@inlined
def asin(x: float) -> float:
    """Within six units in the last place."""
    return atan(x / sqrt((1 - x) * (1 + x)))


@inlined
def acos(x: float) -> float:
    """Within six units in the last place."""
    return 2 * atan(sqrt((1 - x) / (1 + x)))
