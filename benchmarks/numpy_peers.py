"""Time to solution beside SciPy's CG and CG_DESCENT, all on the same NumPy objectives

Sixteen functions, from the standard starts, to a gradient 2-norm of 1e-6 within 10,000 iterations. Ours is
`solvers.minimize`. Each solver gets the form of the function that suits it: f and the gradient together, and
for CG_DESCENT also apart. Each time is the least CPU time of 2 to 30 runs. A ratio is another's time over
ours: the geometric mean over the instances that both solve, whose number is in brackets. The last column is
not like for like: it shows what the same solver gains from our compiled objectives.
"""

from functools import partial

import numpy as np

import solvers
from benchmarks.support import report
from benchmarks.support.contenders import (
    CG_DESCENTS,
    DIMS,
    OURS,
    Callbacks,
    Instance,
    Repeat,
    Times,
    cg_descent,
    mean_ratio,
    race,
    scipy_cg,
    through_harness,
    with_gradient,
)
from benchmarks.support.numpy_objectives import NUMPY_OBJECTIVES, Function

SCIPY, BUILT_IN = "SciPy CG", "hz, built-in objective"
PEERS = (*CG_DESCENTS.values(), SCIPY)
SOLVERS = (OURS, *PEERS, BUILT_IN)


def check(function: Function, instance: Instance) -> None:
    """Raise unless all three forms of the NumPy function agree with ours, at the start and near it."""
    for x in (instance.x0, instance.x0 + np.random.default_rng(0).uniform(-1, 1, instance.x0.size)):
        expected, with_value, alone = np.full((3, x.size), np.nan)
        f = instance.objective.value_and_gradient(x, expected)
        function(x, alone, False)
        np.testing.assert_allclose([function(x), function(x, with_value)], f, rtol=1e-10)
        for g in (with_value, alone):
            np.testing.assert_allclose(g, expected, rtol=0, atol=1e-11 * abs(expected).max())


def _minimize(function: Function, instance: Instance) -> Repeat | None:
    repeat = partial(solvers.minimize, with_gradient(function), instance.x0, jac=True, method=OURS)
    return repeat if repeat().success else None


@np.errstate(all="ignore")
def measure(name: str, n: int) -> Times:
    instance = Instance.of(name, n)
    x0, function = instance.x0, NUMPY_OBJECTIVES[name](instance.x0.size)
    check(function, instance)
    callbacks = Callbacks.of_numpy(function)
    return race(
        {
            OURS: _minimize(function, instance),
            **{label: cg_descent(callbacks, x0, memory) for memory, label in CG_DESCENTS.items()},
            SCIPY: scipy_cg(function, x0),
            BUILT_IN: through_harness(OURS, instance.objective, x0),
        }
    )


def main(quick: bool) -> None:
    dims = DIMS[: 1 if quick else None]
    races = {
        (name, n): measure(name, n) for name in list(NUMPY_OBJECTIVES)[:: 5 if quick else 1] for n in dims
    }
    groups: dict[object, list[Times]] = {n: [races[key] for key in races if key[1] == n] for n in dims}
    groups["all"] = list(races.values())
    report.table(
        ["n", *(f"{other} / {OURS}" for other in SOLVERS[1:])],
        ([n, *(mean_ratio(group, other) for other in SOLVERS[1:])] for n, group in groups.items()),
    )
    report.table(
        ["function", "n", *(f"{solver} (ms)" for solver in SOLVERS)],
        (
            [*key, *(report.milliseconds(times.get(solver)) for solver in SOLVERS)]
            for key, times in races.items()
        ),
    )


if __name__ == "__main__":
    report.run(main, __doc__)
