"""Extended functions: one small function, summed over disjoint pairs or groups of four."""

import math
from math import log, sqrt

from solvers.kernels.elementary import exp, expm1
from solvers.kernels.trigonometry import cos, sin
from solvers.problems.functions.credits import AWHCG, CUTEST, HTT, andrei, builtin
from solvers.problems.templates import Terms, pairs, quads

_PAIRWISE = f"{CUTEST}, extended from two variables to pairs"


@andrei(
    1,
    "ext-freudenstein-roth",
    "Extended Freudenstein & Roth",
    start="0.5,-2",
    zero_at="5,4",
    aliases=("Extended Freudenstein-Roth",),
    notes="Most runs end at a local minimum, 48.98425368 for each pair, near (11.4128, -0.8968).",
)
@pairs
def ext_freudenstein_roth(a: float, b: float) -> Terms:
    """sum[(a - 13 + ((5 - b)b - 2)b)^2 + (a - 29 + ((b + 1)b - 14)b)^2]"""
    r, s = a - 13 + ((5 - b) * b - 2) * b, a - 29 + ((b + 1) * b - 14) * b
    return r * r + s * s, 2 * (r + s), 2 * (r * ((10 - 3 * b) * b - 2) + s * ((3 * b + 2) * b - 14))


@andrei(
    3,
    "ext-rosenbrock",
    "Extended Rosenbrock",
    start="-1.2,1",
    zero_at="1",
    notes="The AWHCG paper gives this name to the chained form, gen-rosenbrock.",
)
@pairs
def ext_rosenbrock(a: float, b: float) -> Terms:
    """sum[100(b - a^2)^2 + (1 - a)^2]"""
    r = b - a * a
    return 100 * r * r + (1 - a) ** 2, -400 * a * r - 2 * (1 - a), 200 * r


@andrei(5, "ext-white-holst", "Extended White & Holst", start="-1.2,1", zero_at="1")
@pairs
def ext_white_holst(a: float, b: float) -> Terms:
    """sum[100(b - a^3)^2 + (1 - a)^2]"""
    r = b - a**3
    return 100 * r * r + (1 - a) ** 2, -600 * a * a * r - 2 * (1 - a), 200 * r


@andrei(6, "ext-beale", "Extended Beale", start="1,0.8", zero_at="3,0.5")
@pairs
def ext_beale(a: float, b: float) -> Terms:
    """sum[(1.5 - a(1 - b))^2 + (2.25 - a(1 - b^2))^2 + (2.625 - a(1 - b^3))^2]"""
    p1, p2, p3 = 1 - b, 1 - b * b, 1 - b**3
    r1, r2, r3 = 1.5 - a * p1, 2.25 - a * p2, 2.625 - a * p3
    value = r1 * r1 + r2 * r2 + r3 * r3
    return value, -2 * (r1 * p1 + r2 * p2 + r3 * p3), 2 * a * (r1 + 2 * b * r2 + 3 * b * b * r3)


@andrei(
    16,
    "ext-tridiagonal-1",
    "Extended Tridiagonal 1",
    start=2,
    zero_at="1,2",
    aliases=("Extended Tridiagonal1",),
    notes="The Hessian is singular at the minimum.",
)
@pairs
def ext_tridiagonal_1(a: float, b: float) -> Terms:
    """sum[(a + b - 3)^2 + (a - b + 1)^4]"""
    r, s = a + b - 3, a - b + 1
    return r * r + s**4, 2 * r + 4 * s**3, 2 * r - 4 * s**3


@andrei(
    17,
    "ext-tet",
    "Extended Three Exponential Terms",
    start=0.1,
    aliases=("Extended TET",),
    minimum=lambda n: n * sqrt(2) * math.exp(-0.1),
    minimum_text="n sqrt(2) exp(-0.1) at (a, b) = (-(ln 2)/2, 0)",
)
@pairs
def ext_tet(a: float, b: float) -> Terms:
    """sum[exp(a + 3b - 0.1) + exp(a - 3b - 0.1) + exp(-a - 0.1)]"""
    p, q, r = exp(a + 3 * b - 0.1), exp(a - 3 * b - 0.1), exp(-a - 0.1)
    return p + q + r, p + q - r, 3 * (p - q)


@andrei(19, "diagonal-4", "Diagonal 4", start=1, zero_at="0")
@pairs
def diagonal_4(a: float, b: float) -> Terms:
    """sum[a^2 + 100b^2]/2"""
    return (a * a + 100 * b * b) / 2, a, 100 * b


@andrei(
    21,
    "ext-himmelblau",
    "Extended Himmelblau",
    start=1,
    zero_at="3,2",
    notes="A pair has three more minimisers of the same value.",
)
@pairs
def ext_himmelblau(a: float, b: float) -> Terms:
    """sum[(a^2 + b - 11)^2 + (a + b^2 - 7)^2]"""
    r, s = a * a + b - 11, a + b * b - 7
    return r * r + s * s, 4 * a * r + 2 * s, 2 * r + 4 * b * s


