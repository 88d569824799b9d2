"""Separable functions: each term has one variable, so the Hessian is diagonal."""

from collections.abc import Callable
from math import copysign, fsum, log, pi, sqrt

from solvers.kernels.elementary import LN2, exp, expm1, small_log1p
from solvers.kernels.trigonometry import cos, sin
from solvers.problems.functions.credits import CLASSIC, CUTEST, HTT, andrei, builtin
from solvers.problems.templates import Terms, plus_ends, separable


def _series(term: Callable[[int], float], count: int) -> float:
    return fsum(map(term, range(1, count + 1)))


def _minus_last(n: float, first: float, last: float) -> Terms:
    return -last, 0.0, -1.0


@andrei(
    9,
    "raydan-1",
    "Raydan 1",
    start=1,
    aliases=("Raydan1",),
    minimum=lambda n: n * (n + 1) / 20,
    minimum_text="n(n + 1)/20 at x = 0",
)
@separable
def raydan_1(i: float, n: float, x: float) -> Terms:
    """sum[(i/10)(exp(x_i) - x_i)]"""
    e = exp(x)
    return i / 10 * (e - x), i / 10 * (e - 1)


@andrei(10, "raydan-2", "Raydan 2", start=1, minimum=lambda n: n, minimum_text="n at x = 0")
@separable
def raydan_2(i: float, n: float, x: float) -> Terms:
    """sum[exp(x_i) - x_i]"""
    e = exp(x)
    return e - x, e - 1


@andrei(
    11,
    "diagonal-1",
    "Diagonal 1",
    start="1/n",
    minimum=lambda n: _series(lambda i: i * (1 - log(i)), n),
    minimum_text="sum[i(1 - ln i)] at x_i = ln i",
)
@separable
def diagonal_1(i: float, n: float, x: float) -> Terms:
    """sum[exp(x_i) - i x_i]"""
    e = exp(x)
    return e - i * x, e - i


@andrei(
    12,
    "diagonal-2",
    "Diagonal 2",
    start="1/i",
    minimum=lambda n: _series(lambda i: (1 + log(i)) / i, n),
    minimum_text="sum[(1 + ln i)/i] at x_i = -ln i",
)
@separable
def diagonal_2(i: float, n: float, x: float) -> Terms:
    """sum[exp(x_i) - x_i/i]"""
    e, weight = exp(x), 1 / i
    return e - weight * x, e - weight


@andrei(13, "diagonal-3", "Diagonal 3", start=1, minimum_text="not known; there are many local minima")
@separable
def diagonal_3(i: float, n: float, x: float) -> Terms:
    """sum[exp(x_i) - i sin(x_i)]"""
    e = exp(x)
    return e - i * sin(x), e - i * cos(x)


@andrei(
    14,
    "hager",
    "Hager",
    start=1,
    minimum=lambda n: _series(lambda i: sqrt(i) * (1 - log(i) / 2), n),
    minimum_text="sum[sqrt(i)(1 - (ln i)/2)] at x_i = (ln i)/2",
)
@separable
def hager(i: float, n: float, x: float) -> Terms:
    """sum[exp(x_i) - sqrt(i) x_i]"""
    e, weight = exp(x), sqrt(i)
    return e - weight * x, e - weight


@andrei(20, "diagonal-5", "Diagonal 5", start=1.1, minimum=lambda n: n * LN2, minimum_text="n ln 2 at x = 0")
@separable
def diagonal_5(i: float, n: float, x: float) -> Terms:
    """sum[ln(exp(x_i) + exp(-x_i))]"""
    # Taking the larger exponential out of the logarithm avoids overflow.
    m = expm1(-2 * abs(x))
    return LN2 + (abs(x) + small_log1p(m / 2)), copysign(m / (2 + m), x)


@andrei(
    34,
    "quadratic-qf1",
    "Quadratic QF1",
    start=1,
    minimum=lambda n: -0.5 / n,
    minimum_text="-1/(2n) at (0, ..., 0, 1/n)",
)
@plus_ends(_minus_last)
@separable
def quadratic_qf1(i: float, n: float, x: float) -> Terms:
    """sum[i x_i^2]/2 - x_n"""
    return i * x * x / 2, i * x


@andrei(
    37,
    "quadratic-qf2",
    "Quadratic QF2",
    start=0.5,
    aliases=("Quadrtic QF2",),
    minimum_text="a little under -1; no closed form",
)
@plus_ends(_minus_last)
@separable
def quadratic_qf2(i: float, n: float, x: float) -> Terms:
    """sum[i(x_i^2 - 1)^2]/2 - x_n"""
    r = x * x - 1
    return i * r * r / 2, 2 * i * r * x


@andrei(
    54,
    "almost-perturbed-quadratic",
    "Almost Perturbed Quadratic",
    start=0.5,
    min_dim=2,
    zero_at="0",
    aliases=("Almost Perturbed Quad.",),
    notes="Some codes put the last term inside the sum, so n times over.",
)
@plus_ends(lambda n, first, last: ((first + last) ** 2 / 100, (first + last) / 50, (first + last) / 50))
@separable
def almost_perturbed_quadratic(i: float, n: float, x: float) -> Terms:
    """sum[i x_i^2] + (x_1 + x_n)^2/100"""
    return i * x * x, 2 * i * x


