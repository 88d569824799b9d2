"""Measuring what a stopping rule asks for, and no more."""

from collections.abc import Callable
from math import sqrt

from solvers.engine.stopping import StopRule
from solvers.kernels.passes import absolute_sum, dot, largest
from solvers.objective import Vector

_Measure = Callable[[Vector, Vector, Vector], float]

# Each of these is one pass over x, g or g0. The 2-norm of g is known already.
_AT_EACH_STEP: dict[str, _Measure] = {
    "g_1": lambda x, g, g0: absolute_sum(g),
    "g_inf": lambda x, g, g0: largest(g),
    "x_1": lambda x, g, g0: absolute_sum(x),
    "x_2": lambda x, g, g0: sqrt(dot(x, x)),
    "x_inf": lambda x, g, g0: largest(x),
    "g_x": lambda x, g, g0: dot(g, x),
    "g_g0": lambda x, g, g0: dot(g, g0),
    "g0_x": lambda x, g, g0: dot(g0, x),
}
_ONCE: dict[str, Callable[[Vector], float]] = {
    "g0_1": absolute_sum,
    "g0_2": lambda g0: sqrt(dot(g0, g0)),
    "g0_inf": largest,
}


class RuleTest:
    """A rule, with what it needs of one solve's start."""

    def __init__(self, rule: StopRule, f0: float, g0: Vector) -> None:
        self._holds = rule.holds
        self._measures = [(name, measure) for name, measure in _AT_EACH_STEP.items() if name in rule.needs]
        self._known = {name: measure(g0) for name, measure in _ONCE.items() if name in rule.needs}
        self._known |= {"f0": f0, "n": float(g0.size)}
        self._g0 = g0.copy() if rule.needs & {"g_g0", "g0_x"} else g0[:0]

    def holds(self, x: Vector, f: float, g: Vector, gnorm: float, fp: float, k: int) -> bool:
        known = self._known
        known["f"], known["fp"], known["g_2"], known["k"] = f, fp, gnorm, float(k)
        for name, measure in self._measures:
            known[name] = measure(x, g, self._g0)
        return bool(self._holds(known))
