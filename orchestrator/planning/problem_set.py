"""Which problems an experiment runs, at which sizes, and the stopping rule that they bring."""

from collections import defaultdict
from collections.abc import Iterator
from fnmatch import fnmatchcase
from typing import Any

from orchestrator.planning.spec import ProblemChoice, Spec
from orchestrator.wording import some_of
from solvers.errors import InputError
from solvers.problems import PROBLEMS, SUITES, Problem
from solvers.problems.with_data import DataProblem
from workers import sources


def from_suites(spec: Spec) -> Iterator[ProblemChoice]:
    """A suite's own dimensions and starts hold unless the experiment gives others."""
    for name in spec.suites:
        for entry in SUITES.get(name).entries:
            yield ProblemChoice(entry.problem, spec.dims or entry.dims, spec.starts or entry.starts)


def without(excluded: tuple[str, ...], choices: list[ProblemChoice]) -> list[ProblemChoice]:
    """In an excluded name, `*` stands for any text."""
    names = [PROBLEMS.get(choice.name).name for choice in choices]
    out: set[str] = set()
    for typed in excluded:
        meant = typed if "*" in typed else PROBLEMS.get(typed).name
        # Without its parameters, a name stands for all of their values.
        pattern = (meant if "(" in typed else meant.partition("(")[0]).lower().replace("[", "[[]")
        found = {n for n in names if any(fnmatchcase(t.lower(), pattern) for t in (n, n.partition("(")[0]))}
        # A name that excludes nothing is seldom meant: `arwhead` is not `cutest/ARWHEAD`.
        if not found:
            raise InputError(f"Cannot exclude '{typed}': it is not among {some_of(dict.fromkeys(names))}.")
        out |= found
    if out >= set(names):
        raise InputError("Every problem is excluded.")
    return [choice for choice, name in zip(choices, names, strict=True) if name not in out]


def own_terms(choices: list[ProblemChoice], wanted: frozenset[str]) -> dict[str, Any]:
    """The stopping rule that the problems bring. An experiment has one, so they must agree."""
    problems = [PROBLEMS.get(choice.name) for choice in choices]
    terms = {}
    for key in sorted(wanted, reverse=True):
        asked = {p.terms.get(key) if isinstance(p, DataProblem) else None: p.name for p in problems}
        if len(asked) > 1:
            raise InputError(
                f"{some_of(asked.values(), 2)} stop by different rules, and an experiment has one. "
                f"Give --{key.replace('_', '-')}, or run them apart."
            )
        if None not in asked:
            (terms[key],) = asked
    return terms


def size_of(problem: DataProblem) -> int:
    try:
        return problem.size
    except (Exception, SystemExit) as error:
        raise InputError(sources.describe_failure(error, f"Cannot prepare {problem.name}")) from error


class Fitting:
    """Rounds dimensions down to what each problem can take, and says so once."""

    def __init__(self, named: set[str]) -> None:
        self.named = named
        self._changes: dict[tuple[int, int | None], dict[str, None]] = defaultdict(dict)

    def fit(self, problem: Problem, dims: tuple[int, ...]) -> list[int]:
        fitted = {asked: problem.fit_dim(asked) for asked in dims}
        for asked, dim in fitted.items():
            if dim is None and problem.name in self.named:
                raise InputError(
                    f"{problem.name} cannot take dimension {asked}: it needs {problem.dims_text}."
                )
            if dim != asked and problem.fixed_dim is None:
                self._changes[asked, dim][problem.name] = None
        return list(dict.fromkeys(dim for dim in fitted.values() if dim))

    def notes(self) -> list[str]:
        rounded = [(f"{asked} -> {dim}", names) for (asked, dim), names in self._changes.items() if dim]
        dropped = [(str(asked), names) for (asked, dim), names in self._changes.items() if not dim]
        return [
            f"{lead} {some_of([change for change, _ in found])} for "
            f"{some_of(list(dict.fromkeys(name for _, names in found for name in names)))}."
            for lead, found in (
                ("Dimensions rounded down:", rounded),
                ("Left out as too small: n =", dropped),
            )
            if found
        ]
