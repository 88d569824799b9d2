"""Functions with a dense Hessian, which comes from a sum over all the variables."""

from math import e, pi, sqrt

from solvers.kernels.elementary import exp, expm1
from solvers.kernels.jit import inlined
from solvers.kernels.memory import Entries, total
from solvers.kernels.trigonometry import cos, sin
from solvers.problems.functions.credits import AWHCG, CLASSIC, MGH, andrei, builtin
from solvers.problems.templates import Terms, two_sums, whole

_RESIDUALS = "Sources leave the number of residuals open; ours is n."


@andrei(
    2,
    "ext-trigonometric",
    "Extended Trigonometric",
    start=0.2,
    zero_at="0",
    aliases=("Trigonometric",),
    notes=f"Local minima abound. It is problem 26 of {MGH}, who start from x_i = 1/n.",
)
@whole
def ext_trigonometric(x: Entries, g: Entries, n: int, work: Entries) -> float:
    """sum[(n - sum_j[cos(x_j)] + i(1 - cos(x_i)) - sin(x_i))^2]"""
    # 1 - cos(x) = 2 sin(x/2)^2 does not cancel near 0, where the minimum lies.
    for i in range(1, n + 1):
        work[i] = 2 * sin(x[i] / 2) ** 2
    shared = total(work, n)
    for i in range(1, n + 1):
        work[i] = shared + i * work[i] - sin(x[i])
    residuals = total(work, n)
    for i in range(1, n + 1):
        r, sine = work[i], sin(x[i])
        g[i] = 2 * (residuals * sine + r * (i * sine - cos(x[i])))
        work[i] = r * r
    return total(work, n)


@andrei(
    7,
    "ext-penalty",
    "Extended Penalty",
    start="i",
    min_dim=2,
    aliases=("Extended Penalty Function U52",),
    notes="Codes disagree: some subtract 0.25 from each x_i^2, and no published count settles it.",
)
@two_sums(lambda n, s, t: (s + (t - 0.25) ** 2, 1.0, 2 * (t - 0.25)))
def ext_penalty(i: float, n: float, x: float) -> Terms:
    """sum_{i<n}[(x_i - 1)^2] + (sum[x_i^2] - 0.25)^2"""
    r = x - 1 if i < n else 0.0
    return r * r, 2 * r, x * x, 2 * x


@andrei(8, "perturbed-quadratic", "Perturbed Quadratic", start=0.5, zero_at="0")
@two_sums(lambda n, s, t: (s + t * t / 100, 1.0, t / 50))
def perturbed_quadratic(i: float, n: float, x: float) -> Terms:
    """sum[i x_i^2] + sum[x_i]^2/100"""
    return i * x * x, 2 * i * x, x, 1.0


@andrei(31, "perturbed-quadratic-diagonal", "Perturbed Quadratic Diagonal", start=0.5, zero_at="0")
@two_sums(lambda n, s, t: (s / 100 + t * t, 0.01, 2 * t))
def perturbed_quadratic_diagonal(i: float, n: float, x: float) -> Terms:
    """sum[x_i]^2 + sum[i x_i^2]/100"""
    return i * x * x, 2 * i * x, x, 1.0


@andrei(
    35,
    "ext-qp1",
    "Extended Quadratic Penalty QP1",
    start=1,
    min_dim=2,
    aliases=("Extended QP1", "Ext. QP1", "QP1 Extended Quadratic Penalty"),
    minimum=lambda n: (2 * n - 2.5) ** 2 / n,
    minimum_text="(2n - 2.5)^2/n at x_i = sqrt(2.5/n), x_n = 0",
)
@two_sums(lambda n, s, t: (s + (t - 0.5) ** 2, 1.0, 2 * (t - 0.5)))
def ext_qp1(i: float, n: float, x: float) -> Terms:
    """sum_{i<n}[(x_i^2 - 2)^2] + (sum[x_i^2] - 0.5)^2"""
    r = x * x - 2 if i < n else 0.0
    return r * r, 4 * r * x, x * x, 2 * x


@andrei(
    36,
    "ext-qp2",
    "Extended Quadratic Penalty QP2",
    start=1,
    min_dim=2,
    aliases=("Extended QP2", "Ext. QP2", "QP2 Extended Quadratic Penalty"),
    minimum=0,
    minimum_text="0 at (0, ..., 0, 10), among other points",
)
@two_sums(lambda n, s, t: (s + (t - 100) ** 2, 1.0, 2 * (t - 100)))
def ext_qp2(i: float, n: float, x: float) -> Terms:
    """sum_{i<n}[(x_i^2 - sin(x_i))^2] + (sum[x_i^2] - 100)^2"""
    s, c = sin(x), cos(x)
    r = x * x - s if i < n else 0.0
    return r * r, 2 * r * (2 * x - c), x * x, 2 * x


