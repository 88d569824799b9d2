"""Limited-memory BFGS: the turn that takes the place of CG's in the iteration."""

from math import inf
from typing import NoReturn

from solvers.engine.line import Line, aim_downhill
from solvers.engine.loop import descend
from solvers.engine.ray import Finder
from solvers.engine.run import Run
from solvers.kernels.bridge import bare_kernel
from solvers.kernels.jit import inlined
from solvers.kernels.passes import blend, dot, move, new_vector, padded, reverse
from solvers.kernels.sharing import shared
from solvers.objective import Vector


@shared
class Pairs:
    """The last few pairs (s, y). Pair k of a solve is in place k modulo `memory`."""

    memory: int
    made: int
    n: int
    stride: int
    s: Vector
    y: Vector
    ys: Vector
    weights: Vector
    scale: float
    """y.s/y.y of the newest."""

    def __init__(self, memory: int, n: int) -> None:
        self.memory, self.n, self.stride = memory, n, padded(n)
        self.s, self.y = new_vector(memory * self.stride), new_vector(memory * self.stride)
        self.ys, self.weights = new_vector(memory), new_vector(memory)


@inlined
def _pair(pairs: Pairs, k: int) -> tuple[Vector, Vector]:
    begin = k % pairs.memory * pairs.stride
    return pairs.s[begin : begin + pairs.n], pairs.y[begin : begin + pairs.n]


@bare_kernel
def _two_loop(d: Vector, g: Vector, pairs: Pairs) -> float:
    """Write -H g into d and return g.d. Each pass also forms the inner product that the next one needs."""
    memory, newest = pairs.memory, pairs.made - 1
    oldest = max(0, pairs.made - memory)
    reverse(d, g)
    newest_s, _ = _pair(pairs, newest)
    product = dot(newest_s, d)
    for k in range(newest, oldest - 1, -1):
        _, y = _pair(pairs, k)
        weight = pairs.weights[k % memory] = product / pairs.ys[k % memory]
        if k > oldest:
            older_s, _ = _pair(pairs, k - 1)
            product = blend(d, 1.0, -weight, y, older_s)
        else:
            product = blend(d, pairs.scale, -weight, y, y)
    for k in range(oldest, newest + 1):
        (s, _), (_, newer_y) = _pair(pairs, k), _pair(pairs, k + 1)
        weight = pairs.weights[k % memory] - product / pairs.ys[k % memory]
        product = blend(d, 1.0, weight, s, newer_y if k < newest else g)
    return product


@bare_kernel
def quasi_newton_turn(line: Line, pairs: Pairs, alpha: float) -> None:
    """Remember the step alpha, and aim along -H g."""
    d, g, ys, yy = line.d, line.run.g, alpha * line.sums.dy, line.sums.yy
    if 0 < ys < inf and 0 < yy < inf:
        s, y = _pair(pairs, pairs.made)
        for i in range(pairs.n):
            s[i] = alpha * d[i]
        move(y, g, -1.0, line.trial_g)
        pairs.ys[pairs.made % pairs.memory], pairs.scale = ys, ys / yy
        pairs.made += 1
    if pairs.made:
        line.slope0 = _two_loop(d, g, pairs)
        line.dd = dot(d, d)
    line.natural = pairs.made > 0 and -inf < line.slope0 < 0 < line.dd < inf
    line.guess = 1.0
    if not line.natural:
        line.run.restarts += 1
        aim_downhill(line)


def limited_memory_bfgs(run: Run, search: Finder, memory: int) -> NoReturn:
    line, pairs = Line(run), Pairs(memory, run.n)
    descend(line, search, lambda alpha: quasi_newton_turn(line, pairs, alpha))
