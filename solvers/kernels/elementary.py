"""Exponentials in plain arithmetic, for use inside kernels.

A call into the C library stops a loop from vectorising, and its last bit depends on the library and the CPU.
These have neither fault.
"""

from math import factorial

import numpy as np

from solvers.kernels.jit import inlined

LN2 = 0.6931471805599453
# ln 2 in two parts. The first has so few bits that its product with an exponent is exact.
_LN2_HIGH = float.fromhex("0x1.62e42feep-1")
_LN2_LOW = 1.9082149292705877e-10
# Adding this rounds a small number to an integer, which then stands in the lowest bits.
_ROUNDER = 1.5 * 2.0**52
_EXP_SERIES = tuple(1 / factorial(k) for k in range(2, 14))
ODD_RECIPROCALS = tuple(1 / k for k in range(3, 35, 2))


@inlined
def polynomial(coefficients: tuple[float, ...], x: float) -> float:
    """Horner's rule on the even and the odd powers, which can run side by side. The count must be even."""
    square, even, odd = x * x, coefficients[-2], coefficients[-1]
    for k in range(len(coefficients) - 4, -1, -2):
        even = even * square + coefficients[k]
        odd = odd * square + coefficients[k + 1]
    return even + x * odd


@inlined
def power_of_two(k: float) -> float:
    bits = np.float64(k + (_ROUNDER + 1023)).view(np.int64)
    return float(np.int64(bits << 52).view(np.float64))


@inlined
def exp(x: float) -> float:
    """Within one unit in the last place, by the reduction x = k ln 2 + r of Cody and Waite (1980)."""
    # Past these bounds the result is 0 or inf anyway. A nan fails both tests and stays.
    x = -750.0 if x < -750.0 else x
    x = 710.0 if x > 710.0 else x
    k = (x * (1 / LN2) + _ROUNDER) - _ROUNDER
    high, low = x - k * _LN2_HIGH, k * _LN2_LOW
    r = high - low
    lead = 1 + high
    rest = ((1 - lead) + high) + (r * r * polynomial(_EXP_SERIES, r) - low)
    # 2^k comes in two factors, because it may overflow or be subnormal itself.
    half = (k / 2 + _ROUNDER) - _ROUNDER
    return (lead + rest) * power_of_two(half) * power_of_two(k - half)


@inlined
def expm1(x: float) -> float:
    """exp(x) - 1, within four units in the last place."""
    return x + x * x * polynomial(_EXP_SERIES, x) if abs(x) < LN2 / 2 else exp(x) - 1


@inlined
def small_log1p(x: float) -> float:
    """ln(1 + x) for x from -1/2 to 1, as 2 atanh(x/(2 + x)), within four units in the last place."""
    s = x / (2 + x)
    return 2 * (s + s**3 * polynomial(ODD_RECIPROCALS, s * s))
