"""Problems of CUTEst that are common in papers on conjugate gradients, but missing from S2MPJ.

Each function takes the size m and gives the groups and the start. Indices count from 0 in the code, and from
1 in the docstrings, which are the formulas that `orch show` prints.
"""

from collections.abc import Sequence
from itertools import product
from math import fsum

from solvers.kernels.tape import Op
from solvers.problems.cutest.structure import Function, Group, Term
from solvers.problems.cutest.tracing import Value, elementary

Definition = tuple[list[Group], Sequence[float]]


def _square(x: list[Value], _: object) -> list[Value]:
    return [x[0] * x[0], 2 * x[0]]


def _fourth_power(x: list[Value], _: object) -> list[Value]:
    return [x[0] ** 4, 4 * x[0] ** 3]


def _product_of_two(x: list[Value], _: object) -> list[Value]:
    return [x[0] * x[1], x[1], x[0]]


def _product_of_three(x: list[Value], _: object) -> list[Value]:
    return [x[0] * x[1] * x[2], x[1] * x[2], x[0] * x[2], x[0] * x[1]]


def _x(i: int, weight: float = 1.0) -> Term:
    return Term(None, weight, (i,))


def _of(function: Function, *variables: int, weight: float = 1.0) -> Term:
    return Term(function, weight, variables)


def _squared(*terms: Term, less: float = 0.0, weight: float = 1.0) -> Group:
    return Group(_square, list(terms), less, 1 / weight)


def _constant(value: float) -> Group:
    return Group(None, [], -value)


def _valley(i: int, steepness: float) -> list[Group]:
    return [_squared(_x(i + 1), _of(_square, i, weight=-1), weight=steepness), _squared(_x(i), less=1)]


def arglinc(m: int) -> Definition:
    """2 + sum_{1<i<2n}[((i - 1)t - 1)^2], where t = sum_{1<j<n}[j x_j]. From x = 1."""
    rows = [_squared(*(_x(j - 1, (i - 1) * j) for j in range(2, m)), less=1) for i in range(2, 2 * m)]
    return [_constant(2), *rows], [1] * m


