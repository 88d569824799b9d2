"""Which finished runs count as solved."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from orchestrator.analysis.identity import numbers
from orchestrator.analysis.scoring import Scoring
from solvers.errors import InputError

# Such a run has not reached a minimum, however low its f.
_NO_ANSWER = ("unbounded", "nonfinite", "error", "crashed")


def verdicts(rows: pd.DataFrame, scoring: Scoring) -> NDArray[np.float64]:
    """1 for solved, 0 for failed, and NaN where the rule needs a minimum that is not known."""
    if scoring.success == "gradient":
        return numbers(rows["solved"])
    f = numbers(rows["f"])
    f = np.where(np.isfinite(f) & ~rows["status"].isin(_NO_ANSWER), f, np.nan)
    if scoring.success == "best":
        f[rows["unbounded"]] = np.nan  # there is no best f to reach
        target = numbers(pd.Series(f).groupby(rows["instance"].to_numpy()).transform("min"))
    else:
        target = _known_minima(rows)
    reached = (f <= target + scoring.success_tol * np.maximum(1, np.abs(target))).astype(np.float64)
    return reached if scoring.success == "best" else np.where(np.isnan(target), np.nan, reached)


def _known_minima(rows: pd.DataFrame) -> NDArray[np.float64]:
    from solvers.problems import get_problem

    def minimum(problem: str, dim: int) -> float | None:
        try:
            return get_problem(problem).minimum(int(dim))
        except InputError:  # not a built-in function, or not at a size that it takes
            return None

    sizes = rows[["problem", "dim"]].dropna().drop_duplicates()
    minima = np.array([minimum(*size) for size in sizes.itertuples(index=False)], dtype=np.float64)
    built_in = numbers(rows[["problem", "dim"]].merge(sizes.assign(minimum=minima), how="left")["minimum"])
    if "minimum" not in rows:
        return built_in
    # That of a user's problem was stored with one experiment, and holds for every row of the instance.
    stored = numbers(rows.groupby("instance")["minimum"].transform("min"))
    return np.where(np.isnan(stored), built_in, stored)
