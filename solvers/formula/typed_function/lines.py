"""Writing a kernel's source, one operation a line. No typed text reaches it: every name is made here."""

from collections.abc import Iterator
from contextlib import contextmanager

from solvers.errors import InputError
from solvers.formula.algebra import Node
from solvers.formula.typed_function.calculus import is_whole
from solvers.formula.typed_function.graph import Dependence, Entry, Linear, Sum
from solvers.notation.spans import Span

MAX_LINES = 3000

_FORMS = {
    "negate": "-{}",
    "if": "{1} if {0} else {2}",
    "floor": "{} // 1.0",
    "norm": "sqrt({})",
    "pow": "power({}, {})",
}


class Lines:
    def __init__(self, typed: Span) -> None:
        self.dependence = Dependence()
        self.done: dict[str, str] = {}
        """The variable that holds each node computed so far."""
        self.lines: list[str] = []
        self._typed = typed
        self._counters: dict[str, str] = {}
        self._indent = 1
        self._count = 0

    def add(self, text: str) -> None:
        if len(self.lines) >= MAX_LINES:
            raise self.too_long()
        self.lines.append(" " * self._indent + text)

    def too_long(self) -> InputError:
        return self._typed.error(
            f"With its gradient, this is too deep, or past the limit of {MAX_LINES:,} operations."
        )

    def name(self) -> str:
        self._count += 1
        return f"v{self._count}"

    def let(self, expression: str) -> str:
        self.add(f"{(name := self.name())} = {expression}")
        return name

    @contextmanager
    def block(self, head: str, index: str = "", counter: str = "") -> Iterator[None]:
        """In it, the variable `counter` is `index`. What is computed there is forgotten at its end."""
        self.add(head)
        outer = self.done, self._counters
        depends = self.dependence.indices_by_key
        self.done = {key: name for key, name in self.done.items() if index not in depends[key]}
        self._counters = self._counters | {index: counter}
        self._indent += 1
        yield
        self._indent -= 1
        self.done, self._counters = outer

    @contextmanager
    def loop(self, index: str, first: Linear, last: Linear, step: int = 1) -> Iterator[None]:
        counter = self.name()
        with self.block(
            f"for {counter} in range({self.whole(first)}, {self.whole(last + step)}, {step}):", index, counter
        ):
            yield

    def whole(self, value: Linear) -> str:
        """As integer arithmetic. The n allowed make each division exact."""
        names = self._counters | {"": "1", "n": f"(n // {value['n'].denominator})".replace("(n // 1)", "n")}
        terms = (
            names[name] if c.numerator == 1 else f"{c.numerator}*{names[name]}" for name, c in value.terms
        )
        return " + ".join(terms).replace("*1 ", " ").removesuffix("*1") or "0"

    def keep(self, node: Node, name: str) -> None:
        self.dependence.indices(node)
        self.done[node.key] = name

    def value(self, node: Node) -> str:
        """Write what computes `node`, and return its variable. A closed sum must have been written before."""
        if node.key not in self.done:
            if isinstance(node, Sum):
                self.keep(node, self._inner_sum(node))
            elif isinstance(node, Entry):
                self.keep(node, self.let(f"x[{self.whole(node.position)}]"))
            elif node.op == "n" or node.op in self._counters:
                self.keep(node, self.let(f"float({self._counters.get(node.op, 'n')})"))
            elif node.operands:
                operands = [self.value(operand) for operand in node.operands]
                self.keep(node, self.let(_operation(node, operands)))
            else:
                return f"({node.op})" if node.op.startswith("-") else node.op
        return self.done[node.key]

    def _inner_sum(self, node: Sum) -> str:
        total = self.let("0.0")
        with self.loop(node.index, node.first, node.last):
            self.add(f"{total} += {self.value(node.term)}")
        return total


def _operation(node: Node, operands: list[str]) -> str:
    if node.op == "pow" and is_whole(node.operands[1]):
        exponent = int(node.operands[1].constant or 0)
        return f"{'1.0 / ' * (exponent < 0)}{operands[0]} ** {abs(exponent)}"
    if node.op in _FORMS:
        return _FORMS[node.op].format(*operands)
    return f"{node.op}({operands[0]})" if node.op.isalnum() else f" {node.op} ".join(operands)
