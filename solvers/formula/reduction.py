"""What a tree means in `algebra`. Methods, stopping rules and test functions each add their own names."""

import difflib
import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import ClassVar

from solvers.errors import InputError
from solvers.formula import algebra
from solvers.formula.algebra import FALSE, TRUE, ZERO, Combination, Node
from solvers.notation.parser import DOT, Tree, parse
from solvers.notation.spans import MAX_LENGTH, Span

MAX_DEPTH = 100

_TOO_DEEP = f"This is too deep: the limit is {MAX_DEPTH} operations inside one another."
_SYNONYMS = {"ln": "log", "sgn": "sign", "arctan": "atan", "Sigma": "sum"}
_ARGUMENTS = {
    "norm": (1, 2, "one or two arguments"),
    **dict.fromkeys(("dot", "mod"), (2, 2, "two arguments")),
    **dict.fromkeys(("min", "max"), (2, MAX_LENGTH, "two arguments or more")),
}


@dataclass(frozen=True)
class Condition:
    node: Node


Value = Node | Combination


class Reducer:
    functions: ClassVar[tuple[str, ...]] = (
        "norm", "dot", "abs", "sign", "mod", "min", "max", "sqrt", "exp", "log",
    )  # fmt: skip
    vectors: ClassVar[tuple[str, ...]] = ()

    def __init__(
        self, known: Mapping[str, Node], values: Mapping[str, Span], more: Iterable[str] = ()
    ) -> None:
        """A user's own `values` hide what is `known`. `more` are names that a subclass gives a meaning."""
        given: dict[str, Value] = {name: {name: algebra.ONE} for name in self.vectors}
        given |= {"pi": algebra.number(math.pi), **known}
        self.known: dict[str, Value | Condition] = {k: v for k, v in given.items() if k not in values}
        self.names = dict.fromkeys([*self.known, *values, *more])
        self.unused = dict(values)
        self._values = {name: self.parse(span) for name, span in values.items()}
        self._open: set[str] = set()
        self._depth = 0

    def parse(self, span: Span) -> Tree:
        return parse(span, self.names)

    def refuse_unused(self) -> None:
        for name, span in self.unused.items():
            raise span.error(f"'{name}' is never used.")

    def any(self, tree: Tree) -> Value | Condition:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise tree.span.error(_TOO_DEEP)
        try:
            value = self._meaning(tree)
        except InputError:
            raise
        except OverflowError:
            raise tree.span.error("This number is too large: the limit is 1.8e308.") from None
        except (ZeroDivisionError, ValueError):
            raise tree.span.error("This is undefined, whatever the vectors are.") from None
        self._depth -= 1
        held = value.node if isinstance(value, Condition) else value
        nodes = held.values() if isinstance(held, dict) else [held]
        if max(node.depth for node in nodes) > MAX_DEPTH:
            raise tree.span.error(_TOO_DEEP)
        return value

    def value(self, tree: Tree) -> Value:
        if isinstance(value := self.any(tree), Condition):
            raise tree.span.error("A condition is not a number. Write `a if condition else b`.")
        return value

    def scalar(self, tree: Tree) -> Node:
        if not isinstance(value := self.value(tree), Node):
            raise tree.span.error("This is a vector, where a number is needed. Its length is norm(...).")
        return value

    def vector(self, tree: Tree) -> Combination:
        if isinstance(value := self.value(tree), Node):
            raise tree.span.error("This is a number, where a vector is needed.")
        return value

    def condition(self, tree: Tree) -> Node:
        if not isinstance(value := self.any(tree), Condition):
            raise tree.span.error("A comparison is needed here, such as a > 0.")
        return value.node

    def _product(self, first: str, second: str) -> Node:
        """The inner product of two of `vectors`."""
        raise NotImplementedError

    def _norm(self, tree: Tree, v: Combination, order: str) -> Node:
        """`order` is 1, 2 or inf."""
        raise NotImplementedError

    def _advice(self, name: str) -> str:
        """For an unknown name that is like no known one."""
        raise NotImplementedError

    def _meaning(self, tree: Tree) -> Value | Condition:
        match tree.op, tree.parts:
            case "number", _:
                return algebra.number(tree.value)
            case "name", _:
                return self._named(tree)
            case "call", _:
                return self._call(tree)
            case "plus", [operand]:
                return self.value(operand)
            case "negate", [operand]:
                return _negated(self.value(operand))
            case "bars", [operand]:
                inside = self.value(operand)
                if isinstance(inside, Node):
                    return algebra.apply("abs", inside)
                return self._norm(tree, inside, "2")
            case "if", _:
                return self._choice(tree)
            case "compare", sides:
                pairs = zip(tree.signs, itertools.pairwise(map(self.scalar, sides)), strict=True)
                return Condition(reduce(_both, [algebra.compare(sign, *pair) for sign, pair in pairs]))
            case (("and" | "or"), parts):
                return Condition(reduce(_both if tree.op == "and" else _either, map(self.condition, parts)))
            case "not", [operand]:
                return Condition(algebra.choose(self.condition(operand), FALSE, TRUE))
            case "=", _:
                raise tree.span.error("An argument has no name here. A comparison for equality is ==.")
        return self._binary(tree, *map(self.value, tree.parts))

    def _named(self, tree: Tree) -> Value | Condition:
        name = tree.name
        if name in self.known:
            return self.known[name]
        if name in self._open:
            raise tree.span.error(f"'{name}' is defined by itself.")
        if name not in self._values:
            raise tree.span.error(f"Unknown name '{name}'. {self._hint(name)}")
        self.unused.pop(name, None)
        self._open.add(name)
        self.known[name] = self.any(self._values[name])
        self._open.remove(name)
        return self.known[name]

    def _hint(self, name: str) -> str:
        if name in self.functions:
            return f"Call it, as in {name}(...)."
        meant = [f"{u}@{v}" for u in self.vectors for v in self.vectors if u + v == name]
        meant += [other for other in self.names if other.lower() == name.lower()]
        meant = meant or difflib.get_close_matches(name, self.names, n=1, cutoff=0.7)
        return f"Did you mean {' or '.join(meant)}?" if meant else self._advice(name)

    def _call(self, tree: Tree) -> Value:
        name = _SYNONYMS.get(tree.name, tree.name)
        if tree.name in self.names:
            raise tree.span.error("A * is missing between this and the bracket that follows.")
        if name not in self.functions:
            raise tree.span.error(f"Unknown function '{tree.name}'. There are: {', '.join(self.functions)}.")
        least, most, amount = _ARGUMENTS.get(name, (1, 1, "one argument"))
        if not least <= len(tree.parts) <= most:
            raise tree.span.error(f"{name} takes {amount}.")
        return self._apply(tree, name)

    def _apply(self, tree: Tree, name: str) -> Node:
        if name == "norm":
            return self._norm(tree, self.vector(tree.parts[0]), self._order(tree))
        if name == "dot":
            return self._inner(*map(self.vector, tree.parts))
        return algebra.apply("%" if name == "mod" else name, *map(self.scalar, tree.parts))

    def _order(self, norm: Tree) -> str:
        match norm.parts[1:]:
            case []:
                return "2"
            case [Tree(op="name", name="inf" | "Inf" | "infty")]:
                return "inf"
            case [Tree(op="number", value=1 | 2 as order)]:
                return f"{order:.0f}"
        raise norm.parts[1].span.error("A norm's order is 1, 2 or inf.")

    def _inner(self, u: Combination, v: Combination) -> Node:
        return algebra.inner(u, v, self.vectors, self._product)

    def _square(self, v: Combination) -> Node:
        # Rounding can take the expanded square of a short difference below zero.
        return self._inner(v, v) if len(v) == 1 else algebra.apply("max", self._inner(v, v), ZERO)

    def _choice(self, tree: Tree) -> Value:
        test, then, otherwise = self.condition(tree.parts[0]), *map(self.value, tree.parts[1:])
        if isinstance(then, Node) and isinstance(otherwise, Node):
            return algebra.choose(test, then, otherwise)
        if isinstance(then, Node) or isinstance(otherwise, Node):
            hint = "Write beta as -g + beta*d." * ("d" in self.vectors)
            raise tree.span.error(f"One branch is a number and the other a vector. {hint}")
        return {
            name: algebra.choose(test, then.get(name, ZERO), otherwise.get(name, ZERO))
            for name in then | otherwise
        }

    def _binary(self, tree: Tree, left: Value, right: Value) -> Value:
        op = tree.op
        if op == DOT:
            op = "@" if isinstance(left, dict) and isinstance(right, dict) else "*"
        match op, left, right:
            case (("+" | "-"), _, _):
                return _sum(tree, left, _negated(right) if op == "-" else right)
            case "@", dict() as u, dict() as v:
                return self._inner(u, v)
            case "*", Node() as a, Node() as b:
                return algebra.multiply(a, b)
            case ("*", Node() as a, dict() as v) | ("*", dict() as v, Node() as a):
                return {name: algebra.multiply(a, c) for name, c in v.items()}
            case "/", Node() as a, Node() as b:
                return algebra.divide(a, b)
            case "/", dict() as v, Node() as b:
                return {name: algebra.divide(c, b) for name, c in v.items()}
            case "^", Node() as a, Node() as b:
                return algebra.power(a, b)
            case (("%" | "mod"), Node() as a, Node() as b):
                return algebra.apply("%", a, b)
        raise _mismatch(tree, op, isinstance(left, Node))


