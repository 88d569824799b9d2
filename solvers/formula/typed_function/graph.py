"""A test function as a graph: `algebra`'s operations, with entries of x and sums among them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from solvers.formula.algebra import Node
from solvers.notation.spans import Span

INDICES = ("i1", "i2", "i3")
"""A sum's index comes later in this list than each index that the sum depends on."""


@dataclass(frozen=True)
class Linear:
    """An index or a bound: exact multiples of `INDICES`, of n, and of 1 (whose name is empty)."""

    terms: tuple[tuple[str, Fraction], ...] = ()

    @classmethod
    def of(cls, terms: Mapping[str, Fraction | int]) -> "Linear":
        return cls(tuple((name, Fraction(terms[name])) for name in (*INDICES, "n", "") if terms.get(name)))

    def __getitem__(self, name: str) -> Fraction:
        return dict(self.terms).get(name, Fraction(0))

    def __add__(self, other: "Linear | int") -> "Linear":
        added = other if isinstance(other, Linear) else Linear.of({"": other})
        return Linear.of({name: self[name] + added[name] for name, _ in self.terms + added.terms})

    def __sub__(self, other: "Linear | int") -> "Linear":
        return self + other * -1

    def __mul__(self, factor: Fraction | int) -> "Linear":
        return Linear.of({name: c * factor for name, c in self.terms})

    def __str__(self) -> str:
        terms = (f"{c}*{name}" if name else str(c) for name, c in self.terms)
        return " + ".join(terms).replace("+ -", "- ") or "0"

    @property
    def indices(self) -> frozenset[str]:
        return frozenset(name for name, _ in self.terms if name in INDICES)

    @property
    def is_constant(self) -> bool:
        return not self.indices and not self["n"]

    def at(self, name: str, value: "Linear") -> "Linear":
        return self + (value - Linear.of({name: 1})) * self[name]


ONE, N = Linear.of({"": 1}), Linear.of({"n": 1})


@dataclass(frozen=True, eq=False, kw_only=True)
class Entry(Node):
    position: Linear
    span: Span


@dataclass(frozen=True, eq=False, kw_only=True)
class Sum(Node):
    index: str
    first: Linear
    last: Linear
    span: Span

    @property
    def term(self) -> Node:
        return self.operands[0]


def entry(position: Linear, span: Span) -> Entry:
    return Entry(f"x[{position}]", position=position, span=span)


def sum_of(term: Node, index: str, first: Linear, last: Linear, span: Span) -> Sum:
    return Sum(f"sum {index}={first}:{last}", (term,), index=index, first=first, last=last, span=span)


def extreme(value: Linear, sums: tuple[Sum, ...], sign: int) -> Linear:
    """An upper (sign = 1) or lower (-1) bound on `value` inside these sums, outermost first."""
    for each in reversed(sums):
        value = value.at(each.index, each.last if sign * value[each.index] > 0 else each.first)
    return value


class Dependence:
    """What each node depends on. Nodes are shared, so every answer is kept."""

    def __init__(self) -> None:
        self.indices_by_key: dict[str, frozenset[str]] = {}
        self._inputs: dict[str, dict[str, Entry | Sum]] = {}

    def indices(self, node: Node) -> frozenset[str]:
        """Those of the sums round it. A sum that has none is called closed, and is computed once."""
        if node.key not in self.indices_by_key:
            found = frozenset({node.op} & {*INDICES}).union(*map(self.indices, node.operands))
            if isinstance(node, Sum):
                found = found - {node.index} | node.first.indices | node.last.indices
            self.indices_by_key[node.key] = node.position.indices if isinstance(node, Entry) else found
        return self.indices_by_key[node.key]

    def inputs(self, node: Node) -> dict[str, Entry | Sum]:
        """By key, the entries and sums through which it depends on x, without looking inside those sums."""
        if node.key not in self._inputs:
            found = {key: each for operand in node.operands for key, each in self.inputs(operand).items()}
            if isinstance(node, Entry) or (isinstance(node, Sum) and found):
                found = {node.key: node}
            self._inputs[node.key] = found
        return self._inputs[node.key]


def outermost(node: Node, seen: set[str]) -> Iterator[Entry | Sum]:
    """Each entry and sum that is in no other sum, once."""
    if node.key not in seen:
        seen.add(node.key)
        if isinstance(node, Entry | Sum):
            yield node
        else:
            for operand in node.operands:
                yield from outermost(operand, seen)
