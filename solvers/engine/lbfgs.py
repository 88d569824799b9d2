"""Limited-memory BFGS, on the kernels and line search that the CG methods use."""

from collections import deque
from collections.abc import Sequence
from math import inf
from typing import NamedTuple, NoReturn

import numpy as np

from solvers.engine.line import Line, aim_downhill
from solvers.engine.loop import descend
from solvers.engine.ray import Finder
from solvers.engine.run import Run
from solvers.kernels.passes import blend, dot, move, new_vector
from solvers.objective import Vector


class Pair(NamedTuple):
    s: Vector
    y: Vector
    ys: float
    yy: float


def limited_memory_bfgs(run: Run, search: Finder, memory: int) -> NoReturn:
    line = Line(run)
    d, p = line.d, line.products
    pairs: deque[Pair] = deque()

    def turn(alpha: float) -> None:
        if 0 < alpha * p.dy < inf and 0 < p.yy < inf:
            s, y = pairs.popleft()[:2] if len(pairs) == memory else (new_vector(run.n), new_vector(run.n))
            np.multiply(d, alpha, out=s)
            move(y, run.g, -1.0, line.trial_g)
            pairs.append(Pair(s, y, alpha * p.dy, p.yy))
        if pairs:
            line.slope0, line.dd = two_loop(d, run.g, pairs), dot(d, d)
        line.natural = bool(pairs) and -inf < line.slope0 < 0 < line.dd < inf
        line.guess = 1.0
        if not line.natural:
            run.restarts += 1
            aim_downhill(line)

    descend(line, search, turn)


def two_loop(d: Vector, g: Vector, pairs: Sequence[Pair]) -> float:
    """Write -H g into d and return g.d. Each pass also forms the inner product that the next one needs."""
    newest_first = list(reversed(pairs))
    np.negative(g, out=d)
    product = dot(newest_first[0].s, d)
    weights = []
    for pair, older in zip(newest_first, [*newest_first[1:], None], strict=True):
        weights.append(product / pair.ys)
        if older is None:
            product = blend(d, pairs[-1].ys / pairs[-1].yy, -weights[-1], pair.y, pair.y)
        else:
            product = blend(d, 1.0, -weights[-1], pair.y, older.s)
    following = [*(pair.y for pair in pairs), g][1:]
    for pair, weight, vector in zip(pairs, reversed(weights), following, strict=True):
        product = blend(d, 1.0, weight - product / pair.ys, pair.s, vector)
    return product
