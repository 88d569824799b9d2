"""From a typed function's trees to its graph."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from functools import reduce

from solvers.formula import algebra
from solvers.formula.algebra import Node
from solvers.formula.reduction import Condition, Reducer, Value
from solvers.formula.typed_function.calculus import ELEMENTARY, raised, sign
from solvers.formula.typed_function.graph import INDICES, ONE, Dependence, Linear, N, entry, sum_of
from solvers.formula.typed_function.sizes import MAX_FACTOR
from solvers.notation.parser import Tree
from solvers.notation.spans import Span

MAX_STEPS = 10_000

_WRITTEN_OUT = 24  # an inner sum of up to so many terms becomes plain additions, which vectorise
_SUM = "Write a sum as sum(i=1:n, x(i)^2), or with a step as sum(i=1:2:n, ...)."


class FunctionReducer(Reducer):
    """Every value is a number: a bare `x` is each entry in turn, for the sum or norm round it."""

    functions = (*dict.fromkeys(("sum", *Reducer.functions, *ELEMENTARY)),)

    def __init__(self, values: Mapping[str, Span]) -> None:
        super().__init__({"n": Node("n")}, values, ["x"])
        self.dependence = Dependence()
        self.uses_n = False
        self._scope: dict[str, Node] = {}
        self._mentioned: dict[Tree, set[str]] = {}
        self._read: dict[tuple[str, ...], Value | Condition] = {}
        self._linear: dict[str, Linear] = {}
        self._steps = 0

    def _meaning(self, tree: Tree) -> Value | Condition:
        self._steps += 1
        if self._steps > MAX_STEPS:
            raise tree.span.error(f"Written out, this is past the limit of {MAX_STEPS:,} operations.")
        match tree:
            case Tree(op="name", name="x"):
                if "x" not in self._scope:
                    raise tree.span.error(
                        "x is a vector. Write x(i), or put it inside sum(...) or norm(...)."
                    )
                return entry(self._index(self._scope["x"], tree), tree.span)
            case Tree(op="call", name="x"):
                if len(tree.parts) != 1:
                    raise tree.span.error("x takes one index.")
                return entry(self._index(self.scalar(tree.parts[0]), tree.parts[0]), tree.span)
            case Tree(op="call", name=name) if name in self._scope:
                raise tree.span.error("A * is missing between this and the bracket that follows.")
            case Tree(op="call", name="sum" | "Sigma", parts=[Tree(op="=") as over, term]):
                return self._sum(tree, over, term)
            case Tree(op="call", name="sum" | "Sigma") if len(tree.parts) != 1:
                raise tree.span.error(_SUM)
            case Tree(op="@"):
                return self._over_entries(tree, tree.parts, algebra.multiply)
            case Tree(op="^"):
                return raised(*map(self.scalar, tree.parts))
        return super()._meaning(tree)

    def _named(self, tree: Tree) -> Value | Condition:
        """A named value may hold an index, which is that of the place where it is used."""
        name = tree.name
        self.uses_n |= name == "n"
        if name in self._scope:
            return self._scope[name]
        if name not in self._values:
            return super()._named(tree)
        with self._narrowed(tree):
            key = (name, *(f"{index} {node.key}" for index, node in self._scope.items()))
            if key not in self._read:
                super()._named(tree)
                self._read[key] = self.known.pop(name)
        return self._read[key]

    def _advice(self, name: str) -> str:
        if subscript := re.fullmatch(r"x_?(\d+|[ijkn])", name):
            return f"Write x({subscript[1]})."
        if name == "e":
            return "Write exp(...)."
        return f"A function has x, n, pi and its sums' indices; a value is defined as in `; {name} = 2`."

    def _apply(self, tree: Tree, name: str) -> Node:
        if name == "sum":
            return self._over_entries(tree, tree.parts, lambda v: v)
        if name == "dot":
            return self._over_entries(tree, tree.parts, algebra.multiply)
        if name == "norm":
            if self._order(tree) == "inf":
                raise tree.span.error("A function has the 1-norm and the 2-norm only.")
            if self._order(tree) == "1":
                return self._over_entries(tree, tree.parts[:1], lambda v: Node("abs", (v,)))
            return Node("norm", (self._over_entries(tree, tree.parts[:1], lambda v: algebra.multiply(v, v)),))
        arguments = [self.scalar(part) for part in tree.parts]
        if name in ("min", "max"):
            test = "<" if name == "min" else ">"
            return reduce(lambda a, b: algebra.choose(algebra.compare(test, b, a), b, a), arguments)
        if name == "sign":
            return sign(*arguments)
        if name in ("abs", "sqrt", "mod"):
            return algebra.apply(name.replace("mod", "%"), *arguments)
        if arguments[0].constant is not None:
            # Only to refuse what is undefined: the C library's value need not be the same on every machine.
            getattr(math, name)(arguments[0].constant)
        return Node(name, tuple(arguments))

    def _sum(self, tree: Tree, over: Tree, term: Tree) -> Node:
        if len(over.parts) not in (2, 3):
            raise over.span.error(_SUM)
        if over.name in ("x", "n"):
            raise over.span.error(f"'{over.name}' has a meaning already; choose another name.")
        bounds = [self.scalar(part) for part in over.parts]
        start = bounds[0]
        first, last = self._index(start, over.parts[0]), self._index(bounds[-1], over.parts[-1])
        step = bounds[1].constant if len(bounds) == 3 else 1
        if step is None or step < 1 or step % 1 or (step > 1 and (last - first).indices):
            raise over.parts[1].span.error(
                "A step is a whole number above 0, in a sum whose length needs only n."
            )
        length = (last - first) * Fraction(1, int(step))
        length = Linear.of({**dict(length.terms), "": math.floor(length[""])})

        def term_at(index: Node) -> Node:
            self._scope[over.name] = index
            return self.scalar(term)

        with self._narrowed(tree):
            if self._scope and length.is_constant and 0 <= length[""] < _WRITTEN_OUT:
                indices = (algebra.add(start, algebra.number(step * k)) for k in range(int(length[""]) + 1))
                return reduce(algebra.add, map(term_at, indices))
            index = self._new_index(tree)
            if step == 1:
                return sum_of(term_at(index), index.op, first, last, tree.span)
            stepped = algebra.add(start, algebra.multiply(algebra.number(step), index))
            return sum_of(term_at(stepped), index.op, Linear(), length, tree.span)

    def _over_entries(self, tree: Tree, vectors: tuple[Tree, ...], combine: Callable[..., Node]) -> Node:
        self.uses_n = True
        with self._narrowed(tree):
            self._scope.pop("x", None)
            index = self._scope["x"] = self._new_index(tree)
            entries = [self.scalar(vector) for vector in vectors]
        for vector, each in zip(vectors, entries, strict=True):
            if index.op not in self.dependence.indices(each):
                raise vector.span.error(f"This is a number, where a vector such as x is needed. {_SUM}")
        return sum_of(combine(*entries), index.op, ONE, N, tree.span)

    def _new_index(self, tree: Tree) -> Node:
        taken = [
            INDICES.index(name) for node in self._scope.values() for name in self.dependence.indices(node)
        ]
        if (place := max(taken, default=-1) + 1) == len(INDICES):
            raise tree.span.error(f"The limit is {len(INDICES)} sums inside one another.")
        return Node(INDICES[place])

    @contextmanager
    def _narrowed(self, tree: Tree) -> Iterator[None]:
        """Without the indices that `tree` does not mention, so that it has one graph wherever it stands."""
        outer = self._scope
        self._scope = {name: outer[name] for name in sorted(self._mentions(tree).intersection(outer))}
        yield
        self._scope = outer

    def _mentions(self, tree: Tree) -> set[str]:
        """The names in it, and in the values that it names."""
        if tree not in self._mentioned:
            names, waiting = set[str](), [tree]
            while waiting:
                part = waiting.pop()
                waiting += part.parts
                if part.op == "name" and part.name not in names:
                    names.add(part.name)
                    waiting += [self._values[part.name]] if part.name in self._values else []
            self._mentioned[tree] = names
        return self._mentioned[tree]

    def _index(self, node: Node, tree: Tree) -> Linear:
        index = self._as_linear(node, tree.span)
        if any(c.denominator > 1 for name, c in index.terms if name != "n"):
            raise tree.span.error("This is not always a whole number. Only n may be divided, as in n/2 + 1.")
        return index

    def _as_linear(self, node: Node, span: Span) -> Linear:
        if node.key in self._linear:
            return self._linear[node.key]
        parts = [self._as_linear(part, span) for part in node.operands if node.op in ("negate", *"+*/")]
        match node.op, parts:
            case _ if node.constant is not None:
                value = Linear.of({"": Fraction(repr(node.constant))})
            case name, [] if name in (*INDICES, "n"):
                value = Linear.of({name: 1})
            case "negate", [a]:
                value = a * -1
            case "+", [a, b]:
                value = a + b
            case "*", [a, b] if a.is_constant or b.is_constant:
                value = b * a[""] if a.is_constant else a * b[""]
            case "/", [a, b] if b.is_constant:
                value = a * (1 / b[""])
            case _:
                raise span.error(
                    "An index or a bound is linear in n and the sums' indices, as 2*i - 1 or n/2 are."
                )
        if any(max(abs(c.numerator), c.denominator) > MAX_FACTOR for _, c in value.terms):
            raise span.error(
                f"An index needs whole numbers and fractions within the limit of {MAX_FACTOR:,}."
            )
        self._linear[node.key] = value
        return value