@inlined
def _rank_one(m: float, t: float) -> Terms:
    """The sum of (k t - 1)^2 over k = 1..m, as a completed square in t, and its derivatives."""
    squares, r = m * (m + 1) * (2 * m + 1) / 6, t - 3 / (2 * m + 1)
    return squares * r * r + m * (m - 1) / (4 * m + 2), 0.0, 2 * squares * r


def _arglinc_outer(n: float, s: float, t: float) -> Terms:
    value, by_s, by_t = _rank_one(n - 2, t)
    return 2 + value, by_s, by_t


@andrei(
    44,
    "arglinb",
    "ARGLINB",
    start=1,
    minimum=lambda n: n * (n - 1) / (4 * n + 2),
    minimum_text="n(n - 1)/(4n + 2) wherever t = 3/(2n + 1)",
    notes=f"{_RESIDUALS} Some codes move the -1 into t.",
)
@two_sums(lambda n, s, t: _rank_one(n, t))
def arglinb(i: float, n: float, x: float) -> Terms:
    """sum[(i t - 1)^2], where t = sum[i x_i]"""
    return 0.0, 0.0, i * x, i


@andrei(
    67,
    "arglinc",
    "ARGLINC",
    start=1,
    min_dim=3,
    minimum=lambda n: (n * n + 3 * n - 6) / (4 * n - 6),
    minimum_text="(n^2 + 3n - 6)/(4n - 6) wherever t = 3/(2n - 3)",
    notes=_RESIDUALS,
)
@two_sums(_arglinc_outer)
def arglinc(i: float, n: float, x: float) -> Terms:
    """2 + sum_{1<i<n}[((i - 1)t - 1)^2], where t = sum_{1<i<n}[i x_i]"""
    weight = i if 1 < i < n else 0.0
    return 0.0, 0.0, weight * x, weight


@andrei(73, "vardim", "VARDIM", start="1-i/n", zero_at="1")
@two_sums(lambda n, s, t: (s + t * t + t**4, 1.0, 2 * t + 4 * t**3))
def vardim(i: float, n: float, x: float) -> Terms:
    """sum[(x_i - 1)^2] + t^2 + t^4, where t = sum[i(x_i - 1)]"""
    return (x - 1) ** 2, 2 * (x - 1), i * (x - 1), i


@andrei(
    87,
    "full-hessian-fh3",
    "Full Hessian FH3",
    start=1,
    minimum_text="none: unbounded below for n >= 2; runs from the standard start stop near -0.25",
)
@two_sums(lambda n, s, t: (s + t * t, 1.0, 2 * t))
def full_hessian_fh3(i: float, n: float, x: float) -> Terms:
    """sum[x_i]^2 + sum[x_i exp(x_i) - 2x_i - x_i^2]"""
    r = exp(x) - 2
    return x * (r - x), (1 + x) * r, x, 1.0


@builtin("penalty-1", "Penalty I", start="i", source=f"{MGH}, problem 23")
@two_sums(lambda n, s, t: (1e-5 * s + (t - 0.25) ** 2, 1e-5, 2 * (t - 0.25)))
def penalty_1(i: float, n: float, x: float) -> Terms:
    """1e-5 sum[(x_i - 1)^2] + (sum[x_i^2] - 0.25)^2"""
    return (x - 1) ** 2, 2 * (x - 1), x * x, 2 * x


_CUSP = "The minimum is a cusp. We return a zero gradient there; close by, its norm stays away from 0."


def _ackley_outer(n: float, s: float, t: float) -> Terms:
    """s sums 1 - cos and t sums x^2. With expm1, f keeps its digits down to 0."""
    radius = sqrt(t / n)
    value = -20 * expm1(-0.2 * radius) - e * expm1(-s / n)
    return value, exp(1 - s / n) / n, 2 * exp(-0.2 * radius) / (n * radius) if radius > 0 else 0.0


@builtin("ackley", "Ackley", start=0.5, zero_at="0", source=CLASSIC, notes=_CUSP)
@two_sums(_ackley_outer)
def ackley(i: float, n: float, x: float) -> Terms:
    """20 + e - 20 exp(-0.2 sqrt(sum[x_i^2]/n)) - exp(sum[cos(2 pi x_i)]/n)"""
    s = sin(pi * x)
    return 2 * s * s, 4 * pi * s * cos(pi * x), x * x, 2 * x


@builtin(
    "ackley-pi",
    "Ackley with cos(pi x)",
    start=1,
    zero_at="0",
    aliases=("Shekel",),
    source=f"{AWHCG}, example 4; our reading, with the division by n taken out of the cosine",
    notes=f"That paper calls it Shekel, but it is unrelated to Shekel's function. {_CUSP}",
)
@two_sums(_ackley_outer)
def ackley_pi(i: float, n: float, x: float) -> Terms:
    """20 + e - 20 exp(-0.2 sqrt(sum[x_i^2]/n)) - exp(sum[cos(pi x_i)]/n)"""
    s = sin(pi / 2 * x)
    return 2 * s * s, 2 * pi * s * cos(pi / 2 * x), x * x, 2 * x
