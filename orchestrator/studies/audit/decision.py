"""From each family's log ratio under each condition to one verdict. docs/audit.md states the rule."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
import pandas as pd
from scipy import stats

from orchestrator.analysis.head_to_head import FEWEST_FUNCTIONS
from orchestrator.rendering.chart import Floats
from orchestrator.studies.audit.ratios import Ratio

Verdict = Literal["holds", "depends", "reversed", "no difference"]

LEVEL = 0.04
"""The chance of any finding between equal methods. The promise is 0.05; the rest is a margin."""

_FLIPS = 9_999
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Decision:
    verdict: Verdict

    decisive: tuple[str, ...] = ()
    """For `depends`: the conditions under which the outcome is not that of the first."""

    resized: tuple[str, ...] = ()
    """For a lead that stands: the conditions that clearly halve or double it."""


def decide(logs: pd.DataFrame, rivals: int = 1) -> Decision:
    """`logs` has a row a family and a column a condition, `as run` first. Below 0, the claim is right."""
    first, *others = logs.columns
    together = logs.mean(axis=1)
    columns = np.column_stack([logs, together])
    # Each further rival is one more chance of a false lead.
    proven = np.sign(np.nansum(columns, axis=0)) * (adjusted_p(columns) <= LEVEL / rivals)
    if not proven.any():
        return Decision("no difference")
    side = {name: Ratio.of(logs[name]).side for name in logs.columns}
    moved = [name for name in others if _moved(logs[name], logs[first], LEVEL / len(others))]
    decisive = [name for name in moved if side[name] != side[first]]
    lead = proven[proven != 0][0]
    contested = -lead in side.values() or -lead in proven
    narrow = lead not in (side[first], Ratio.of(together).side)
    if contested or (narrow and not decisive):
        decisive = [name for name in others if name in decisive or side[name] not in (0, side[first])]
    if decisive:
        return Decision("depends", decisive=tuple(decisive))
    if contested or narrow:  # the flips see a lead where Student's interval just misses it
        return Decision("no difference")
    return Decision("holds" if lead < 0 else "reversed", resized=tuple(moved))


def adjusted_p(columns: Floats) -> Floats:
    """For each column, the chance that equal methods show so clear a lead in any of them.

    Between equal methods a family's log ratios are as likely with their signs flipped. Flipping a whole
    row keeps the correlation of the columns: the max-T test of Westfall and Young (1993).
    """
    values = np.nan_to_num(columns)
    lengths = np.linalg.norm(values, axis=0)
    enough = (np.count_nonzero(values, axis=0) >= FEWEST_FUNCTIONS) & (lengths > _ROUNDING)
    # Scaled so, a column's sum rises and falls with its t statistic.
    scaled = values / np.where(enough, lengths, np.inf)
    largest = np.abs(scaled.T @ _signs(len(values))).max(axis=0)
    as_large = largest >= np.abs(scaled.sum(axis=0))[:, None] - _ROUNDING
    return np.asarray((1 + np.count_nonzero(as_large, axis=1)) / (1 + _FLIPS))


@lru_cache(maxsize=1)
def _signs(families: int) -> Floats:
    # NumPy keeps the stream of RandomState fixed, so a stored audit keeps its verdict.
    return 2.0 * np.random.RandomState(0).randint(2, size=(families, _FLIPS)) - 1


def _moved(one: "pd.Series[float]", other: "pd.Series[float]", level: float) -> bool:
    """Whether one mean is at most half of the other, and by more than chance.

    It is the paired t test where both have the same families, and Welch's statistic where they share none.
    """
    fewer = min(one.count(), other.count())
    weak, strong = sorted((one.mean(), other.mean()), key=abs)
    if fewer < FEWEST_FUNCTIONS or abs(strong) < _ROUNDING or weak / strong > 0.5:
        return False

    def influence(logs: "pd.Series[float]") -> Floats:
        size = logs.count()
        return np.asarray(np.nan_to_num(logs - logs.mean()) / np.sqrt(size * (size - 1)))

    error = np.linalg.norm(influence(one) - influence(other))
    return bool(abs(strong - weak) > error * stats.t.ppf(1 - level / 2, fewer - 1))
