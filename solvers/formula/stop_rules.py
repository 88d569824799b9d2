"""Stopping rules typed as papers print them, such as `norm(g,inf) <= 1e-6*(1 + abs(f))`."""

import math
import operator
from collections.abc import Callable, Iterator, Mapping

from solvers.engine.stopping import QUANTITIES, StopRule
from solvers.formula import algebra
from solvers.formula.algebra import FALSE, TRUE, Combination, Node, is_negative
from solvers.formula.reduction import Condition, Reducer, Value
from solvers.notation import printing
from solvers.notation.parser import PRODUCT, SUM, Tree
from solvers.notation.printing import Printed
from solvers.notation.spans import MAX_LENGTH, Span

_VECTORS = ("g", "g0", "x")
_SCALARS = ("f", "fp", "f0", "k", "n")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne}
_OPERATIONS: dict[str, Callable[..., float]] = {
    **algebra.CALLS,
    **algebra.ARITHMETIC,
    **_COMPARISONS,
    "negate": operator.neg,
    "square": lambda a: a * a,
}

Quantities = Mapping[str, float]


def read_stop_rule(text: str) -> float | StopRule:
    """The rule, or just E if it is `norm(g) <= E`. Spellings of one rule give one label."""
    typed = Span.of(text, "stopping rule")
    label = _Labeller(typed).printed(_reduce(typed)).text
    # A worker has only the label, so that is what runs here too.
    rule = _reduce(Span.of(label, typed.kind))
    needs = frozenset(_leaves(rule)).intersection(QUANTITIES)
    if not needs - {"n", "f0", "g0_1", "g0_2", "g0_inf"}:
        raise typed.error("Nothing in this rule changes during a solve. It needs g, x, f, fp or k.")
    left, right, *_ = rule.operands
    if rule.op == "<=" and left.op == "g_2" and right.constant is not None:
        if right.constant < 0:
            raise typed.error("A norm is never below 0.")
        return right.constant
    truth = _evaluator(rule)
    return StopRule(label, needs, lambda quantities: truth(quantities) == 1)


def _reduce(span: Span) -> Node:
    reducer = _RuleReducer({name: Node(name) for name in _SCALARS}, {})
    if not isinstance(rule := reducer.any(reducer.parse(span)), Condition):
        raise span.error("A rule is a comparison, such as norm(g,inf) <= 1e-6.")
    return rule.node


class _RuleReducer(Reducer):
    """Its leaves are `QUANTITIES`."""

    vectors = _VECTORS

    def _meaning(self, tree: Tree) -> Value | Condition:
        match tree:
            case Tree(op="call", name="max", parts=[Tree(op="call", name="abs", parts=[inside])]):
                return self._norm(tree, self.vector(inside), "inf")
        return super()._meaning(tree)

    def _product(self, first: str, second: str) -> Node:
        length = Node(f"{first}_2")
        return algebra.multiply(length, length) if first == second else Node(f"{first}_{second}")

    def _norm(self, tree: Tree, v: Combination, order: str) -> Node:
        if len(v) == 1:
            [(name, factor)] = v.items()
            return algebra.multiply(algebra.apply("abs", factor), Node(f"{name}_{order}"))
        if order != "2":
            raise tree.span.error("Of a sum of vectors, a rule has only the 2-norm.")
        return algebra.apply("sqrt", self._square(v))

    def _hint(self, name: str) -> str:
        return self._advice(name) if name in ("gp", "xp", "x0") else super()._hint(name)

    def _advice(self, name: str) -> str:
        return f"A rule has the vectors {', '.join(_VECTORS)} and the numbers {', '.join(_SCALARS)}."


def _distinct_operands(node: Node) -> tuple[Node, ...]:
    """A label's graph shares nothing else, so a walk over these is no longer than the label."""
    return node.operands[:1] if algebra.is_square(node) else node.operands


def _leaves(node: Node) -> Iterator[str]:
    if not node.operands:
        yield node.op
    for operand in _distinct_operands(node):
        yield from _leaves(operand)