@andrei(
    59, "power", "POWER", start=1, zero_at="0", notes="CUTEst's POWER is another function, sum[i x_i^2]^2."
)
@separable
def power(i: float, n: float, x: float) -> Terms:
    """sum[(i x_i)^2]"""
    return (i * x) ** 2, 2 * i * i * x


@andrei(
    74,
    "quartc",
    "QUARTC",
    start=2,
    zero_at="1",
    aliases=("QUARTICM",),
    notes="In CUTEst, and going by its counts in the DP paper too, QUARTC means quartc-cute.",
)
@separable
def quartc(i: float, n: float, x: float) -> Terms:
    """sum[(x_i - 1)^4]"""
    return (x - 1) ** 4, 4 * (x - 1) ** 3


@andrei(
    75,
    "diagonal-6",
    "Diagonal 6",
    start=1,
    minimum=lambda n: 2 * n,
    minimum_text="2n at x = 0",
    notes="A variant with exp(x_i) - (1 - x_i) is in use; it has no minimum.",
)
@separable
def diagonal_6(i: float, n: float, x: float) -> Terms:
    """sum[exp(x_i) + 1 - x_i]"""
    e = exp(x)
    return e + 1 - x, e - 1


@andrei(
    85,
    "diagonal-7",
    "Diagonal 7",
    start=1,
    minimum_text="none: unbounded below; a local minimum of -0.8168486189 n lies at x_i = 1.67834699",
)
@separable
def diagonal_7(i: float, n: float, x: float) -> Terms:
    """sum[exp(x_i) - 2x_i - x_i^2]"""
    e = exp(x)
    return e - x * (2 + x), e - 2 - 2 * x


@andrei(
    86,
    "diagonal-8",
    "Diagonal 8",
    start=1,
    minimum_text="none: unbounded below; a local minimum of -n (ln 2)^2 lies at x_i = ln 2",
)
@separable
def diagonal_8(i: float, n: float, x: float) -> Terms:
    """sum[x_i exp(x_i) - 2x_i - x_i^2]"""
    r = exp(x) - 2
    return x * (r - x), (1 + x) * r


@andrei(
    89,
    "diagonal-9",
    "Diagonal 9",
    start=1,
    min_dim=2,
    minimum=lambda n: _series(lambda i: i * (1 - log(i)), n - 1),
    minimum_text="sum_{i<n}[i(1 - ln i)] at x_i = ln i, x_n = 0",
)
@separable
def diagonal_9(i: float, n: float, x: float) -> Terms:
    """sum_{i<n}[exp(x_i) - i x_i] + 10000 x_n^2"""
    e = exp(x)
    return (e - i * x, e - i) if i < n else (10000 * x * x, 20000 * x)


@builtin(
    "linear-perturbed",
    "Linear Perturbed",
    start=0,
    minimum=lambda n: -_series(lambda i: 1 / i, n) / 40000,
    minimum_text="-sum[1/i]/40000 at x_i = -1/(200i)",
    source=f"named in {HTT}; the formula is recalled, not taken from a source",
    notes="Linear CG on this formula takes the very iteration counts that the HTT paper prints.",
)
@separable
def linear_perturbed(i: float, n: float, x: float) -> Terms:
    """sum[i x_i^2 + x_i/100]"""
    return x * (i * x + 0.01), 2 * i * x + 0.01


@builtin("sphere", "Sphere", start=1, zero_at="0", source=CLASSIC)
@separable
def sphere(i: float, n: float, x: float) -> Terms:
    """sum[x_i^2]"""
    return x * x, 2 * x


@builtin("sum-squares", "Sum Squares", start=1, zero_at="0", source=CLASSIC)
@separable
def sum_squares(i: float, n: float, x: float) -> Terms:
    """sum[i x_i^2]"""
    return i * x * x, 2 * i * x


@builtin(
    "quartic",
    "Quartic",
    start=5,
    zero_at="0",
    aliases=("Quartic function",),
    source="De Jong's fourth function, without its noise; our reading of the name in the PRP-HRM paper",
    notes="Elsewhere the name can mean the noisy function, or quartc.",
)
@separable
def quartic(i: float, n: float, x: float) -> Terms:
    """sum[i x_i^4]"""
    return i * x**4, 4 * i * x**3


@builtin(
    "quartc-cute",
    "QUARTC of CUTEst",
    start=2,
    zero_at="i",
    source=CUTEST,
    notes="The DP paper's QUARTC: its counts fit this form and not Andrei's, which is quartc.",
)
@separable
def quartc_cute(i: float, n: float, x: float) -> Terms:
    """sum[(x_i - i)^4]"""
    return (x - i) ** 4, 4 * (x - i) ** 3


@builtin(
    "rastrigin",
    "Rastrigin",
    start=1,
    zero_at="0",
    source=CLASSIC,
    notes="There is a local minimum near every point of the integer grid that is close enough to 0.",
)
@separable
def rastrigin(i: float, n: float, x: float) -> Terms:
    """10n + sum[x_i^2 - 10 cos(2 pi x_i)]"""
    # 1 - cos(2t) = 2 sin(t)^2 does not cancel near the minima.
    s, c = sin(pi * x), cos(pi * x)
    return x * x + 20 * s * s, 2 * x + 40 * pi * s * c
