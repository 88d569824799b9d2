"""Expanding a Spec into its jobs."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any

from db.records import Job, Program, gtol_rule
from orchestrator.planning.problem_set import Fitting, from_suites, own_terms, size_of, without
from orchestrator.planning.spec import MethodChoice, ProblemChoice, Spec
from orchestrator.wording import counted, some_of
from solvers import linesearch, methods, revisions
from solvers.errors import InputError
from solvers.linesearch import Search
from solvers.methods import Method
from solvers.naming.labels import Call
from solvers.naming.registry import Registry
from solvers.problems import PROBLEMS, SUITES
from solvers.problems.starts import count_starts, parse_starts
from solvers.problems.with_data import DataProblem
from workers import sources
from workers.solve import code_of

DEFAULT_DIM = 1000
MAX_JOBS = 10_000_000

Solver = tuple[Method, Search | None]
Instance = tuple[str, int, str]
Entrant = tuple[str, str | None, str]
"""A method's label, its line search's, and the code that they run on one problem."""


@dataclass
class Plan:
    """Iterating gives each job once, instance by instance."""

    spec: Spec
    entrants: dict[Instance, tuple[Entrant, ...]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    subject: str = "study"
    peak_bytes: int = 0
    """The memory of the largest job."""

    plugin_problems: dict[str, int] = field(default_factory=dict)
    """Those whose gradient a user wrote, each with its least dimension."""

    minima: list[tuple[str, int, float]] = field(default_factory=list)
    """Those known of users' problems, by dimension. They are stored, since analysis runs no stored code."""

    def __iter__(self) -> Iterator[Job]:
        stop, spec = self.spec.stopping, self.spec
        gtol, rule = (None, stop.rule.label) if stop.rule else (stop.gtol, gtol_rule(stop.gtol))
        terms = (gtol, stop.max_iter, stop.ftol, stop.time_limit, spec.repeat, spec.trace)
        for (problem, dim, start), entrants in self.entrants.items():
            for method, search, code in entrants:
                yield Job(method, search, problem, dim, start, *terms, code, rule, stop.max_evals)

    def __len__(self) -> int:
        return sum(map(len, self.entrants.values()))

    def name(self) -> str:
        """The name given, or one made from the jobs, so that the same command finds the same experiment."""
        if self.spec.name is not None:
            return self.spec.name
        digest = 0
        for job in self:
            fields = job.content() | {"code": revisions.at_first_revision(job.code)}
            text = f"Job({', '.join(f'{key}={value!r}' for key, value in fields.items())})"
            digest ^= int.from_bytes(hashlib.sha256(text.encode()).digest()[:4])
        return f"{self.subject}-{digest:08x}"

    def programs(self) -> set[Program]:
        by_problem = {(problem, entrants) for (problem, _, _), entrants in self.entrants.items()}
        return {Program(m, s, problem, code) for problem, entrants in by_problem for m, s, code in entrants}

    def describe(self) -> str:
        solvers = {entrant[:2] for entrants in set(self.entrants.values()) for entrant in entrants}
        problems = {problem for problem, _, _ in self.entrants}
        return (
            f"{counted(len(self), 'job')}: {counted(len(solvers), 'method')} on "
            f"{counted(len(self.entrants), 'instance')} of {counted(len(problems), 'problem')}"
        )


def make_plan(spec: Spec) -> Plan:
    with sources.LOADING, sources.loaded(spec.sources):
        named = [replace(one, name=p.name) for one in spec.problems for p in PROBLEMS.variants(one.name)]
        choices = [*from_suites(spec), *named]
        if not choices:
            raise InputError("Say what to solve: --suite andrei, or --problems ext-rosenbrock,raydan-1.")
        choices = without(spec.exclude, choices)
        _check_size(choices, spec)
        spec = spec.under(own_terms(choices, spec.open_terms))
        solvers_of = cache(partial(_solvers, common=spec.line_searches))
        starts_of = cache(
            lambda typed: tuple(dict.fromkeys(s.label for text in typed for s in parse_starts(text)))
        )
        grids = [
            (
                PROBLEMS.get(choice.name),
                choice.dims or spec.dims or (PROBLEMS.get(choice.name).default_dim or DEFAULT_DIM,),
                starts_of(choice.starts or spec.starts or ("standard",)),
                solvers_of(choice.methods or spec.methods),
            )
            for choice in choices
        ]
        plan, fitting = Plan(spec), Fitting(named={choice.name for choice in named})
        for problem, dims, starts, solvers in grids:
            _check_shippable(PROBLEMS, problem.name)
            problem.require()
            entrants = tuple(
                (m.label, s.label if s else None, code_of(m, s, problem.name)) for m, s in solvers
            )
            vectors = max(method.vectors for method, _ in solvers) + 1  # and the function's own scratch space
            for dim in [size_of(problem)] if isinstance(problem, DataProblem) else fitting.fit(problem, dims):
                plan.peak_bytes = max(plan.peak_bytes, 8 * dim * vectors)
                for start in starts:
                    earlier = plan.entrants.get((problem.name, dim, start))
                    merged = tuple(dict.fromkeys(earlier + entrants)) if earlier else entrants
                    plan.entrants[problem.name, dim, start] = merged
        if not plan.entrants:
            raise InputError("None of these problems can take a dimension so small.")
        plan.notes = fitting.notes() + _unused(plan) + _hiding() + _unprepared(plan)
        _note_users_problems(plan)
        subjects = {SUITES.get(name).name for name in spec.suites} | {
            n.partition("(")[0].rpartition("/")[2] for n in fitting.named
        }
        plan.subject = subjects.pop() if len(subjects) == 1 else plan.subject
        return plan