def box(m: int) -> Definition:
    """sum[(x_i + x_1)^2 + (x_i + x_n)^2 + (x_i + x_{n/2})^2 - x_i/2 + x_i^4]. From x = 0."""
    groups = [Group(None, [_x(i, -0.5) for i in range(m)])]
    for i in range(m):
        groups += [*(_squared(_x(i), _x(j)) for j in (0, m - 1, m // 2 - 1)), Group(_fourth_power, [_x(i)])]
    return groups, [0] * m


def broydn7d(m: int) -> Definition:
    """sum[|(3 - 2x_i)x_i - x_{i-1} - 2x_{i+1} + 1|^(7/3)] + sum_{i<=m}[|x_i + x_{i+m}|^(7/3)],
    where x_0 = x_{n+1} = 0. From x = 1."""

    def power(x: list[Value], _: object) -> list[Value]:
        rest = x[0] * (x[0] * x[0]) ** (1 / 6)
        return [x[0] * rest, 7 / 3 * rest]

    n, groups = 2 * m, [Group(power, [_x(i), _x(i + m)]) for i in range(m)]
    for i in range(n):
        band = [_x(j, weight) for j, weight in ((i - 1, -1), (i, 3), (i + 1, -2)) if 0 <= j < n]
        groups.append(Group(power, [*band, _of(_square, i, weight=-2)], -1))
    return groups, [1] * n


def chainwoo(m: int) -> Definition:
    """1 + sum_{i<=m}[100(b - a^2)^2 + (1 - a)^2 + 90(d - c^2)^2 + (1 - c)^2 + 10(b + d - 2)^2
    + (b - d)^2/10], where (a, b, c, d) = (x_{2i-1}, ..., x_{2i+2}). From (-3, -1, -3, -1, -2, ..., -2)."""
    groups = [_constant(1)]
    for a in range(0, 2 * m, 2):
        groups += [*_valley(a, 100), *_valley(a + 2, 90), _squared(_x(a + 1), _x(a + 3), less=2, weight=10)]
        groups.append(_squared(_x(a + 1), _x(a + 3, -1), weight=0.1))
    return groups, [-3, -1, -3, -1] + [-2] * (2 * m - 2)


def dqdrtic(m: int) -> Definition:
    """sum_{i<=n-2}[x_i^2 + 100x_{i+1}^2 + 100x_{i+2}^2]. From x = 3."""
    return [_squared(_x(i + k), weight=100 if k else 1) for i in range(m - 2) for k in range(3)], [3] * m


def eigencls(m: int) -> Definition:
    """The sum of the squares of the upper triangles of Q'DQ - A and Q'Q - I, where D is diagonal, and A is
    tridiagonal of the odd order m, with (m - 1)/2, ..., -(m - 1)/2 on its diagonal and 1 beside it.
    x holds each entry of D followed by that column of Q. From D = Q = I."""
    groups, stride = [], m + 1
    for j in range(m):
        for i in range(j + 1):
            places = [(i * stride + 1 + k, j * stride + 1 + k, k * stride) for k in range(m)]
            entry = m // 2 - j if i == j else float(i == j - 1)
            groups.append(_squared(*(_of(_product_of_three, *three) for three in places), less=entry))
            groups.append(_squared(*(_of(_product_of_two, u, v) for u, v, _ in places), less=float(i == j)))
    return groups, [float(k in (0, j + 1)) for j in range(m) for k in range(stride)]


def nonmsqrt(m: int) -> Definition:
    """sum_{i,j}[(X_ij sum_k[X_ik] - (BB)_ij)^2], where x holds the m-by-m matrix X by rows. The matrix S
    holds sin(1^2), ..., sin(n^2) by rows, and B is S with 0 at (3, 1). From X = B - 0.8 S."""
    sines = [elementary(Op.SIN_COS, k * k) for k in range(1, m * m + 1)]
    b = [0.0 if k == 2 * m else sine for k, sine in enumerate(sines)]
    groups = []
    for row, j in product(range(0, m * m, m), range(m)):
        entry = fsum(b[row + k] * b[k * m + j] for k in range(m))
        groups.append(_squared(*(_of(_product_of_two, row + k, row + j) for k in range(m)), less=entry))
    return groups, [entry - 0.8 * sine for entry, sine in zip(b, sines, strict=True)]


def penalty3(m: int) -> Definition:
    """(1 + R e^x_n + S e^x_{n-1} + R S)/1000 + (sum[x_i^2 - n])^2 + sum_{i<=m}[(x_i - 1)^2], where
    R = sum_{i<=n-2}[(x_i + 2x_{i+1} + 10x_{i+2} - 1)^2] and S = sum_{i<=n-2}[(2x_i + x_{i+1} - 3)^2].
    From (1, -1, 1, -1, ...)."""

    def r(x: list[Value], _: object) -> list[Value]:
        u = x[0] + 2 * x[1] + 10 * x[2] - 1
        return [u * u, 2 * u, 4 * u, 20 * u]

    def s(x: list[Value], _: object) -> list[Value]:
        u = 2 * x[0] + x[1] - 3
        return [u * u, 4 * u, 2 * u]

    def exp(x: list[Value], _: object) -> list[Value]:
        return [elementary(Op.EXP, x[0])] * 2

    def times(first: Function, count: int, second: Function) -> Function:
        def both(x: list[Value], _: object) -> list[Value | float]:
            (u, *by_first), (v, *by_second) = first(x[:count], []), second(x[count:], [])
            return [u * v, *(v * slope for slope in by_first), *(u * slope for slope in by_second)]

        return both

    n, r_exp, s_exp, r_s = 2 * m, times(r, 3, exp), times(s, 2, exp), times(r, 3, s)
    terms = []
    for i in range(n - 2):
        terms += [_of(r_exp, i, i + 1, i + 2, n - 1), _of(s_exp, i, i + 1, n - 2)]
        terms += [_of(r_s, i, i + 1, i + 2, j, j + 1) for j in range(n - 2)]
    sphere = _squared(*(_of(_square, i) for i in range(n)), less=n * n)
    return [Group(None, terms, -1, 1000), sphere, *(_squared(_x(i), less=1) for i in range(m))], [1, -1] * m


def srosenbr(m: int) -> Definition:
    """sum_{i<=m}[100(x_{2i} - x_{2i-1}^2)^2 + (x_{2i-1} - 1)^2]. From (1.2, 1, 1.2, 1, ...)."""
    return [group for i in range(0, 2 * m, 2) for group in _valley(i, 100)], [1.2, 1] * m
