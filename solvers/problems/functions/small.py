"""Functions of a fixed number of variables. Each starts from the first point that a paper's suite uses."""

from math import pi, sqrt

from solvers.kernels.jit import inlined
from solvers.kernels.memory import Entries
from solvers.kernels.trigonometry import atan, cos, sin
from solvers.problems.functions.blocks import ext_white_holst, ext_wood
from solvers.problems.functions.credits import CLASSIC, MGH, builtin
from solvers.problems.templates import Terms, pairs, whole


@builtin(
    "three-hump-camel",
    "Three-Hump Camel",
    fixed_dim=2,
    start=-10,
    zero_at="0",
    aliases=("Three Hump",),
    source=CLASSIC,
    notes="There are two more local minima.",
)
@pairs
def three_hump_camel(a: float, b: float) -> Terms:
    """f(a, b) = 2a^2 - 1.05a^4 + a^6/6 + ab + b^2"""
    return 2 * a * a - 1.05 * a**4 + a**6 / 6 + a * b + b * b, 4 * a - 4.2 * a**3 + a**5 + b, a + 2 * b


@builtin(
    "six-hump-camel",
    "Six-Hump Camel",
    fixed_dim=2,
    start=-10,
    aliases=("Six Hump", "Six-hump Camel Back"),
    minimum=-1.0316284535,
    minimum_text="-1.0316284535 at (0.08984201, -0.7126564) and its negative",
    source=CLASSIC,
    notes="The AWHCG paper has -ab, which mirrors the function in a.",
)
@pairs
def six_hump_camel(a: float, b: float) -> Terms:
    """f(a, b) = 4a^2 - 2.1a^4 + a^6/3 + ab - 4b^2 + 4b^4"""
    value = 4 * a * a - 2.1 * a**4 + a**6 / 3 + a * b - 4 * b * b + 4 * b**4
    return value, 8 * a - 8.4 * a**3 + 2 * a**5 + b, a - 8 * b + 16 * b**3


builtin(
    "leon",
    "Leon",
    formula="f(a, b) = 100(b - a^3)^2 + (1 - a)^2",
    fixed_dim=2,
    start=2,
    zero_at="1",
    aliases=("Leon function",),
    source=CLASSIC,
    notes="The same as cube at n = 2. Some collections have a^2; "
    "the cubic is our reading of the PRP-HRM paper.",
)(ext_white_holst)


@builtin(
    "treccani",
    "Treccani",
    fixed_dim=2,
    start=5,
    minimum=0,
    minimum_text="0 at (0, 0) and (-2, 0)",
    source=CLASSIC,
)
@pairs
def treccani(a: float, b: float) -> Terms:
    """f(a, b) = a^4 + 4a^3 + 4a^2 + b^2"""
    r = a * (a + 2)
    return r * r + b * b, 4 * r * (a + 1), 2 * b


@builtin(
    "zettl",
    "Zettl",
    fixed_dim=2,
    start=5,
    minimum=-0.00379123722047,
    minimum_text="-0.00379123722047 at (-0.029895985, 0)",
    source=CLASSIC,
)
@pairs
def zettl(a: float, b: float) -> Terms:
    """f(a, b) = (a^2 + b^2 - 2a)^2 + a/4"""
    r = a * (a - 2) + b * b
    return r * r + a / 4, 4 * r * (a - 1) + 0.25, 4 * r * b


@builtin("booth", "Booth", fixed_dim=2, start=10, zero_at="1,3", source=CLASSIC)
@pairs
def booth(a: float, b: float) -> Terms:
    """f(a, b) = (a + 2b - 7)^2 + (2a + b - 5)^2"""
    r, s = a + 2 * b - 7, 2 * a + b - 5
    return r * r + s * s, 2 * r + 4 * s, 4 * r + 2 * s


