"""Whole solvers to compare with. Our stopping rule decides for all of them."""

from typing import TYPE_CHECKING

from solvers.linesearch.wolfe import strong_wolfe
from solvers.methods.catalog import solver

if TYPE_CHECKING:
    from solvers.engine.run import Run

_NOT_PORTABLE = "Its sums are not in a fixed order, so its counts may differ between machines."
_SCIPY_DEPARTURES = ("Every point that it evaluates counts as one value and one gradient.", _NOT_PORTABLE)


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


@solver(
    "scipy-cg",
    vectors=16,
    imports=["solvers.methods.adapters.for_scipy"],
    packages=["scipy", "numpy"],
    cite="Virtanen et al. (2020)",
    departures=_SCIPY_DEPARTURES,
    requires="0 < c1 < c2 < 1",
)
def scipy_cg(run: "Run", c1: float = 1e-4, c2: float = 0.4) -> str:
    """SciPy's CG: PRP+ with a strong Wolfe search.

    scipy.optimize.minimize(method="CG") with norm = 2, and our stopping rule in the place of gtol
    """
    import solvers.methods.adapters.for_scipy as adapter

    return adapter.cg(run, c1, c2)


@solver(
    "scipy-lbfgsb",
    vectors=lambda values: 24 + 2 * values["memory"],
    imports=["solvers.methods.adapters.for_scipy"],
    packages=["scipy", "numpy"],
    cite="Byrd, Lu, Nocedal and Zhu (1995); Virtanen et al. (2020)",
    departures=(*_SCIPY_DEPARTURES, "It ends by itself, with `small_change`, once a step does not lower f."),
    requires="1 <= memory <= 1000",
)
def scipy_lbfgsb(run: "Run", memory: int = 10) -> str:
    """SciPy's L-BFGS-B, without bounds.

    scipy.optimize.minimize(method="L-BFGS-B") with maxcor = memory and ftol = 0
    """
    import solvers.methods.adapters.for_scipy as adapter

    return adapter.lbfgsb(run, memory)


@solver(
    "cg-descent",
    vectors=lambda values: 8 + 2 * values["memory"],
    values_only=True,
    imports=["solvers.methods.adapters.for_cg_descent"],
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
    import solvers.methods.adapters.for_cg_descent as adapter

    adapter.solve(run, memory)
