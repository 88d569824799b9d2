"""The searches with a procedure of their own: each against a plain second version, and its conditions."""

from itertools import pairwise
from math import inf, nan
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.optimize
from scipy.optimize._dcsrch import DCSRCH

from solvers import linesearch
from tests.support.solving import iterates, random_function, rosenbrock, run

NAMES = ["more-thuente", "bisection", "dai-kou", "gll", "zhang-hager", "ywl"]
SLACK = 1e-7  # the direction is recovered from rounded points


class Line:
    """One step of a run. `past` holds the steps before it."""

    def __init__(self, function, x, following, alpha, past):
        self.function, self.x, self.d = function, x, (following - x) / alpha
        self.alpha, self.past, self.dd = alpha, past, self.d @ self.d
        self.nof = self.ge = -1
        self.f0, self.s0 = self.f(0), self.s(0)
        self.values = [*(line.f0 for line in past), self.f0]

    def f(self, a):
        self.nof += 1
        return self.function(self.x + a * self.d)[0]

    def s(self, a):
        self.ge += 1
        return self.function(self.x + a * self.d)[1] @ self.d

    def scaled_last_step(self):
        return self.past[-1].alpha * self.past[-1].s0 / self.s0 if self.past else self.dd**-0.5

    def mean(self, eta):
        return np.average(self.values, weights=eta ** np.arange(len(self.values))[::-1])


def runs(search):
    for seed in range(24):
        function, x0 = random_function(seed, ripple=seed % 3)

        def scaled(x, function=function, scale=10.0 ** (seed % 4 - 2)):
            return tuple(scale * part for part in function(x))

        outcome, points, steps = iterates("prp+", scaled, x0, search, gtol=1e-3, max_iter=12)
        assert outcome.status in ("converged", "max_iter")
        lines = []
        for (x, following), alpha in zip(pairwise(points), steps, strict=True):
            lines.append(Line(scaled, x, following, alpha, lines[:]))
        yield outcome, lines


def bisection(line, c1=0.01, c2=0.1, tries=10, strong=0):
    lo, hi, a = 0, inf, line.scaled_last_step()
    f, s = line.f(a), line.s(a)
    for _ in range(tries):
        if f > line.f0 + c1 * a * line.s0 or (strong and s > -c2 * line.s0):
            hi = a
        elif s < c2 * line.s0:
            lo = a
        else:
            break
        a = 2 * a if hi == inf else (lo + hi) / 2
        f, s = line.f(a), line.s(a)
    return a


def gll(line, c1=1e-4, shrink=0.5, memory=10):
    a = 1.0
    while line.f(a) > max(line.values[-memory - 1 :]) + c1 * a * line.s0:
        a *= shrink
    line.s(a)
    return a


def ywl(line, c1=0.1, c2=0.9, c3=0.05):
    lo, hi, a = 0, inf, 1.0
    while True:
        if line.f(a) > line.f0 + c1 * a * line.s0 + a * min(-c3 * line.s0, c1 * a * line.dd / 2):
            hi = a
        elif line.s(a) < c2 * line.s0 + min(-c3 * line.s0, c1 * a * line.dd):
            lo = a
        else:
            return a
        a = 2 * a if hi == inf else (lo + hi) / 2


def vertex(a, fa, sa, b, fb):
    curvature = (fb - fa - sa * (b - a)) / (b - a) ** 2
    return a - sa / (2 * curvature) if curvature > 0 else None


def zhang_hager(line, c1=1e-4, c2=0.9, eta=0.85):
    low, high, a = (0, line.f0, line.s0), None, line.scaled_last_step()
    while True:
        if (f := line.f(a)) > line.mean(eta) + c1 * a * line.s0:
            high = a, f
        elif (s := line.s(a)) < c2 * line.s0:
            low = a, f, s
        else:
            return a
        if high:
            width = high[0] - low[0]
            a = np.clip(vertex(*low, *high) or inf, low[0] + 0.1 * width, low[0] + 0.5 * width)
        else:
            a = np.clip(a * line.s0 / (line.s0 - s), 2 * a, 10 * a) if s > line.s0 else 10 * a


