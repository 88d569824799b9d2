"""A function as machine code, wherever its kernel came from: a template, typed text or CUTEst."""

from abc import ABC, abstractmethod
from collections.abc import Callable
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

    def bind(self, n: int) -> Evaluate:
        objective = self.objective(n, values_only=False)
        return lambda x, g: objective.value(x) if g is None else objective.value_and_gradient(x, g)

    def objective(self, n: int, values_only: bool) -> Objective:
        # Imported late because that loads kernels, which a process that only plans jobs has no use for.
        from solvers.kernels.objectives import compiled_objective

        return compiled_objective(*self.kernel_at(n), values_only)
