"""Scalars as graphs of operations on the loop's inner products, and vectors as their linear combinations.

Only rewritings that are exact in floating point are made, but for three that lose less than the form typed:
an inner product is expanded over its terms, `norm(v)^2` is `v@v`, and `g - gp` is `y`.
"""

import hashlib
import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce

VECTORS = ("g", "gp", "d", "y", "s")
SCALARS = ("alpha", "f", "fp", "k", "n")
FUNCTIONS = ("norm", "dot", "abs", "min", "max", "sqrt", "exp", "log")
BETAS = {
    "FR": (1, "gg", "gpgp"),
    "PRP": (1, "gy", "gpgp"),
    "HS": (1, "gy", "dy"),
    "DY": (1, "gg", "dy"),
    "CD": (-1, "gg", "gpd"),
    "LS": (-1, "gy", "gpd"),
}

# `math.pow`, unlike `**`, stays in the floats: it can give neither a complex number nor a huge integer.
CALLS: dict[str, Callable[..., float]] = {
    "abs": abs,
    "min": min,
    "max": max,
    "sqrt": math.sqrt,
    "norm": math.sqrt,
    "exp": math.exp,
    "log": math.log,
    "pow": math.pow,
    "float": float,
}
_ARITHMETIC = {"+": operator.add, "*": operator.mul, "/": operator.truediv, "%": operator.mod}


@dataclass(frozen=True, eq=False)
class Node:
    """A number or a truth value. A leaf has no operands, and its `op` is the code that reads it."""

    op: str
    operands: tuple["Node", ...] = ()
    constant: float | None = None
    key: str = field(init=False)
    """Equal for equal graphs, so that comparing never walks one."""
    depth: int = field(init=False)

    def __post_init__(self) -> None:
        content = " ".join([self.op, *(operand.key for operand in self.operands)])
        object.__setattr__(self, "key", hashlib.sha256(content.encode()).hexdigest())
        object.__setattr__(self, "depth", 1 + max((operand.depth for operand in self.operands), default=0))


Combination = dict[str, Node]
"""A vector: the coefficient of each of `VECTORS` that it holds."""


def number(value: float) -> Node:
    if not math.isfinite(value):
        raise OverflowError
    return Node(repr(value + 0.0), constant=value + 0.0)


ZERO, ONE = number(0), number(1)
TRUE, FALSE = Node("True"), Node("False")


def given(name: str) -> Node:
    """A field of `Products`."""
    read = Node(f"_p.{name}")
    return Node("float", (read,)) if name in ("k", "n") else read


def beta(name: str) -> Node:
    sign, numerator, denominator = BETAS[name]
    return multiply(number(sign), divide(given(numerator), given(denominator)))


def apply(op: str, *operands: Node) -> Node:
    """Constants are worked out at once, which raises ArithmeticError or ValueError if that is impossible."""
    constants = [operand.constant for operand in operands if operand.constant is not None]
    if len(constants) == len(operands):
        return number((CALLS.get(op) or _ARITHMETIC[op])(*constants))
    if op in ("/", "%") and operands[1].constant == 0:
        raise ZeroDivisionError
    return Node(op, tuple(sorted(operands, key=lambda node: node.key)) if op in ("+", "*") else operands)


def negate(a: Node) -> Node:
    if a.constant is not None:
        return number(-a.constant)
    return a.operands[0] if a.op == "negate" else Node("negate", (a,))


def add(a: Node, b: Node) -> Node:
    return apply("+", a, b)


def multiply(a: Node, b: Node) -> Node:
    return _signed("*", a, b)


def divide(a: Node, b: Node) -> Node:
    return _signed("/", a, b)


def _signed(op: str, a: Node, b: Node) -> Node:
    """A product or quotient, with its sign in front and no factor of 1."""
    negative = [node.op == "negate" or (node.constant or 0) < 0 for node in (a, b)]
    a, b = negate(a) if negative[0] else a, negate(b) if negative[1] else b
    result = a if b.constant == 1 else b if a.constant == 1 and op == "*" else apply(op, a, b)
    return negate(result) if negative[0] != negative[1] else result


def power(base: Node, exponent: Node) -> Node:
    # Squares and roots are rounded alike on every machine; the C library's pow need not be.
    if exponent.constant == 2:
        return base.operands[0] if base.op == "norm" else multiply(base, base)
    return apply("sqrt", base) if exponent.constant == 0.5 else apply("pow", base, exponent)


def choose(test: Node, then: Node, otherwise: Node) -> Node:
    """Only the branch taken is evaluated."""
    return Node("if", (test, then, otherwise))


def add_vectors(u: Combination, v: Combination) -> Combination:
    total = u | {name: add(u[name], c) if name in u else c for name, c in v.items()}
    if "g" in total and "gp" in total and total["g"].key == negate(total["gp"]).key:
        rest = {name: c for name, c in total.items() if name not in ("g", "gp")}
        return add_vectors(rest, {"y": total["g"]})
    return total


def inner(u: Combination, v: Combination) -> Node:
    terms = []
    for position, first in enumerate(VECTORS):
        for second in VECTORS[position:]:
            pairs = {(first, second), (second, first)}
            weights = [multiply(u[a], v[b]) for a, b in pairs if a in u and b in v]
            if weights:
                terms.append(multiply(reduce(add, weights), _product(first, second)))
    return reduce(add, terms)


def norm(v: Combination) -> Node:
    square = inner(v, v)
    # Rounding can take the expanded square of a short difference below zero.
    return Node("norm", (square if len(v) == 1 else apply("max", square, ZERO),))


def _product(first: str, second: str) -> Node:
    if second != "s":
        return given(first + second)
    return multiply(given("alpha"), _product(*sorted((first, "d"), key=VECTORS.index)))
