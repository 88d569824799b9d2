"""Scalars as graphs of operations, and vectors as linear combinations of a few named ones.

Only rewritings that are exact in floating point are made, but for three that lose less than the form typed:
an inner product is expanded over its terms, `norm(v)^2` is `v@v`, and `g - gp` is `y`.
A stored formula's digest rests on these rewritings and on the nodes' keys, so neither may change.
"""

import hashlib
import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import reduce


def _sign(a: float) -> float:
    return 1.0 if a > 0 else -1.0 if a < 0 else a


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
    "sign": _sign,
}
ARITHMETIC = {"+": operator.add, "*": operator.mul, "/": operator.truediv, "%": operator.mod}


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
"""A vector: the coefficient of each named vector that it holds."""


def number(value: float) -> Node:
    if not math.isfinite(value):
        raise OverflowError
    return Node(repr(value + 0.0), constant=value + 0.0)


ZERO, ONE = number(0), number(1)
TRUE, FALSE = Node("True"), Node("False")


def apply(op: str, *operands: Node) -> Node:
    """Constants are worked out at once, which raises ArithmeticError or ValueError if that is impossible."""
    constants = [operand.constant for operand in operands if operand.constant is not None]
    if len(constants) == len(operands):
        return number((CALLS.get(op) or ARITHMETIC[op])(*constants))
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
    negative = is_negative(a), is_negative(b)
    a, b = negate(a) if negative[0] else a, negate(b) if negative[1] else b
    result = a if b.constant == 1 else b if a.constant == 1 and op == "*" else apply(op, a, b)
    return negate(result) if negative[0] != negative[1] else result


def power(base: Node, exponent: Node) -> Node:
    # Squares and roots are rounded alike on every machine; the C library's pow need not be.
    if exponent.constant == 2:
        return base.operands[0] if base.op == "norm" else multiply(base, base)
    return apply("sqrt", base) if exponent.constant == 0.5 else apply("pow", base, exponent)


def is_negative(node: Node) -> bool:
    return node.op == "negate" or (node.constant or 0) < 0


def is_square(node: Node) -> bool:
    return node.op == "*" and node.operands[0].key == node.operands[1].key


def choose(test: Node, then: Node, otherwise: Node) -> Node:
    """Only the branch taken is evaluated."""
    return Node("if", (test, then, otherwise))


def compare(sign: str, a: Node, b: Node) -> Node:
    return Node(sign.replace(">", "<"), (b, a) if ">" in sign else (a, b))


def add_vectors(u: Combination, v: Combination) -> Combination:
    total = u | {name: add(u[name], c) if name in u else c for name, c in v.items()}
    if "g" in total and "gp" in total and total["g"].key == negate(total["gp"]).key:
        rest = {name: c for name, c in total.items() if name not in ("g", "gp")}
        return add_vectors(rest, {"y": total["g"]})
    return total


def inner(
    u: Combination, v: Combination, vectors: Sequence[str], product: Callable[[str, str], Node]
) -> Node:
    """From the products of the named vectors, each of which is asked for in their order."""
    terms = []
    for position, first in enumerate(vectors):
        for second in vectors[position:]:
            pairs = {(first, second), (second, first)}
            weights = [multiply(u[a], v[b]) for a, b in pairs if a in u and b in v]
            if weights:
                terms.append(multiply(reduce(add, weights), product(first, second)))
    return reduce(add, terms)