def _evaluator(node: Node) -> Callable[[Quantities], float]:
    """NaN is `undefined`, for a truth value too, so that no `not` or `max` turns it into a success."""
    if node.op in QUANTITIES:
        return operator.itemgetter(node.op)
    if not node.operands:
        constant = float(node is TRUE) if node.constant is None else node.constant
        return lambda _: constant
    operands = [_evaluator(operand) for operand in _distinct_operands(node)]
    if node.op == "if":
        return _chooser(*operands)
    operation = _OPERATIONS["square" if algebra.is_square(node) else node.op]

    def evaluate(quantities: Quantities) -> float:
        values = []
        for operand in operands:
            if math.isnan(value := operand(quantities)):
                return value
            values.append(float(value))
        try:
            return operation(*values)
        except (ArithmeticError, ValueError):
            return math.nan

    return evaluate


def _chooser(*parts: Callable[[Quantities], float]) -> Callable[[Quantities], float]:
    test, then, otherwise = parts

    def choose(quantities: Quantities) -> float:
        if not math.isnan(truth := test(quantities)):
            return then(quantities) if truth else otherwise(quantities)
        # The test does not matter where the branches agree: `undefined or true` is true.
        return value if (value := then(quantities)) == otherwise(quantities) else math.nan

    return choose


class _Labeller:
    def __init__(self, typed: Span) -> None:
        self._typed = typed
        self._done: dict[str, Printed] = {}

    def printed(self, node: Node) -> Printed:
        if node.key not in self._done:
            self._done[node.key] = self._print(node) if node.operands else _print_leaf(node)
            if len(self._done[node.key].text) > MAX_LENGTH:
                raise self._typed.error(f"Written out, this is past the limit of {MAX_LENGTH:,} characters.")
        return self._done[node.key]

    def _print(self, node: Node) -> Printed:
        op, operands = node.op, node.operands
        if op == "+":
            first, second = sorted(operands, key=lambda term: (is_negative(term), *self._rank(term, SUM)))
            sign, second = ("-", algebra.negate(second)) if is_negative(second) else ("+", second)
            return printing.infix(sign, self.printed(first), self.printed(second))
        if algebra.is_square(node):
            return printing.infix("^", self.printed(operands[0]), printing.number(2))
        if op == "*":
            operands = tuple(sorted(operands, key=lambda factor: self._rank(factor, PRODUCT)))
        parts = [self.printed(operand) for operand in operands]
        if op == "if":
            return _print_choice(operands, *parts)
        if op in _COMPARISONS and operands[0].constant is not None and operands[1].constant is None:
            return printing.infix(op.replace("<", ">"), *reversed(parts))
        if op in (*_COMPARISONS, "*", "/", "pow"):
            return printing.infix(op.replace("pow", "^"), *parts)
        return (
            printing.prefix("-", *parts) if op == "negate" else printing.call(op.replace("%", "mod"), *parts)
        )

    def _rank(self, node: Node, level: int) -> tuple[bool, bool, str]:
        """First what would need brackets in second place, then a constant, then by the alphabet."""
        printed = self.printed(node)
        return printed.level != level, node.constant is None, printed.text


def _print_leaf(node: Node) -> Printed:
    if node.constant is not None:
        return printing.number(node.constant)
    vector, _, other = node.op.partition("_")
    if other in _VECTORS:
        return Printed(f"dot({vector},{other})")
    return Printed(f"norm({vector},{other})".replace(",2", "") if other else node.op)


def _print_choice(operands: tuple[Node, ...], test: Printed, then: Printed, otherwise: Printed) -> Printed:
    if operands[1] is FALSE:
        return printing.prefix("not", test)
    if operands[1] is TRUE:
        return printing.infix("or", test, otherwise)
    return (
        printing.infix("and", test, then) if operands[2] is FALSE else printing.choice(test, then, otherwise)
    )
