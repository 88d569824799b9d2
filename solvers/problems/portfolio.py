"""The minimum-variance portfolio of Markowitz (1952), made unconstrained by eliminating the last weight.

The tables in `markets/` are those of the two papers named below, as printed, misprints included.
"""

import csv
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from solvers.objective import Vector
from solvers.problems.definition import problem


def all_weights(x: Vector) -> Vector:
    """The free weights, followed by the one that brings their sum to 1."""
    return np.append(x, 1.0 - x.sum())


def variance_function(covariance: Vector) -> Callable[[Vector], tuple[float, Vector]]:
    """w'Vw and its gradient in the free weights, for a symmetric V."""

    def variance(x: Vector) -> tuple[float, Vector]:
        w = all_weights(x)
        vw = (covariance * w).sum(axis=1)  # not BLAS, whose order of summation depends on the CPU
        return float((w * vw).sum()), 2.0 * (vw[:-1] - vw[-1])

    return variance


def closed_form(covariance: Vector) -> Vector:
    """The weights of least variance: V^-1 e / (e' V^-1 e), where e is all ones."""
    direction = np.linalg.solve(covariance, np.ones(len(covariance)))
    return np.asarray(direction / direction.sum(), dtype=np.float64)


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    source: str
    starts: tuple[str, ...]
    """The paper's starts, in its order."""
    notes: str

    def assets(self) -> tuple[str, ...]:
        return tuple(row[0] for row in self._rows("mean"))

    def mean(self) -> Vector:
        return np.array([float(row[1]) for row in self._rows("mean")])

    def printed_covariance(self) -> Vector:
        return np.array([[float(cell) for cell in row[1:]] for row in self._rows("covariance")])

    def _rows(self, table: str) -> list[list[str]]:
        path = Path(__file__).parent / "markets" / f"{self.name}-{table}.csv"
        with path.open(encoding="utf-8", newline="") as file:
            return list(csv.reader(file))[1:]


EXAMPLES = {
    "idx7": Example(
        "idx7",
        "Seven stocks of the Indonesia Stock Exchange",
        "Abubakar, Kumam, Malik, Chaipunya and Ibrahim (2021), section 4",
        (
            *("0.1,0.2,0.3,0.4,0.5,0.6", "0.1", "0.6,0.5,0.4,0.3,0.2,0.1", "0.3", "1"),
            *("-0.1", "1.2,1", "1.001", "0.5", "7"),
        ),
        "The printed matrix is asymmetric (ASII/ICBP), so it is averaged with its transpose.",
    ),
    "jse20": Example(
        "jse20",
        "Twenty stocks of the Johannesburg Stock Exchange",
        "Diphofu, Kaelo and Tufa (2023), section 4.1",
        ("0.1", "0.2", "0.3", "0.01"),
        "The printed matrix is asymmetric (MTNJ/SOLJ), so it is averaged with its transpose. "
        "The paper prints a variance of 0.00144, but its own weights give 0.000350.",
    ),
}


def _register(example: Example) -> None:
    printed = example.printed_covariance()
    covariance = (printed + printed.T) / 2
    variance = variance_function(covariance)
    minimum = variance(closed_form(covariance)[:-1])[0]
    problem(
        f"portfolio-{example.name}",
        title=example.title,
        formula="w'Vw, where w = (x, 1 - sum[x_i]) and V is the covariance of weekly returns",
        fixed_dim=len(covariance) - 1,
        start=example.starts[0],
        minimum=minimum,
        minimum_text=f"{minimum:.9g} at w = V^-1 e / (e' V^-1 e), where e is all ones",
        source=example.source,
        notes=example.notes,
        aliases=(example.title,),
    )(variance)


for _example in EXAMPLES.values():
    _register(_example)