def dai_kou(line, c1=0.1, c2=0.9, eps=1e-10):
    low, high, t1, t2 = (0, line.f0, line.s0), None, 1, 0.1
    if line.past:
        a = max(5 * line.past[-1].alpha, -2 * abs(line.f0 - line.past[-1].f0) / line.s0)
    else:
        a = 0.01 * abs(line.x).max() / abs(line.d).max()
    f = line.f(a)
    if abs(f - line.f0) / (1e-3 + abs(line.f0)) <= 100 and vertex(*low, a, f):
        a = vertex(*low, a, f)
        f = line.f(a)
    while True:
        if f > line.f0 + min(eps * abs(line.f0), c1 * a * line.s0 + len(line.values) ** -2):
            high, t1 = (a, f), t1 / 10
        elif (s := line.s(a)) < c2 * line.s0:
            low, t1, t2 = (a, f, s), 0.1, t2 / 10
        else:
            return a
        if high:
            width = high[0] - low[0]
            a = np.clip(vertex(*low, *high), low[0] + t1 * width, high[0] - t2 * width)
        else:
            a *= 5
        f = line.f(a)


def more_thuente(line, c1=1e-4, c2=0.1, xtol=1e-14):
    fall = line.f0 - line.past[-1].f0 if line.past else -(line.dd**0.5) / 2
    search = DCSRCH(line.f, line.s, c1, c2, xtol, 1e-100, 1e100)
    return search(min(1, 2.02 * fall / line.s0), line.f0, line.s0)[0]


LABELS = [
    *NAMES,
    "more-thuente(0.4,0.5)",
    "more-thuente(c2=0.001)",
    "bisection(tries=2)",
    "bisection(strong=1)",
    "dai-kou(0.01,0.1,0.1)",
    "gll(0.4,0.8,2)",
    "zhang-hager(0.1,0.2,0.3)",
    "ywl(0.3,0.4,0.2)",
]


@pytest.mark.parametrize("label", LABELS)
def test_steps_and_counts_are_those_of_a_plain_version(label):
    search = linesearch.resolve_one(label)
    plain = globals()[search.name.replace("-", "_")]
    values = {key: int(v) if key in search.entry.whole else v for key, v in search.parameters.items()}
    for outcome, lines in runs(label):
        assert [plain(line, **values) for line in lines] == pytest.approx(
            [line.alpha for line in lines], 1e-5
        )
        assert outcome.nof == 1 + sum(line.nof for line in lines)
        assert outcome.ge == 1 + sum(line.ge for line in lines)


CONDITIONS = {  # the most that f may be, and the range of the slope over |phi'(0)|
    "more-thuente(0.01,0.3)": lambda p, a: (p.f0 + 0.01 * a * p.s0, -0.3, 0.3),
    "bisection(tries=99)": lambda p, a: (p.f0 + 0.01 * a * p.s0, -0.1, inf),
    "bisection(tries=99,strong=1)": lambda p, a: (p.f0 + 0.01 * a * p.s0, -0.1, 0.1),
    "dai-kou": lambda p, a: (p.f0 + min(1e-10 * abs(p.f0), 0.1 * a * p.s0 + len(p.values) ** -2), -0.9, inf),
    "gll(memory=3)": lambda p, a: (max(p.values[-4:]) + 1e-4 * a * p.s0, -inf, inf),
    "zhang-hager": lambda p, a: (p.mean(0.85) + 1e-4 * a * p.s0, -0.9, inf),
    "ywl": lambda p, a: (
        p.f0 + 0.1 * a * p.s0 + a * min(-0.05 * p.s0, 0.05 * a * p.dd),
        -0.9 + min(0.05, -0.1 * a * p.dd / p.s0),
        inf,
    ),
}


@pytest.mark.parametrize("label", CONDITIONS)
def test_every_step_meets_the_conditions(label):
    rises = 0
    for line in (line for _, lines in runs(label) for line in lines):
        a = line.alpha
        ceiling, least, most = CONDITIONS[label](line, a)
        assert line.f(a) <= ceiling - SLACK * a * line.s0
        assert least - SLACK <= line.s(a) / -line.s0 <= most + SLACK
        rises += line.f(a) > line.f0
    assert bool(rises) == label.startswith(("gll", "zhang-hager"))


def test_prp_plus_under_more_thuente_takes_scipy_s_steps():
    compared = 0
    for function, x0 in [(rosenbrock, np.full(5, 2.0)), *map(random_function, range(20))]:
        theirs = scipy.optimize.minimize(
            function, x0, jac=True, method="CG", options={"gtol": 1e-5, "norm": 2, "return_all": True}
        )
        outcome, points, _ = iterates("prp+", function, x0, "more-thuente(c2=0.4)", gtol=1e-5)
        if outcome.restarts:  # where a direction leads uphill, SciPy turns to another search
            continue
        assert (outcome.noi, outcome.nof, outcome.ge) == (theirs.nit, theirs.nfev, theirs.njev)
        assert np.array(points) == pytest.approx(np.array(theirs.allvecs), abs=1e-6)
        compared += 1
    assert compared >= 15


