"""The n that a function can take, with the proof that no index then leaves 1..n.

Kernels check no bounds, so all rests on this. An index is linear in the sums' indices, so it is extreme at
their bounds, which are linear in the outer ones. That leaves conditions a n + b >= 0, each of which must hold
from some n on. Conditions in the function are not looked at: a kernel computes both sides of a choice.
"""

import math
from dataclasses import dataclass

from solvers.formula.algebra import Node
from solvers.formula.typed_function.graph import ONE, Entry, Linear, N, Sum, extreme, outermost
from solvers.notation.spans import Span

MAX_FACTOR = 10**7
"""Keeps every index within 64 bits for any n that fits in memory."""


@dataclass
class Sizes:
    fixed: int | None = None
    least: int = 1
    multiple: int = 1

    def admit(self, node: Node) -> None:
        """Narrow the sizes to those for which every index in `node` is in range, or refuse it."""
        self._admit(node, (), set())
        self.least += -self.least % self.multiple

    def _admit(self, node: Node, around: tuple[Sum, ...], seen: set[tuple[str, ...]]) -> None:
        if (place := (node.key, *(each.op for each in around))) in seen:
            return
        seen.add(place)
        for part in outermost(node, set()):
            if isinstance(part, Entry):
                self._admit_entry(part, around)
                continue
            outer = tuple(each for each in around if each.index < part.index)
            for bound in (part.first, part.last):
                self._range(bound, outer, part.span)
            length = part.last - part.first
            if not length.indices and not self._require(length):
                raise part.span.error(f"This sum has no terms{self._when(length)}.")
            self._admit(part.term, (*outer, part), seen)

    def _admit_entry(self, entry: Entry, around: tuple[Sum, ...]) -> None:
        low, high = self._range(entry.position, around, entry.span)
        for reached, room in ((low, low - ONE), (high, N - high)):
            if not self._require(room):
                shown = f" {reached}".replace(" 1*n", " n").replace("-1*n", "-n").strip()
                raise entry.span.error(
                    f"This index is out of range{self._when(room)}: it reaches {shown}, outside 1..n. "
                    "Write a sum's end terms apart from it; an `if` does not excuse an index."
                )

    def _range(self, value: Linear, around: tuple[Sum, ...], span: Span) -> tuple[Linear, Linear]:
        low, high = extreme(value, around, -1), extreme(value, around, 1)
        self.multiple = math.lcm(self.multiple, value["n"].denominator)
        if self.multiple > MAX_FACTOR or any(abs(c) > MAX_FACTOR for _, c in low.terms + high.terms):
            raise span.error(f"The numbers in an index are too large: the limit is {MAX_FACTOR:,}.")
        if self.fixed and self.fixed % self.multiple:
            raise span.error(f"This index is not a whole number at n = {self.fixed}.")
        return low, high

    def _require(self, room: Linear) -> bool:
        """Whether room >= 0 can hold for every n allowed. If so, it now does."""
        slope, constant = room["n"], room[""]
        if self.fixed:
            return slope * self.fixed + constant >= 0
        if slope > 0:
            self.least = max(self.least, math.ceil(-constant / slope))
        return slope > 0 or (slope == 0 and constant >= 0)

    def _when(self, room: Linear) -> str:
        if self.fixed:
            return f" at n = {self.fixed}"
        return f" for n > {room[''] // -room['n']}" if room["n"] and room[""] > 0 else ""
