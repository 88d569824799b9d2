"""The rules of a comparison: what a run costs, when it succeeds, and when two costs tie."""

import math
import re
from dataclasses import dataclass
from typing import Literal, get_args

from solvers.errors import InputError

Success = Literal["gradient", "best", "minimum"]

MEASURES = {
    "noi": "iterations",
    "nof": "function evaluations",
    "ge": "gradient evaluations",
    "cpu": "CPU time",
}
_FLOORS = {"noi": 1.0, "nof": 1.0, "ge": 1.0, "cpu": 1e-6}
_WEIGHT = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_TERM = re.compile(rf"(?:({_WEIGHT})\*?)?({'|'.join(MEASURES)})(?:\*({_WEIGHT}))?", re.ASCII)
_WEIGHT_RANGE = (1e-12, 1e12)


@dataclass(frozen=True)
class Metric:
    """A weighted sum of measures, such as `nof+3*ge`."""

    terms: tuple[tuple[str, float], ...]

    @classmethod
    def parse(cls, text: str) -> "Metric":
        weights: dict[str, float] = {}
        # The plus of an exponent, as in 1e+3, does not start a term.
        for term in re.split(r"(?<![\d.]e)\+", "".join(text.lower().split())):
            if not (match := _TERM.fullmatch(term)):
                raise InputError(f"Unknown metric '{text}': use noi, nof, ge, cpu or a sum such as nof+3*ge.")
            weight = float(match[1] or 1) * float(match[3] or 1)
            if not _WEIGHT_RANGE[0] <= weight <= _WEIGHT_RANGE[1]:
                raise InputError(f"The weights in the metric '{text}' must lie between 1e-12 and 1e12.")
            weights[match[2]] = weights.get(match[2], 0.0) + weight
        return cls(tuple((name, weights[name]) for name in MEASURES if name in weights))

    def __str__(self) -> str:
        return "+".join(name if weight == 1 else f"{weight:g}*{name}" for name, weight in self.terms)

    @property
    def measures(self) -> list[str]:
        return [name for name, _ in self.terms]

    @property
    def title(self) -> str:
        return MEASURES.get(str(self), str(self))

    @property
    def heading(self) -> str:
        """The title, to begin a line. A sum stays as it is typed."""
        return self.title[0].upper() + self.title[1:] if str(self) in MEASURES else self.title

    @property
    def label(self) -> str:
        """For an axis."""
        return self.title + " (s)" * (str(self) == "cpu")

    @property
    def floor(self) -> float:
        """The least cost above zero that can be told from it: one count, or a microsecond."""
        return min(weight * _FLOORS[name] for name, weight in self.terms)


@dataclass(frozen=True)
class Scoring:
    metric: str | None = None
    """Default: noi, or for imported rows the first measure that every method has."""

    success: Success = "gradient"

    success_tol: float = 1e-6
    """For success by f: a run succeeds if f <= target + success_tol * max(1, |target|)."""

    tie: float = 0.0
    """A cost of at most (1 + tie) times the best ties with it."""

    floor: float | None = None
    """Smaller costs are raised to this. Default: the metric's own floor."""

    def __post_init__(self) -> None:
        if self.metric is not None:
            Metric.parse(self.metric)
        if self.success not in get_args(Success):
            raise InputError(f"Unknown success rule '{self.success}': use gradient, best or minimum.")
        for name, value in (("success-tol", self.success_tol), ("tie", self.tie)):
            if not 0 <= value < math.inf:
                raise InputError(f"{name} must be a finite number, 0 or more, not {value}.")
        if self.floor is not None and not 1e-100 <= self.floor < math.inf:
            raise InputError(f"floor must be a positive number, not {self.floor}.")

    @property
    def cost(self) -> Metric:
        return Metric.parse(self.metric or "noi")

    @property
    def least_cost(self) -> float:
        return self.cost.floor if self.floor is None else self.floor

    @property
    def columns(self) -> list[str]:
        """The measured columns of the view that this scoring reads."""
        return [*self.cost.measures, *([] if self.success == "gradient" else ["f"])]
