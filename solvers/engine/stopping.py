"""The stopping rule, which is the same for every solver of an experiment."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Integral

from solvers.errors import InputError

MAX_ITERATIONS = 2**31 - 1


QUANTITIES = (
    "f", "fp", "f0", "k", "n",
    *(f"{vector}_{norm}" for vector in ("g", "g0", "x") for norm in ("1", "2", "inf")),
    "g_x", "g_g0", "g0_x",
)  # fmt: skip
"""What a rule can ask for. `g_inf` is the max-norm of g, and `g_x` is g.x. At the start, fp is NaN."""


@dataclass(frozen=True)
class StopRule:
    """A test of convergence other than `norm(g) <= gtol`."""

    label: str
    needs: frozenset[str] = field(compare=False)
    holds: Callable[[Mapping[str, float]], bool] = field(compare=False, repr=False)
    """Gets the quantities that it needs, by name. It never raises: what is undefined does not hold."""


@dataclass(frozen=True)
class Stopping:
    gtol: float = 1e-6
    """Converged once the gradient's 2-norm is at most this."""

    max_iter: int = 10_000

    ftol: float | None = None
    """Stop with `small_change` once |f - fp| / (1 + |fp|) is at most this."""

    time_limit: float | None = None
    """Seconds of wall time for one solve."""

    max_evals: int | None = None
    """Stop with `max_evals` once f, or the gradient, would be asked for more often than this."""

    rule: StopRule | None = None
    """Decides in the place of `gtol`."""

    def __post_init__(self) -> None:
        for name, tolerance in (("gtol", self.gtol), ("ftol", self.ftol)):
            if tolerance is not None and not 0 <= tolerance < math.inf:
                raise InputError(f"{name} must be a finite number, 0 or more, not {tolerance}.")
        if not 0 <= self.max_iter <= MAX_ITERATIONS:
            raise InputError(f"max-iter must be between 0 and {MAX_ITERATIONS:,}, not {self.max_iter}.")
        if self.max_evals is not None and not (
            isinstance(self.max_evals, Integral) and 1 <= self.max_evals <= MAX_ITERATIONS
        ):
            raise InputError(
                f"max-evals must be a whole number between 1 and {MAX_ITERATIONS:,}, not {self.max_evals}."
            )
        if self.time_limit is not None and not 0 < self.time_limit < math.inf:
            raise InputError(f"time-limit must be a positive number of seconds, not {self.time_limit}.")
