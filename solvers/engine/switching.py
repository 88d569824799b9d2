"""CG that hands over to L-BFGS while it cannot keep its gradients orthogonal. See docs/tuned-cg.md."""

from math import nan

from solvers.engine.bracketing import find_step
from solvers.engine.lbfgs import Pairs, quasi_newton_turn
from solvers.engine.line import Line, steer
from solvers.engine.loop import descend, iteration
from solvers.engine.probing import refine_guess
from solvers.engine.run import Run
from solvers.engine.stopping import MAX_ITERATIONS
from solvers.kernels.bridge import bare_kernel
from solvers.kernels.jit import inlined
from solvers.kernels.sharing import shared

_C1, _C2, _QUASI_NEWTON_C2, _ROUNDING = 1e-4, 0.1, 0.5, 1e-10
_POWELL = 0.2
_TRUNCATION = 0.5  # Dai and Kou's eta
_NEARLY_QUADRATIC = 1e-2
_QUADRATIC_STEPS = 5
# In a curved valley L-BFGS strides along the walls, where |g| stays large. A restart takes it to the floor.
_LONGEST_SPELL = 100
_SMALL_MEMORY = 4  # times `memory`


@shared
class Switching:
    line: Line
    pairs: Pairs
    restarts_left: int
    is_small: bool
    spell: int
    """The steps that L-BFGS has made since it took over; 0 under CG."""
    quadratic_steps: int
    """How many of the last of those looked quadratic."""

    def __init__(self, run: Run, memory: int, patience: int, small: int) -> None:
        self.restarts_left, self.is_small = min(patience, MAX_ITERATIONS), run.n <= small
        self.line, self.pairs = Line(run), Pairs(_SMALL_MEMORY * memory if self.is_small else memory, run.n)


@inlined
def _search(method: Switching) -> float:
    c2 = _QUASI_NEWTON_C2 if method.spell else _C2
    refine_guess(method.line)
    return find_step(method.line, _C1, c2, c2, _ROUNDING, False, False)


@inlined
def _turn(method: Switching, alpha: float) -> None:
    line, run, sums = method.line, method.line.run, method.line.sums
    restart = abs(sums.ggp) > _POWELL * sums.gg
    if method.spell:
        # On a parabola, the trapezium rule on the slopes gives the change in f.
        misfit = abs(2 * (run.f - run.fp) / (alpha * (sums.gd + line.slope0)) - 1)
        method.quadratic_steps = method.quadratic_steps + 1 if misfit < _NEARLY_QUADRATIC else 0
        if method.spell < _LONGEST_SPELL and (method.is_small or method.quadratic_steps < _QUADRATIC_STEPS):
            method.spell += 1
        else:
            method.spell, restart = 0, True
    elif method.is_small or (restart and method.restarts_left == 0):
        method.spell, method.quadratic_steps, method.pairs.made = 1, 0, 0
    elif restart:
        method.restarts_left -= 1

    if method.spell:
        quasi_newton_turn(line, method.pairs, alpha)
    else:
        beta = max((sums.gy - sums.yy * sums.gd / sums.dy) / sums.dy, _TRUNCATION * sums.gd / line.dd)
        steer(line, alpha, nan if restart else -1.0, beta, 0.0, 0.0)


_iteration = inlined(iteration(_search, _turn))


@bare_kernel
def iterate(line: Line, method: Switching) -> None:
    _iteration(line, method)


def switching_cg(run: Run, memory: int, patience: int, small: int) -> None:
    method = Switching(run, memory, patience, small)
    descend(iterate, method.line, method)
