"""A function as machine code, wherever its kernel came from: a template, typed text or CUTEst."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

from solvers.kernels.bridge import compiled_objective
from solvers.objective import Objective, Vector

Evaluate = Callable[[Vector, Vector | None], float]


class Compiled(ABC):
    """Nothing is built until it is first used."""

    @abstractmethod
    def kernel_at(self, n: int) -> tuple[Any, Vector | None]:
        """A kernel `(work, x, g) -> f` and a new work vector for it, or a kernel `(x, g) -> f` and None.

        g may be None, which compiles the form for f alone: see `kernels.memory.entries`.
        """

    def bind(self, n: int) -> Evaluate:
        kernel, work = self.kernel_at(n)
        return partial(kernel) if work is None else partial(kernel, work)

    def objective(self, n: int, values_only: bool) -> Objective:
        return compiled_objective(*self.kernel_at(n), values_only)
