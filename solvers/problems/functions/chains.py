"""Chained functions: each term couples a variable with the next one."""

from math import floor, pi

from solvers.kernels.elementary import exp
from solvers.kernels.trigonometry import cos, sin
from solvers.problems.functions.credits import AWHCG, HTT, UNBOUNDED, andrei, builtin
from solvers.problems.templates import Terms, chain, plus_ends

_BOXED = "CUTEst keeps the variables in a box; without it there is no minimum."


def _first_near_one(n: float, first: float, last: float) -> Terms:
    return (first - 1) ** 2, 2 * (first - 1), 0.0


@andrei(
    4,
    "gen-rosenbrock",
    "Generalized Rosenbrock",
    start="-1.2,1",
    zero_at="1",
    notes="The AWHCG paper calls it Extended Rosenbrock, and CUTEst calls it FLETCHCR.",
)
@chain
def gen_rosenbrock(i: float, n: float, u: float, v: float) -> Terms:
    """sum[100(v - u^2)^2 + (1 - u)^2]"""
    r = v - u * u
    return 100 * r * r + (1 - u) ** 2, -400 * u * r - 2 * (1 - u), 200 * r


@andrei(15, "gen-tridiagonal-1", "Generalized Tridiagonal 1", start=2, aliases=("Generlyzed Tridiagonal1",))
@chain
def gen_tridiagonal_1(i: float, n: float, u: float, v: float) -> Terms:
    """sum[(u + v - 3)^2 + (u - v + 1)^4]"""
    r, s = u + v - 3, u - v + 1
    return r * r + s**4, 2 * r + 4 * s**3, 2 * r - 4 * s**3


@andrei(22, "gen-white-holst", "Generalized White & Holst", start="-1.2,1", zero_at="1")
@chain
def gen_white_holst(i: float, n: float, u: float, v: float) -> Terms:
    """sum[100(v - u^3)^2 + (1 - u)^2]"""
    r = v - u**3
    return 100 * r * r + (1 - u) ** 2, -600 * u * u * r - 2 * (1 - u), 200 * r


@andrei(
    23,
    "gen-psc1",
    "Generalized PSC1",
    start="3,0.1",
    minimum=lambda n: n - 1,
    minimum_text="n - 1 at x = 0",
    notes="The sine and cosine share their argument, so their squares are just 1. A variant has cos(v).",
)
@plus_ends(lambda n, first, last: (n - 1, 0.0, 0.0))
@chain
def gen_psc1(i: float, n: float, u: float, v: float) -> Terms:
    """sum[(u^2 + v^2 + uv)^2 + sin(u)^2 + cos(u)^2]"""
    q = u * u + v * v + u * v
    return q * q, 2 * q * (2 * u + v), 2 * q * (2 * v + u)


@andrei(
    39,
    "ext-tridiagonal-2",
    "Extended Tridiagonal 2",
    start=1,
    minimum_text="none: unbounded below along uv = 1, but the standard start leads to a local minimum",
    notes="Unlike the other extended functions, its terms overlap.",
)
@chain
def ext_tridiagonal_2(i: float, n: float, u: float, v: float) -> Terms:
    """sum[(uv - 1)^2 + 0.1(u + 1)(v + 1)]"""
    r = u * v - 1
    return r * r + 0.1 * (u + 1) * (v + 1), 2 * r * v + 0.1 * (v + 1), 2 * r * u + 0.1 * (u + 1)


def _fletcbv3_ends(n: float, first: float, last: float) -> Terms:
    m = (n + 1) ** 2
    value = (first * first + last * last) / 2 - (1 + 2 * m) * last - m * cos(last)
    return 1e-8 * value, 1e-8 * first, 1e-8 * (last - (1 + 2 * m) + m * sin(last))


@andrei(40, "fletcbv3", "FLETCBV3", start="i/(n+1)", notes="In CUTEst the linear term has the opposite sign.")
@plus_ends(_fletcbv3_ends)
@chain
def fletcbv3(i: float, n: float, u: float, v: float) -> Terms:
    """1e-8 ((x_1^2 + sum[(u - v)^2] + x_n^2)/2 - sum_{j=1..n}[(1 + 2(n + 1)^2) x_j + (n + 1)^2 cos(x_j)])"""
    m = (n + 1) ** 2
    value = (u - v) ** 2 / 2 - (1 + 2 * m) * u - m * cos(u)
    return 1e-8 * value, 1e-8 * (u - v - (1 + 2 * m) + m * sin(u)), 1e-8 * (v - u)


