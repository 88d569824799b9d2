"""Two methods head to head.

The unit of evidence is the function: its dimensions and starts rise and fall together, so the bootstrap
resamples whole functions and the tests see one number a function.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from orchestrator.analysis.costs import OTHER_MINIMUM, Costs, excess_of_f, judge
from orchestrator.analysis.identity import identify, numbers
from orchestrator.analysis.profiles import log_ratios
from orchestrator.analysis.scoring import Scoring
from orchestrator.analysis.selection import one_curve
from orchestrator.rendering.chart import Floats
from solvers.errors import InputError

LEVEL = 0.05
RESAMPLES = 10_000

FEWEST_FUNCTIONS = 6
"""With fewer, neither test can reach p < 0.05, and a bootstrap interval is far too narrow."""

_MOST_FUNCTIONS_TO_RESAMPLE = 5000


@dataclass(frozen=True)
class Comparison:
    a: str
    b: str
    costs: Costs

    pairs: pd.DataFrame
    """By instance: problem, dim, start, cost_a, cost_b (infinite for a failure), f_a, f_b."""

    wins: int
    ties: int
    losses: int
    both_failed: int
    solved: tuple[int, int]

    both_solved: int
    functions: int
    """How many functions the instances that both solved belong to."""

    ratio: float | None
    """The geometric mean of cost_a / cost_b where both solved."""

    interval: tuple[float, float] | None

    cost_p: float | None
    """Wilcoxon's signed-rank test on each function's mean log ratio, two-sided."""

    cheaper: str | None
    """The method that both the interval and the test find cheaper."""

    solved_p: float
    """The exact sign test on which method solved more of each function's instances, two-sided."""

    more_reliable: str | None

    other_minima: pd.DataFrame
    """The pairs that both converged, but to different values of f; the furthest apart first."""

    @property
    def largest_differences(self) -> pd.DataFrame:
        """The pairs that both solved at different costs, the largest factor first, with their `ratio`."""
        both = self.pairs[self.pairs["cost_a"] + self.pairs["cost_b"] < np.inf]
        both = both.assign(ratio=both["cost_a"] / both["cost_b"])
        return both[both["ratio"] != 1].sort_values("ratio", key=lambda r: -np.abs(np.log(r)), kind="stable")

    @property
    def solved_by_one(self) -> pd.DataFrame:
        return self.pairs[(self.pairs["cost_a"] < np.inf) != (self.pairs["cost_b"] < np.inf)]


def compare(
    rows: pd.DataFrame, a: str, b: str, scoring: Scoring | None = None, warnings: Sequence[str] = ()
) -> Comparison:
    """Compare on the instances that both have finished. Other methods in `rows` play no part."""
    rows = identify(rows)
    a, b = one_curve(rows, a), one_curve(rows, b)
    if a == b:
        raise InputError(f"Name two different methods, not '{a}' twice.")
    costs = judge(rows[rows["curve"].isin([a, b])], scoring, warnings, rows["instance"].nunique()).required()
    if costs.table.shape[1] < 2:
        raise InputError(" ".join(["There is nothing to compare.", *costs.notes]))
    one, other = (
        costs.runs[costs.runs["curve"] == c].set_index("instance").loc[costs.table.index] for c in (a, b)
    )
    pairs = costs.instances.assign(
        cost_a=one["cost"], cost_b=other["cost"], f_a=numbers(one["f"]), f_b=numbers(other["f"])
    )
    outcome = log_ratios(costs.table, a, b, costs.scoring.tie)

    both = pairs[one["success"] & other["success"]]
    by_function = pd.Series(np.log(both["cost_a"] / both["cost_b"])).groupby(both["problem"])
    sums, counts = numbers(by_function.sum()), numbers(by_function.size())
    interval, cost_p, cheaper = None, None, None
    if len(sums) >= FEWEST_FUNCTIONS:
        interval = _interval(sums, counts)
        cost_p, leaning = _signed_rank(sums / counts)
        if cost_p < LEVEL:
            cheaper = a if interval[1] < 1 and leaning < 0 else b if interval[0] > 1 and leaning > 0 else None

    lead = (one["success"].astype(int) - other["success"].astype(int)).groupby(pairs["problem"]).sum()
    ahead, behind = int((lead > 0).sum()), int((lead < 0).sum())
    solved_p = float(stats.binomtest(ahead, ahead + behind).pvalue) if ahead + behind else 1.0
    agreed = solved_p < LEVEL and lead.sum() * (ahead - behind) > 0
    apart = pd.Series(excess_of_f(costs.runs)).groupby(costs.runs["instance"].to_numpy()).max()
    return Comparison(
        a,
        b,
        costs,
        pairs,
        wins=int((outcome < 0).sum()),
        ties=int((outcome == 0).sum()),
        losses=int((outcome > 0).sum()),
        both_failed=int(outcome.isna().sum()),
        solved=(int(one["success"].sum()), int(other["success"].sum())),
        both_solved=len(both),
        functions=len(sums),
        ratio=float(np.exp(sums.sum() / counts.sum())) if len(both) else None,
        interval=interval,
        cost_p=cost_p,
        cheaper=cheaper,
        solved_p=solved_p,
        more_reliable=(a if ahead > behind else b) if agreed else None,
        other_minima=pairs.loc[
            apart[apart > OTHER_MINIMUM].sort_values(ascending=False, kind="stable").index
        ],
    )


def _interval(sums: Floats, counts: Floats) -> tuple[float, float]:
    """The percentile interval of the geometric mean, from each function's sum and count of log ratios."""
    size = len(sums)
    if size > _MOST_FUNCTIONS_TO_RESAMPLE:
        # The normal limit of the same bootstrap, which by this size it has reached.
        mean = sums.sum() / counts.sum()
        error = np.linalg.norm(sums - mean * counts) / counts.sum()
        low, high = mean + error * stats.norm.ppf([LEVEL / 2, 1 - LEVEL / 2])
    else:
        random = np.random.default_rng(0)
        draws = (random.integers(size, size=(RESAMPLES // 20, size)) for _ in range(20))
        means = np.concatenate([sums[drawn].sum(axis=1) / counts[drawn].sum(axis=1) for drawn in draws])
        low, high = np.quantile(means, [LEVEL / 2, 1 - LEVEL / 2])
    return float(np.exp(low)), float(np.exp(high))


def _signed_rank(differences: Floats) -> tuple[float, float]:
    """The p-value, and the sum of signed ranks. Zeros are dropped, as Wilcoxon did."""
    differences = differences.round(12)  # so that log 2 and -log(1/2) tie
    differences = differences[differences != 0]
    if len(differences) < 2:
        return 1.0, 0.0
    leaning = np.sign(differences) @ stats.rankdata(np.abs(differences))
    return float(stats.wilcoxon(differences).pvalue), float(leaning)