def _note_users_problems(plan: Plan) -> None:
    plugins = {source.digest for source in plan.spec.sources if source.kind == "plugin"}
    for name, dim in sorted({(name, dim) for name, dim, _ in plan.entrants if PROBLEMS.origin(name)}):
        if PROBLEMS.origin(name) in plugins:
            plan.plugin_problems.setdefault(name, dim)
        try:
            minimum = PROBLEMS.get(name).minimum(dim)
        except Exception as error:
            plan.notes.append(f"The minimum of {name} is not known: {sources.describe_failure(error, name)}")
        else:
            plan.minima += [(name, dim, minimum)] if minimum is not None and math.isfinite(minimum) else []


def _unprepared(plan: Plan) -> list[str]:
    sizes = {(name, dim) for name, dim, _ in plan.entrants}
    count = sum(not PROBLEMS.get(name).is_prepared(dim) for name, dim in sizes)
    note = f"Building {counted(count, 'problem')} for the first time; later runs find them ready."
    return [note] if count else []


def _hiding() -> list[str]:
    names = [
        name for kind in (methods.METHODS, linesearch.SEARCHES, PROBLEMS, SUITES) for name in kind.hiding()
    ]
    return [f"Your own {some_of(names)} runs in place of the built-in of that name."] if names else []


def _solvers(choices: tuple[MethodChoice, ...], common: tuple[str, ...]) -> list[Solver]:
    pairs: dict[Solver, None] = {}
    for choice in choices:
        searches = [search for text in choice.line_searches or common for search in linesearch.resolve(text)]
        variants = methods.resolve(choice.name)
        _check_shippable(methods.METHODS, variants[0].name)
        for search in searches:
            _check_shippable(linesearch.SEARCHES, search.name)
        for method in variants:
            if choice.line_searches and method.search is None:
                raise InputError(f"{method.name} has a line search of its own and cannot take another.")
            takes_them = searches and (method.is_cg or choice.line_searches)
            pairs.update(dict.fromkeys((method, s) for s in (searches if takes_them else [method.search])))
    return list(pairs)


def _check_size(choices: list[ProblemChoice], spec: Spec) -> None:
    """Counts from the text, so that a grid too large is refused before any of it is built."""

    @cache
    def searches(labels: tuple[str, ...]) -> int:
        return sum(Call.parse(label).count for label in labels) or 1

    @cache
    def starts(texts: tuple[str, ...]) -> int:
        return sum(map(count_starts, texts))

    def solvers(listed: tuple[MethodChoice, ...]) -> int:
        return sum(Call.parse(m.name).count * searches(m.line_searches or spec.line_searches) for m in listed)

    common = solvers(spec.methods)
    jobs = sum(
        max(len(choice.dims or spec.dims), 1)
        * max(starts(choice.starts or spec.starts), 1)
        * (solvers(choice.methods) or common)
        for choice in choices
    )
    if jobs > MAX_JOBS:
        size = f"{jobs:,}" if jobs < 10**18 else "over 10^18"
        raise InputError(f"This grid has {size} jobs; the limit is {MAX_JOBS:,}. Split the study.")


def _check_shippable(registry: Registry[Any], name: str) -> None:
    """Workers know the built-ins and the stored sources, but nothing that the caller's process registered."""
    if not registry.origin(name) and not registry.is_built_in(name):
        raise InputError(
            f"The {registry.kind} '{name}' exists only in this Python process, so no worker can run it. "
            "Put it in a file, and give that as plugin= without importing it too."
        )


def _unused(plan: Plan) -> list[str]:
    """A note on the formulas and plug-ins that no job runs, which is seldom meant."""
    codes = {code for entrants in set(plan.entrants.values()) for _, _, code in entrants}
    used = {word for code in codes for word in code.split()}
    suites = {SUITES.origin(name) for name in plan.spec.suites}
    names = [source.name for source in plan.spec.sources if source.digest not in used | suites]
    advice = "Name what it defines in --methods, --line-search, --problems or --suite."
    return [f"No job uses {some_of(names)}. {advice}"] if names else []
