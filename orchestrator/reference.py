"""Descriptions of all that is registered, for `orch list`, `orch show` and the reference pages."""

import difflib
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from db.records import Experiment, Source
from solvers.errors import InputError
from solvers.linesearch import SEARCHES
from solvers.methods import METHODS, MethodEntry
from solvers.naming.entries import Entry
from solvers.naming.labels import format_number
from solvers.naming.registry import Registry
from solvers.problems import PROBLEMS, SUITES, Problem, Suite
from solvers.problems.cutest.collection import CutestProblem

_REGISTRIES: tuple[Registry[Any], ...] = (METHODS, SEARCHES, PROBLEMS, SUITES)


@dataclass(frozen=True)
class Card:
    kind: str
    name: str
    summary: str
    body: str
    facts: dict[str, str]

    def as_text(self) -> str:
        facts = "\n".join(
            f"{key}: {value}".replace(": \n", ":\n", 1) for key, value in self.facts.items() if value
        )
        parts = (f"{self.name} ({self.kind}): {self.summary}", textwrap.indent(self.body, "  "), facts)
        return "\n\n".join(filter(None, parts))


def listing(kind: str) -> tuple[list[str], list[tuple[str, ...]]]:
    """A header and its rows."""
    if kind == "methods":
        return ["name", "line search", "summary"], [(m.name, _search_of(m), m.summary) for m in METHODS]
    if kind == "line-searches":
        return ["name", "parameters", "summary"], [(s.name, _parameters(s), s.summary) for s in SEARCHES]
    if kind == "problems":
        return ["name", "title", "dimensions"], [(p.name, p.title, p.dims_text) for p in PROBLEMS]
    return ["name", "problems", "description"], [(s.name, str(len(s.entries)), s.description) for s in SUITES]


def cards(name: str) -> list[Card]:
    """All that goes by this name: `htt` is both a method and a suite."""
    bare = name if name in PROBLEMS else name.partition("(")[0]
    makers: tuple[Any, ...] = (entry_card, entry_card, problem_card, suite_card)
    return [make(found.get(bare)) for found, make in zip(_REGISTRIES, makers, strict=True) if bare in found]


def unknown(name: str, experiments: list[str]) -> InputError:
    candidates = [near for registry in _REGISTRIES for near in registry.nearest(name)] + experiments
    nearest = difflib.get_close_matches(name.lower(), list(dict.fromkeys(candidates)), cutoff=0.3)
    hint = f"Did you mean {', '.join(nearest)}?" if nearest else "`orch list` shows the names."
    return InputError(f"Nothing is named '{name}'. {hint}")


def entry_card(entry: Entry) -> Card:
    is_method = isinstance(entry, MethodEntry)
    facts = {
        "Parameters": _parameters(entry),
        "Line search": _search_of(entry) if isinstance(entry, MethodEntry) else "",
        "Source": entry.cite,
        "Departures": " ".join(entry.departures),
    }
    return Card("method" if is_method else "line search", entry.name, entry.summary, entry.description, facts)


def problem_card(problem: Problem) -> Card:
    suites = [suite.name for suite in SUITES if any(entry.problem == problem.name for entry in suite.entries)]
    classification, body = problem.header() if isinstance(problem, CutestProblem) else ("", problem.formula)
    facts = {
        "Classification": classification,
        "Dimensions": problem.dims_text,
        "Standard size": "" if problem.fixed_dim else str(problem.default_dim or ""),
        "Start": problem.start_text,
        "Minimum": problem.minimum_text,
        "Notes": problem.notes,
        "Also called": "; ".join(problem.aliases),
        "Suites": ", ".join(suites),
        "Source": problem.source,
    }
    return Card("problem", problem.name, problem.title, body, facts)


def suite_card(suite: Suite) -> Card:
    lines = []
    for entry in suite.entries:
        dims = f"n = {', '.join(map(str, entry.dims))}" if entry.dims else ""
        starts = f"from {' and '.join(entry.starts)}" if entry.starts != ("standard",) else ""
        lines.append("  ".join(filter(None, (entry.row, entry.problem, dims, starts, entry.note))))
    return Card("suite", suite.name, suite.description, "\n".join(lines), {})


def experiment_card(experiment: Experiment, sources: Sequence[Source] = ()) -> Card:
    options = "\n".join(f"{key} = {value}" for key, value in experiment.spec.items())
    summary = f"{'imported' if experiment.imported else 'created'} {experiment.created_text}"
    formulas = "\n".join(source.text for source in sources if source.kind == "formula")
    facts = {
        "Formulas": formulas and "\n" + textwrap.indent(formulas, "  "),
        "Plug-ins": ", ".join(f"{s.name} ({s.digest})" for s in sources if s.kind == "plugin"),
        "Command": experiment.command,
    }
    return Card("experiment", experiment.name, summary, options, facts)


def formula_card(formula: Source, experiment: Experiment) -> Card:
    return Card("formula", formula.name, f"as stored with {experiment.name}", formula.text, {})


def _parameters(entry: Entry) -> str:
    return ", ".join(f"{key}={format_number(value)}" for key, value in entry.defaults.items())


def _search_of(method: MethodEntry) -> str:
    return method.search.label if method.search else "its own"
