"""What any CG method can be run with: three tests for a restart along -g, and an acceleration."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from solvers.engine.products import Products

# Our reading of the constants of Dai and Kou (2013).
_NEARLY_QUADRATIC = 1e-3
_QUADRATIC_STEPS = 3
_LONGEST_CYCLE = 6  # times n


class Options(NamedTuple):
    """Each is off at 0."""

    powell: float = 0.0
    """Restart when |g.gp| > powell |g|^2 (Powell 1977)."""
    restart: float = 0.0
    """Restart after this many times n steps without one."""
    adaptive: float = 0.0
    """Restart when f has just begun to look quadratic, and after 6n steps without one (Dai and Kou 2013)."""
    accelerate: float = 0.0
    """Scale each step by a secant on the slopes (Andrei 2009)."""


REQUIRES = {
    "powell": "powell >= 0",
    "restart": "restart >= 0",
    "adaptive": "adaptive == 0 or adaptive == 1",
    "accelerate": "accelerate == 0 or accelerate == 1",
}


def restart_test(options: Options, n: int) -> Callable[[Products, int], bool] | None:
    """Says whether to restart, from the products and the steps since the last restart of any kind."""
    powell, adaptive = options.powell, options.adaptive
    if not (powell or adaptive or options.restart):
        return None
    longest = n * min(options.restart or inf, _LONGEST_CYCLE if adaptive else inf)
    quadratic_steps = 0

    def is_due(p: Products, age: int) -> bool:
        nonlocal quadratic_steps
        if adaptive:
            quadratic_steps = min(quadratic_steps + 1, age) if _looks_quadratic(p) else 0
            # If every step since the last restart has looked so, the directions are conjugate already.
            if quadratic_steps == _QUADRATIC_STEPS != age:
                return True
        return age >= longest or (powell > 0 and abs(p.ggp) > powell * p.gg)

    return is_due


def _looks_quadratic(p: Products) -> bool:
    """Whether the trapezium rule on the slopes gives the change in f."""
    predicted = p.alpha * (p.gd + p.gpd)
    return predicted != 0 and abs(2 * (p.f - p.fp) / predicted - 1) <= _NEARLY_QUADRATIC
