"""The stopping rule, which is the same for every solver of an experiment."""

import math
from dataclasses import dataclass

from solvers.errors import InputError

MAX_ITERATIONS = 2**31 - 1


@dataclass(frozen=True)
class Stopping:
    gtol: float = 1e-6
    """Converged once the gradient's 2-norm is at most this."""

    max_iter: int = 10_000

    ftol: float | None = None
    """Stop with `small_change` once |f - fp| / (1 + |fp|) is at most this."""

    time_limit: float | None = None
    """Seconds of wall time for one solve."""

    def __post_init__(self) -> None:
        for name, tolerance in (("gtol", self.gtol), ("ftol", self.ftol)):
            if tolerance is not None and not 0 <= tolerance < math.inf:
                raise InputError(f"{name} must be a finite number, 0 or more, not {tolerance}.")
        if not 0 <= self.max_iter <= MAX_ITERATIONS:
            raise InputError(f"max-iter must be between 0 and {MAX_ITERATIONS:,}, not {self.max_iter}.")
        if self.time_limit is not None and not 0 < self.time_limit < math.inf:
            raise InputError(f"time-limit must be a positive number of seconds, not {self.time_limit}.")
