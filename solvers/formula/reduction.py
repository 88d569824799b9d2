"""The whitelist: the syntax that a formula may use, and what each piece means in `algebra`."""

import ast
import difflib
import itertools
import re
import warnings
from dataclasses import dataclass
from functools import reduce

from solvers.errors import InputError
from solvers.formula import algebra
from solvers.formula.algebra import (
    BETAS,
    FALSE,
    FUNCTIONS,
    ONE,
    SCALARS,
    TRUE,
    VECTORS,
    ZERO,
    Combination,
    Node,
)
from solvers.formula.definition import Definition, Span

MAX_DEPTH = 100

_TOO_DEEP = f"The formula is too deep: the limit is {MAX_DEPTH} operations inside one another."
_FOREIGN = re.compile(r"[^A-Za-z0-9_\s.,+\-*/@%^()<>=!]")
_INSTEAD = {
    "|": "Write norm(g) for a vector, abs(a) for a number, and `or` between conditions.",
    "&": "Write `and` between conditions.",
    "?": "Write a choice as `a if condition else b`.",
    "'": "Write an inner product as g@y.",
    "\N{MIDDLE DOT}": "Write an inner product as g@y, and other products with *.",
    **dict.fromkeys("[{", "Use round brackets."),
}
_COMPARISONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: "<", ast.GtE: "<=", ast.Eq: "==", ast.NotEq: "!="}


@dataclass(frozen=True)
class _Condition:
    node: Node


Value = Node | Combination


class _Fault(Exception):
    def __init__(self, where: ast.expr, cause: str) -> None:
        self.column, self.cause = where.col_offset, cause


def reduce_formula(definition: Definition) -> Value:
    """Beta, or the direction."""
    reducer = _Reducer(definition)
    result = reducer.read(definition.result)
    if isinstance(result, _Condition):
        raise definition.result.error("The result is a condition; it must be beta or the direction.")
    for name, span in definition.values.items():
        if name not in reducer.known:
            raise span.error(f"'{name}' is never used.")
    return result


def _parse(span: Span) -> tuple[ast.expr, list[int]]:
    """The tree, and the offset in `span` of each of its columns."""
    if foreign := _FOREIGN.search(span.text):
        hint = _INSTEAD.get(foreign[0], "Spell names in Latin letters." if foreign[0].isalpha() else "")
        raise span.error(f"A formula cannot hold {foreign[0]!r}. {hint}".strip(), foreign.start())
    # `^` is a power, and must bind like one.
    offsets = [at for at, character in enumerate(span.text) for _ in range(1 + (character == "^"))]
    offsets.append(len(span.text))
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(span.text.replace("^", "**").replace("\n", " "), mode="eval").body, offsets
    except (RecursionError, MemoryError):
        raise span.error(_TOO_DEEP) from None
    except SyntaxError as error:
        at = offsets[min((error.offset or 0) - 1, len(offsets) - 1)]
        if "too many nested" in error.msg:
            raise span.error(_TOO_DEEP, at) from None
        if "expected 'else'" in error.msg:
            raise span.error("Write a choice as `a if condition else b`.", at) from None
        if at == len(span.text):
            raise span.error("Something is missing here.", at) from None
        raise span.error("Cannot read this. Is an operator, such as * or @, missing or astray?", at) from None


