"""Test functions typed with no gradient, such as `mine = sum(i=1:n, (x(i) - i)^4); start = 2`.

`reading` makes a `graph` of the text, `sizes` proves its indices in range, `calculus` differentiates it, and
`loops` and `lines` write its kernel.
"""

import hashlib
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.formula.algebra import Node
from solvers.formula.statements import Form, Typed, read_definition, read_number
from solvers.formula.typed_function import loops
from solvers.formula.typed_function.reading import FunctionReducer
from solvers.formula.typed_function.sizes import Sizes
from solvers.kernels.generated import kernel_from
from solvers.notation.spans import Span
from solvers.objective import Vector
from solvers.problems import problem
from solvers.problems.compiled import Compiled
from solvers.problems.starts import parse_start

_FORM = Form(
    "function",
    "'mine = sum(i=1:n, x(i)^2); start = 1'",
    {name: name for name in ("start", "minimum", "n")},
    {"x", "sum"},
)


class _Kernel(Compiled):
    def __init__(self, node: Node, typed: Span) -> None:
        try:
            self.source = loops.write(node, typed)
        except InputError:
            raise
        except (ArithmeticError, ValueError):
            raise typed.error("A constant in the gradient is undefined, or past 1.8e308.") from None

    def kernel_at(self, n: int) -> tuple[Any, Vector | None]:
        size = self.source.work_vectors * (n + loops.WORK_MARGIN)
        return kernel_from(self.source.text), np.empty(size) if size else None

    def constant_at(self, n: int) -> float | None:
        """The value of a function of n alone."""
        value = self.bind(n)(np.empty(n), None)
        return value if math.isfinite(value) else None


@dataclass(frozen=True)
class TypedFunction(Typed):
    digest: str
    """Of the graphs, in which blanks, brackets and the names of indices and values leave no trace."""
    kernel: _Kernel
    sizes: Sizes
    start: str
    minimum: float | _Kernel | None

    @classmethod
    def parse(cls, text: str) -> "TypedFunction":
        definition = read_definition(text, _FORM)
        settings = definition.settings
        for name, span in definition.parameters.items():
            raise span.error(f"A function has no parameters. Define a value: `; {name} = {span.text}`.")
        reducer = FunctionReducer(definition.values)
        f = reducer.scalar(reducer.parse(definition.result))
        if not reducer.dependence.inputs(f):
            raise definition.result.error("This does not depend on x.")
        sizes = Sizes(_size(settings["n"]) if "n" in settings else None)
        sizes.admit(f)
        if not reducer.uses_n:
            sizes.fixed = sizes.fixed or sizes.least
        minimum_key, minimum = _minimum(reducer, settings["minimum"]) if "minimum" in settings else ("", None)
        reducer.refuse_unused()
        start = _start(settings["start"]) if "start" in settings else "1"
        content = ("function", definition.name.text, f.key, sizes.fixed, start, minimum_key)
        digest = hashlib.sha256(repr(content).encode()).hexdigest()[:16]
        return cls(definition, digest, _Kernel(f, definition.result), sizes, start, minimum)

    def register(self) -> None:
        definition = self.definition
        values = ", ".join(f"{name} = {span.text}" for name, span in definition.values.items())
        with definition.name.marking():
            problem(
                self.name,
                start=self.start,
                formula=" ".join((definition.result.text + f", where {values}" * bool(values)).split()),
                fixed_dim=self.sizes.fixed,
                min_dim=self.sizes.least,
                multiple_of=self.sizes.multiple,
                minimum=self.minimum.constant_at if isinstance(self.minimum, _Kernel) else self.minimum,
                minimum_text=definition.settings["minimum"].text if "minimum" in definition.settings else "",
            )(self.kernel)


def _size(span: Span) -> int:
    if (n := read_number(span)) < 1 or n % 1:
        raise span.error("n is a whole number, 1 or more.")
    return int(n)


def _minimum(reducer: FunctionReducer, span: Span) -> tuple[str, float | _Kernel]:
    value = reducer.scalar(reducer.parse(span))
    if reducer.dependence.inputs(value):
        raise span.error("The minimum is a value of f. It may depend on n, but not on x.")
    return value.key, _Kernel(value, span) if value.constant is None else value.constant


def _start(span: Span) -> str:
    with span.marking():
        start = parse_start(span.text)
    if start.needs_standard:
        raise span.error("This is the function's standard start, so it cannot be made from that.")
    return start.label
