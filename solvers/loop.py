"""The conjugate gradient loop. It ends by the `Stop` that its `Run` raises."""

from math import inf, nan, sqrt
from typing import NoReturn

from solvers.descent import Descent
from solvers.line import Line
from solvers.objective import Vector
from solvers.passes import dot, move, new_vector, products, turn, turn_with_history
from solvers.products import Direction, Products, Rule
from solvers.ray import Finder
from solvers.run import Run

_MAX_GROWTH = 30.0
_DIFFERENCE_STEP = 2.0**-26  # the square root of the machine precision
_DOMAIN_ERRORS = ("math domain error", "expected a ")  # how `math` words them, before and from Python 3.14


def conjugate_gradient(run: Run, rule: Rule, find: Finder, powell: float) -> NoReturn:
    descent = Descent(run, find)
    line, d, p = descent.line, descent.d, Products()
    p.n, p.state, p.curvature = run.n, {}, _Curvature(line)
    p.f, p.gg = run.f, line.dd
    while True:
        alpha, sums = descent.advance()
        p.gpgp, p.gpd, p.dd, p.fp = p.gg, line.slope0, line.dd, p.f
        p.gd, p.gg, p.ggp, p.gy, p.gpy, p.dy, p.yy = sums
        p.alpha, p.f, p.k = alpha, run.f, run.noi
        if powell and abs(p.ggp) > powell * p.gg:
            slope = dd = nan
        else:
            slope, dd = steer(rule, p, d, run.g, line.trial_g)
        if -inf < slope < 0 < dd < inf:
            line.slope0, line.dd = slope, dd
        else:
            descent.restart()
            dd = line.dd
        # Probe as far as the last step went, unless d has shrunk so much that the minimum must be near.
        growth = sqrt(p.dd / dd)
        line.guess = alpha * (growth if growth < _MAX_GROWTH else _MAX_GROWTH)


def steer(rule: Rule, p: Products, d: Vector, g: Vector, gp: Vector) -> tuple[float, float]:
    """Turn d into the rule's new direction. Returns g.d and d.d, which are NaN if it is undefined."""
    try:
        new = rule(p)
    except ArithmeticError:
        return nan, nan
    except ValueError as error:
        if str(error).startswith(_DOMAIN_ERRORS):
            return nan, nan
        raise
    if type(new) is float:
        return turn(d, g, -1.0, new)
    if not isinstance(new, Direction):
        new = Direction(d=new)
    try:
        a, b, c, e = float(new.g), float(new.d + new.s * p.alpha), float(new.y), float(new.gp)
    except TypeError:
        if any(isinstance(coefficient, complex) for coefficient in new):  # a root of a negative number
            return nan, nan
        raise TypeError("A method must return beta as a number, or a Direction of numbers.") from None
    return turn_with_history(d, g, gp, a, b, c, e) if c or e else turn(d, g, a, b)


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
