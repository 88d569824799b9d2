"""CG that hands over to L-BFGS while it cannot keep its gradients orthogonal. See docs/tuned-cg.md."""

from math import nan
from typing import NoReturn

from solvers.engine.bracketing import find_step
from solvers.engine.lbfgs import Pairs, quasi_newton_turn
from solvers.engine.line import Line, steer
from solvers.engine.loop import descend
from solvers.engine.probing import refine_guess
from solvers.engine.ray import Ray
from solvers.engine.run import Run
from solvers.engine.stopping import MAX_ITERATIONS
from solvers.kernels.bridge import bare_kernel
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
class _Watch:
    restarts_left: int
    is_small: bool
    spell: int
    """The steps that L-BFGS has made since it took over; 0 under CG."""
    quadratic_steps: int
    """How many of the last of those looked quadratic."""

    def __init__(self, patience: int, is_small: bool) -> None:
        self.restarts_left, self.is_small = min(patience, MAX_ITERATIONS), is_small


@bare_kernel
def _conjugate_turn(line: Line, watch: _Watch, alpha: float) -> bool:
    """Turn as CG does, unless this turn is for L-BFGS. Returns whether it turned."""
    run, sums = line.run, line.sums
    restart = abs(sums.ggp) > _POWELL * sums.gg
    if watch.spell:
        # On a parabola, the trapezium rule on the slopes gives the change in f.
        misfit = abs(2 * (run.f - run.fp) / (alpha * (sums.gd + line.slope0)) - 1)
        watch.quadratic_steps = watch.quadratic_steps + 1 if misfit < _NEARLY_QUADRATIC else 0
        if watch.spell < _LONGEST_SPELL and (watch.is_small or watch.quadratic_steps < _QUADRATIC_STEPS):
            watch.spell += 1
            return False
        watch.spell, restart = 0, True
    elif watch.is_small or (restart and watch.restarts_left == 0):
        watch.spell, watch.quadratic_steps = 1, 0
        return False
    elif restart:
        watch.restarts_left -= 1
    beta = max((sums.gy - sums.yy * sums.gd / sums.dy) / sums.dy, _TRUNCATION * sums.gd / line.dd)
    steer(line, alpha, nan if restart else -1.0, beta, 0.0, 0.0)
    return True


def switching_cg(run: Run, memory: int, patience: int, small: int) -> NoReturn:
    is_small = run.n <= small
    line, watch = Line(run), _Watch(patience, is_small)
    pairs: Pairs | None = None  # made late, as CG may never need them

    def search(_: Ray) -> float | None:
        c2 = _QUASI_NEWTON_C2 if watch.spell else _C2
        refine_guess(line)
        return find_step(line, _C1, c2, c2, _ROUNDING, False, False)

    def turn(alpha: float) -> None:
        nonlocal pairs
        if _conjugate_turn(line, watch, alpha):
            return
        if pairs is None:
            pairs = Pairs(_SMALL_MEMORY * memory if is_small else memory, run.n)
        elif watch.spell == 1:
            pairs.made = 0
        quasi_newton_turn(line, pairs, alpha)

    descend(line, search, turn)