class _Reducer:
    def __init__(self, definition: Definition) -> None:
        self._values = definition.values
        self._open: set[str] = set()
        self._depth = 0
        self.known: dict[str, Value | _Condition] = {
            **{name: {name: ONE} for name in VECTORS},
            **{name: algebra.given(name) for name in SCALARS},
            **{name: algebra.beta(name) for name in BETAS},
            **{name: Node(f"({name})") for name in definition.parameters},
        }

    def read(self, span: Span) -> Value | _Condition:
        tree, offsets = _parse(span)
        try:
            return self._any(tree)
        except _Fault as fault:
            raise span.error(fault.cause, offsets[fault.column]) from None

    def _any(self, tree: ast.expr) -> Value | _Condition:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise _Fault(tree, _TOO_DEEP)
        try:
            value = self._meaning(tree)
        except InputError:
            raise
        except OverflowError:
            raise _Fault(tree, "This number is too large: the limit is 1.8e308.") from None
        except (ZeroDivisionError, ValueError):
            raise _Fault(tree, "This is undefined, whatever the vectors are.") from None
        self._depth -= 1
        held = value.node if isinstance(value, _Condition) else value
        nodes = held.values() if isinstance(held, dict) else [held]
        if max(node.depth for node in nodes) > MAX_DEPTH:
            raise _Fault(tree, _TOO_DEEP)
        return value

    def _meaning(self, tree: ast.expr) -> Value | _Condition:
        match tree:
            case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
                return algebra.number(float(value))
            case ast.Name():
                return self._named(tree)
            case ast.UnaryOp(op=ast.UAdd()):
                return self._value(tree.operand)
            case ast.UnaryOp(op=ast.USub()):
                return _negated(self._value(tree.operand))
            case ast.BinOp():
                return _binary(tree, self._value(tree.left), self._value(tree.right))
            case ast.Call(func=ast.Name(id=name), keywords=[]) if name in FUNCTIONS:
                return self._call(tree, name)
            case ast.IfExp():
                return self._choice(tree)
            case ast.Compare(ops=ops) if all(type(op) in _COMPARISONS for op in ops):
                sides = itertools.pairwise(self._scalar(side) for side in (tree.left, *tree.comparators))
                return _Condition(reduce(_both, map(_compared, ops, sides)))
            case ast.BoolOp(op=op):
                join = _both if isinstance(op, ast.And) else _either
                return _Condition(reduce(join, [self._condition(part) for part in tree.values]))
            case ast.UnaryOp(op=ast.Not()):
                return _Condition(algebra.choose(self._condition(tree.operand), FALSE, TRUE))
        raise _Fault(tree, self._refusal(tree))

    def _refusal(self, tree: ast.expr) -> str:
        match tree:
            case ast.Call(func=ast.Name(id=name)) if name in FUNCTIONS:
                return f"{name} takes no named arguments."
            case ast.Call(func=ast.Name(id=name)) if name not in self.known and name not in self._values:
                return f"Unknown function '{name}'. There are: {', '.join(FUNCTIONS)}."
            case ast.Call(func=ast.Attribute()):
                return f"A formula can call only {', '.join(FUNCTIONS)}."
            case ast.Call():
                return "A * is missing between this and the bracket that follows."
            case ast.Attribute():
                return "A dot has no meaning here. Write an inner product as g@y."
            case ast.Tuple(elts=[_, *_]):
                return "A comma has no meaning here. Write decimals as 0.5, and separate parts with ;"
        return "A formula cannot hold this."

    def _named(self, tree: ast.Name) -> Value | _Condition:
        name = tree.id
        if name in self.known:
            return self.known[name]
        if name in self._open:
            raise _Fault(tree, f"'{name}' is defined by itself.")
        if name not in self._values:
            raise _Fault(tree, f"Unknown name '{name}'. {self._hint(name)}")
        self._open.add(name)
        self.known[name] = self.read(self._values[name])
        return self.known[name]

    def _hint(self, name: str) -> str:
        if name in FUNCTIONS:
            return f"Call it, as in {name}(...)."
        names = [*self.known, *self._values]
        meant = [f"{u}@{v}" for u in VECTORS for v in VECTORS if u + v == name]
        meant += [other for other in names if other.lower() == name.lower()]
        meant = meant or difflib.get_close_matches(name, names, n=1, cutoff=0.65)
        if meant:
            return f"Did you mean {' or '.join(meant)}?"
        return f"There are {', '.join(VECTORS + SCALARS)}; a parameter is declared as in mine({name}=0.1)."

    def _call(self, tree: ast.Call, name: str) -> Node:
        count, wanted = len(tree.args), 2 if name in ("min", "max", "dot") else 1
        takes_more = name in ("min", "max")
        if count < wanted or (count > wanted and not takes_more):
            amount = ("one argument", "two arguments")[wanted - 1] + " or more" * takes_more
            raise _Fault(tree, f"{name} takes {amount}.")
        if name == "norm":
            return algebra.norm(self._vector(tree.args[0]))
        if name == "dot":
            return algebra.inner(*map(self._vector, tree.args))
        return algebra.apply(name, *map(self._scalar, tree.args))

    def _choice(self, tree: ast.IfExp) -> Value:
        then, test, otherwise = self._value(tree.body), self._condition(tree.test), self._value(tree.orelse)
        if isinstance(then, Node) and isinstance(otherwise, Node):
            return algebra.choose(test, then, otherwise)
        if isinstance(then, Node) or isinstance(otherwise, Node):
            raise _Fault(tree, "One branch is a number and the other a vector. Write beta as -g + beta*d.")
        return {
            name: algebra.choose(test, then.get(name, ZERO), otherwise.get(name, ZERO))
            for name in then | otherwise
        }

    def _value(self, tree: ast.expr) -> Value:
        if isinstance(value := self._any(tree), _Condition):
            raise _Fault(tree, "A condition is not a number. Write `a if condition else b`.")
        return value

    def _scalar(self, tree: ast.expr) -> Node:
        if not isinstance(value := self._value(tree), Node):
            raise _Fault(tree, "This is a vector, where a number is needed. Its length is norm(...).")
        return value

    def _vector(self, tree: ast.expr) -> Combination:
        if isinstance(value := self._value(tree), Node):
            raise _Fault(tree, "This is a number, where a vector is needed.")
        return value

    def _condition(self, tree: ast.expr) -> Node:
        if not isinstance(value := self._any(tree), _Condition):
            raise _Fault(tree, "A comparison is needed here, such as g@y > 0.")
        return value.node