@builtin("matyas", "Matyas", fixed_dim=2, start=1, zero_at="0", aliases=("Matyas function",), source=CLASSIC)
@pairs
def matyas(a: float, b: float) -> Terms:
    """f(a, b) = 0.26(a^2 + b^2) - 0.48ab"""
    return 0.26 * (a * a + b * b) - 0.48 * a * b, 0.52 * a - 0.48 * b, 0.52 * b - 0.48 * a


builtin(
    "colville",
    "Colville",
    fixed_dim=4,
    start=2,
    zero_at="1",
    aliases=("Colville function",),
    formula="f(a, b, c, d) = 100(a^2 - b)^2 + (a - 1)^2 + 90(c^2 - d)^2 + (c - 1)^2"
    " + 10.1((b - 1)^2 + (d - 1)^2) + 19.8(b - 1)(d - 1)",
    source="Hock and Schittkowski (1981), problem 38, without its bounds",
    notes="The same as ext-wood at n = 4. Some collections begin with 100(a - b^2)^2; "
    "the PRP-HRM paper does not say which it means.",
)(ext_wood)


@builtin(
    "goldstein-price",
    "Goldstein-Price",
    fixed_dim=2,
    start="-1,-2",
    minimum=3,
    minimum_text="3 at (0, -1)",
    source=CLASSIC,
)
@pairs
def goldstein_price(a: float, b: float) -> Terms:
    """f(a, b) = (1 + (s + 1)^2 (3s^2 - 14s + 19))(30 + t^2 (3t^2 - 16t + 18)),
    where s = a + b, t = 2a - 3b"""
    s, t = a + b, 2 * a - 3 * b
    p, q = 1 + (s + 1) ** 2 * ((3 * s - 14) * s + 19), 30 + t * t * ((3 * t - 16) * t + 18)
    dp, dq = 12 * (s + 1) * (s - 1) * (s - 2), 12 * t * (t - 1) * (t - 3)
    return p * q, dp * q + 2 * p * dq, dp * q - 3 * p * dq


@builtin(
    "helical-valley",
    "Helical Valley",
    fixed_dim=3,
    start="-1,0,0",
    zero_at="1,0,0",
    aliases=("Hellical Valley",),
    source=f"{MGH}, problem 7",
    notes="At a = 0, t is 1/4 for b >= 0 and -1/4 otherwise. With atan2, t would jump at the start.",
)
@whole
def helical_valley(x: Entries, g: Entries, n: int, work: Entries) -> float:
    """f(a, b, c) = 100((c - 10t)^2 + (sqrt(a^2 + b^2) - 1)^2) + c^2,
    where t = atan(b/a)/(2 pi), plus 1/2 if a < 0"""
    a, b, c = x[1], x[2], x[3]
    turns = 0.25 if b >= 0 else -0.25
    if a != 0:
        turns = atan(b / a) / (2 * pi) + (0.5 if a < 0 else 0.0)
    radius = sqrt(a * a + b * b)
    r, s = c - 10 * turns, radius - 1
    around, outward = 1000 * r / (pi * radius * radius), 200 * s / radius
    g[1], g[2], g[3] = outward * a + around * b, outward * b - around * a, 200 * r + 2 * c
    return 100 * (r * r + s * s) + c * c


@inlined
def _shubert_factor(t: float) -> Terms:
    value = slope = 0.0
    for k in range(1, 6):
        value += k * cos((k + 1) * t + k)
        slope -= k * (k + 1) * sin((k + 1) * t + k)
    return value, slope


@builtin(
    "shubert",
    "Shubert",
    fixed_dim=2,
    start="-1.5,-1",
    minimum=-186.730908831,
    minimum_text="-186.730908831 at (-1.42512843, -0.8003211), among other points",
    source=CLASSIC,
)
@pairs
def shubert(a: float, b: float) -> Terms:
    """f(a, b) = h(a) h(b), where h(t) = sum_{k=1..5}[k cos((k + 1)t + k)]"""
    (p, dp), (q, dq) = _shubert_factor(a), _shubert_factor(b)
    return p * q, dp * q, p * dq
