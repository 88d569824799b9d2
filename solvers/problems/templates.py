"""The loops of the test functions. A function states one term; its template sums it and forms the gradient.

A term returns its value, then its derivative by each variable. It gets the index i (from 1) and n as floats.
Each template builds `evaluate(x, g)`, where g may be None: that compiles the same loop without the gradient.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from solvers.kernels.jit import inlined, kernel
from solvers.kernels.memory import BLOCK, Entries, entries, fold, partial_sums, total
from solvers.objective import Vector
from solvers.problems.compiled import Compiled, Evaluate

Terms = tuple[float, ...]
Term = Callable[..., Terms]

MARGIN = 24
"""How far a kernel may reach beyond each end of its `work` vector."""


@dataclass(frozen=True)
class Templated(Compiled):
    """A function in the form of a template."""

    template: Callable[..., Callable[..., float]]
    term: Callable[..., Any]
    legend: str
    """What the letters of the formula stand for."""
    multiple: int
    min_dim: int
    needs_work: bool
    extras: tuple[Callable[..., Any], ...] = ()

    @cached_property
    def _kernel(self) -> Any:
        return kernel(self.template(*map(inlined, (self.term, *self.extras))))

    def kernel_at(self, n: int) -> tuple[Any, Vector | None]:
        return self._kernel, np.empty(n + 2 * MARGIN)[MARGIN:-MARGIN] if self.needs_work else None


def _template(
    legend: str = "", multiple: int = 1, min_dim: int = 1, needs_work: bool = False
) -> Callable[[Callable[..., Callable[..., float]]], Callable[[Callable[..., Any]], Templated]]:
    return lambda loop: lambda term: Templated(loop, term, legend, multiple, min_dim, needs_work)


def plus_ends(ends: Callable[[float, float, float], Terms]) -> Callable[[Templated], Templated]:
    """Add the term `ends(n, x_1, x_n)` to a separable, chain or triples function."""
    return lambda function: replace(function, extras=(ends,))


@inlined
def _no_ends(n: float, first: float, last: float) -> Terms:
    # Adding -0.0 changes no number, so the compiler drops it.
    return -0.0, -0.0, -0.0


@inlined
def _add_ends(f: float, g: Entries, n: int, ends: Terms) -> float:
    g[1] += ends[1]
    g[n] += ends[2]
    return f + ends[0]


@_template()
def separable(term: Term, ends: Term = _no_ends) -> Evaluate:
    """The sum of `term(i, n, x_i)`."""

    def evaluate(point: Vector, gradient: Vector | None) -> float:
        x, g, n, sums = entries(point), entries(gradient), point.size, partial_sums()
        for begin in range(1, n + 1, BLOCK):
            for j in range(min(BLOCK, n + 1 - begin)):
                i = begin + j
                value, g[i] = term(float(i), float(n), x[i])
                sums[j] += value
        return _add_ends(fold(sums), g, n, ends(float(n), x[1], x[n]))

    return evaluate


@_template("(a, b) runs over (x_1, x_2), (x_3, x_4), ...", multiple=2, min_dim=2)
def pairs(term: Term) -> Evaluate:
    """The sum of `term(a, b)` over disjoint pairs."""

    def evaluate(point: Vector, gradient: Vector | None) -> float:
        x, g, count, sums = entries(point), entries(gradient), point.size // 2, partial_sums()
        for begin in range(0, count, BLOCK):
            for j in range(min(BLOCK, count - begin)):
                i = 2 * (begin + j)
                value, g[i + 1], g[i + 2] = term(x[i + 1], x[i + 2])
                sums[j] += value
        return fold(sums)

    return evaluate


@_template("(a, b, c, d) runs over (x_1, ..., x_4), (x_5, ..., x_8), ...", multiple=4, min_dim=4)
def quads(term: Term) -> Evaluate:
    """The sum of `term(a, b, c, d)` over disjoint groups of four."""

    def evaluate(point: Vector, gradient: Vector | None) -> float:
        x, g, count, sums = entries(point), entries(gradient), point.size // 4, partial_sums()
        for begin in range(0, count, BLOCK):
            for j in range(min(BLOCK, count - begin)):
                i = 4 * (begin + j)
                value, g[i + 1], g[i + 2], g[i + 3], g[i + 4] = term(x[i + 1], x[i + 2], x[i + 3], x[i + 4])
                sums[j] += value
        return fold(sums)

    return evaluate


@_template("(u, v) = (x_i, x_{i+1}) for i = 1..n-1", min_dim=2)
def chain(term: Term, ends: Term = _no_ends) -> Evaluate:
    """The sum of `term(i, n, x_i, x_{i+1})` for i = 1..n-1."""

    def evaluate(point: Vector, gradient: Vector | None) -> float:
        x, g, n, sums = entries(point), entries(gradient), point.size, partial_sums()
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

    return evaluate


def _triples(term: Term, ends: Term, padded: bool) -> Evaluate:
    def evaluate(point: Vector, gradient: Vector | None) -> float:
        x, g, n, sums = entries(point), entries(gradient), point.size, partial_sums()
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

    return evaluate


@_template("(u, v, w) = (x_{i-1}, x_i, x_{i+1}) for i = 2..n-1", min_dim=3)
def triples(term: Term, ends: Term = _no_ends) -> Evaluate:
    """The sum of `term(i, x_{i-1}, x_i, x_{i+1})` for i = 2..n-1."""
    return _triples(term, ends, padded=False)


@_template("(u, v, w) = (x_{i-1}, x_i, x_{i+1}) for i = 1..n, and x_0 = x_{n+1} = 0", min_dim=2)
def padded_triples(term: Term) -> Evaluate:
    """As `triples`, for i = 1..n, with zeros beyond the ends."""
    return _triples(term, _no_ends, padded=True)


@_template()
def arrowhead(term: Term) -> Evaluate:
    """The sum of `term(i, n, x_i, x_1, x_n)`."""

    def evaluate(point: Vector, gradient: Vector | None) -> float:
        x, g, n = entries(point), entries(gradient), point.size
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

    return evaluate


def _two_sums(term: Term, outer: Term) -> Evaluate:
    def evaluate(point: Vector, gradient: Vector | None) -> float:
        x, g, n = entries(point), entries(gradient), point.size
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

    return evaluate


def two_sums(outer: Callable[[float, float, float], Terms]) -> Callable[[Term], Templated]:
    """`outer(n, sum of s, sum of t)`, where `term(i, n, x_i)` returns s, ds/dx, t and dt/dx.

    The derivative of t is computed in a second pass, so let t be the cheaper of the two.
    """
    return lambda term: replace(_template()(_two_sums)(term), extras=(outer,))


@_template("s_i = x_1 + ... + x_i", needs_work=True)
def cumulative(term: Term) -> Callable[..., float]:
    """The sum of `term(i, x_i, s_i)`, where s is the running sum of x and no product mixes x_i and s_i."""

    def evaluate(scratch: Vector, point: Vector, gradient: Vector | None) -> float:
        x, g, n, values = entries(point), entries(gradient), point.size, entries(scratch)
        head = tail = 0.0
        for i in range(1, n + 1):
            head += x[i]
            values[i], _, g[i] = term(float(i), x[i], head)
        for i in range(n, 0, -1):
            tail += g[i]
            g[i] = tail + term(float(i), x[i], 0.0)[1]
        return total(values, n)

    return evaluate


@_template(needs_work=True)
def whole(body: Callable[[Entries, Entries, int, Entries], float]) -> Callable[..., float]:
    """Any other function: `body(x, g, n, work)` fills g and returns f, which must not depend on g."""

    def evaluate(scratch: Vector, point: Vector, gradient: Vector | None) -> float:
        return body(entries(point), entries(gradient), point.size, entries(scratch))

    return evaluate
