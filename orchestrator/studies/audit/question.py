"""What an audit asks, and the experiments that answer it: one for each condition that needs new runs."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import pandas as pd

from db import experiments
from db.database import Database
from db.records import UNFINISHED, Experiment
from orchestrator import suggestions
from orchestrator.analysis.costs import judge
from orchestrator.analysis.identity import INSTANCE
from orchestrator.analysis.scoring import Scoring
from orchestrator.analysis.selection import Loaded, Selection, load, one_curve
from orchestrator.planning.spec import ProblemChoice, Spec
from orchestrator.studies.audit.conditions import Condition, conditions
from orchestrator.studies.audit.pairing import Contender, blank_spec
from orchestrator.studies.audit.symmetry import keeps_few_coordinates
from solvers.errors import InputError
from solvers.problems import get_problem
from workers import sources
from workers.solve import stopping_by

PURPOSE = "audit"
"""The key, in a stored experiment's purpose, of the question that it serves."""


@dataclass(frozen=True)
class Question:
    """Is `a` better than each of its rivals?"""

    experiment: str
    a: Contender
    rivals: tuple[Contender, ...]
    scoring: Scoring
    problems: tuple[str, ...] = ()
    dims: tuple[str, ...] = ()
    cutest: bool = False

    basis: str = ""
    """A digest of the rows as run, by which a stored audit is known to be outdated."""

    collapsed: tuple[str, ...] = ()
    """The functions that keep few distinct coordinates from one of their starts."""

    @classmethod
    def ask(
        cls,
        database: Database,
        words: Sequence[str],
        scoring: Scoring,
        problems: Sequence[str] = (),
        dims: Sequence[str] = (),
        cutest: bool = False,
        methods: Sequence[str] = (),
    ) -> "Question":
        """`words` are `A`, `A B`, `A NAME` or `A B NAME`. Without B, `methods` may choose the rivals."""
        a, b, experiment = _read_words(database, words)
        if methods and b is not None:
            raise InputError("Name the rivals as B or with --methods, not both.")
        chosen = [a, *methods] if methods else ()
        rows = load(database, Selection([experiment.name], chosen, problems, dims)).rows
        curves = {
            curve: Contender(curve, method, search if isinstance(search, str) else None)
            for curve, method, search in rows[["curve", "method", "line_search"]].drop_duplicates().to_numpy()
        }
        own = curves.pop(one_curve(rows, a))
        if b is not None and one_curve(rows, b) == own.name:
            raise InputError(f"Name two different methods, not '{own.name}' twice.")
        rivals = tuple(curves.values()) if b is None else (curves[one_curve(rows, b)],)
        if not rivals:
            raise InputError(f"{own.name} has no rival in '{experiment.name}'.")
        question = cls(experiment.name, own, rivals, scoring, tuple(problems), tuple(dims), cutest)
        rows = question.own(rows)
        if waiting := int(rows["status"].isin(UNFINISHED).sum()):
            raise InputError(
                f"'{experiment.name}' still lacks {waiting:,} of these runs. Finish it first: "
                + suggestions.command("resume", experiment.name, db=database.location)
            )
        for rival in rivals:
            costs = judge(rows[own.among(rows) | rival.among(rows)], scoring)
            if costs.table.empty or costs.table.shape[1] != 2:
                raise InputError(
                    " ".join([f"{own.name} cannot be compared with {rival.name}.", *costs.notes, _ADVICE])
                )
        collapsed = () if experiment.imported else _collapsed(database, experiment, rows)
        return replace(question, basis=basis_of(rows), collapsed=collapsed)

    @classmethod
    def stored(cls, record: Mapping[str, Any]) -> "Question":
        return cls(
            record["experiment"],
            Contender(*record["a"]),
            tuple(Contender(*rival) for rival in record["rivals"]),
            Scoring(**record["scoring"]),
            tuple(record["problems"]),
            tuple(record["dims"]),
            record["cutest"],
            record["basis"],
            tuple(record["collapsed"]),
        )

    @property
    def purpose(self) -> dict[str, Any]:
        return {PURPOSE: asdict(self)}

    def name_for(self, condition: Condition) -> str:
        """The same question finds the same experiments."""
        asked = (self.experiment, self.a, self.rivals, self.problems, self.dims, self.cutest, self.basis)
        scoring = self.scoring
        text = repr((asked, str(scoring.cost), scoring.success, scoring.success_tol))
        digest = hashlib.sha256(text.encode()).hexdigest()[:8]
        return f"audit-{self.a.method.partition('(')[0][:80]}-{digest}/{condition.slug}"

    def own(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows[pd.concat([one.among(rows) for one in (self.a, *self.rivals)], axis=1).any(axis=1)]

    def as_run(self, database: Database, labels: Sequence[str] = ()) -> Loaded:
        loaded = load(database, Selection([self.experiment], (), self.problems, self.dims, labels=labels))
        return replace(loaded, rows=self.own(loaded.rows))

    def conditions(self, rows: pd.DataFrame) -> list[Condition]:
        return conditions(rule_of(rows), self.cutest)

    def obstacle(self, condition: Condition, rival: Contender, rows: pd.DataFrame) -> str:
        if condition.has_jobs and rows["imported"].any():
            return "imported rows cannot be run again"
        if condition.suite and rows["problem"].str.startswith(f"{condition.suite}/").all():
            return "the experiment ran on these functions already"
        return condition.obstacle(self.a, rival)

    def rivals_under(self, condition: Condition, rows: pd.DataFrame) -> list[Contender]:
        return [rival for rival in self.rivals if not self.obstacle(condition, rival, rows)]

    def specs(self, database: Database) -> list[Spec]:
        rows, experiment = self.as_run(database).rows, experiments.find(database, self.experiment)
        if experiment.imported:
            return []
        base = Spec.stored(experiment, experiments.sources_of(database, experiment.id))
        used = {word for code in rows["code"].unique() for word in code.split()}
        base = replace(
            blank_spec(base),
            repeat=base.repeat if "cpu" in self.scoring.cost.measures else 1,
            # A formula may name a plug-in's search, and so need the plug-in where no job uses it.
            sources=tuple(one for one in base.sources if one.kind == "plugin" or one.digest in used),
        )
        specs = []
        for condition in self.conditions(rows):
            rivals = self.rivals_under(condition, rows)
            if not (rivals and condition.has_jobs):
                continue
            spec = replace(
                base,
                name=self.name_for(condition),
                methods=tuple(dict.fromkeys(condition.enters(one).choice for one in (self.a, *rivals))),
            )
            if condition.rule:
                spec = replace(spec, stopping=stopping_by(condition.rule(rule_of(rows)), spec.stopping))
            if condition.suite:
                specs.append(replace(spec, suites=(condition.suite,)))
            else:
                specs.append(replace(spec, problems=tuple(self._problems(condition, rivals, rows, spec))))
        return specs

    def _problems(
        self, condition: Condition, rivals: list[Contender], rows: pd.DataFrame, spec: Spec
    ) -> Iterator[ProblemChoice]:
        """The instances that `a` shares with a rival, each with those who ran it."""
        present = defaultdict(list)
        for one in (self.a, *rivals):
            for instance in rows.loc[one.among(rows), INSTANCE].itertuples(index=False, name=None):
                present[instance].append(one)
        for (problem, dim, start), here in present.items():
            if self.a in here and len(here) > 1:
                methods = tuple(dict.fromkeys(condition.enters(one).choice for one in here))
                starts = tuple(condition.starts(start))
                yield ProblemChoice(problem, (int(dim),), starts, () if methods == spec.methods else methods)


_ADVICE = "Name another rival, or choose another cost with --metric."


def rule_of(rows: pd.DataFrame) -> str:
    return str(next(iter(rows["stop"].dropna()), ""))


def basis_of(rows: pd.DataFrame) -> str:
    runs = rows[["method", "line_search", *INSTANCE, "status", "noi", "nof", "ge"]].to_csv(index=False)
    return hashlib.sha256(repr((sorted(runs.splitlines()), rule_of(rows))).encode()).hexdigest()[:16]


def _read_words(database: Database, words: Sequence[str]) -> tuple[str, str | None, Experiment]:
    """Of two words, the second is a rival if the latest experiment has one so called."""
    b, name = [*words[1:], None, None][:2]
    experiment = experiments.find(database, name)
    if name is None and b is not None and (named := experiments.called(database, b)):
        try:
            one_curve(load(database, Selection([experiment.name]), []).rows, b)
        except InputError:
            return words[0], None, named
    return words[0], b, experiment


def _collapsed(database: Database, experiment: Experiment, rows: pd.DataFrame) -> tuple[str, ...]:
    largest = rows.groupby(["problem", "start"], sort=False)["dim"].max().reset_index()
    found: dict[str, None] = {}
    with sources.LOADING, sources.loaded(experiments.sources_of(database, experiment.id)):
        for name, start, dim in largest.itertuples(index=False):
            problem = get_problem(name)
            # An outside package's functions are slow to set up.
            if name not in found and not problem.packages and keeps_few_coordinates(problem, int(dim), start):
                found[name] = None
    return tuple(found)
