"""Time to solution beside SciPy's CG and CG_DESCENT, each given NumPy objectives

Sixteen functions, from the standard starts, to a gradient 2-norm of 1e-6 within 10,000 iterations. `hz` runs
on our compiled objectives, as in a study. To show how much of the gain is theirs, `hz, NumPy` is
`solvers.minimize` on the very objectives that the peers get. Each time is the least CPU time of 2 to 30
runs. A ratio is the peer's time over ours: the geometric mean over the instances that both solve, whose
number is in brackets.
"""

import numpy as np

import solvers
from benchmarks.support import report
from benchmarks.support.contenders import (
    DIMS,
    OURS,
    Callbacks,
    Instance,
    Repeat,
    Times,
    cg_descent,
    mean_ratio,
    ours,
    race,
    scipy_cg,
    with_gradient,
)
from benchmarks.support.numpy_objectives import NUMPY_OBJECTIVES, Function

SCIPY, CG_DESCENT, OURS_ON_NUMPY = "SciPy CG", "CG_DESCENT", "hz, NumPy"
SOLVERS = (OURS, OURS_ON_NUMPY, CG_DESCENT, SCIPY)


def check(function: Function, instance: Instance) -> None:
    """Raise unless all three forms of the NumPy function agree with ours, at the start and near it."""
    for x in (instance.x0, instance.x0 + np.random.default_rng(0).uniform(-1, 1, instance.x0.size)):
        expected, with_value, alone = np.full((3, x.size), np.nan)
        f = instance.objective.value_and_gradient(x, expected)
        function(x, alone, False)
        np.testing.assert_allclose([function(x), function(x, with_value)], f, rtol=1e-10)
        for g in (with_value, alone):
            np.testing.assert_allclose(g, expected, rtol=0, atol=1e-11 * abs(expected).max())


def _ours_on_numpy(function: Function, instance: Instance) -> Repeat | None:
    def repeat() -> bool:
        return solvers.minimize(with_gradient(function), instance.x0, jac=True, method=OURS).success

    return repeat if repeat() else None


@np.errstate(all="ignore")
def measure(name: str, n: int, on_numpy_too: bool = True) -> Times:
    instance = Instance.of(name, n)
    function = NUMPY_OBJECTIVES[name](instance.x0.size)
    check(function, instance)
    return race(
        {
            OURS: ours(instance),
            OURS_ON_NUMPY: _ours_on_numpy(function, instance) if on_numpy_too else None,
            CG_DESCENT: cg_descent(Callbacks.of_numpy(function), instance.x0),
            SCIPY: scipy_cg(function, instance.x0),
        }
    )


def main(quick: bool) -> None:
    dims = DIMS[:1] if quick else DIMS
    races = {
        (name, n): measure(name, n) for name in list(NUMPY_OBJECTIVES)[:: 5 if quick else 1] for n in dims
    }
    groups: dict[object, list[Times]] = {n: [races[key] for key in races if key[1] == n] for n in dims}
    groups["all"] = list(races.values())
    pairs = [(peer, base) for base in (OURS, OURS_ON_NUMPY) for peer in (SCIPY, CG_DESCENT)]
    report.table(
        ["n", *(f"{peer} / {base}" for peer, base in pairs)],
        ([n, *(mean_ratio(group, *pair) for pair in pairs)] for n, group in groups.items()),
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
