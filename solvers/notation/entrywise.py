"""Expressions in i and n, worked out for i = 1..n at once, with the same bits on any machine."""

from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np

from solvers.notation import printing
from solvers.notation.parser import DOT, Tree
from solvers.notation.printing import Printed
from solvers.objective import Vector

NAMES = ("i", "n", "pi")

_SAME = {"bars": "abs", "%": "mod", DOT: "*", "ln": "log", "sgn": "sign"}
_PREFIXES = {"negate": "-", "plus": "+", "not": "not"}


def _by_kernel(name: str, *arguments: Any) -> Vector:
    """NumPy's elementary functions differ between machines in the last bit."""
    from solvers.kernels.generated import kernel_from

    first, *others = (np.array(each, dtype=float, ndmin=1) for each in np.broadcast_arrays(*arguments))
    call = f"{name}(a[i], b[i])" if others else f"{name}(a[i])"
    source = f"def each(a, b):\n for i in range(a.size):\n  a[i] = {call}"
    kernel_from(source)(first, others[0] if others else first)
    return first


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": np.abs, "sign": np.sign, "floor": np.floor, "sqrt": np.sqrt,
    "mod": np.mod, "min": np.minimum, "max": np.maximum,
    **{name: partial(_by_kernel, name) for name in ("exp", "log", "sin", "cos", "tan")},
}  # fmt: skip
_SIGNS: dict[str, Callable[..., Any]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": partial(_by_kernel, "power"),
    "negate": np.negative, "plus": np.positive, "if": np.where,
    "and": np.logical_and, "or": np.logical_or, "not": np.logical_not,
    "<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal,
    "==": np.equal, "!=": np.not_equal,
}  # fmt: skip


def checked_label(tree: Tree, advice: str) -> str:
    """The one spelling of a tree that `calculate` can take. `advice` goes with an unknown name."""
    return _printed(tree, False, advice).text


def calculate(tree: Tree, n: int) -> Any:
    """One number, or n of them."""
    if not tree.parts:
        if tree.name == "i":
            return np.arange(1.0, n + 1)
        return np.float64({"n": n, "pi": np.pi}.get(tree.name, tree.value))
    op, parts = _operation(tree), [calculate(part, n) for part in tree.parts]
    if op == "compare":
        return reduce(np.logical_and, (_SIGNS[sign](*parts[k : k + 2]) for k, sign in enumerate(tree.signs)))
    operation = (_SIGNS | _FUNCTIONS)[op]
    return reduce(operation, parts) if len(parts) > 1 and op != "if" else operation(*parts)


def varies(tree: Tree) -> bool:
    return (tree.op == "name" and tree.name != "pi") or any(map(varies, tree.parts))


def _operation(tree: Tree) -> str:
    op = tree.name if tree.op == "call" else tree.op
    return _SAME.get(op, op)


def _printed(tree: Tree, is_test: bool, advice: str) -> Printed:
    op = _operation(tree)
    if tree.op == "name" and tree.name not in NAMES:
        raise tree.span.error(f"Unknown name '{tree.name}'. {advice}")
    if tree.op in ("@", "=") or (tree.op == "call" and op not in _FUNCTIONS):
        raise tree.span.error(f"This has no meaning here. The functions are: {', '.join(_FUNCTIONS)}.")
    logical = op in ("and", "or", "not")
    if is_test != (logical or op == "compare"):
        raise tree.span.error("A comparison is needed here." if is_test else "A condition is not a number.")
    parts = [_printed(part, logical or (op, k) == ("if", 0), advice) for k, part in enumerate(tree.parts)]
    if op in _FUNCTIONS:
        wanted = 2 if op in ("mod", "min", "max") else 1
        if len(parts) != wanted and not (op in ("min", "max") and len(parts) > 2):
            raise tree.span.error(f"{op} takes {('one argument', 'two arguments')[wanted - 1]}.")
        return Printed(f"{op}({','.join(part.text for part in parts)})")
    if not parts:
        return Printed(tree.name) if tree.name else printing.number(tree.value)
    if op in _PREFIXES:
        return printing.prefix(_PREFIXES[op], *parts)
    if op == "if":
        return printing.choice(*parts)
    if op == "compare":  # a chain is written as its links
        links = [
            printing.infix(sign, parts[k], parts[k + 1], spaced=False) for k, sign in enumerate(tree.signs)
        ]
        return reduce(partial(printing.infix, "and"), links)
    return reduce(partial(printing.infix, op, spaced=logical), parts)
