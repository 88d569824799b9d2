"""The method that we recommend, put together from published parts."""

from typing import TYPE_CHECKING

from solvers.methods.catalog import solver

if TYPE_CHECKING:
    from solvers.engine.run import Run


@solver(
    "tuned-cg",
    vectors=lambda values: 2 + 2 * values["memory"],
    values_only=True,
    imports=["solvers.engine.switching"],
    cite="Dai and Kou (2013); Powell (1977); Nocedal (1980); Hager and Zhang (2006, 2013)",
    departures=(
        "The parts are published. Their combination and its constants are ours.",
        "Hager and Zhang (2013) run L-BFGS in a subspace once orthogonality is lost; this runs it in the "
        "whole space, and watches only two successive gradients.",
        "The search is parabolic-wolfe, with c2 = 0.5 under L-BFGS.",
    ),
    requires=("1 <= memory <= 1000", "patience >= 0", "0 <= small <= 1000"),
)
def tuned_cg(run: "Run", memory: int = 8, patience: int = 2, small: int = 100) -> None:
    """Dai and Kou's CG, which hands over to L-BFGS while it cannot keep its gradients orthogonal.

    beta = max(g.y/d.y - |y|^2 g.d/(d.y)^2, 0.5 g.d/|d|^2), with a restart when |g.gp| > 0.2 |g|^2.
    After `patience` such restarts, that test starts L-BFGS with `memory` pairs instead. CG resumes from -g
    after 100 steps, or once f has looked quadratic for 5. If n <= `small`, L-BFGS has 4 `memory` pairs and
    takes over after each step along -g, for the whole 100.
    """
    import solvers.engine.switching as switching

    switching.switching_cg(run, memory, patience, small)
