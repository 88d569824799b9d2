"""Exponentials, logarithms, powers and hyperbolic functions in plain arithmetic, for use inside kernels.

A call into the C library stops a loop from vectorising, and its last bit depends on the library and the CPU.
These have neither fault.
"""

from math import copysign, factorial, inf, nan, sqrt
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from solvers.kernels.jit import inlined

LN2 = 0.6931471805599453
# ln 2 in two parts. The first has so few bits that its product with an exponent is exact.
_LN2_HIGH = float.fromhex("0x1.62e42feep-1")
_LN2_LOW = 1.9082149292705877e-10
# Adding this rounds a small number to an integer, which then stands in the lowest bits.
_ROUNDER = 1.5 * 2.0**52
_EXP_SERIES = tuple(1 / factorial(k) for k in range(2, 14))
ODD_RECIPROCALS = tuple(1 / k for k in range(3, 35, 2))
_ATANH_TAIL = ODD_RECIPROCALS[1:13]
# Constants as a float and what that float lacks.
_THIRD = 1 / 3, 1.850371707708594e-17
_LOG2_E = 1.4426950408889634, 2.0355273740931033e-17
_LOG10_E = 0.4342944819032518, 1.098319650216765e-17
_ROOT_HALF_BITS = int(np.float64(sqrt(0.5)).view(np.int64))


@intrinsic  # type: ignore[untyped-decorator]
def _fma(typing_context: Any, a: Any, b: Any, c: Any) -> Any:
    """a b + c, rounded once. IEEE 754 fixes the result; a CPU without the instruction is only slower."""
    signature = types.float64(types.float64, types.float64, types.float64)
    return signature, lambda context, builder, signature, arguments: builder.fma(*arguments)


@inlined
def exact_product(a: float, b: float) -> tuple[float, float]:
    return a * b, _fma(a, b, -(a * b))


@inlined
def exact_sum(a: float, b: float) -> tuple[float, float]:
    part = (a + b) - a
    return a + b, (a - ((a + b) - part)) + (b - part)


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
def _exp(x: float, correction: float, halvings: float) -> float:
    """exp(x + correction) / 2^halvings, by the reduction x = k ln 2 + r of Cody and Waite (1980)."""
    # Past these bounds the result is 0 or inf anyway. A nan fails both tests and stays.
    x = -750.0 if x < -750.0 else x
    x = 711.0 if x > 711.0 else x
    k = (x * (1 / LN2) + _ROUNDER) - _ROUNDER
    high, low = x - k * _LN2_HIGH, k * _LN2_LOW - correction
    r = high - low
    lead = 1 + high
    rest = ((1 - lead) + high) + (r * r * polynomial(_EXP_SERIES, r) - low)
    # 2^k comes in two factors, because it may overflow or be subnormal itself.
    half = (k / 2 + _ROUNDER) - _ROUNDER
    return (lead + rest) * power_of_two(half) * power_of_two(k - half - halvings)


@inlined
def exp(x: float) -> float:
    """Within one unit in the last place."""
    return _exp(x, 0.0, 0.0)


@inlined
def expm1(x: float) -> float:
    """exp(x) - 1, within four units in the last place."""
    return x + x * x * polynomial(_EXP_SERIES, x) if abs(x) < LN2 / 2 else exp(x) - 1


@inlined
def small_log1p(x: float) -> float:
    """ln(1 + x) for x from -1/2 to 1, as 2 atanh(x/(2 + x)), within four units in the last place."""
    s = x / (2 + x)
    return 2 * (s + s**3 * polynomial(ODD_RECIPROCALS, s * s))


@inlined
def _long_log(x: float) -> tuple[float, float]:
    """ln x to about 64 bits, as a float and a correction, for a positive and finite x.

    With x = 2^k m and m next to 1, it is k ln 2 + 2 atanh(s), where s = (m - 1)/(m + 1).
    """
    subnormal = x < 2.0**-1022
    bits = np.float64(x * 2.0**54 if subnormal else x).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    m = float(np.int64(bits - (exponent << 52)).view(np.float64))
    k = float(exponent) - (54.0 if subnormal else 0.0)
    divisor, divisor_low = exact_sum(m, 1.0)
    s = (m - 1) / divisor
    s_low = (_fma(-s, divisor, m - 1) - s * divisor_low) / divisor
    square, square_low = exact_product(s, s)
    cube, cube_low = exact_product(square, s)
    third, third_low = exact_product(cube, _THIRD[0])
    third_low += cube * _THIRD[1] + (cube_low + square_low * s) * _THIRD[0]
    tail = third_low + s_low * (1 + square * (1 + square)) + cube * square * polynomial(_ATANH_TAIL, square)
    lead, lead_low = exact_sum(2 * s, 2 * third)
    high, low = exact_sum(k * _LN2_HIGH, lead)
    return exact_sum(high, low + (lead_low + 2 * tail + k * _LN2_LOW))


@inlined
def _log_or_edge(x: float, value: float) -> float:
    return value if 0 < x < inf else -inf if x == 0 else inf if x == inf else nan


@inlined
def log(x: float) -> float:
    """ln x, within one unit in the last place."""
    return _log_or_edge(x, _long_log(x)[0])


@inlined
def log1p(x: float) -> float:
    """ln(1 + x), within two units in the last place."""
    whole, lost = exact_sum(1.0, x)
    high, low = _long_log(whole)
    return _log_or_edge(whole, high + (low + lost / whole))


@inlined
def _scaled_log(x: float, factor: tuple[float, float]) -> float:
    high, low = _long_log(x)
    return _log_or_edge(x, _fma(high, factor[0], low * factor[0] + high * factor[1]))


@inlined
def log2(x: float) -> float:
    """Within one unit in the last place."""
    return _scaled_log(x, _LOG2_E)


@inlined
def log10(x: float) -> float:
    """Within one unit in the last place."""
    return _scaled_log(x, _LOG10_E)


@inlined
def power(x: float, y: float) -> float:
    """x^y, within two units in the last place. Signs, zeros and infinities count as in C99's pow."""
    high, low = _long_log(abs(x))
    lead, error = exact_product(y, _log_or_edge(abs(x), high))
    size = _exp(lead, error + y * low if abs(lead) < 750 else 0.0, 0.0)
    size = 1.0 if y == 0 or (abs(x) == 1 and (x > 0 or y == y)) else size
    whole = np.rint(y) == y
    signed = copysign(size, x) if whole and np.rint(y / 2) != y / 2 else size
    return nan if -inf < x < 0 and not whole else signed


@inlined
def cosh(x: float) -> float:
    """Within two units in the last place."""
    half = _exp(abs(x), 0.0, 1.0)
    return half + 0.25 / half


@inlined
def sinh(x: float) -> float:
    """Within five units in the last place."""
    half, t = _exp(abs(x), 0.0, 1.0), expm1(abs(x))
    return copysign((t + t / (t + 1)) / 2 if abs(x) < 1 else half - 0.25 / half, x)


@inlined
def tanh(x: float) -> float:
    """Within five units in the last place."""
    t = expm1(-2 * abs(x))
    return copysign(t / (t + 2), x)
