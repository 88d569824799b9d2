"""A function as machine code, wherever its kernel came from: a template, typed text or CUTEst."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

from solvers.objective import Objective, Vector

Evaluate = Callable[[Vector, Vector | None], float]


class Compiled(ABC):
    """Nothing is built until it is first used."""

    @abstractmethod
    def kernel_at(self, n: int) -> tuple[Any, Vector | None]:
        """A kernel `(work, x, g) -> f` and a new work vector for it, or a kernel `(x, g) -> f` and None.

        g may be None, which compiles the form for f alone: see `kernels.memory.entries`.
        """

    # The imports are late because they load kernels, which a process that only plans jobs has no use for.
    def bind(self, n: int) -> Evaluate:
        import solvers.kernels.objectives as objectives

        return partial(objectives.evaluate, *self.kernel_at(n))

    def objective(self, n: int, values_only: bool) -> Objective:
        import solvers.kernels.objectives as objectives

        return objectives.compiled_objective(*self.kernel_at(n), values_only)
