"""The search of `tuned-cg`. Its kernels are imported late, as listing the searches needs none."""

from typing import TYPE_CHECKING

from solvers.linesearch.search import line_search
from solvers.linesearch.wolfe import strong_wolfe

if TYPE_CHECKING:
    from solvers.engine.ray import Ray


@line_search(
    "parabolic-wolfe",
    values_only=True,
    imports=["solvers.engine.probing"],
    cite="Wolfe (1969); the probe after Hager and Zhang (2006) and Dai and Kou (2013)",
    departures=(
        "The probe is repeated, at most five times in all, until the fit lies within a factor of 5 of it. "
        "From the second on, the fit is a cubic.",
        "Where rounding in f would hide the probe, it is made further out.",
        "After the first trial it is strong-wolfe, and allows for rounding in the same way.",
    ),
    requires=("0 < c1 < c2 < 1", "0 <= rounding < 1"),
)
def parabolic_wolfe(ray: "Ray", c1: float = 1e-4, c2: float = 0.1, rounding: float = 1e-10) -> float | None:
    """The strong Wolfe conditions, usually for two values and one gradient.

    phi(a) <= phi(0) + c1 a phi'(0)  and  |phi'(a)| <= c2 |phi'(0)|
    The first trial is the minimum of the parabola through phi(0), phi'(0) and a probe of f alone.
    """
    import solvers.engine.probing as probing

    probing.refine_guess(ray._line)
    return strong_wolfe(ray, c1, c2, rounding)
