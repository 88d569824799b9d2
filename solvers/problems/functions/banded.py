"""Functions whose terms couple three or more neighbouring variables."""

from solvers.kernels.elementary import exp
from solvers.kernels.memory import Entries, clear, total
from solvers.kernels.trigonometry import tan
from solvers.problems.functions.credits import AWHCG, MGH, andrei, builtin
from solvers.problems.templates import Terms, padded_triples, plus_ends, triples, whole


@andrei(
    18,
    "gen-tridiagonal-2",
    "Generalized Tridiagonal 2",
    start=-1,
    aliases=("Generlized Tridiagonal2",),
    minimum_text="not known; f >= 0, and there are local minima above 0",
    notes="A variant has 2w for 3w. The DP paper's counts fit 3w; the HTT paper's fit neither.",
)
@padded_triples
def gen_tridiagonal_2(i: float, u: float, v: float, w: float) -> Terms:
    """sum[((5 - 3v - v^2)v - u - 3w + 1)^2]"""
    r = (5 - (3 + v) * v) * v - u - 3 * w + 1
    return r * r, -2 * r, 2 * r * (5 - (6 + 3 * v) * v), -6 * r


@andrei(48, "dqdrtic", "DQDRTIC", start=3, zero_at="0", aliases=("DQDRTC",))
@triples
def dqdrtic(i: float, u: float, v: float, w: float) -> Terms:
    """sum[u^2 + 100v^2 + 100w^2]"""
    return u * u + 100 * (v * v + w * w), 2 * u, 200 * v, 200 * w


def _broyden_term(i: float, u: float, v: float, w: float) -> Terms:
    """sum[((3 - 2v)v - u - 2w + 1)^2]"""
    r = (3 - 2 * v) * v - u - 2 * w + 1
    return r * r, -2 * r, 2 * r * (3 - 4 * v), -4 * r


andrei(
    53,
    "broyden-tridiagonal",
    "Broyden Tridiagonal",
    start=-1,
    aliases=("Broyden1", "Broyden 1"),
    minimum=0,
    minimum_text="0; there are local minima above it",
    notes=f"This is problem 30 of {MGH}. Some transcriptions of the collection cut the first term to "
    "(3x_1 - 2x_1^2)^2. The AWHCG paper runs broyden-tridiagonal-interior.",
)(padded_triples(_broyden_term))

builtin(
    "broyden-tridiagonal-interior",
    "Broyden Tridiagonal Interior",
    start=-1,
    minimum=0,
    source=f"{AWHCG}, example 7 as printed",
    notes="broyden-tridiagonal without its first and last terms.",
)(triples(_broyden_term))


@andrei(55, "perturbed-tridiagonal-quadratic", "Perturbed Tridiagonal Quadratic", start=0.5, zero_at="0")
@plus_ends(lambda n, first, last: (first * first, 2 * first, 0.0))
@triples
def perturbed_tridiagonal_quadratic(i: float, u: float, v: float, w: float) -> Terms:
    """x_1^2 + sum[i v^2 + (u + v + w)^2]"""
    s = u + v + w
    return i * v * v + s * s, 2 * s, 2 * (i * v + s), 2 * s


@andrei(
    68,
    "bdexp",
    "BDEXP",
    start=1,
    minimum_text="none: unbounded below; from the standard start f fades to 0 as x grows",
)
@triples
def bdexp(i: float, u: float, v: float, w: float) -> Terms:
    """sum[(u + v) exp(-w(u + v))]"""
    s = u + v
    e = exp(-w * s)
    return s * e, (1 - w * s) * e, (1 - w * s) * e, -s * s * e


def _curly_term_minimum() -> float:
    """Newton's method from the lower well. The sums q_i are independent, so each term can lie there."""
    q = 3.0
    for _ in range(6):
        q -= (4 * q**3 - 40 * q - 0.1) / (12 * q * q - 40)
    return q**4 - 20 * q * q - 0.1 * q


