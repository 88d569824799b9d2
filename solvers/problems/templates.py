"""The loops of the test functions. A function states one term; its template sums it and forms the gradient.

A term returns its value, then its derivative by each variable. It gets the index i (from 1) and n as floats.
A loop is written once: where f alone is asked for, its g drops what is stored, and the derivatives vanish.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from solvers.kernels.jit import inlined, inner_kernel
from solvers.kernels.memory import BLOCK, Entries, entries, fold, partial_sums, total
from solvers.kernels.splicing import gradient_entries, pointer_to, splice
from solvers.objective import Vector
from solvers.problems.compiled import Compiled

Terms = tuple[float, ...]
Term = Callable[..., Terms]
Loop = Callable[..., float]

MARGIN = 24
"""How far a kernel may reach beyond each end of its `work` vector."""


def _no_ends(n: float, first: float, last: float) -> Terms:
    # Adding -0.0 changes no number, so the compiler drops it.
    return -0.0, -0.0, -0.0


@dataclass(frozen=True)
class Templated(Compiled):
    """A function in the form of a template."""

    loop: Loop | None
    """None if the term is the whole function."""
    term: Callable[..., Any]
    legend: str
    """What the letters of the formula stand for."""
    multiple: int
    min_dim: int
    needs_work: bool
    extra: Term = _no_ends
    settings: tuple[float, ...] = ()
    """Found in work[n + 1] and on, so that functions which differ in nothing else share one kernel."""

    @cached_property
    def _kernel(self) -> Any:
        loop, term, extra = map(inlined, (self.loop or self.term, self.term, self.extra))

        def summed(point: Vector, gradient: Vector | None) -> Any:
            x, g = entries(point), gradient_entries(gradient)
            return splice(loop, pointer_to(term), pointer_to(extra), x, g, point.size)

        def summed_in_work(work: Vector, point: Vector, gradient: Vector | None) -> Any:
            x, g = entries(point), gradient_entries(gradient)
            return splice(loop, pointer_to(term), x, g, point.size, entries(work))

        def as_a_whole(work: Vector, point: Vector, gradient: Vector | None) -> Any:
            return splice(term, entries(point), gradient_entries(gradient), point.size, entries(work))

        if self.loop is None:
            return inner_kernel(as_a_whole)
        return inner_kernel(summed_in_work if self.needs_work else summed)

    def kernel_at(self, n: int) -> tuple[Any, Vector | None]:
        if not self.needs_work:
            return self._kernel, None
        room = np.empty(n + 2 * MARGIN)
        room[MARGIN + n :][: len(self.settings)] = self.settings
        return self._kernel, room[MARGIN:-MARGIN]


def _template(
    legend: str = "", multiple: int = 1, min_dim: int = 1, needs_work: bool = False
) -> Callable[[Loop], Callable[[Term], Templated]]:
    return lambda loop: lambda term: Templated(loop, term, legend, multiple, min_dim, needs_work)


def plus_ends(ends: Callable[[float, float, float], Terms]) -> Callable[[Templated], Templated]:
    """Add the term `ends(n, x_1, x_n)` to a separable, chain or triples function."""
    return lambda function: replace(function, extra=ends)


@inlined
def _add_ends(f: float, g: Entries, n: int, ends: Terms) -> float:
    g[1] += ends[1]
    g[n] += ends[2]
    return f + ends[0]


@_template()
def separable(term: Term, ends: Term, x: Entries, g: Entries, n: int) -> float:
    """The sum of `term(i, n, x_i)`."""
    sums = partial_sums()
    for begin in range(1, n + 1, BLOCK):
        for j in range(min(BLOCK, n + 1 - begin)):
            i = begin + j
            value, g[i] = term(float(i), float(n), x[i])
            sums[j] += value
    return _add_ends(fold(sums), g, n, ends(float(n), x[1], x[n]))


@_template("(a, b) runs over (x_1, x_2), (x_3, x_4), ...", multiple=2, min_dim=2)
def pairs(term: Term, _: Term, x: Entries, g: Entries, n: int) -> float:
    """The sum of `term(a, b)` over disjoint pairs."""
    count, sums = n // 2, partial_sums()
    for begin in range(0, count, BLOCK):
        for j in range(min(BLOCK, count - begin)):
            i = 2 * (begin + j)
            value, g[i + 1], g[i + 2] = term(x[i + 1], x[i + 2])
            sums[j] += value
    return fold(sums)


@_template("(a, b, c, d) runs over (x_1, ..., x_4), (x_5, ..., x_8), ...", multiple=4, min_dim=4)
def quads(term: Term, _: Term, x: Entries, g: Entries, n: int) -> float:
    """The sum of `term(a, b, c, d)` over disjoint groups of four."""
    count, sums = n // 4, partial_sums()
    for begin in range(0, count, BLOCK):
        for j in range(min(BLOCK, count - begin)):
            i = 4 * (begin + j)
            value, g[i + 1], g[i + 2], g[i + 3], g[i + 4] = term(x[i + 1], x[i + 2], x[i + 3], x[i + 4])
            sums[j] += value
    return fold(sums)


@_template("(u, v) = (x_i, x_{i+1}) for i = 1..n-1", min_dim=2)
def chain(term: Term, ends: Term, x: Entries, g: Entries, n: int) -> float:
    """The sum of `term(i, n, x_i, x_{i+1})` for i = 1..n-1."""
    sums = partial_sums()
    carried = 0.0
    for begin in range(1, n, BLOCK):
        for j in range(min(BLOCK, n - begin)):
            i = begin + j
            value, du, dv = term(float(i), float(n), x[i], x[i + 1])
            g[i] = carried + du
            carried = dv
            sums[j] += value
    g[n] = carried
    return _add_ends(fold(sums), g, n, ends(float(n), x[1], x[n]))


def _triples(padded: bool) -> Loop:
    def loop(term: Term, ends: Term, x: Entries, g: Entries, n: int) -> float:
        sums = partial_sums()
        # Derivatives of the last two terms. They are only handed on, never updated, so the loop vectorises.
        edges = last_dv = last_dw = older_dw = 0.0
        if padded:
            edges, _, last_dv, last_dw = term(1.0, 0.0, x[1], x[2])
        for begin in range(2, n, BLOCK):
            for j in range(min(BLOCK, n - begin)):
                i = begin + j
                value, du, dv, dw = term(float(i), x[i - 1], x[i], x[i + 1])
                g[i - 1] = older_dw + last_dv + du
                last_dv, last_dw, older_dw = dv, dw, last_dw
                sums[j] += value
        g[n - 1], g[n] = older_dw + last_dv, last_dw
        if padded:
            value, du, dv, _ = term(float(n), x[n - 1], x[n], 0.0)
            edges += value
            g[n - 1] += du
            g[n] += dv
        return _add_ends(fold(sums) + edges, g, n, ends(float(n), x[1], x[n]))

    return loop


_NEIGHBOURS = "(u, v, w) = (x_{i-1}, x_i, x_{i+1}) for i = "
triples = _template(f"{_NEIGHBOURS}2..n-1", min_dim=3)(_triples(padded=False))
"""The sum of `term(i, x_{i-1}, x_i, x_{i+1})` for i = 2..n-1."""
padded_triples = _template(f"{_NEIGHBOURS}1..n, and x_0 = x_{{n+1}} = 0", min_dim=2)(_triples(padded=True))
"""As `triples`, for i = 1..n, with zeros beyond the ends."""


@_template()
def arrowhead(term: Term, _: Term, x: Entries, g: Entries, n: int) -> float:
    """The sum of `term(i, n, x_i, x_1, x_n)`."""
    sums, by_first, by_last = partial_sums(), partial_sums(), partial_sums()
    first, last = x[1], x[n]
    for begin in range(1, n + 1, BLOCK):
        for j in range(min(BLOCK, n + 1 - begin)):
            i = begin + j
            value, g[i], dfirst, dlast = term(float(i), float(n), x[i], first, last)
            sums[j] += value
            by_first[j] += dfirst
            by_last[j] += dlast
    return _add_ends(fold(sums), g, n, (0.0, fold(by_first), fold(by_last)))


def _two_sums(term: Term, outer: Term, x: Entries, g: Entries, n: int) -> float:
    s_sums, t_sums = partial_sums(), partial_sums()
    for begin in range(1, n + 1, BLOCK):
        for j in range(min(BLOCK, n + 1 - begin)):
            i = begin + j
            s, g[i], t, _ = term(float(i), float(n), x[i])
            s_sums[j] += s
            t_sums[j] += t
    f, by_s, by_t = outer(float(n), fold(s_sums), fold(t_sums))
    for i in range(1, n + 1):
        g[i] = by_s * g[i] + by_t * term(float(i), float(n), x[i])[3]
    return f


def two_sums(outer: Callable[[float, float, float], Terms]) -> Callable[[Term], Templated]:
    """`outer(n, sum of s, sum of t)`, where `term(i, n, x_i)` returns s, ds/dx, t and dt/dx.

    The derivative of t is computed in a second pass, so let t be the cheaper of the two.
    """
    return lambda term: replace(_template()(_two_sums)(term), extra=outer)


@_template("s_i = x_1 + ... + x_i", needs_work=True)
def cumulative(term: Term, x: Entries, g: Entries, n: int, values: Entries) -> float:
    """The sum of `term(i, x_i, s_i)`, where s is the running sum of x and no product mixes x_i and s_i."""
    head = tail = 0.0
    for i in range(1, n + 1):
        head += x[i]
        values[i], _, g[i] = term(float(i), x[i], head)
    for i in range(n, 0, -1):
        tail += g[i]
        g[i] = tail + term(float(i), x[i], 0.0)[1]
    return total(values, n)


def whole(body: Callable[[Entries, Entries, int, Entries], float]) -> Templated:
    """Any other function: `body(x, g, n, work)` fills g and returns f, which must not depend on g."""
    return Templated(None, body, "", multiple=1, min_dim=1, needs_work=True)
