"""Whole solvers to compare with. Other packages' stopping tests are switched off, so that ours decides."""

from typing import TYPE_CHECKING, Any

import numpy as np

from solvers.engine.signals import Stop
from solvers.engine.stopping import MAX_ITERATIONS
from solvers.linesearch.wolfe import strong_wolfe
from solvers.methods.catalog import solver
from solvers.objective import Vector

if TYPE_CHECKING:
    from solvers.engine.run import Run

_NOT_PORTABLE = "Its sums are not in a fixed order, so its counts may differ between machines."
_TIMED_WITH_CHECKS = (
    "Its time includes our counting and stopping test, which shows where the function is very cheap."
)
_SCIPY_DEPARTURES = (
    "Every point that it evaluates counts as one value and one gradient.",
    _NOT_PORTABLE,
    _TIMED_WITH_CHECKS,
)


@solver(
    "lbfgs",
    vectors=lambda values: 2 + 2 * values["memory"],
    imports=["solvers.engine.lbfgs"],
    cite="Nocedal (1980); Liu and Nocedal (1989)",
    departures=(
        "The search is our strong-wolfe(c1, c2), trying the unit step first.",
        "After a failed search or an uphill direction, it steps along -g and counts a restart.",
    ),
    requires=("1 <= memory <= 1000", "0 < c1 < c2 < 1"),
)
def lbfgs(run: "Run", memory: int = 10, c1: float = 1e-4, c2: float = 0.9) -> None:
    """Limited-memory BFGS.

    dn = -H g, where H is (y.s/|y|^2) I updated by BFGS with the last `memory` pairs (s, y).
    """
    from solvers.engine.lbfgs import limited_memory_bfgs

    limited_memory_bfgs(run, lambda ray: strong_wolfe(ray, c1, c2), memory)


def _run_scipy(run: "Run", name: str, **options: float) -> str:
    from scipy.optimize import minimize

    latest: list[Vector] = []

    def evaluate(x: Vector) -> tuple[float, Vector]:
        f, g = run.value_and_gradient(x)
        latest[:] = x, g
        return f, g

    def accept(intermediate_result: Any) -> None:
        x, g = latest
        run.accept(
            intermediate_result.x,
            intermediate_result.fun,
            g if np.array_equal(x, intermediate_result.x) else None,
        )

    options |= {"gtol": 0.0, "maxiter": MAX_ITERATIONS}
    result = minimize(evaluate, run.x0, jac=True, method=name, callback=accept, options=options)
    if not np.isfinite(result.fun):
        raise Stop("nonfinite")
    return f"SciPy stopped: {result.message}"


@solver(
    "scipy-cg",
    vectors=16,
    imports=["scipy.optimize"],
    packages=["scipy", "numpy"],
    cite="Virtanen et al. (2020)",
    departures=_SCIPY_DEPARTURES,
    requires="0 < c1 < c2 < 1",
)
def scipy_cg(run: "Run", c1: float = 1e-4, c2: float = 0.4) -> str:
    """SciPy's CG: PRP+ with a strong Wolfe search.

    scipy.optimize.minimize(method="CG")
    """
    return _run_scipy(run, "CG", c1=c1, c2=c2)


@solver(
    "scipy-lbfgsb",
    vectors=lambda values: 24 + 2 * values["memory"],
    imports=["scipy.optimize"],
    packages=["scipy", "numpy"],
    cite="Byrd, Lu, Nocedal and Zhu (1995); Virtanen et al. (2020)",
    departures=_SCIPY_DEPARTURES,
    requires="1 <= memory <= 1000",
)
def scipy_lbfgsb(run: "Run", memory: int = 10) -> str:
    """SciPy's L-BFGS-B, without bounds.

    scipy.optimize.minimize(method="L-BFGS-B") with maxcor = memory and ftol = 0
    """
    return _run_scipy(run, "L-BFGS-B", maxcor=memory, ftol=0.0, maxfun=MAX_ITERATIONS)


@solver(
    "cg-descent",
    vectors=lambda values: 8 + 2 * values["memory"],
    values_only=True,
    imports=["pycgdescent"],
    packages=["pycgdescent"],
    install='`pip install ".[cg-descent]"` in a clone of cg-orch (it is under the GPL, so it is optional)',
    cite="Hager and Zhang (2006, 2013)",
    departures=(
        "The default memory = 0 is plain CG; the package's own default is 11.",
        _NOT_PORTABLE,
        _TIMED_WITH_CHECKS,
    ),
    requires="memory == 0 or 3 <= memory <= 1000",
)
def cg_descent(run: "Run", memory: int = 0) -> str:
    """The C code CG_DESCENT 6.8, through pycgdescent.

    memory = 0 is the plain CG method, and 3 or more the limited-memory one.
    """
    import pycgdescent

    from solvers.kernels.passes import address, new_vector

    options = pycgdescent.OptimizeOptions(memory=memory, maxit=MAX_ITERATIONS)
    # Memory of its own would leak when Stop passes through. Zeros, since it reads some before writing.
    work = new_vector(pycgdescent.min_work_size(options, run.n))
    work[:] = 0.0
    # Its trial points lie in `work` but arrive read-only. Our own views of them spare a copy of each.
    views = {address(work[i * run.n :]): work[i * run.n : (i + 1) * run.n] for i in range(4)}

    def value(x: Vector) -> float:
        return run.value(views.get(address(x), x))

    def gradient(g: Vector, x: Vector) -> None:
        run.gradient(views.get(address(x), x), g)

    def both(g: Vector, x: Vector) -> float:
        return run.value_and_gradient(views.get(address(x), x), g)[0]

    stops: list[Stop] = []

    def accept(state: Any) -> bool:
        try:
            if state.iter:
                run.accept(state.x, state.f, state.g, state.alpha)
        except Stop as stop:
            stops.append(stop)  # raising it through the C code would take longer than a short solve
        return not stops

    x, _, status = pycgdescent.cg_descent(
        run.x0, 0.0, value, gradient, valgrad=both, callback=accept, work=work, param=options
    )
    if stops:
        raise stops[0]
    if status == 0:
        run.accept(x)
    return f"CG_DESCENT stopped: {pycgdescent.STATUS_TO_MESSAGE.get(int(status), status)}"
