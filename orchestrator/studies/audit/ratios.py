"""Two methods' costs as one ratio with its interval. The unit of evidence is the family of functions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from orchestrator.analysis.head_to_head import FEWEST_FUNCTIONS

FAILURE_FACTOR = 10
"""A failure costs this many times the other's success, and no instance counts for a larger factor."""


@dataclass(frozen=True)
class Ratio:
    """A geometric mean over families, with Student's 95% interval. NaN where they are too few."""

    value: float
    low: float
    high: float
    families: int

    @classmethod
    def of(cls, logs: "pd.Series[float]", confidence: float = 0.95) -> "Ratio":
        values = logs.dropna().to_numpy()
        size = len(values)
        mean = values.mean() if size else np.nan
        error = values.std(ddof=1) / np.sqrt(size) if size > 1 else np.nan
        reach = error * stats.t.ppf((1 + confidence) / 2, size - 1)
        return cls(float(np.exp(mean)), float(np.exp(mean - reach)), float(np.exp(mean + reach)), size)

    @property
    def side(self) -> int:
        """-1 if clearly below 1, +1 if clearly above, and else 0."""
        return (self.low > 1) - (self.high < 1) if self.families >= FEWEST_FUNCTIONS else 0

    def __str__(self) -> str:
        if not self.families:
            return "none"
        span = f" [{_figure(self.low)}, {_figure(self.high)}]" if self.families > 1 else ""
        return _figure(self.value) + span


def where_both_solve(pairs: pd.DataFrame) -> "pd.Series[float]":
    """Each family's mean of log(cost_a / cost_b). `pairs` has these, infinite for a failure, and `family`."""
    logs = _logs(pairs)
    return logs.where(np.isfinite(logs)).groupby(pairs["family"]).mean()


def with_failures(pairs: pd.DataFrame) -> "pd.Series[float]":
    """The same over all that either solved. The bound also keeps one wild instance from deciding."""
    bound = np.log(FAILURE_FACTOR)
    return _logs(pairs).clip(-bound, bound).groupby(pairs["family"]).mean()


def _logs(pairs: pd.DataFrame) -> "pd.Series[float]":
    return pd.Series(np.log(pairs["cost_a"]) - np.log(pairs["cost_b"]), dtype="float64")


def _figure(ratio: float) -> str:
    return f"{ratio:.2f}" if 0.095 <= ratio < 10 else f"{ratio:.{2 if ratio < 1 else 3}g}"
