"""Two methods' stored rows, set side by side."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from orchestrator.analysis.costs import judge
from orchestrator.analysis.identity import INSTANCE
from orchestrator.analysis.scoring import Scoring
from orchestrator.planning.spec import MethodChoice, Spec
from solvers.problems.families import family_of

COST = "nof+3*ge"
"""The default. Iterations would flatter a method whose search works harder."""


class Contender(NamedTuple):
    name: str
    """What the reader sees."""

    method: str
    search: str | None

    @property
    def choice(self) -> MethodChoice:
        return MethodChoice(self.method, (self.search,) if self.search else ())

    def among(self, rows: pd.DataFrame) -> "pd.Series[bool]":
        searches = rows["line_search"]
        return (rows["method"] == self.method) & (searches == self.search if self.search else searches.isna())


def blank_spec(like: Spec) -> Spec:
    """With that spec's code and stopping rule, which no problem's own rule may displace, and no grid."""
    blank = replace(Spec.from_options({}), open_terms=frozenset())
    return replace(blank, stopping=like.stopping, repeat=like.repeat, sources=like.sources)


def pair(rows: pd.DataFrame, a: Contender, b: Contender, scoring: Scoring) -> pd.DataFrame:
    """A row for each instance that both have finished: `family`, and cost, f and worse with _a and _b."""
    runs = judge(rows[a.among(rows) | b.among(rows)], scoring).runs
    one, other = (runs.loc[side.among(runs), [*INSTANCE, "cost", "f", "worse"]] for side in (a, b))
    pairs = one.merge(other, on=INSTANCE, suffixes=("_a", "_b"))
    return pairs.assign(family=pairs["problem"].map(family_of))
