"""The conjugate gradient loop. It ends by the `Stop` that its `Run` raises."""

from math import inf, isnan, nan, sqrt
from typing import NoReturn

from solvers.engine.descent import Descent, aim_downhill
from solvers.engine.line import Line, line_at
from solvers.engine.products import Direction, Products, Rule
from solvers.engine.ray import Finder
from solvers.engine.run import Run
from solvers.kernels import passes
from solvers.kernels.bridge import vector
from solvers.kernels.passes import bare_kernel, dot, move, new_vector, products
from solvers.objective import Vector

_MAX_GROWTH = 30.0
_DIFFERENCE_STEP = 2.0**-26  # the square root of the machine precision
_DOMAIN_ERRORS = ("math domain error", "expected a ")  # how `math` words them, before and from Python 3.14
_RESTART = nan, nan, nan, nan

_turn, _turn_with_history, _aim_downhill = map(
    passes.for_kernels, (passes.turn, passes.turn_with_history, aim_downhill)
)


def conjugate_gradient(run: Run, rule: Rule, find: Finder, powell: float) -> NoReturn:
    descent, p = Descent(run, find), Products()
    p.n, p.state, p.curvature = run.n, {}, _Curvature(descent.line)
    p.f, p.gg = run.f, descent.line.dd
    while True:
        p.fp, p.gpgp = p.f, p.gg
        p.alpha, (p.f, p.gpd, p.dd, p.gd, p.gg, p.ggp, p.gy, p.gpy, p.dy, p.yy) = descent.advance()
        p.k, alpha = run.noi, p.alpha
        a, b, c, e = _RESTART if powell and abs(p.ggp) > powell * p.gg else coefficients(rule, p)
        _steer(descent.address, alpha, a, b, c, e)


def coefficients(rule: Rule, p: Products) -> tuple[float, float, float, float]:
    """Those of g, d, y and gp in the rule's new direction; NaN if it is undefined."""
    try:
        new = rule(p)
    except ArithmeticError:
        return _RESTART
    except ValueError as error:
        if str(error).startswith(_DOMAIN_ERRORS):
            return _RESTART
        raise
    if type(new) is float:
        return -1.0, new, 0.0, 0.0
    if not isinstance(new, Direction):
        new = Direction(d=new)
    try:
        return float(new.g), float(new.d + new.s * p.alpha), float(new.y), float(new.gp)
    except TypeError:
        if any(isinstance(coefficient, complex) for coefficient in new):  # a root of a negative number
            return _RESTART
        raise TypeError("A method must return beta as a number, or a Direction of numbers.") from None


@bare_kernel
def _steer(address: int, alpha: float, a: float, b: float, c: float, e: float) -> None:
    """After the step alpha, turn d into a g + b d + c y + e gp, or restart if that does not lead downhill."""
    line = line_at(address)
    d, g, previous_dd = vector(line.d), vector(line.g), line.dd
    if isnan(a):
        line.slope0 = nan
    elif c == e == 0:
        line.slope0, line.dd = _turn(d, g, a, b)
    else:
        line.slope0, line.dd = _turn_with_history(d, g, vector(line.trial_g), a, b, c, e)
    if not -inf < line.slope0 < 0 < line.dd < inf:
        line.restarts += 1
        _aim_downhill(address)
    # Probe as far as the last step went, unless d has shrunk so much that the minimum must be near.
    growth = sqrt(previous_dd / line.dd)
    line.guess = alpha * (growth if growth < _MAX_GROWTH else _MAX_GROWTH)


class _Curvature:
    """g.Hd and d.Hd, from a forward difference of the gradient along d."""

    def __init__(self, line: Line) -> None:
        self._line = line
        self._nearby: Vector | None = None

    def __call__(self) -> tuple[float, float]:
        line = self._line
        if self._nearby is None:
            self._nearby = new_vector(line.x.size)
        h = _DIFFERENCE_STEP * (1 + sqrt(dot(line.x, line.x))) / sqrt(line.dd)
        move(line.trial_x, line.x, h, line.d)
        line.ge += 1
        line.value_and_gradient(line.trial_x, self._nearby)
        *_, g_change, d_change, _ = products(self._nearby, line.g, line.d)
        return g_change / h, d_change / h
