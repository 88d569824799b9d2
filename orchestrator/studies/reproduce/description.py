"""What a reproduction needs to know of a paper."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from orchestrator.analysis.scoring import Scoring
from solvers.engine.stopping import Stopping
from solvers.problems import SUITES, SuiteEntry

TUNED = "awhcg tuned"
"""The curve of awhcg with lambda0 chosen after the fact."""


@dataclass(frozen=True)
class Claim:
    """A ranking that the paper states: `method` takes this place, or a better one unless `last`."""

    text: str
    method: str
    by: Literal["solved", "wins", "score"]
    metric: str = "noi"
    place: int = 1
    last: bool = False


@dataclass(frozen=True)
class Portfolio:
    """The minimum-variance application, with the answer that the paper prints."""

    example: str
    weights: tuple[float, ...]
    variance: float
    expected_return: float
    counts: str = ""
    """The file with the paper's counts for each start, if it prints any."""

    @property
    def problem(self) -> str:
        return f"portfolio-{self.example}"


@dataclass(frozen=True)
class Paper:
    name: str
    """Also the name of its method and of its suite."""

    authors: str
    title: str
    searches: Mapping[str, str]
    """The methods that can be run, each with the line search that the paper gives it."""

    stopping: Stopping
    measures: tuple[str, ...]
    claims: tuple[Claim, ...]
    scoring: Scoring = field(default_factory=Scoring)
    axis: Literal["log2", "ln"] = "log2"

    table: str = ""
    """The file with the paper's results by instance, if it prints any."""

    shares: Mapping[str, str] = field(default_factory=dict)
    """What a paper without such a table says that each method solved."""

    portfolio: Portfolio | None = None

    lambdas: tuple[float, ...] = ()
    """For a paper that tunes lambda0 by problem, the values that are tried on every instance."""

    missing: tuple[str, ...] = ()
    """Rivals whose formulas we could not find."""

    other_suite: str = ""
    """Why our problems are not the paper's, if they are not."""

    readings: tuple[str, ...] = ()
    """What the paper leaves open, and what we chose."""

    misprints: tuple[str, ...] = ()
    """Beyond those that its suite and its methods' entries record."""

    @property
    def curves(self) -> list[str]:
        return [*([TUNED] if self.lambdas else []), *self.searches, *self.missing]

    @property
    def entries(self) -> tuple[SuiteEntry, ...]:
        return SUITES.get(self.name).entries

    @property
    def problems(self) -> frozenset[str]:
        application = [self.portfolio.problem] if self.portfolio else []
        return frozenset([*(entry.problem for entry in self.entries), *application])
