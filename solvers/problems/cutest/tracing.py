"""Numbers that record what is done with them, so that running a Python function once yields its operations.

One run stands for many alike terms at once. What is the same in all of them is worked out once, and factors
are carried along until an addition can take them in at no cost. So a result may differ from Python's in the
last bits, but not from one CPU to another.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.kernels import tape
from solvers.kernels.tape import Op
from solvers.objective import Vector
from solvers.problems.cutest.assembly import Memory, Node, Sweep

Places = NDArray[np.int64]

_LARGEST_MULTIPLIED_POWER = 32


class Trace(Sweep):
    """A sweep that is written with `Value`s."""

    def __init__(self, memory: Memory, count: int) -> None:
        super().__init__(memory, count)
        self._additions: dict[tuple[bytes, bool], list[Value]] = {}
        self._assumed = True
        self._tests: list[Value] = []

    def lift(self, number: "Value | float") -> "Value":
        return number if isinstance(number, Value) else Value(self, float(number))

    def data(self, numbers: Vector) -> "Value":
        """One number for each term."""
        if (numbers == numbers[0]).all():
            return self.lift(numbers[0])
        return self.value_of(self.leaf(self.memory.holding(numbers), varies=True))

    def load(self, places: Places) -> "Value":
        """What stands at these places when the tape runs, one for each term."""
        stride = _stride(places)
        if stride in (0, 1):
            return self.value_of(self.leaf(int(places[0]), varies=stride == 1))
        return self.value_of(self.node(Op.GATHER, self.leaf(self.memory.holding(places), varies=True)))

    def add_to(self, places: Places, value: "Value", for_gradient: bool) -> None:
        self._additions.setdefault((places.tobytes(), for_gradient), []).append(value)

    def finish(self) -> None:
        """What goes to the same places is added up first."""
        for (key, for_gradient), values in self._additions.items():
            places, value = np.frombuffer(key, np.int64), self.total(values)
            stride = 1 if self.count == 1 else _stride(places)
            op = {0: Op.SUM, 1: Op.ADD}.get(stride, Op.SCATTER)
            target = self.memory.holding(places) if op == Op.SCATTER else int(places[0])
            if value.factor:
                parts = value.split() if value.varying or self.count == 1 else (value.node(), self.ones)
                self.output(op, self.leaf(target, op != Op.SUM), *parts, for_gradient)

    def total(self, values: Sequence["Value"]) -> "Value":
        """Those that are the same in all terms are added first, which takes no pass over the terms."""
        return reduce(add, sorted(values, key=lambda value: value.varying is not None), self.lift(0))

    def apply(self, op: Op, *values: "Value | float") -> "Value":
        arguments = [self.lift(value) for value in values]
        varies = any(value.varying for value in arguments)
        return self.value_of(self.node(op, *(value.node(varies) for value in arguments)))

    def sin_and_cos(self, angle: "Value") -> tuple["Value", "Value"]:
        sine = self.node(Op.SIN_COS, angle.node())
        return self.value_of(sine), self.value_of(self.second_result(sine))

    def both_ways(self, function: Callable[[], Sequence["Value | float"]]) -> list["Value"]:
        """The results of a function that may branch on one comparison."""
        self._assumed, self._tests = True, []
        results = [self.lift(result) for result in function()]
        if not self._tests:
            return results
        (test,) = self._tests
        self._assumed = False
        return [self.apply(Op.SELECT, test, *pair) for pair in zip(results, function(), strict=True)]

    def is_nonnegative(self, value: "Value") -> bool:
        self._tests.append(value)
        return self._assumed

    def value_of(self, node: Node) -> "Value":
        return Value(self, 1.0, None, node) if node.varies else Value(self, 1.0, node)


@dataclass(slots=True, eq=False)
class Value:
    """The product of a known factor, a part that is the same in all terms, and a part that is not."""

    trace: Trace
    factor: float
    uniform: Node | None = None
    varying: Node | None = None

    def split(self) -> tuple[Node, Node]:
        """As a number times a node."""
        if self.varying:
            return Value(self.trace, self.factor, self.uniform).node(), self.varying
        return self.trace.constant(self.factor), self.uniform or self.trace.ones

    def node(self, varies: bool = False) -> Node:
        trace = self.trace
        if varies and not self.varying:
            return trace.affine(self.node(), trace.leaf_of_ones(), trace.constant(-0.0))
        if not (self.uniform or self.varying):
            return trace.constant(self.factor)
        scale, part = self.split()
        return part if scale is trace.constant(1.0) else trace.affine(scale, part, trace.constant(-0.0))

    def __add__(self, number: "Value | float") -> "Value":
        trace, other = self.trace, self.trace.lift(number)
        if not (self.factor and other.factor):
            return self if self.factor else other
        if self.uniform is other.uniform and self.varying is other.varying:
            return Value(trace, 1.0, self.uniform, self.varying) * (self.factor + other.factor)
        if bool(self.varying) == bool(other.varying):
            return trace.value_of(trace.combine(*self.split(), *other.split()))
        vector, offset = (self, other) if self.varying else (other, self)
        return trace.value_of(trace.affine(*vector.split(), offset.node()))

    def __mul__(self, number: "Value | float") -> "Value":
        trace, other = self.trace, self.trace.lift(number)
        if not (self.factor and other.factor):
            return Value(trace, 0.0)
        parts = trace.product(self.uniform, other.uniform), trace.product(self.varying, other.varying)
        return Value(trace, self.factor * other.factor, *parts)

    def __truediv__(self, number: "Value | float") -> "Value":
        trace, other = self.trace, self.trace.lift(number)
        if not other.factor:
            return self * trace.apply(Op.RECIPROCAL, other)
        uniform, varying = (
            part and trace.node(Op.RECIPROCAL, part) for part in (other.uniform, other.varying)
        )
        return Value(trace, self.factor / other.factor, self.uniform, self.varying) * Value(
            trace, 1.0, uniform, varying
        )

    def __pow__(self, number: "Value | float") -> "Value":
        exponent = self.trace.lift(number)
        k = exponent.factor
        if exponent.uniform or exponent.varying or not k.is_integer() or abs(k) > _LARGEST_MULTIPLIED_POWER:
            return self.trace.apply(Op.POWER, self, exponent)
        if k <= 0:
            return 1 / self**-k if k else self.trace.lift(1)
        half = self ** (k // 2)
        return half * half * self if k % 2 else half * half

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Value":
        return self * -1.0

    def __sub__(self, other: "Value | float") -> "Value":
        return self + -other

    def __rsub__(self, other: float) -> "Value":
        return -self + other

    def __rtruediv__(self, other: float) -> "Value":
        return self.trace.lift(other) / self

    def __rpow__(self, other: float) -> "Value":
        return self.trace.lift(other) ** self

    def __ge__(self, other: "Value | float") -> bool:
        return self.trace.is_nonnegative(self - other)

    def __le__(self, other: "Value | float") -> bool:
        return self.trace.is_nonnegative(other - self)


def elementary(op: Op, *arguments: Any, result: int = 0) -> Any:
    """Recorded for traced values, and computed at once for numbers. A cosine is SIN_COS's result 1."""
    if traced := next((value for value in arguments if isinstance(value, Value)), None):
        trace = traced.trace
        return trace.sin_and_cos(traced)[result] if op == Op.SIN_COS else trace.apply(op, *arguments)
    d, c, a, b = range(tape.ROW, tape.ROW + 4)
    work = np.array([op, 1, d, a, b, c, a, a, 0, 0, arguments[0], arguments[-1]], np.float64)
    tape.run(work, 0, tape.ROW)
    return float(work[d + result])


def _stride(places: Places) -> int:
    """The step from each place to the next, or -1 if there is no one such step."""
    steps = np.diff(places)
    return 0 if not steps.any() else int(steps[0]) if (steps == steps[0]).all() else -1