@andrei(
    41,
    "fletchcr",
    "FLETCHCR",
    start=0,
    zero_at="1",
    aliases=("Fletcher",),
    notes="The minimiser is not unique. CUTEst's FLETCHCR is gen-rosenbrock. "
    "That the PRP-HRM paper's Fletcher is this function is our reading.",
)
@chain
def fletchcr(i: float, n: float, u: float, v: float) -> Terms:
    """sum[100(v - u + 1 - u^2)^2]"""
    r = v - u + 1 - u * u
    return 100 * r * r, -200 * r * (1 + 2 * u), 200 * r


@andrei(43, "tridia", "TRIDIA", start=1, minimum=0, minimum_text="0 at x_i = 2^(1 - i)")
@plus_ends(_first_near_one)
@chain
def tridia(i: float, n: float, u: float, v: float) -> Terms:
    """(x_1 - 1)^2 + sum[(i + 1)(2v - u)^2]"""
    r = 2 * v - u
    weighted = (i + 1) * r
    return weighted * r, -2 * weighted, 4 * weighted


@andrei(60, "engval1", "ENGVAL1", start=2)
@chain
def engval1(i: float, n: float, u: float, v: float) -> Terms:
    """sum[(u^2 + v^2)^2 - 4u + 3]"""
    q = u * u + v * v
    # The same polynomial as a sum of squares, which cannot cancel.
    return (q - 1) ** 2 + 2 * ((u - 1) ** 2 + v * v), 4 * (q * u - 1), 4 * q * v


@andrei(62, "edensch", "EDENSCH", start=0, notes="CUTEst's start is x_i = 8.")
@plus_ends(lambda n, first, last: (16.0, 0.0, 0.0))
@chain
def edensch(i: float, n: float, u: float, v: float) -> Terms:
    """16 + sum[(u - 2)^4 + (uv - 2v)^2 + (v + 1)^2]"""
    t = u - 2
    return t**4 + (t * v) ** 2 + (v + 1) ** 2, 4 * t**3 + 2 * t * v * v, 2 * (t * t * v + v + 1)


@andrei(64, "cube", "CUBE", start="-1.2,1", zero_at="1")
@plus_ends(_first_near_one)
@chain
def cube(i: float, n: float, u: float, v: float) -> Terms:
    """(x_1 - 1)^2 + sum[100(v - u^3)^2]"""
    r = v - u**3
    return 100 * r * r, -600 * u * u * r, 200 * r


def _explin_ends(n: float, first: float, last: float) -> Terms:
    return -10 * n * last, 0.0, -10 * n


@andrei(65, "explin1", "EXPLIN1", start=0, minimum_text=UNBOUNDED, notes=_BOXED)
@plus_ends(_explin_ends)
@chain
def explin1(i: float, n: float, u: float, v: float) -> Terms:
    """sum[exp(uv/10)] - 10 sum_{j=1..n}[j x_j]"""
    e = exp(0.1 * u * v)
    return e - 10 * i * u, 0.1 * v * e - 10 * i, 0.1 * u * e


@andrei(
    66, "explin2", "EXPLIN2", start=0, minimum_text=UNBOUNDED, notes=f"{_BOXED} A variant has n for n - 1."
)
@plus_ends(_explin_ends)
@chain
def explin2(i: float, n: float, u: float, v: float) -> Terms:
    """sum[exp(i uv/(10(n - 1)))] - 10 sum_{j=1..n}[j x_j]"""
    rate = i / (10 * (n - 1))
    e = exp(rate * u * v)
    return e - 10 * i * u, rate * v * e - 10 * i, rate * u * e


@andrei(
    70,
    "genhumps",
    "GENHUMPS",
    start="-506,506.2,...",
    zero_at="0",
    notes="Local minima abound. CUTEst has 20 for the frequency 2. Signs in the start vary between sources, "
    "to no effect on f.",
)
@chain
def genhumps(i: float, n: float, u: float, v: float) -> Terms:
    """sum[sin(2u)^2 sin(2v)^2 + 0.05(u^2 + v^2)]"""
    su, sv = sin(2 * u), sin(2 * v)
    p = su * sv
    return (
        p * p + 0.05 * (u * u + v * v),
        4 * p * sv * cos(2 * u) + 0.1 * u,
        4 * p * su * cos(2 * v) + 0.1 * v,
    )


@andrei(71, "mccormck", "MCCORMCK", start=1, minimum_text=UNBOUNDED, notes=_BOXED)
@chain
def mccormck(i: float, n: float, u: float, v: float) -> Terms:
    """sum[1 - 1.5u + 2.5v + (u - v)^2 + sin(u + v)]"""
    c = cos(u + v)
    return 1 - 1.5 * u + 2.5 * v + (u - v) ** 2 + sin(u + v), 2 * (u - v) - 1.5 + c, 2.5 - 2 * (u - v) + c


