"""The last step of a solve, from which several searches make their first trial."""

from math import inf, sqrt
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from solvers.engine.ray import Ray

AFRESH = "A second search from one point, after a failure, begins as the first of a solve does."


class LastStep(NamedTuple):
    k: int
    alpha: float
    f0: float
    slope0: float


def remember(ray: "Ray", alpha: float) -> float:
    ray.state["last"] = LastStep(ray.k, alpha, ray.f0, ray.slope0)
    return alpha


def recall(ray: "Ray") -> LastStep | None:
    """Call it once a search. None in the first search, and in a second one from the same point."""
    last: LastStep | None = ray.state.pop("last", None)
    return last if last and last.k < ray.k else None


def same_first_order_change(ray: "Ray") -> float:
    """The trial whose a phi'(0) is that of the last step; without one, the step of length 1."""
    last = recall(ray)
    a = last.alpha * last.slope0 / ray.slope0 if last else 0.0
    return a if 0 < a < inf else 1 / sqrt(ray.dd)
