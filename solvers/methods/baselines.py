"""Whole solvers to compare with. Our stopping rule decides for all of them."""

from functools import partial
from math import isfinite, sqrt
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
_CG_DESCENT_ENDS = {0: "small_change", 1: "small_change", 9: "small_change", 11: "nonfinite"}
_SCIPY_DEPARTURES = (
    "Every point that it evaluates counts as one value and one gradient.",
    _NOT_PORTABLE,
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


class _ForSciPy:
    """A run as SciPy sees it."""

    __array_ufunc__ = None  # so that NumPy's numbers leave a comparison with this to `__ge__`

    def __init__(self, run: "Run") -> None:
        self._run = run

    def minimize(self, name: str, **options: object) -> Any:
        from scipy.optimize import minimize

        options["maxiter"] = MAX_ITERATIONS
        result = minimize(
            self._evaluate, self._run.x0, jac=True, method=name, callback=self._accept, options=options
        )
        if not np.isfinite(result.fun):
            raise Stop("nonfinite")
        return result

    def _evaluate(self, x: Vector) -> tuple[float, Vector]:
        f, g = self._run.value_and_gradient(x)
        self._latest = x, f, g
        return f, g

    def _accept(self, intermediate_result: Any) -> None:
        from solvers.kernels.passes import equal

        x, f, g = self._latest
        self._run.accept(intermediate_result.x, f, g if equal(x, intermediate_result.x) else None)

    def __ge__(self, gnorm: float) -> bool:
        """As a tolerance, `gnorm <= self` says whether a step to the latest trial would meet our rule."""
        run, (x, f, g) = self._run, self._latest
        return run.converged_at(x, f, g, gnorm, run.f, run.noi + 1)

    def __lt__(self, gnorm: float) -> bool:
        """`gnorm > self` always: it is `accept` that ends the solve."""
        return True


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

    scipy.optimize.minimize(method="CG") with norm = 2, and our stopping rule in the place of gtol
    """
    scipy = _ForSciPy(run)
    # Its search needs the tolerance: it takes a step that meets it even if no descent could follow.
    result = scipy.minimize("CG", c1=c1, c2=c2, gtol=scipy, norm=2)
    return f"SciPy stopped: {result.message}"


@solver(
    "scipy-lbfgsb",
    vectors=lambda values: 24 + 2 * values["memory"],
    imports=["scipy.optimize"],
    packages=["scipy", "numpy"],
    cite="Byrd, Lu, Nocedal and Zhu (1995); Virtanen et al. (2020)",
    departures=(*_SCIPY_DEPARTURES, "It ends by itself, with `small_change`, once a step does not lower f."),
    requires="1 <= memory <= 1000",
)
def scipy_lbfgsb(run: "Run", memory: int = 10) -> str:
    """SciPy's L-BFGS-B, without bounds.

    scipy.optimize.minimize(method="L-BFGS-B") with maxcor = memory and ftol = 0
    """
    result = _ForSciPy(run).minimize("L-BFGS-B", maxcor=memory, ftol=0.0, gtol=0.0, maxfun=MAX_ITERATIONS)
    remark = f"SciPy stopped: {result.message}"
    if result.success:
        raise Stop("small_change", remark)
    return remark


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
        "Where it ends because f no longer falls, the status is `small_change`.",
    ),
    requires="memory == 0 or 3 <= memory <= 1000",
)
def cg_descent(run: "Run", memory: int = 0) -> None:
    """The C code CG_DESCENT 6.8, through pycgdescent.

    memory = 0 is the plain CG method, and 3 or more the limited-memory one.
    """
    import pycgdescent

    from solvers.engine.run import serve, take
    from solvers.kernels.passes import dot, new_vector

    options = pycgdescent.OptimizeOptions(memory=memory, maxit=MAX_ITERATIONS)
    # Memory of its own would leak when Stop passes through. Zeros, since it reads some before writing.
    work = new_vector(pycgdescent.min_work_size(options, run.n))
    work[:] = 0.0
    stops: list[Stop] = []
    point: list[Vector] = []

    def accept(state: Any) -> bool:
        if not point:
            point.extend((state.x, state.g))  # at the start; it keeps both in place, and a new view is slow
            return True
        try:
            if take(run, point[0], state.f, point[1]):
                run.test(state.alpha)
        except Stop as stop:
            stops.append(stop)  # raising it through the C code would take longer than a short solve
            return False
        return True

    # Its requests go straight to a kernel: one Python function between would cost as much as a cheap f.
    value, gradient = partial(serve, run, True, False, run.g), partial(serve, run, False, True)
    x, _, status = pycgdescent.cg_descent(
        run.x,
        0.0,
        value,
        gradient,
        valgrad=partial(serve, run, True, True),
        callback=accept,
        work=work,
        param=options,
    )
    if stops:
        raise stops[0]
    # When it ends by itself, the callback has not seen its last point.
    g = new_vector(run.n)
    f = run.objective.value_and_gradient(x, g)
    gnorm = sqrt(dot(g, g))
    if (f < run.f and isfinite(f + gnorm)) or run.converged_at(x, f, g, gnorm, run.f, run.noi + 1):
        run.accept(x, f, g)
    remark = f"CG_DESCENT stopped: {pycgdescent.STATUS_TO_MESSAGE.get(int(status), status)}"
    raise Stop(_CG_DESCENT_ENDS.get(int(status), "line_search_failed"), remark)
