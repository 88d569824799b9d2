"""Running methods on a market, and judging them by the closed form."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from orchestrator.applications.portfolio.market import Market
from solvers import linesearch, methods, minimize
from solvers.errors import InputError
from solvers.objective import Vector
from solvers.problems.portfolio import all_weights, closed_form, variance_function
from solvers.problems.starts import parse_start

TOLERANCE = 1e-6
"""The most that a weight may differ from the closed form."""

WIDE_SPREAD = 100.0
"""The ratio of the largest variance to the smallest above which the weights are rescaled."""

MAX_RUNS = 10_000


@dataclass(frozen=True)
class Attempt:
    method: str
    line_search: str | None
    start: str
    status: str
    noi: int
    nof: int
    ge: int
    error: float
    """The largest difference of a weight from the closed form."""


@dataclass(frozen=True)
class Portfolio:
    weights: dict[str, float]
    variance: float
    expected_return: float | None
    found_by: str | None
    """The method whose weights these are; None if none got close enough, and they are the closed form's."""

    runs: list[Attempt]


class _EqualWeights:
    def start(self, n: int) -> Vector:
        return np.full(n, 1 / (n + 1))


class _Unconstrained:
    """The variance as a function of all weights but one, in units that the scale of the returns leaves alone.

    The papers eliminate the last weight. Where cash stands beside shares, that problem is too ill-conditioned
    for CG; then the calmest asset is eliminated, and each weight is measured by its asset's deviation.
    """

    def __init__(self, covariance: Vector) -> None:
        variances = np.diag(covariance)
        self._order, self._units = np.arange(len(variances)), np.ones(len(variances))
        scaled = covariance / variances.max()
        if variances.max() / WIDE_SPREAD > variances.min():
            self._order = np.argsort(-variances, kind="stable")
            self._units = np.sqrt(variances[self._order] / variances.min())
            scaled = covariance[np.ix_(self._order, self._order)] / variances.min()
        self._variance = variance_function(scaled)
        least = np.linalg.eigvalsh(scaled / self._units / self._units[:, None])[0]
        # No weight is further than |g| / (2 least) from its best value.
        self.gtol = max(0.0, TOLERANCE * float(least))

    def evaluate(self, u: Vector) -> tuple[float, Vector]:
        f, gradient = self._variance(u / self._units[:-1])
        return f, gradient / self._units[:-1]

    def variables(self, weights: Vector) -> Vector:
        return (weights[self._order] * self._units)[:-1]

    def weights(self, u: Vector) -> Vector:
        return all_weights(u / self._units[:-1])[np.argsort(self._order)]


def solve_portfolio(
    market: Market,
    method_labels: Sequence[str],
    starts: Sequence[str] = ("standard",),
    line_search: str | None = None,
    max_iter: int = 10_000,
) -> Portfolio:
    """Run each method from each start. The standard start gives every asset the same weight."""
    chosen = list(dict.fromkeys(method for label in method_labels for method in methods.resolve(label)))
    common = linesearch.resolve_one(line_search) if line_search else None
    n = len(market.assets) - 1
    points = {start.label: start.vector(_EqualWeights(), n) for start in map(parse_start, starts)}
    if len(chosen) * len(points) > MAX_RUNS:
        raise InputError(f"That makes {len(chosen) * len(points):,} runs; the limit is {MAX_RUNS:,}.")
    problem = _Unconstrained(market.covariance)
    exact = closed_form(market.covariance / np.diag(market.covariance).max())
    runs, best, found_by, least = [], exact, None, TOLERANCE
    for label, point in points.items():
        for method in chosen:
            search = common if common and method.is_cg else None
            result = minimize(
                problem.evaluate,
                problem.variables(all_weights(point)),
                jac=True,
                method=method.label,
                line_search=search.label if search else None,
                gtol=problem.gtol,
                max_iter=max_iter,
            )
            weights, search = problem.weights(result.x), search or method.search
            error = float(np.abs(weights - exact).max())
            counts = result.nit, result.nfev, result.njev
            runs.append(
                Attempt(method.label, search.label if search else None, label, result.status, *counts, error)
            )
            if error < least:
                best, found_by, least = weights, method.label, error
    return Portfolio(
        weights=dict(zip(market.assets, best.tolist(), strict=True)),
        variance=float((best * (market.covariance * best).sum(axis=1)).sum()),
        expected_return=None if market.mean is None else float((best * market.mean).sum()),
        found_by=found_by,
        runs=runs,
    )
