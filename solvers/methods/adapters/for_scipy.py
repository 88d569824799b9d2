"""SciPy's solvers. They pass new float64 vectors, so those go to the run's kernels unchecked."""

from math import isfinite
from typing import Any

import numpy as np
from scipy.optimize import minimize

from solvers.engine.run import Run, serve, take
from solvers.engine.signals import Stop
from solvers.engine.stopping import MAX_ITERATIONS
from solvers.kernels.passes import equal
from solvers.objective import Vector


class _Adapter:
    def __init__(self, run: Run) -> None:
        self.run = run

    def solve(self, name: str, **options: object) -> Any:
        options["maxiter"] = MAX_ITERATIONS
        result = minimize(
            self._evaluate, self.run.x0, jac=True, method=name, callback=self._accept, options=options
        )
        if not isfinite(result.fun):
            raise Stop("nonfinite")
        return result

    def _evaluate(self, x: Vector) -> tuple[float, Vector]:
        g = np.empty(x.size)
        f = serve(self.run, True, True, g, x)
        self.latest = x, f, g
        return f, g

    def _accept(self, intermediate_result: Any) -> None:
        run, point, (x, f, g) = self.run, intermediate_result["x"], self.latest
        if not equal(point, x):
            run.accept(point)
        elif take(run, x, f, g):
            run.test(np.nan)


class _RuleAsTolerance:
    """Stands for gtol in SciPy's comparisons with a gradient's norm."""

    __array_ufunc__ = None  # so that NumPy's numbers leave the comparison to this class

    def __init__(self, adapter: _Adapter) -> None:
        self._adapter = adapter

    def __ge__(self, gnorm: float) -> bool:
        """Its search asks whether a step to the latest trial would converge."""
        run, (x, f, g) = self._adapter.run, self._adapter.latest
        return run.converged_at(x, f, g, gnorm, run.f, run.noi + 1)

    def __lt__(self, gnorm: float) -> bool:
        """Its loop asks whether to go on. It always should: the run ends it."""
        return True


def cg(run: Run, c1: float, c2: float) -> str:
    adapter = _Adapter(run)
    # Its search needs the tolerance: it takes a step that meets it, even if no descent could follow.
    gtol = _RuleAsTolerance(adapter) if run.stopping.rule else run.stopping.gtol
    return f"SciPy stopped: {adapter.solve('CG', c1=c1, c2=c2, gtol=gtol, norm=2).message}"


def lbfgsb(run: Run, memory: int) -> str:
    result = _Adapter(run).solve("L-BFGS-B", maxcor=memory, ftol=0.0, gtol=0.0, maxfun=MAX_ITERATIONS)
    remark = f"SciPy stopped: {result.message}"
    if result.success:
        raise Stop("small_change", remark)
    return remark