@andrei(
    50,
    "curly20",
    "CURLY20",
    start="0.001/(n+1)",
    minimum=lambda n: n * _curly_term_minimum(),
    minimum_text="about -100.3163 n, where every q_i is 3.1635",
    notes="CUTEst's start is x_i = 0.0001 i/(n + 1).",
)
@whole
def curly20(x: Entries, g: Entries, n: int, work: Entries) -> float:
    """sum[q_i^4 - 20q_i^2 - 0.1q_i], where q_i = x_i + ... + x_{min(i+20, n)}"""
    # Each window is summed afresh: a sliding sum would carry its rounding errors along the whole vector.
    for i in range(1, n + 1):
        work[i] = x[i]
    clear(work, n + 1, n + 20)
    for i in range(1, n + 1):
        q = 0.0
        for k in range(21):
            q += work[i + k]
        work[i] = q * (q * (q * q - 20) - 0.1)
        g[i] = q * (4 * q * q - 40) - 0.1
    f = total(work, n)
    for i in range(1, n + 1):
        work[i] = g[i]
    clear(work, -19, 0)
    for i in range(1, n + 1):
        slope = 0.0
        for k in range(21):
            slope += work[i - k]
        g[i] = slope
    return f


@andrei(
    61,
    "cragglvy",
    "CRAGGLVY",
    start="1,2,...",
    min_dim=4,
    multiple_of=2,
    minimum=lambda n: 0 if n == 4 else None,
    minimum_text="0 at (0, 1, 1, 1) for n = 4; otherwise not known",
    notes="This is CUTEst's form. Some codes begin with exp(a - b).",
)
@whole
def cragglvy(x: Entries, g: Entries, n: int, work: Entries) -> float:
    """sum[(exp(a) - b)^4 + 100(b - c)^6 + (tan(c - d) + c - d)^4 + a^8 + (d - 1)^2],
    where (a, b, c, d) runs over (x_1, ..., x_4), (x_3, ..., x_6), ..."""
    for k in range(1, n // 2):  # on their own, these vectorise
        work[2 * k - 1], work[2 * k] = exp(x[2 * k - 1]), tan(x[2 * k + 1] - x[2 * k + 2])
    owed_a = owed_b = 0.0
    for k in range(1, n // 2):
        a, b, c, d = x[2 * k - 1], x[2 * k], x[2 * k + 1], x[2 * k + 2]
        e, t = work[2 * k - 1], work[2 * k]
        p, q, r = e - b, b - c, t + (c - d)
        work[k] = p**4 + 100 * q**6 + r**4 + a**8 + (d - 1) ** 2
        dp, dq, dr = 4 * p**3, 600 * q**5, 4 * r**3 * (2 + t * t)
        g[2 * k - 1] = owed_a + (dp * e + 8 * a**7)
        g[2 * k] = owed_b + (dq - dp)
        owed_a, owed_b = dr - dq, 2 * (d - 1) - dr
    g[n - 1], g[n] = owed_a, owed_b
    return total(work, n // 2 - 1)


@builtin(
    "broyden-banded",
    "Broyden Banded",
    start=-1,
    min_dim=2,
    aliases=("Broyden 2", "Broyden2"),
    minimum=0,
    minimum_text="0; there are local minima above it",
    source=f"{MGH}, problem 31",
    notes="That the DP paper's Broyden 2 is this function is our reading, from its counts. "
    "CUTEst's BROYDNBDLS has other residuals.",
)
@whole
def broyden_banded(x: Entries, g: Entries, n: int, work: Entries) -> float:
    """sum[(x_i (2 + 5x_i^2) + 1 - t_{i-5} - ... - t_{i-1} - t_{i+1})^2],
    where t_j = x_j (1 + x_j) for j = 1..n and 0 beyond"""
    clear(work, -5, 0)
    for i in range(1, n + 1):
        work[i] = x[i] * (1 + x[i])
    work[n + 1] = 0.0
    # Residual i takes the place of t_{i-5}, which no later residual needs.
    for i in range(1, n + 1):
        band = work[i - 5] + work[i - 4] + work[i - 3] + work[i - 2] + work[i - 1] + work[i + 1]
        work[i - 5] = x[i] * (2 + 5 * x[i] ** 2) + 1 - band
    clear(work, n - 4, n)
    for i in range(1, n + 1):
        band = work[i - 6] + work[i - 4] + work[i - 3] + work[i - 2] + work[i - 1] + work[i]
        g[i] = 2 * (work[i - 5] * (2 + 15 * x[i] ** 2) - band * (1 + 2 * x[i]))
    for i in range(n, 0, -1):
        work[i] = work[i - 5] ** 2
    return total(work, n)
