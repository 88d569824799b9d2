"""Profiles of a cost table: a row an instance, a column a method, infinity for a failure.

Dolan and Moré (2002) define performance profiles, Moré and Wild (2009) data profiles, and Morales (2002) the
log-ratio plot; Gould and Scott (2016) propose profiling again without the winner. Departures: a failure
never counts, at any ratio; a data profile's budget is the cost itself, not divided by n + 1.
"""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

# So that 110 against 100 is within a tolerance of 0.1, and equal weighted sums tie, whatever the rounding.
_ROUNDING = 1e-12
_MOST_ROUNDS = 12


def ratios(costs: pd.DataFrame, tie: float = 0.0) -> pd.DataFrame:
    """Each cost over the least of its instance: 1 for all that tie for best, infinity for a failure."""
    values = costs.to_numpy(dtype=np.float64)
    solved = np.isfinite(values)
    best = np.min(values, axis=1, keepdims=True, where=solved, initial=np.inf)
    ratio = np.divide(values, best, out=np.full(values.shape, np.inf), where=solved)
    ratio[solved & (ratio <= (1 + tie) * (1 + _ROUNDING))] = 1.0
    return pd.DataFrame(ratio, index=costs.index, columns=costs.columns)


def ranking(costs: pd.DataFrame, tie: float = 0.0) -> pd.DataFrame:
    """`solved`, `wins` and `score` by method, best first.

    The score is the mean height of the performance profile over log tau, up to twice the largest ratio.
    """
    logs = np.log2(ratios(costs, tie).to_numpy())
    solved = np.isfinite(logs)
    end = np.max(logs, where=solved, initial=0.0) + 1
    score = np.where(solved, 1 - logs / end, 0.0).sum(axis=0) / max(len(costs), 1)
    table = pd.DataFrame(
        {"solved": solved.sum(axis=0), "wins": (logs == 0).sum(axis=0), "score": score.round(12)},
        index=pd.Index(costs.columns, name="method"),
    )
    return table.sort_values(["score", "solved", "wins"], ascending=False, kind="stable")


def performance_profile(costs: pd.DataFrame, tie: float = 0.0) -> pd.DataFrame:
    """`method, tau, fraction`: each curve's breakpoints from tau = 1, the best method first."""
    return _distributions(ratios(costs, tie)[ranking(costs, tie).index], "tau", 1.0)


def data_profile(costs: pd.DataFrame) -> pd.DataFrame:
    """`method, budget, fraction`: the share solved within each budget, from the least cost seen."""
    values = costs.to_numpy(dtype=np.float64)
    solved = np.isfinite(values)
    least, most = (values[solved].min(), values[solved].max()) if solved.any() else (1.0, 1.0)
    area = np.where(solved, np.log(2 * most / np.where(solved, values, 1.0)), 0.0).sum(axis=0)
    return _distributions(costs.iloc[:, np.argsort(-area.round(9), kind="stable")], "budget", least)


def nested_profiles(costs: pd.DataFrame, tie: float = 0.0) -> pd.DataFrame:
    """`round, method, tau, fraction`: round 1 holds all methods, and each later one drops the last winner."""
    rounds = []
    for number in range(1, min(max(costs.shape[1] - 1, 1), _MOST_ROUNDS) + 1):
        profile = performance_profile(costs, tie)
        profile.insert(0, "round", number)
        rounds.append(profile)
        costs = costs.drop(columns=[profile["method"].iloc[0]])
    return pd.concat(rounds, ignore_index=True)


def log_ratios(costs: pd.DataFrame, a: str, b: str, tie: float = 0.0) -> "pd.Series[float]":
    """log2(a / b) by instance, ascending: infinite if one failed, NaN (and last) if both did."""
    logs = np.log2(ratios(costs[[a, b]], tie).to_numpy())
    with np.errstate(invalid="ignore"):
        return pd.Series(logs[:, 0] - logs[:, 1], index=costs.index).sort_values(kind="stable")


def _distributions(table: pd.DataFrame, name: str, first: float) -> pd.DataFrame:
    points: list[NDArray[Any]] = []
    fractions = []
    for column in np.sort(table.to_numpy(dtype=np.float64), axis=0).T:
        points.append(np.union1d([first], column[np.isfinite(column)]))
        fractions.append(np.searchsorted(column, points[-1], side="right") / len(table))
    methods = np.repeat(table.columns.to_numpy(dtype=object), [len(steps) for steps in points])
    return pd.DataFrame(
        {"method": methods, name: np.concatenate(points), "fraction": np.concatenate(fractions)}
    )
