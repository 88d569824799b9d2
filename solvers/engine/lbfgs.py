"""Limited-memory BFGS: the turn that takes the place of CG's in the iteration."""

from math import inf

import numpy as np

from solvers.engine.line import Line, aim_downhill
from solvers.engine.loop import descend, iteration
from solvers.engine.ray import Finder, Ray
from solvers.engine.run import Run
from solvers.kernels.bridge import bare_kernel
from solvers.kernels.jit import inlined
from solvers.kernels.passes import blend, dot, new_vector, padded, remember, reverse
from solvers.kernels.sharing import shared
from solvers.objective import Vector


@shared
class Pairs:
    """The last few pairs (s, y). Pair k of a solve is in place k modulo `memory`."""

    memory: int
    made: int
    n: int
    stride: int
    vectors: Vector
    """s and y of each place in turn."""
    ys: Vector
    weights: Vector
    scale: float
    """y.s/y.y of the newest."""

    def __init__(self, memory: int, n: int) -> None:
        self.memory, self.n, self.stride = memory, n, padded(n)
        self.vectors = new_vector(2 * memory * self.stride)
        self.ys, self.weights = np.empty(memory), np.empty(memory)


@inlined
def _pair(pairs: Pairs, place: int) -> tuple[Vector, Vector]:
    s, y = 2 * place * pairs.stride, (2 * place + 1) * pairs.stride
    return pairs.vectors[s : s + pairs.n], pairs.vectors[y : y + pairs.n]


@inlined
def _two_loop(d: Vector, g: Vector, pairs: Pairs, product: float) -> float:
    """Turn d = -g into -H g and return g.d. `product` is s.d for the newest s.

    Each pass also forms the inner product that the next one needs. Stepping from place to place spares each
    the divisions of k modulo `memory`.
    """
    memory, count = pairs.memory, min(pairs.made, pairs.memory)
    place = (pairs.made - 1) % memory
    for left in range(count - 1, -1, -1):
        _, y = _pair(pairs, place)
        weight = pairs.weights[place] = product / pairs.ys[place]
        if left:
            place = (place or memory) - 1
            older_s, _ = _pair(pairs, place)
            product = blend(d, 1.0, -weight, y, older_s)
        else:
            product = blend(d, pairs.scale, -weight, y, y)
    for left in range(count - 1, -1, -1):
        s, _ = _pair(pairs, place)
        weight = pairs.weights[place] - product / pairs.ys[place]
        place = place + 1 if place + 1 < memory else 0
        _, newer_y = _pair(pairs, place)
        product = blend(d, 1.0, weight, s, newer_y if left else g)
    return product


@bare_kernel
def quasi_newton_turn(line: Line, pairs: Pairs, alpha: float) -> None:
    """Remember the step alpha, and aim along -H g."""
    d, g, ys, yy = line.d, line.run.g, alpha * line.sums.dy, line.sums.yy
    product = 0.0
    if 0 < ys < inf and 0 < yy < inf:
        s, y = _pair(pairs, pairs.made % pairs.memory)
        product = remember(s, y, alpha, d, g, line.trial_g)
        pairs.ys[pairs.made % pairs.memory], pairs.scale = ys, ys / yy
        pairs.made += 1
    elif pairs.made:
        s, _ = _pair(pairs, (pairs.made - 1) % pairs.memory)
        reverse(d, g)
        product = dot(s, d)
    if pairs.made:
        line.slope0 = _two_loop(d, g, pairs, product)
        line.dd = dot(d, d)
    line.natural = pairs.made > 0 and -inf < line.slope0 < 0 < line.dd < inf
    line.guess = 1.0
    if not line.natural:
        line.run.restarts += 1
        aim_downhill(line)


def limited_memory_bfgs(run: Run, search: Finder, memory: int) -> None:
    line, pairs = Line(run), Pairs(memory, run.n)
    descend(iteration(search, lambda _, alpha: quasi_newton_turn(line, pairs, alpha)), line, Ray(line))