def _binary(tree: ast.BinOp, left: Value, right: Value) -> Value:
    match tree.op, left, right:
        case ast.Sub(), _, _:
            return _sum(tree, left, _negated(right))
        case ast.Add(), _, _:
            return _sum(tree, left, right)
        case ast.MatMult(), dict() as u, dict() as v:
            return algebra.inner(u, v)
        case ast.Mult(), Node() as a, Node() as b:
            return algebra.multiply(a, b)
        case (ast.Mult(), Node() as a, dict() as v) | (ast.Mult(), dict() as v, Node() as a):
            return {name: algebra.multiply(a, c) for name, c in v.items()}
        case ast.Div(), Node() as a, Node() as b:
            return algebra.divide(a, b)
        case ast.Div(), dict() as v, Node() as b:
            return {name: algebra.divide(c, b) for name, c in v.items()}
        case ast.Pow(), Node() as a, Node() as b:
            return algebra.power(a, b)
        case ast.Mod(), Node() as a, Node() as b:
            return algebra.apply("%", a, b)
        case ast.MatMult(), _, _:
            side = tree.left if isinstance(left, Node) else tree.right
            raise _Fault(side, "This is a number, and @ needs a vector on each side. Multiply with *.")
        case ast.Mult(), _, _:
            raise _Fault(tree, "This multiplies two vectors. Write an inner product as g@y.")
        case ast.Div(), _, _:
            raise _Fault(tree.right, "This divides by a vector. Bracket an inner product: g@y/(d@y).")
        case ast.Pow(), _, _:
            side = tree.right if isinstance(left, Node) else tree.left
            raise _Fault(side, "A power cannot take a vector. Write norm(g)^2, or (g@y)^2 with its brackets.")
    raise _Fault(tree, "A formula cannot hold this operation.")


def _sum(tree: ast.BinOp, left: Value, right: Value) -> Value:
    if isinstance(left, Node) and isinstance(right, Node):
        return algebra.add(left, right)
    if isinstance(left, Node) or isinstance(right, Node):
        kinds = "number, added to a vector" if isinstance(right, Node) else "vector, added to a number"
        raise _Fault(tree.right, f"This is a {kinds}.")
    return algebra.add_vectors(left, right)


def _negated(value: Value) -> Value:
    if isinstance(value, Node):
        return algebra.negate(value)
    return {name: algebra.negate(c) for name, c in value.items()}


def _compared(op: ast.cmpop, sides: tuple[Node, Node]) -> Node:
    return Node(_COMPARISONS[type(op)], sides[::-1] if isinstance(op, ast.Gt | ast.GtE) else sides)


def _both(a: Node, b: Node) -> Node:
    return algebra.choose(a, b, FALSE)


def _either(a: Node, b: Node) -> Node:
    return algebra.choose(a, TRUE, b)