def ray_of(phi, k=0, state=None, guess=1.0):
    """A ray on `phi(a) -> (value, slope)` that lists its trials."""

    def evaluate(a):
        ray.trials.append(a)
        return phi(a)

    ray = SimpleNamespace(
        k=k, state={} if state is None else state, guess=guess, trials=[], evaluate=evaluate
    )
    ray.f0, ray.slope0 = phi(0.0)
    ray.dd, ray.moved = -ray.slope0, lambda: True
    ray.value, ray.slope = lambda a: evaluate(a)[0], lambda: phi(ray.trials[-1])[1]
    return ray


def ratio(a, b=2):
    return -a / (a * a + b), (a * a - b) / (a * a + b) ** 2


def quintic(a, b=0.004):
    return (a + b) ** 5 - 2 * (a + b) ** 4, 5 * (a + b) ** 4 - 8 * (a + b) ** 3


@pytest.mark.parametrize(
    ("phi", "c1", "first", "evaluations", "step"),
    [(ratio, 0.001, 1e-3, 6, 1.4), (ratio, 0.001, 0.1, 3, 1.4), (quintic, 0.099, 1e-3, 12, 1.6)],
)
def test_more_and_thuente_s_own_examples(phi, c1, first, evaluations, step):
    """Their Tables 1 and 2. The first trial is the step of length 1.01."""
    ray = ray_of(phi)
    ray.dd = (first * ray.slope0 / 1.01) ** 2
    alpha = linesearch.resolve_one(f"more-thuente(c1={c1})").function(ray)
    assert (len(ray.trials), round(alpha, 1)) == (evaluations, step)


def parabola(level):
    return lambda a: (level + 3 * (a - 0.01) ** 2 - 3e-4, 6 * (a - 0.01))


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("first_try", [parabola(1), lambda a: (inf, nan) if a else (1, -1)])
def test_a_second_search_from_one_point(name, first_try):
    """Whether the first found nothing or its step was refused, it begins afresh and counts f once."""
    find, state, direct = linesearch.resolve_one(name).function, {}, {}
    for kept in (state, direct):
        find(ray_of(parabola(1.001), 0, kept))
    find(ray_of(first_try, 1, state))
    direct.pop("last", None)
    second, only = ray_of(parabola(1), 1, state), ray_of(parabola(1), 1, direct)
    assert find(second) == find(only) > 0
    assert (second.trials, state) == (only.trials, direct)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("lost", ["f", "slope"])
def test_an_undefined_region_is_never_stepped_into(name, lost):
    def walled(x):
        f, g = (x[0] - 1e-6) ** 2, 2 * (x - 1e-6)
        return (f, g) if x[0] < 1.5e-6 else (nan, g) if lost == "f" else (f, g * nan)

    outcome, points, _ = iterates("prp+", walled, [-1e-5], name, gtol=1e-9)
    assert max(points) < 1.5e-6
    assert outcome.solved or (name, lost, outcome.status) == (
        "gll",
        "slope",
        "nonfinite",
    )  # it sees no slopes


@pytest.mark.parametrize("name", [name for name in NAMES if name != "gll"])
def test_a_ray_that_falls_for_ever_is_unbounded(name):
    assert run("prp+", lambda x: (x.sum(), np.ones(2)), [0, 1], name).status == "unbounded"


@pytest.mark.parametrize("name", NAMES)
def test_any_values_and_slopes_give_a_step_or_none(name):
    rng, find, state = np.random.default_rng(0), linesearch.resolve_one(name).function, {}
    sizes = [0.0, 5e-324, 1e-300, 1e-16, 1.0, 1.0, 1.0, 3.0, 1e150, 1.7e308]

    def draw():
        return float(rng.choice(sizes) * rng.choice([-1, 1]))

    for k in range(300):
        start = draw(), -abs(draw()) or -1.0
        ray = ray_of(
            lambda a, p=start: p if not a else (draw(), draw()) if rng.random() < 0.9 else (inf, nan)
        )
        ray.k, ray.state = k, state
        alpha = find(ray)
        assert alpha is None or 0 < alpha == ray.trials[-1] < inf
        assert all(0 < a < inf for a in ray.trials)
