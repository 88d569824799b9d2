"""Writing a reduced formula as a Python function, one operation a line, like a built-in method's.

Of the typed text, only the parameters' names reach it, and those are plain identifiers.
"""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from solvers.engine.products import Direction
from solvers.formula.algebra import CALLS, ZERO, Combination, Node
from solvers.formula.betas import BETAS, identifier
from solvers.notation.spans import Span

MAX_OPERATIONS = 10_000

_CALLS = CALLS | {identifier(name): entry.function for name, entry in BETAS.items()}


def local_name(parameter: str) -> str:
    return "_lambda" if parameter == "lambda" else parameter


def write(result: Node | Combination, defaults: Mapping[str, float], typed: Span) -> str:
    writer, done = _Writer(typed), dict[str, str]()
    if isinstance(result, dict) and set(result) == {"g", "d"} and result["g"].constant == -1:
        result = result["d"]
    if isinstance(result, Node):
        returned = writer.value(result, done, 1)
    else:
        coefficients = [writer.value(result.get(name, ZERO), done, 1) for name in Direction._fields]
        returned = f"_Direction({', '.join(coefficients)})"
    parameters = "".join(f", {local_name(name)}={default!r}" for name, default in defaults.items())
    return "\n".join([f"def _formula(_p{parameters}):", *writer.lines, f" return {returned}"])


def load(code: str) -> Callable[..., float | Direction]:
    names: dict[str, Any] = {f"_{name}": function for name, function in _CALLS.items()}
    names |= {"_Direction": Direction, "__builtins__": {}, "__name__": __name__}
    exec(compile(code, "<formula>", "exec"), names)
    function: Callable[..., float | Direction] = names["_formula"]
    if "_lambda" in function.__code__.co_varnames:
        _name_lambda(function)
    return function


def _name_lambda(function: Any) -> None:
    """Python cannot spell a parameter `lambda`, but it can pass one."""

    def typed(name: str) -> str:
        return "lambda" if name == "_lambda" else name

    parameters = inspect.signature(function).parameters.values()
    renamed = [p.replace(name=typed(p.name), kind=p.POSITIONAL_ONLY) for p in parameters]
    function.__signature__ = inspect.Signature(renamed)
    function.__code__ = function.__code__.replace(
        co_varnames=tuple(map(typed, function.__code__.co_varnames))
    )


class _Writer:
    def __init__(self, typed: Span) -> None:
        self.lines: list[str] = []
        self._typed = typed
        self._count = 0

    def value(self, node: Node, done: dict[str, str], indent: int) -> str:
        """Write what computes `node`, and return its variable. `done` holds those computed on this path."""
        if not node.operands:
            return node.op
        if node.key not in done:
            self._count += 1
            if self._count > MAX_OPERATIONS:
                cause = f"Written out, this has more than {MAX_OPERATIONS:,} operations, which is the limit."
                raise self._typed.error(cause)
            variable = f"_{self._count}"
            if node.op == "if":
                self._choice(variable, node, done, indent)
            else:
                operands = [self.value(operand, done, indent) for operand in node.operands]
                self._line(indent, f"{variable} = {_operation(node.op, operands)}")
            done[node.key] = variable
        return done[node.key]

    def _choice(self, variable: str, node: Node, done: dict[str, str], indent: int) -> None:
        test, *branches = node.operands
        for head, branch in zip((f"if {self.value(test, done, indent)}:", "else:"), branches, strict=True):
            self._line(indent, head)
            self._line(indent + 1, f"{variable} = {self.value(branch, dict(done), indent + 1)}")

    def _line(self, indent: int, text: str) -> None:
        self.lines.append(" " * indent + text)


def _operation(op: str, operands: list[str]) -> str:
    if op in _CALLS:
        return f"_{op}({', '.join(operands)})"
    return f"-{operands[0]}" if op == "negate" else f" {op} ".join(operands)
