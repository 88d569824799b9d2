"""A paper's experiment as an ordinary Spec."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from orchestrator import values
from orchestrator.files.output import file_name
from orchestrator.planning.plan import make_plan
from orchestrator.planning.spec import MethodChoice, ProblemChoice, Spec
from orchestrator.studies.reproduce import published
from orchestrator.studies.reproduce.description import Paper, Portfolio
from orchestrator.studies.reproduce.five_papers import get_paper
from solvers import linesearch
from solvers.engine.stopping import Stopping
from solvers.errors import InputError
from solvers.problems import SuiteEntry, get_problem
from solvers.problems.portfolio import EXAMPLES


@dataclass(frozen=True)
class Reproduction:
    """A paper, and where this run departs from it."""

    paper: Paper
    stopping: Stopping
    common_search: str | None = None
    textbook: bool = False
    """Judge decrease by values of f alone, however small their differences."""

    only: frozenset[str] = frozenset()
    """The problems to run. Empty means all."""

    @classmethod
    def from_options(
        cls,
        paper: str,
        line_search: str | None = None,
        textbook: bool = False,
        problems: Iterable[str] | None = None,
        max_iter: str | None = None,
    ) -> "Reproduction":
        found = get_paper(paper)
        own = {entry.problem for entry in found.entries}
        own |= {found.portfolio.problem} if found.portfolio else set()
        only = frozenset(get_problem(name).name for name in values.names(problems, "problems"))
        if foreign := sorted(only - own):
            raise InputError(
                f"The {found.name} paper does not use {', '.join(foreign)}. "
                f"`orch show {found.name}` lists its problems."
            )
        stopping = found.stopping
        if max_iter is not None:
            stopping = replace(stopping, max_iter=values.whole(max_iter, "max-iter", least=0))
        common = None if line_search is None else linesearch.resolve_one(line_search).label
        return cls(found, stopping, common, textbook, only)

    @property
    def entries(self) -> list[SuiteEntry]:
        return [entry for entry in self.paper.entries if self.includes(entry.problem)]

    @property
    def portfolio(self) -> Portfolio | None:
        portfolio = self.paper.portfolio
        return portfolio if portfolio and self.includes(portfolio.problem) else None

    def includes(self, problem: str) -> bool:
        return not self.only or problem in self.only

    def search_of(self, method: str) -> str:
        """The label of the line search for a method's name or label."""
        search = linesearch.resolve_one(self.common_search or self.paper.searches[method.partition("(")[0]])
        if self.textbook and "rounding" in search.parameters:
            return search.entry.label(search.parameters | {"rounding": 0.0})
        return search.label

    def changes(self) -> dict[str, str]:
        """Each departure that was asked for: a word for the folder's name, and a sentence."""
        limit, common = self.stopping.max_iter, self.common_search
        possible = (
            (common, f"{common}", f"All methods use {common}, not the paper's searches."),
            (self.textbook, "textbook", "Decrease is judged by values of f alone (rounding=0)."),
            (
                limit != self.paper.stopping.max_iter,
                f"max-iter-{limit}",
                f"The iteration limit is {limit:,}.",
            ),
            (self.only, "part", f"Only these problems were run: {', '.join(sorted(self.only))}."),
        )
        return {word: sentence for asked, word, sentence in possible if asked}

    def default_folder(self) -> Path:
        return Path(file_name("reproduce", self.paper.name, *self.changes(), extension="x").stem)

    def spec(self, name: str | None = None) -> Spec:
        """Without a name it gets one from its jobs, so that the same command finds the same experiment."""
        tuned = [published.with_lambda(value) for value in self.paper.lambdas]
        spec = replace(
            Spec.from_options({"name": name}),
            problems=tuple(self._problems()),
            methods=self._methods([*self.paper.searches, *tuned]),
            stopping=self.stopping,
        )
        plan = replace(make_plan(spec), subject=f"reproduce-{self.paper.name}")
        return replace(spec, name=plan.name())

    def _methods(self, labels: Iterable[str]) -> tuple[MethodChoice, ...]:
        return tuple(
            MethodChoice(label, (self.search_of(label),))
            for label in dict.fromkeys(labels)
            if label not in self.paper.missing
        )

    def _problems(self) -> Iterator[ProblemChoice]:
        yield from (ProblemChoice(entry.problem, entry.dims, entry.starts) for entry in self.entries)
        if self.portfolio:
            yield ProblemChoice(self.portfolio.problem, starts=EXAMPLES[self.portfolio.example].starts)
        if self.paper.lambdas:
            for _, rows in published.lambda_sweeps().groupby(["problem", "dim"], sort=False):
                problem, dim, start = rows.iloc[0][["problem", "dim", "start"]]
                if self.includes(problem):
                    yield ProblemChoice(problem, (int(dim),), (start,), self._methods(rows["method"]))