_PSC1 = {
    "start": "3,0.1",
    "minimum": lambda n: 0.773199056493 * n / 2,
    "minimum_text": "0.773199056493 n/2 at (a, b) = (-0.15543723, 0.69456377), found numerically",
}


@andrei(88, "sincos", "SINCOS", notes="The collection lists this function twice: see ext-psc1.", **_PSC1)
@andrei(24, "ext-psc1", "Extended PSC1", **_PSC1)
@pairs
def ext_psc1(a: float, b: float) -> Terms:
    """sum[(a^2 + b^2 + ab)^2 + sin(a)^2 + cos(b)^2]"""
    q, s, c = a * a + b * b + a * b, sin(a), cos(b)
    return q * q + s * s + c * c, 2 * (q * (2 * a + b) + s * cos(a)), 2 * (q * (2 * b + a) - c * sin(b))


@andrei(
    25,
    "ext-powell",
    "Extended Powell",
    start="3,-1,0,1",
    zero_at="0",
    aliases=("Extended Powel", "Extended Powell-Singular"),
    notes="The Hessian is singular at the minimum. The AWHCG paper's counts fit ext-powell-quadratic.",
)
@quads
def ext_powell(a: float, b: float, c: float, d: float) -> Terms:
    """sum[(a + 10b)^2 + 5(c - d)^2 + (b - 2c)^4 + 10(a - d)^4]"""
    p, q, r, s = a + 10 * b, c - d, b - 2 * c, a - d
    value = p * p + 5 * q * q + r**4 + 10 * s**4
    return value, 2 * p + 40 * s**3, 20 * p + 4 * r**3, 10 * q - 8 * r**3, -10 * q - 40 * s**3


@andrei(28, "ext-bd1", "Extended BD1", start=0.1, zero_at="1", aliases=("Extended Block-Diagonal BD1",))
@pairs
def ext_bd1(a: float, b: float) -> Terms:
    """sum[(a^2 + b^2 - 2)^2 + (exp(a - 1) - b)^2]"""
    e = exp(a - 1)
    r, s = a * a + b * b - 2, e - b
    return r * r + s * s, 4 * a * r + 2 * e * s, 4 * b * r - 2 * s


@andrei(
    29,
    "ext-maratos",
    "Extended Maratos",
    start="1.1,0.1",
    minimum=lambda n: -1.0006242207 * n / 2,
    minimum_text="-1.0006242207 n/2 at (a, b) = (-1.00124766, 0), found numerically",
)
@pairs
def ext_maratos(a: float, b: float) -> Terms:
    """sum[a + 100(a^2 + b^2 - 1)^2]"""
    r = a * a + b * b - 1
    return a + 100 * r * r, 1 + 400 * a * r, 400 * b * r


@andrei(
    30,
    "ext-cliff",
    "Extended Cliff",
    start="0,-1",
    minimum=lambda n: n * (1 + log(20)) / 40,
    minimum_text="n(1 + ln 20)/40 at (a, b) = (3, 3 + (ln 20)/20)",
)
@pairs
def ext_cliff(a: float, b: float) -> Terms:
    """sum[((a - 3)/100)^2 - (a - b) + exp(20(a - b))]"""
    e = exp(20 * (a - b))
    return 1e-4 * (a - 3) ** 2 - (a - b) + e, 2e-4 * (a - 3) + (20 * e - 1), 1 - 20 * e


@andrei(32, "ext-wood", "Extended Wood", start="-3,-1", zero_at="1", aliases=("Wood",))
@quads
def ext_wood(a: float, b: float, c: float, d: float) -> Terms:
    """sum[100(a^2 - b)^2 + (a - 1)^2 + 90(c^2 - d)^2 + (c - 1)^2 + 10.1((b - 1)^2 + (d - 1)^2)
    + 19.8(b - 1)(d - 1)]"""
    r, s, p, q = a * a - b, c * c - d, b - 1, d - 1
    return (
        100 * r * r + (a - 1) ** 2 + 90 * s * s + (c - 1) ** 2 + 10.1 * (p * p + q * q) + 19.8 * p * q,
        400 * a * r + 2 * (a - 1),
        -200 * r + 20.2 * p + 19.8 * q,
        360 * c * s + 2 * (c - 1),
        -180 * s + 20.2 * q + 19.8 * p,
    )


@andrei(33, "ext-hiebert", "Extended Hiebert", start=0, zero_at="10,5000")
@pairs
def ext_hiebert(a: float, b: float) -> Terms:
    """sum[(a - 10)^2 + (ab - 50000)^2]"""
    r = a * b - 50000
    return (a - 10) ** 2 + r * r, 2 * (a - 10 + b * r), 2 * a * r


