"""Exact derivatives of a graph by one entry of x, or by one sum."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import reduce

from solvers.formula import algebra
from solvers.formula.algebra import ONE, ZERO, Node, add, choose, compare, divide, multiply, negate, number
from solvers.formula.typed_function.graph import Dependence

MAX_WHOLE_POWER = 64
"""Up to here a whole power is a few multiplications."""


def _of(name: str, a: Node) -> Node:
    return Node(name, (a,))


def _square(a: Node) -> Node:
    return multiply(a, a)


def _arcsine_slope(a: Node) -> Node:
    return divide(ONE, _of("sqrt", multiply(add(ONE, negate(a)), add(ONE, a))))


ELEMENTARY: dict[str, Callable[[Node, Node], Node]] = {
    "sqrt": lambda a, value: divide(number(0.5), value),
    "exp": lambda a, value: value,
    "expm1": lambda a, value: _of("exp", a),
    "log": lambda a, value: divide(ONE, a),
    "log1p": lambda a, value: divide(ONE, add(ONE, a)),
    "log2": lambda a, value: divide(number(1.4426950408889634), a),
    "log10": lambda a, value: divide(number(0.4342944819032518), a),
    "sin": lambda a, value: _of("cos", a),
    "cos": lambda a, value: negate(_of("sin", a)),
    "tan": lambda a, value: add(ONE, _square(value)),
    "asin": lambda a, value: _arcsine_slope(a),
    "acos": lambda a, value: negate(_arcsine_slope(a)),
    "atan": lambda a, value: divide(ONE, add(ONE, _square(a))),
    "sinh": lambda a, value: _of("cosh", a),
    "cosh": lambda a, value: _of("sinh", a),
    "tanh": lambda a, value: _square(divide(ONE, _of("cosh", a))),
    "abs": lambda a, value: sign(a),
    "floor": lambda a, value: ZERO,
}
"""The slope of each function, from its argument and its value."""


def sign(a: Node) -> Node:
    return choose(compare(">", a, ZERO), ONE, choose(compare("<", a, ZERO), negate(ONE), a))


def is_whole(exponent: Node) -> bool:
    return (
        exponent.constant is not None
        and exponent.constant % 1 == 0
        and abs(exponent.constant) <= MAX_WHOLE_POWER
    )


def raised(base: Node, exponent: Node) -> Node:
    """As `algebra.power`, but no constant comes from the C library's pow."""
    if exponent.constant in (0, 1):
        return base if exponent.constant else ONE
    if base.constant is None or exponent.constant is None or exponent.constant == 0.5:
        return algebra.power(base, exponent)
    math.pow(base.constant, exponent.constant)  # raises if this is undefined
    if is_whole(exponent):
        return number(float(Fraction(base.constant) ** int(exponent.constant)))
    return Node("pow", (base, exponent))


def times(weight: Node, slope: Node) -> Node:
    """0 if the weight is, since the slope may be that of a branch which is not taken, and undefined."""
    product = multiply(weight, slope)
    return product if weight.constant else choose(compare("==", weight, ZERO), ZERO, product)


def derivative(node: Node, by: Node, dependence: Dependence) -> tuple[Node, int]:
    """With every other entry and sum held fixed; and how many nodes lay on the way."""
    done = {by.key: ONE}

    def slope(part: Node) -> Node:
        if by.key not in dependence.inputs(part):
            return ZERO
        if part.key not in done:
            if part.op == "if":
                done[part.key] = choose(part.operands[0], *map(slope, part.operands[1:]))
            elif algebra.is_square(part):
                done[part.key] = _product(number(2), part.operands[0], slope(part.operands[0]))
            else:
                slopes = enumerate(map(slope, part.operands))
                terms = [_chained(part, place, each) for place, each in slopes if each is not ZERO]
                done[part.key] = reduce(add, terms) if terms else ZERO
        return done[part.key]

    return slope(node), len(done)


def _chained(node: Node, place: int, slope: Node) -> Node:
    """The share of one operand, whose own derivative is `slope`."""
    a, b = node.operands[0], node.operands[-1]
    match node.op, place:
        case ("+", _) | ("%", 0):
            return slope
        case "negate", _:
            return negate(slope)
        case "*", _:
            return _product(node.operands[1 - place], slope)
        case "/", 0:
            return divide(slope, b)
        case "/", 1:
            return negate(_product(divide(node, b), slope))
        case "%", 1:
            return negate(_product(_of("floor", divide(a, b)), slope))
        case "pow", 0:
            return _product(b, raised(a, add(b, negate(ONE))), slope)
        case "pow", 1:
            return _product(times(node, _of("log", a)), slope)
    return _product(ELEMENTARY["sqrt" if node.op == "norm" else node.op](a, node), slope)


def _product(*factors: Node) -> Node:
    """With the constant factors gathered into one, as a derivative is written by hand."""
    constant, rest = ONE, ONE
    for factor in factors:
        if factor.op == "negate":
            constant, factor = negate(constant), negate(factor)
        for part in factor.operands if factor.op == "*" and _is_scaled(factor) else (factor,):
            if part.constant is None:
                rest = multiply(rest, part)
            else:
                constant = multiply(constant, part)
    return multiply(constant, rest)


def _is_scaled(product: Node) -> bool:
    return any(operand.constant is not None for operand in product.operands)
