"""Two methods on the same instances: a row of an audit's table, or of a tuning's."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from orchestrator.rendering.table import Best
from orchestrator.studies.audit import ratios
from orchestrator.studies.audit.ratios import FAILURE_FACTOR, Ratio

TITLES = ("solved", "of", "where both solve", "with failures")


@dataclass(frozen=True)
class Figures:
    instances: int
    solved: tuple[int, int]
    wins: tuple[int, int]
    where_both_solve: Ratio
    with_failures: Ratio

    @classmethod
    def of(cls, pairs: pd.DataFrame) -> "Figures":
        a, b = pairs["cost_a"], pairs["cost_b"]
        return cls(
            len(pairs),
            (int((a < math.inf).sum()), int((b < math.inf).sum())),
            (int((a < b).sum()), int((b < a).sum())),
            Ratio.of(ratios.where_both_solve(pairs)),
            Ratio.of(ratios.with_failures(pairs)),
        )

    def cells(self) -> list[str]:
        overall = self.with_failures
        return [
            f"{self.solved[0]:,} : {self.solved[1]:,}",
            f"{self.instances:,}",
            str(self.where_both_solve),
            Best(overall) if overall.side else str(overall),
        ]

    def record(self) -> dict[str, Any]:
        def numbers(ratio: Ratio, suffix: str = "") -> dict[str, float | None]:
            named = {"ratio": ratio.value, "low": ratio.low, "high": ratio.high}
            return {key + suffix: value if math.isfinite(value) else None for key, value in named.items()}

        return {
            **numbers(self.where_both_solve),
            **dict(zip(("solved_a", "solved_b", "wins_a", "wins_b"), self.solved + self.wins, strict=True)),
            "instances": self.instances,
            "families": self.with_failures.families,
            **numbers(self.with_failures, "_with_failures"),
        }


def key_to(a: str, b: str, cost: str) -> str:
    return (
        f"Ratios are the cost ({cost}) of {a} over that of {b}: geometric means over families of functions, "
        f"with 95% intervals. With failures, a failure costs {FAILURE_FACTOR} times the other's success, "
        "and no instance counts for more."
    )
