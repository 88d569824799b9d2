"""What a CG method is given, and what it returns."""

from collections.abc import Callable
from math import sqrt
from typing import NamedTuple


class Direction(NamedTuple):
    """The new direction, as a coefficient for each vector. `Direction(d=beta)` is -g + beta d."""

    g: float = -1.0
    d: float = 0.0
    y: float = 0.0
    s: float = 0.0
    gp: float = 0.0


class Products:
    """The inner products after a step, each named after its two vectors: `p.gy` is g.y.

    g is the new gradient, gp the previous one, d the previous direction, y = g - gp and s = alpha d.
    A name lists its vectors in the order g, gp, d, y, s. None is formed by subtracting two others.
    """

    gg: float
    ggp: float
    gd: float
    gy: float
    gpgp: float
    gpd: float
    gpy: float
    dd: float
    dy: float
    yy: float

    alpha: float
    """The step just taken."""
    f: float
    fp: float
    """f before the step."""
    k: int
    """The number of steps taken, so 1 when a method is first called."""
    n: int
    state: dict[str, float]
    """Kept from one call to the next within a solve."""
    curvature: Callable[[], tuple[float, float]]
    """`curvature()` is (g.Hd, d.Hd) for the Hessian H at the new point. It costs one counted gradient."""

    @property
    def gs(self) -> float:
        return self.alpha * self.gd

    @property
    def gps(self) -> float:
        return self.alpha * self.gpd

    @property
    def ds(self) -> float:
        return self.alpha * self.dd

    @property
    def ys(self) -> float:
        return self.alpha * self.dy

    @property
    def ss(self) -> float:
        return self.alpha * self.ds

    @property
    def gnorm(self) -> float:
        return sqrt(self.gg)

    @property
    def gpnorm(self) -> float:
        return sqrt(self.gpgp)

    @property
    def dnorm(self) -> float:
        return sqrt(self.dd)

    @property
    def ynorm(self) -> float:
        return sqrt(self.yy)


Rule = Callable[[Products], float | Direction]