def _mismatch(tree: Tree, op: str, left_is_number: bool) -> InputError:
    left, right = (part.span for part in tree.parts)
    if op == "@":
        cause = "This is a number, and an inner product needs a vector on each side. Multiply with *."
        return (left if left_is_number else right).error(cause)
    if op == "*":
        return tree.span.error(
            "This multiplies two vectors, which can be read as their inner product or as entry by entry. "
            "Write the first as g'*y or g@y; the second cannot be had."
        )
    if op == "/":
        return right.error("This divides by a vector. Bracket an inner product: g@y/(d@y).")
    vector = right if left_is_number else left
    if op != "^":
        return vector.error("This is a vector, where a number is needed.")
    if right.text == "T":
        return right.error("This can be read as a transpose or as a power of your own T. Write g'*y.")
    return vector.error("A power cannot take a vector. Write norm(g)^2, or (g@y)^2 with its brackets.")


def _sum(tree: Tree, left: Value, right: Value) -> Value:
    if isinstance(left, Node) and isinstance(right, Node):
        return algebra.add(left, right)
    if isinstance(left, Node) or isinstance(right, Node):
        kinds = "number, added to a vector" if isinstance(right, Node) else "vector, added to a number"
        raise tree.parts[1].span.error(f"This is a {kinds}.")
    return algebra.add_vectors(left, right)


def _negated(value: Value) -> Value:
    if isinstance(value, Node):
        return algebra.negate(value)
    return {name: algebra.negate(c) for name, c in value.items()}


def _both(a: Node, b: Node) -> Node:
    return algebra.choose(a, b, FALSE)


def _either(a: Node, b: Node) -> Node:
    return algebra.choose(a, TRUE, b)