@andrei(72, "nonscomp", "NONSCOMP", start=3, zero_at="1")
@plus_ends(_first_near_one)
@chain
def nonscomp(i: float, n: float, u: float, v: float) -> Terms:
    """(x_1 - 1)^2 + sum[4(v - u^2)^2]"""
    r = v - u * u
    return 4 * r * r, -16 * u * r, 8 * r


@andrei(83, "biggsb1", "BIGGSB1", start=0, zero_at="1", notes="Only the start sets it apart from dixon3dq.")
@andrei(
    80,
    "dixon3dq",
    "DIXON3DQ",
    start=-1,
    zero_at="1",
    notes="Only the start sets it apart from biggsb1. CUTEst's sum begins at i = 2.",
)
@plus_ends(lambda n, first, last: ((first - 1) ** 2 + (last - 1) ** 2, 2 * (first - 1), 2 * (last - 1)))
@chain
def dixon3dq(i: float, n: float, u: float, v: float) -> Terms:
    """(x_1 - 1)^2 + sum[(u - v)^2] + (x_n - 1)^2"""
    return (u - v) ** 2, 2 * (u - v), 2 * (v - u)


@andrei(
    81, "cosine", "COSINE", start=1, minimum=lambda n: 1 - n, minimum_text="1 - n, where every term is -1"
)
@chain
def cosine(i: float, n: float, u: float, v: float) -> Terms:
    """sum[cos(u^2 - v/2)]"""
    t = u * u - v / 2
    s = sin(t)
    return cos(t), -2 * u * s, s / 2


@andrei(82, "sine", "SINE", start=1, minimum=lambda n: 1 - n, minimum_text="1 - n, where every term is -1")
@chain
def sine(i: float, n: float, u: float, v: float) -> Terms:
    """sum[sin(u^2 - v/2)]"""
    t = u * u - v / 2
    c = cos(t)
    return sin(t), 2 * u * c, -c / 2


@andrei(84, "gen-quartic", "Generalized Quartic", start=1, zero_at="0")
@chain
def gen_quartic(i: float, n: float, u: float, v: float) -> Terms:
    """sum[u^2 + (v + u^2)^2]"""
    r = v + u * u
    return u * u + r * r, 2 * u + 4 * u * r, 2 * r


@builtin(
    "engval8",
    "ENGVAL8",
    start=2,
    source=f"named in {HTT}; formula and start are recalled, not taken from a source",
    notes="The paper's counts cannot confirm the constant or the sign of 8u.",
)
@chain
def engval8(i: float, n: float, u: float, v: float) -> Terms:
    """sum[(u^2 + v^2)^2 + 8u - 7]"""
    q = u * u + v * v
    return q * q + 8 * u - 7, 4 * q * u + 8, 4 * q * v


def _sine_square_ends(n: float, first: float, last: float) -> Terms:
    s, c = sin(pi * first), cos(pi * first)
    return pi / n * (10 * s * s + (last - 1) ** 2), pi / n * 20 * pi * s * c, pi / n * 2 * (last - 1)


@builtin(
    "sine-square-2",
    "Sine-Square II",
    start=2.5,
    zero_at="1",
    aliases=("n-Dimensions Sine-Square II",),
    source=f"Levy and Montalvo (1985), as in {AWHCG}",
    notes="Local minima abound.",
)
@plus_ends(_sine_square_ends)
@chain
def sine_square_2(i: float, n: float, u: float, v: float) -> Terms:
    """(pi/n)(10 sin(pi x_1)^2 + sum[(u - 1)^2 (1 + 10 sin(pi v)^2)] + (x_n - 1)^2)"""
    s, c, r = sin(pi * v), cos(pi * v), u - 1
    weight = pi / n * (1 + 10 * s * s)
    return r * r * weight, 2 * r * weight, pi / n * 20 * pi * r * r * s * c


@builtin("ext-dixon", "Extended Dixon", start=-2, multiple_of=10, zero_at="1", source=f"{AWHCG}, example 16")
@chain
def ext_dixon(i: float, n: float, u: float, v: float) -> Terms:
    """sum_{i mod 10 = 1}[(1 - u)^2] + sum_{i mod 10 = 9}[(1 - v)^2] + sum_{i mod 10 > 0}[(u^2 - v)^2]"""
    place = i - 10 * floor(i / 10)
    p = u - 1 if place == 1 else 0.0
    q = v - 1 if place == 9 else 0.0
    r = u * u - v if place > 0 else 0.0
    return p * p + q * q + r * r, 2 * p + 4 * u * r, 2 * (q - r)
