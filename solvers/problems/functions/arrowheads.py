"""Functions whose terms all share the first or the last variable, so the Hessian looks like an arrowhead."""

from solvers.kernels.memory import Entries, clear, total
from solvers.kernels.trigonometry import cos, sin
from solvers.problems.functions.credits import UNBOUNDED, andrei
from solvers.problems.templates import Terms, arrowhead, whole


@andrei(42, "bdqrtic", "BDQRTIC", start=1, min_dim=5)
@whole
def bdqrtic(x: Entries, g: Entries, n: int, work: Entries) -> float:
    """sum_{i=1..n-4}[(3 - 4x_i)^2 + (x_i^2 + 2x_{i+1}^2 + 3x_{i+2}^2 + 4x_{i+3}^2 + 5x_n^2)^2]"""
    count, shared = n - 4, 5 * x[n] ** 2
    for i in range(1, count + 1):
        work[i] = x[i] ** 2 + 2 * x[i + 1] ** 2 + 3 * x[i + 2] ** 2 + 4 * x[i + 3] ** 2 + shared
    clear(work, -2, 0)
    clear(work, count + 1, n)
    for i in range(1, n):
        band = work[i] + 2 * work[i - 1] + 3 * work[i - 2] + 4 * work[i - 3]
        g[i] = 4 * x[i] * band + (32 * x[i] - 24 if i <= count else 0.0)
    g[n] = 20 * x[n] * total(work, count)
    for i in range(1, count + 1):
        work[i] = (3 - 4 * x[i]) ** 2 + work[i] ** 2
    return total(work, count)


@andrei(45, "arwhead", "ARWHEAD", start=1, min_dim=2, minimum=0, minimum_text="0 at (1, ..., 1, 0)")
@arrowhead
def arwhead(i: float, n: float, x: float, first: float, last: float) -> Terms:
    """sum_{i<n}[(x_i^2 + x_n^2)^2 - 4x_i + 3]"""
    if i == n:
        return 0.0, 0.0, 0.0, 0.0
    q = x * x + last * last
    # The same polynomial as a sum of squares, which does not cancel at the minimum.
    return (q - 1) ** 2 + 2 * ((x - 1) ** 2 + last * last), 4 * (q * x - 1), 0.0, 4 * q * last


@andrei(
    46,
    "nondia",
    "NONDIA",
    start=-1,
    min_dim=2,
    zero_at="1",
    notes="f does not depend on x_n. Some codes run the sum to n, so that it does.",
)
@arrowhead
def nondia(i: float, n: float, x: float, first: float, last: float) -> Terms:
    """(x_1 - 1)^2 + sum_{i<n}[100(x_1 - x_i^2)^2]"""
    if i == n:
        return (first - 1) ** 2, 0.0, 2 * (first - 1), 0.0
    r = first - x * x
    return 100 * r * r, -400 * x * r, 200 * r, 0.0


@andrei(
    47,
    "nondquar",
    "NONDQUAR",
    start="1,-1",
    min_dim=3,
    zero_at="0",
    notes="CUTEst's last term is (x_{n-1} - x_n)^2.",
)
@whole
def nondquar(x: Entries, g: Entries, n: int, work: Entries) -> float:
    """(x_1 - x_2)^2 + sum_{i=1..n-2}[(x_i + x_{i+1} + x_n)^4] + (x_{n-1} + x_n)^2"""
    last = x[n]
    head, tail = x[1] - x[2], x[n - 1] + last
    # work[i] is the slope of the term that holds x_i and, but for the tail, x_{i+1}. All of them hold x_n.
    for i in range(1, n - 1):
        work[i] = 4 * (x[i] + x[i + 1] + last) ** 3
    work[0], work[n - 1] = 0.0, 2 * tail
    for i in range(1, n):
        g[i] = work[i - 1] + work[i]
    g[n] = total(work, n - 1)
    g[1] += 2 * head
    g[2] -= 2 * head
    for i in range(1, n - 1):
        work[i] = (x[i] + x[i + 1] + last) ** 4
    return total(work, n - 2) + head * head + tail * tail


@andrei(
    49,
    "eg2",
    "EG2",
    start=1,
    min_dim=2,
    minimum=lambda n: 0.5 - n,
    minimum_text="1/2 - n, where every sine is -1; there are many local minima",
    notes="Some codes put the last term inside the sum. CUTEst's start is x = 0.",
)
@arrowhead
def eg2(i: float, n: float, x: float, first: float, last: float) -> Terms:
    """sum_{i<n}[sin(x_1 + x_i^2 - 1)] + sin(x_n^2)/2"""
    t = first + x * x - 1 if i < n else x * x
    s, c = sin(t), cos(t)
    return (s, 2 * x * c, c, 0.0) if i < n else (s / 2, x * c, 0.0, 0.0)


@andrei(58, "liarwhd", "LIARWHD", start=4, zero_at="1", notes="The collection has it again as no. 79.")
@arrowhead
def liarwhd(i: float, n: float, x: float, first: float, last: float) -> Terms:
    """sum[4(x_i^2 - x_1)^2 + (x_i - 1)^2]"""
    r = x * x - first
    return 4 * r * r + (x - 1) ** 2, 16 * x * r + 2 * (x - 1), -8 * r, 0.0


@andrei(63, "indef", "INDEF", start="i/(n+1)", min_dim=3, minimum_text=UNBOUNDED)
@arrowhead
def indef(i: float, n: float, x: float, first: float, last: float) -> Terms:
    """sum[x_i] + sum_{1<i<n}[cos(2x_i - x_n - x_1)]/2"""
    if not 1 < i < n:
        return x, 1.0, 0.0, 0.0
    t = 2 * x - last - first
    s = sin(t)
    return x + cos(t) / 2, 1 - s, s / 2, s / 2


@andrei(
    76,
    "sinquad",
    "SINQUAD",
    start=0.1,
    min_dim=3,
    zero_at="1",
    notes="CUTEst calls this SINQUAD2; its SINQUAD does not square the terms of the sum.",
)
@arrowhead
def sinquad(i: float, n: float, x: float, first: float, last: float) -> Terms:
    """(x_1 - 1)^4 + sum_{1<i<n}[(sin(x_i - x_n) - x_1^2 + x_i^2)^2] + (x_n^2 - x_1^2)^2"""
    if i == 1:
        return (x - 1) ** 4, 4 * (x - 1) ** 3, 0.0, 0.0
    # At i = n the sine vanishes, which leaves the last term of the formula.
    s, c = sin(x - last), cos(x - last)
    r, c = s + (x - first) * (x + first), c if i < n else 0.0
    return r * r, 2 * r * (c + 2 * x), -4 * r * first, -2 * r * c