@andrei(
    38,
    "ext-ep1",
    "Extended Quadratic Exponential EP1",
    start=1.5,
    aliases=("Extended EP1",),
    minimum=lambda n: 15.8635257629 * n / 2,
    minimum_text="15.8635257629 n/2 wherever a - b = 0.0342301, found numerically",
)
@pairs
def ext_ep1(a: float, b: float) -> Terms:
    """sum[(exp(a - b) - 5)^2 + (a - b)^2 (a - b - 11)^2]"""
    t = a - b
    e, r = exp(t), t * (t - 11)
    slope = 2 * (e * (e - 5) + r * (2 * t - 11))
    return (e - 5) ** 2 + r * r, slope, -slope


@andrei(77, "ext-denschnb", "Extended DENSCHNB", start=1, zero_at="2,-1", aliases=("DENSCHNB",))
@pairs
def ext_denschnb(a: float, b: float) -> Terms:
    """sum[(a - 2)^2 (1 + b^2) + (b + 1)^2]"""
    r, weight = a - 2, 1 + b * b
    return r * r * weight + (b + 1) ** 2, 2 * r * weight, 2 * (r * r * b + (b + 1))


@andrei(78, "ext-denschnf", "Extended DENSCHNF", start="2,0", zero_at="1", aliases=("DENSCHNF",))
@pairs
def ext_denschnf(a: float, b: float) -> Terms:
    """sum[(2(a + b)^2 + (a - b)^2 - 8)^2 + (5a^2 + (b - 3)^2 - 9)^2]"""
    r, s = 2 * (a + b) ** 2 + (a - b) ** 2 - 8, 5 * a * a + b * (b - 6)
    return r * r + s * s, 4 * r * (3 * a + b) + 20 * a * s, 4 * r * (a + 3 * b) + 4 * (b - 3) * s


@andrei(
    90,
    "himmelbg",
    "HIMMELBG",
    start=1.5,
    zero_at="0",
    notes="The standard start leads away from the minimum, onto a plain where f fades to 0.",
)
@pairs
def himmelbg(a: float, b: float) -> Terms:
    """sum[(2a^2 + 3b^2) exp(-a - b)]"""
    q, e = 2 * a * a + 3 * b * b, exp(-a - b)
    return q * e, (4 * a - q) * e, (6 * b - q) * e


@andrei(
    91,
    "himmelbh",
    "HIMMELBH",
    start=1.5,
    aliases=("HIMMELH",),
    minimum_text="none: unbounded below; a local minimum of -n/2 lies at x_i = 1",
    notes="A long first step from the standard start jumps over the local minimum.",
)
@pairs
def himmelbh(a: float, b: float) -> Terms:
    """sum[a^3 - 3a + b^2 - 2b + 2]"""
    return (a - 1) ** 2 * (a + 2) + (b - 1) ** 2 - 1, 3 * (a - 1) * (a + 1), 2 * (b - 1)


@builtin("ext-denschna", "Extended DENSCHNA", start=1, zero_at="0", aliases=("DENSCHNA",), source=_PAIRWISE)
@pairs
def ext_denschna(a: float, b: float) -> Terms:
    """sum[a^4 + (a + b)^2 + (exp(b) - 1)^2]"""
    r = expm1(b)
    return a**4 + (a + b) ** 2 + r * r, 4 * a**3 + 2 * (a + b), 2 * (a + b + r * (r + 1))


@builtin(
    "ext-denschnc", "Extended DENSCHNC", start="2,3", zero_at="1", aliases=("DENSCHNC",), source=_PAIRWISE
)
@pairs
def ext_denschnc(a: float, b: float) -> Terms:
    """sum[(a^2 + b^2 - 2)^2 + (exp(a - 1) + b^3 - 2)^2]"""
    e = exp(a - 1)
    r, s = a * a + b * b - 2, e + b**3 - 2
    return r * r + s * s, 4 * a * r + 2 * e * s, 4 * b * r + 6 * b * b * s


@builtin(
    "shallow",
    "Shallow",
    start=-2,
    zero_at="1",
    source=f"named in {HTT}; formula and start are recalled, not taken from a source",
)
@pairs
def shallow(a: float, b: float) -> Terms:
    """sum[(a^2 - b)^2 + (1 - a)^2]"""
    r = a * a - b
    return r * r + (1 - a) ** 2, 4 * a * r - 2 * (1 - a), -2 * r


@builtin(
    "ext-powell-quadratic",
    "Extended Powell Quadratic",
    start="3,-1,0,1",
    zero_at="0",
    source=f"{AWHCG}, example 11 as printed; the subscripts are our reading of a scan",
    notes="That paper calls it Extended Powell-Singular, which usually means ext-powell.",
)
@quads
def ext_powell_quadratic(a: float, b: float, c: float, d: float) -> Terms:
    """sum[(c + 10b)^2 + 5(b - d)^2 + (b - 2c)^2 + 10(a - d)^2]"""
    p, q, r, s = c + 10 * b, b - d, b - 2 * c, a - d
    value = p * p + 5 * q * q + r * r + 10 * s * s
    return value, 20 * s, 20 * p + 10 * q + 2 * r, 2 * p - 4 * r, -10 * q - 20 * s
