"""All that one submit asks for: the options given, laid over those of an experiment file."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from db.records import Source
from orchestrator import values
from orchestrator.planning import experiment_file
from orchestrator.planning.own_code import read_sources
from orchestrator.planning.spec import OPTIONS, MethodChoice, ProblemChoice, Spec, read_methods, read_problems
from solvers.naming.labels import Call
from solvers.problems import PROBLEMS
from workers.sources import LOADING, loaded, loaded_contents

# An option given beside a file replaces these keys of it too, since they answer the same question.
_REPLACES = {
    "suite": ("problems",),
    "problems": ("suite",),
    "stop": ("gtol",),
    "gtol": ("stop",),
    "scheduler": ("workers",),
    "workers": ("scheduler", "tls", "detach"),
    "client": ("workers", "scheduler", "tls"),
}


@dataclass(frozen=True, repr=False)
class Request:
    spec: Spec
    db: str | None
    workers: int | None
    scheduler: str | None
    tls: str | None
    detach: bool
    rerun: bool
    replace: bool
    dry_run: bool

    @classmethod
    def read(
        cls, file: str | os.PathLike[str] | None, given: Mapping[str, Any], encoding: str | None = None
    ) -> "Request":
        """In `given`, None stands for an option that was left out."""
        given = {key: value for key, value in given.items() if value is not None}
        options, sources = given, _sources_in(given, encoding)
        if file is not None:
            options, sources = _over(experiment_file.read(file, encoding), given, sources, encoding)
        db, scheduler, tls = (
            values.path(options[key], key) if key in options else None for key in ("db", "scheduler", "tls")
        )
        return cls(
            Spec.from_options({key: options.get(key) for key in OPTIONS}, sources),
            db,
            values.whole(options["workers"], "workers", least=1) if "workers" in options else None,
            scheduler,
            tls,
            *(values.flag(options.get(key, False), key) for key in ("detach", "rerun", "replace", "dry_run")),
        )


def _sources_in(options: Mapping[str, Any], encoding: str | None) -> list[Source]:
    return read_sources(
        options.get("plugin"), options.get("define"), encoding, options.get("function"), options.get("image")
    )


def _over(
    filed: dict[str, Any], given: dict[str, Any], added: list[Source], encoding: str | None
) -> tuple[dict[str, Any], list[Source]]:
    replaced = {key for option in given for key in _REPLACES.get(option, ())}
    options = {key: value for key, value in filed.items() if key not in replaced} | given
    sources, new = _merged_sources(filed, added, encoding)

    # What the file says of one problem or method yields to a flag, as what it says of all does.
    methods = _methods_under(given, read_methods(filed.get("methods")))
    problems = [_problem_under(given, problem) for problem in read_problems(filed.get("problems"))]
    if "methods" in given:
        methods = _chosen(read_methods(given["methods"]), methods)
    elif new:
        newcomers = _methods_of(new, sources)
        methods = _joined(methods, newcomers)
        problems = [replace(problem, methods=_joined(problem.methods, newcomers)) for problem in problems]
    if "problems" in given:
        problems = list(_chosen(read_problems(given["problems"]), problems))
    elif "suite" in given:
        problems = []
    options["methods"] = [method.as_option() for method in methods]
    options["problems"] = [problem.as_option() for problem in problems]
    return options, sources


def _merged_sources(
    filed: dict[str, Any], added: list[Source], encoding: str | None
) -> tuple[list[Source], list[Source]]:
    """All sources, and those that the file knows nothing of.

    One that is added takes the place of a formula, or of a plug-in written out in the file, of its name.
    """
    by_name = {(source.kind, source.name.lower()): source for source in added}
    kept = _sources_in(filed, encoding)
    # Plug-ins come first, in the order of the file.
    by_path = {index for index, item in enumerate(filed["plugin"]) if not isinstance(item, Mapping)}
    kept = [s if i in by_path else by_name.get((s.kind, s.name.lower()), s) for i, s in enumerate(kept)]
    digests = {source.digest for source in kept}
    new = [source for source in added if source.digest not in digests]
    return sorted(kept + new, key=lambda source: source.kind == "formula"), new


def _methods_of(new: list[Source], sources: list[Source]) -> list[str]:
    digests = {source.digest for source in new}
    with LOADING, loaded(sources):
        return [name for name, origin in loaded_contents().methods.items() if origin in digests]


def _methods_under(given: dict[str, Any], methods: tuple[MethodChoice, ...]) -> tuple[MethodChoice, ...]:
    return tuple(MethodChoice(method.name) for method in methods) if "line_search" in given else methods


def _problem_under(given: dict[str, Any], problem: ProblemChoice) -> ProblemChoice:
    return ProblemChoice(
        problem.name,
        () if "dims" in given else problem.dims,
        () if "start" in given else problem.starts,
        () if "methods" in given else _methods_under(given, problem.methods),
    )


def _joined(methods: tuple[MethodChoice, ...], names: Iterable[str]) -> tuple[MethodChoice, ...]:
    """A list that is left out stays so: its default holds the user's methods already."""
    listed = {_folded(Call.parse(method.name).name) for method in methods}
    return methods and (*methods, *(MethodChoice(name) for name in names if _folded(name) not in listed))


def _chosen(named: Iterable[Any], filed: Iterable[Any]) -> tuple[Any, ...]:
    """A bare name picks what the file lists under that name, with its settings."""
    by_name: dict[str, list[Any]] = {}
    for choice in filed:
        by_name.setdefault(_identity(choice), []).append(choice)
    return tuple(
        picked
        for choice in named
        for picked in (choice.as_option() == choice.name and by_name.get(_identity(choice))) or [choice]
    )


def _identity(choice: MethodChoice | ProblemChoice) -> str:
    is_built_in_problem = isinstance(choice, ProblemChoice) and choice.name in PROBLEMS
    return _folded(PROBLEMS.get(choice.name).name if is_built_in_problem else choice.name)


def _folded(name: str) -> str:
    return re.sub(r"[\s_\-]+", "", name.lower())
