"""From a graph of operations to the rows of a tape, and the work vector that holds them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.memory import BLOCK
from solvers.kernels.tape import HEADER, ROW, Op
from solvers.objective import Vector

LINE = 8
"""Vectors begin at multiples of this many floats, which fill a cache line."""


class Memory:
    """Hands out the places of a work vector. `variables` counts x and whatever is handled like it."""

    def __init__(self, variables: int) -> None:
        self._size = HEADER
        self._contents: dict[bytes, int] = {}
        self.x, self.g, self.f = self.reserve(variables), self.reserve(variables), self.reserve(1)
        self.spare_registers: list[int] = []

    def reserve(self, size: int) -> int:
        place = self._size if size == 1 else self._size + -self._size % LINE
        self._size = place + size
        return place

    def holding(self, numbers: Any) -> int:
        """The place of these numbers. Equal ones share it."""
        content = np.asarray(numbers, np.float64).tobytes()
        if content not in self._contents:
            self._contents[content] = self.reserve(len(content) // 8)
        return self._contents[content]

    def work(self, value_tape: NDArray[np.int64], whole_tape: NDArray[np.int64]) -> Vector:
        header = [self.g, self.f]
        for tape in value_tape, whole_tape:
            header += [(begin := self.holding(tape)), begin + tape.size]
        work = np.zeros(self._size)
        work[: len(header)] = header
        for content, place in self._contents.items():
            work[place : place + len(content) // 8] = np.frombuffer(content)
        return work


@dataclass(eq=False, slots=True)
class Node:
    op: Op | None
    """None for what needs no operation of its own."""
    operands: tuple["Node", ...]
    """a, b, c, s and t."""
    varies: bool
    """Whether it differs from term to term."""
    place: int | None = None
    """Where it lies, if not in a register. The first term's place, if it varies."""


class Sweep:
    """One loop over `count` alike terms, a block at a time. An operation asked for twice is done once."""

    def __init__(self, memory: Memory, count: int) -> None:
        self.memory, self.count = memory, count
        self._nodes: dict[object, Node] = {}
        self._second_results: dict[Node, Node] = {}
        self._outputs: list[tuple[Node, Node, bool]] = []
        self._place_of_ones = memory.holding(np.ones(BLOCK))
        self.ones = self.leaf(self._place_of_ones, varies=False)
        self._one, self._nothing = self.constant(1.0), self.constant(-0.0)

    def leaf(self, place: int, varies: bool) -> Node:
        return self._nodes.setdefault((place, varies), Node(None, (), varies, place))

    def leaf_of_ones(self) -> Node:
        """Ones that count as varying, to spread a number over the terms."""
        return self.leaf(self._place_of_ones, varies=True)

    def constant(self, number: float) -> Node:
        return self.leaf(self.memory.holding(number), varies=False)

    def node(self, op: Op, *operands: Node) -> Node:
        if (key := (op, *operands)) not in self._nodes:
            varies = any(operand.varies for operand in operands)
            padded = (*operands, *[self.ones] * (5 - len(operands)))
            self._nodes[key] = Node(op, padded, varies, None if varies else self.memory.reserve(1))
        return self._nodes[key]

    def second_result(self, first: Node) -> Node:
        """What the operation of `first` writes to c."""
        place = None if first.varies else self.memory.reserve(1)
        second = self._nodes.setdefault(first, Node(None, (first,), first.varies, place))
        return self._second_results.setdefault(first, second)

    def product(self, a: Node | None, b: Node | None) -> Node | None:
        if not (a and b):
            return a or b
        rest = self.ones, self._one, self._nothing
        return self._nodes.get((Op.AFFINE, b, a, *rest)) or self.node(Op.AFFINE, a, b, *rest)

    def affine(self, s: Node, a: Node, t: Node) -> Node:
        return self.node(Op.AFFINE, *self._factors(a), self.ones, s, t)

    def combine(self, t: Node, c: Node, s: Node, a: Node) -> Node:
        if self._factors(a)[0] is a:
            s, a, t, c = t, c, s, a
        return self.node(Op.COMBINE, *self._factors(a), c, s, t)

    def output(self, op: Op, target: Node, s: Node, a: Node, for_gradient: bool) -> None:
        addition = Node(op, (*self._factors(a), self.ones, s, self.ones), varies=True)
        self._outputs.append((addition, target, for_gradient))

    def _factors(self, node: Node) -> tuple[Node, ...]:
        """An operation can multiply its first operand out for itself."""
        is_product = node.op == Op.AFFINE and node.operands[3:] == (self._one, self._nothing)
        return node.operands[:2] if is_product else (node, self.ones)

    def tape(self, with_gradient: bool) -> NDArray[np.int64]:
        """What is the same in all terms comes first. The rest follows once for each block."""
        targets = {node: to for node, to, for_gradient in self._outputs if with_gradient or not for_gradient}
        last_user: dict[Node, Node] = {}
        needed = []
        for node in reversed([*self._nodes.values(), *targets]):
            if node in last_user or node in targets:
                last_user.update({operand: node for operand in node.operands if operand not in last_user})
                needed.append(node)
        once, each_block = self._rows([node for node in reversed(needed) if node.op], targets, last_user)
        places, moves = np.array(each_block, np.int64).reshape(-1, 2, ROW).swapaxes(0, 1)
        begins = np.arange(0, self.count, BLOCK)[:, None, None]
        blocks = places + begins * moves
        blocks[:, :, 1] = np.minimum(BLOCK, self.count - begins[:, 0])
        return np.concatenate([np.array(once, np.int64).reshape(-1, ROW), blocks.reshape(-1, ROW)])

    def _rows(
        self, nodes: list[Node], targets: dict[Node, Node], last_user: dict[Node, Node]
    ) -> tuple[list[Any], list[Any]]:
        """The rows that run once, and those of the first block with which of their places move on."""
        spare, registers = self.memory.spare_registers, dict[Node, int]()
        once, each_block = [], []
        for node in nodes:
            fields = [targets.get(node, node), *node.operands]
            if node in self._second_results:
                fields[3] = self._second_results[node]
            for field in fields:
                if field.place is None and field not in registers:
                    # The extra line keeps registers from competing for the same sets of the cache.
                    registers[field] = spare.pop() if spare else self.memory.reserve(BLOCK + LINE)
            row = [node.op, 1, *(registers.get(field, field.place) for field in fields)]
            if node.varies:
                moves = [field.varies and field.place not in (None, self._place_of_ones) for field in fields]
                each_block.append([row, [0, 0, *moves]])
            else:
                once.append(row)
            done = [f for f in dict.fromkeys(fields) if f in registers and last_user.get(f, node) is node]
            spare += map(registers.pop, done)
        spare += registers.values()
        return once, each_block
