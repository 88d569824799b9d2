"""A paper's experiment as an ordinary Spec."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from db.records import Source
from orchestrator import values
from orchestrator.files.output import file_name
from orchestrator.planning.plan import make_plan
from orchestrator.planning.problem_set import without
from orchestrator.planning.spec import MethodChoice, ProblemChoice, Spec
from orchestrator.studies.reproduce import published
from orchestrator.studies.reproduce.description import Paper, Portfolio
from orchestrator.studies.reproduce.five_papers import get_paper
from orchestrator.wording import some_of
from solvers import linesearch, methods
from solvers.engine.stopping import Stopping
from solvers.errors import InputError
from solvers.problems import SuiteEntry, get_problem
from solvers.problems.portfolio import EXAMPLES
from workers.sources import LOADING, loaded, loaded_contents


@dataclass(frozen=True)
class Reproduction:
    """A paper, and where this run departs from it."""

    paper: Paper
    stopping: Stopping
    common_search: str | None = None
    textbook: bool = False
    """Judge decrease by values of f alone, however small their differences."""

    left_out: frozenset[str] = frozenset()
    """Of the paper's problems."""

    max_dim: int | None = None
    added: tuple[str, ...] = ()
    """The labels of methods that run beside the paper's."""

    sources: tuple[Source, ...] = ()

    @classmethod
    def from_options(
        cls,
        paper: str,
        line_search: str | None = None,
        textbook: bool = False,
        problems: Iterable[str] | None = None,
        max_iter: str | None = None,
        exclude: Iterable[str] | None = None,
        max_dim: str | None = None,
        add: Iterable[str] | None = None,
        sources: Iterable[Source] = (),
    ) -> "Reproduction":
        found, sources = get_paper(paper), tuple({source.digest: source for source in sources}.values())
        stopping = found.stopping
        if max_iter is not None:
            stopping = replace(stopping, max_iter=values.whole(max_iter, "max-iter", least=0))
        left_out = _left_out(found, values.names(problems, "problems"), values.names(exclude, "exclude"))
        largest = None if max_dim is None else values.whole(max_dim, "max-dim", least=1)
        with LOADING, loaded(sources):
            common = None if line_search is None else linesearch.resolve_one(line_search).label
            named = values.names(add, "add") or tuple(loaded_contents().methods)
            labels = dict.fromkeys(method.label for text in named for method in methods.resolve(text))
        added = tuple(label for label in labels if label not in found.searches)
        made = cls(found, stopping, common, textbook, left_out, largest, added, sources)
        if not (made.entries or made.portfolio):
            raise InputError(f"The {found.name} paper has none of these problems at n <= {largest}.")
        return made

    @contextmanager
    def own_code(self) -> Iterator[None]:
        """Inside, the labels of the user's methods and searches can be looked up."""
        with LOADING, loaded(self.sources):
            yield

    @cached_property
    def entries(self) -> list[SuiteEntry]:
        cut = (
            replace(entry, dims=tuple(dim for dim in entry.dims if self.includes(entry.problem, dim)))
            for entry in self.paper.entries
        )
        return [entry for entry in cut if entry.dims]

    @property
    def whole_suite(self) -> bool:
        return self.entries == list(self.paper.entries)

    @property
    def portfolio(self) -> Portfolio | None:
        portfolio = self.paper.portfolio
        return (
            portfolio if portfolio and self.includes(portfolio.problem, len(portfolio.weights) - 1) else None
        )

    @property
    def methods(self) -> list[str]:
        return [*self.paper.searches, *self.added]

    @property
    def missing(self) -> list[str]:
        """The paper's rivals that have no formula, here or from the user."""
        return [name for name in self.paper.missing if name not in self.added]

    @property
    def curves(self) -> list[str]:
        """All that its figures can show."""
        return list(dict.fromkeys([*self.paper.curves, *self.added]))

    def includes(self, problem: str, dim: int) -> bool:
        return problem not in self.left_out and dim <= (self.max_dim or dim)

    def search_of(self, label: str) -> linesearch.Search | None:
        """A method's line search; None for a solver that has its own.

        A method that the paper does not use, and that names no search, takes that of the paper's own method.
        """
        method, searches = methods.resolve_one(label), self.paper.searches
        if method.search is None:
            return None
        own = method.search.label if method.entry.names_search else searches[self.paper.name]
        search = linesearch.resolve_one(self.common_search or searches.get(method.name, own))
        if self.textbook and "rounding" in search.parameters:
            return linesearch.resolve_one(search.entry.label(search.parameters | {"rounding": 0.0}))
        return search

    def departures(self) -> list[str]:
        """What makes this another experiment than the one that the paper draws its findings from.

        `textbook` does not: it keeps closer to the printed conditions. Nor does an added method.
        """
        own = {linesearch.resolve_one(search).label for search in self.paper.searches.values()}
        possible = {
            "part of its suite": not self.whole_suite,
            "another line search": self.common_search and own != {self.common_search},
            "another iteration limit": self.stopping != self.paper.stopping,
        }
        return [departure for departure, made in possible.items() if made]

    def changes(self) -> dict[str, str]:
        """Each change that was asked for: a word for the folder's name, and a sentence."""
        limit, common, kept = self.stopping.max_iter, self.common_search, self.paper.problems - self.left_out
        part = f"These problems were left out: {', '.join(sorted(self.left_out))}."
        if len(kept) <= len(self.left_out):
            part = f"Only these problems were run: {', '.join(sorted(kept))}."
        possible = (
            (common, f"{common}", f"All methods use {common}, not the paper's searches."),
            (self.textbook, "textbook", "Decrease is judged by values of f alone (rounding=0)."),
            (self.stopping != self.paper.stopping, f"max-iter-{limit}", f"The iteration limit is {limit:,}."),
            (self.left_out, "part", part),
            (self.max_dim, f"max-dim-{self.max_dim}", f"Only dimensions up to {self.max_dim} were run."),
            (
                self.added,
                "-".join(["with", *self.added]),
                f"Added to its methods: {some_of(self.added, 10)}.",
            ),
        )
        return {word: sentence for asked, word, sentence in possible if asked}

    def default_folder(self) -> Path:
        return Path(file_name("reproduce", self.paper.name, *self.changes(), extension="x").stem)

    def spec(self, name: str | None = None) -> Spec:
        """Without a name it gets one from its jobs, so that the same command finds the same experiment."""
        tuned = [published.with_lambda(value) for value in self.paper.lambdas]
        with self.own_code():
            spec = replace(
                Spec.from_options({"name": name}),
                problems=tuple(self._problems()),
                methods=self._choices([*self.methods, *tuned]),
                stopping=self.stopping,
                sources=self.sources,
            )
        plan = replace(make_plan(spec), subject=f"reproduce-{self.paper.name}")
        return replace(spec, name=plan.name())

    def _choices(self, labels: Iterable[str]) -> tuple[MethodChoice, ...]:
        searches = {label: self.search_of(label) for label in labels if label not in self.missing}
        return tuple(MethodChoice(label, (s.label,) if s else ()) for label, s in searches.items())

    def _problems(self) -> Iterator[ProblemChoice]:
        yield from (ProblemChoice(entry.problem, entry.dims, entry.starts) for entry in self.entries)
        if self.portfolio:
            yield ProblemChoice(self.portfolio.problem, starts=EXAMPLES[self.portfolio.example].starts)
        if self.paper.lambdas:
            for _, rows in published.lambda_sweeps().groupby(["problem", "dim"], sort=False):
                problem, dim, start = rows.iloc[0][["problem", "dim", "start"]]
                if self.includes(problem, dim):
                    yield ProblemChoice(problem, (int(dim),), (start,), self._choices(rows["method"]))


def _left_out(paper: Paper, only: Sequence[str], excluded: tuple[str, ...]) -> frozenset[str]:
    named = {get_problem(name).name for name in only} or paper.problems
    if foreign := sorted(named - paper.problems):
        raise InputError(
            f"The {paper.name} paper does not use {', '.join(foreign)}. "
            f"`orch show {paper.name}` lists its problems."
        )
    kept = without(excluded, [ProblemChoice(name) for name in sorted(named)])
    return paper.problems - {choice.name for choice in kept}
