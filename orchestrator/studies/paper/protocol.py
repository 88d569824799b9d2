"""The methods, the stopping rule, the problems and the machine, in sentences made from the stored facts."""

import itertools
import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from db.database import Database
from db.records import Source
from orchestrator.analysis import caveats
from orchestrator.analysis.code_words import defines
from orchestrator.analysis.display_names import name_and_values, problem_titles
from orchestrator.rendering.escaping import latex
from orchestrator.rendering.table import Column, Table
from orchestrator.studies.audit.tunings import tuned_on
from orchestrator.studies.paper.manuscript import Manuscript, number, typed
from orchestrator.wording import counted, listed
from solvers.errors import InputError
from solvers.formula import Formula
from solvers.formula.statements import read_number
from solvers.linesearch import SEARCHES
from solvers.methods import METHODS
from solvers.naming.entries import Catalog, Choice
from solvers.problems import PROBLEMS

_TWO_UP = 60  # characters of a row, up to which two stand side by side
_STARTS = {
    "standard": "the standard starting point",
    "perturbed": (
        "the standard point $x_0$ moved by $\\mathit{size}\\,(1 + |x_0|)\\,u$, with $u$ uniform in $[-1, 1]$"
    ),
    "random": "a point with independent, uniform entries",
    "nudged": "the standard point with its last bits changed",
}
_PACKAGES = {"cg-orch": "cg-orch", "python": "Python", "numpy": "NumPy", "numba": "Numba"}


def protocol(paper: Manuscript, database: Database) -> Iterator[str]:
    own, *rivals = map(paper.name, paper.curves)
    runs = paper.costs.runs
    firsts = runs.drop_duplicates("curve").set_index("curve").loc[paper.curves]
    yield "\\subsection{Methods and protocol}"
    yield (
        f"We compare {own} with {listed(rivals)}, using the benchmarking tool cg-orch. Below, {typed('g')} "
        f"and {typed('gp')} are the new and the previous gradient, {typed('d')} the previous direction, "
        f"{typed('s')} the last step and {typed('y = g - gp')}."
    )
    items = (f"\\item[{{{paper.name(str(c))}}}] {_method(paper, row)}" for c, row in firsts.iterrows())
    yield "\n".join(["\\begin{description}\\raggedright", *items, "\\end{description}"])
    for method in runs["method"].unique():
        if count := tuned_on(database, method, runs["problem"].unique()):
            name = paper.name(str(firsts.index[firsts["method"] == method][0]))
            yield (
                f"The parameters of {name} were tuned on {count:,} of the test functions, which favours it "
                f"on those."
            )
    yield " ".join(_searches(paper, firsts))
    yield " ".join(_stopping(runs.iloc[0]))
    yield " ".join(_machine(paper))


def _built_in(paper: Manuscript, catalog: Catalog[Any, Any], label: str, code: str) -> Choice[Any] | None:
    """None where one of the row's own sources may define that name."""
    own = (s for s in paper.sources if s.digest in code and (s.kind == "plugin" or catalog is METHODS))
    if any(defines(source, label) for source in own):
        return None
    try:
        choice: Choice[Any] = catalog.resolve_one(label)
    except InputError:  # its package is not installed here
        return None
    return choice


def _settings(values: Mapping[str, float]) -> str:
    return listed(f"{typed(key)}~${{}}= {number(value)}$" for key, value in values.items())


def _method(paper: Manuscript, row: "pd.Series[Any]") -> str:
    label = row["method"]
    if method := _built_in(paper, METHODS, label, row["code"]):
        entry = method.entry
        shown = {k: v for k, v in method.parameters.items() if v or k not in (*entry.options, "powell")}
        source = f" See {paper.bibliography.cite(entry.cite)}." * bool(entry.cite)
        return latex(entry.summary) + source + (f" Here {_settings(shown)}." if shown else "")
    name, changed = name_and_values(label)
    formula = next((s for s in paper.sources if s.kind == "formula" and s.name == name), None)
    if formula is None:
        return f"The method {typed(label)}, as the accompanying experiment file gives it."
    return _formula(formula, changed)


def _formula(source: Source, changed: dict[str, str]) -> str:
    formula = Formula.parse(source.text)
    values = {key: read_number(span) for key, span in formula.definition.parameters.items()}
    values |= {key: float(value) for key, value in changed.items()}
    # The head holds the defaults, which need not be the values that ran.
    lines = (line.partition("#")[0].strip() for line in source.text.splitlines())
    body = re.sub(r"^[^=(]*(\([^)]*\))?\s*=\s*", "", "; ".join(filter(None, lines)))
    kind = "direction" if "_Direction(" in formula.code else "parameter $\\beta$"
    return f"The {kind} is {typed(body)}" + (f", with {_settings(values)}." if values else ".")


def _searches(paper: Manuscript, firsts: pd.DataFrame) -> Iterator[str]:
    groups = firsts.groupby(firsts["line_search"].fillna(""), sort=False)
    rounds = False
    for label, rows in groups:
        several = len(rows) > 1
        who = "All methods" if several and len(groups) == 1 else paper.names(rows.index)
        uses = f"{who} use{'s' * (not several)}"
        if not label:
            yield f"{uses} {'searches of their' if several else 'a search of its'} own."
        elif search := _built_in(paper, SEARCHES, str(label), rows["code"].iloc[0]):
            rounds |= bool(search.parameters.get("rounding"))
            source = f" of {paper.bibliography.cite(search.entry.cite)}" * bool(search.entry.cite)
            yield f"{uses} the line search {typed(search.name)}{source}, with {_settings(search.parameters)}."
        else:
            yield f"{uses} the line search {typed(str(label))} of the accompanying experiment file."
    if rounds:
        yield (
            f"Where $f$ changes by less than {typed('rounding')} times its size, a search may judge the "
            f"decrease by the slope."
        )
    if caveats.searches(paper.costs.runs):
        yield "Since the searches differ, a difference between two methods may be due to their searches."
    if firsts["line_search"].notna().any():
        yield (
            "The searches are cg-orch's own implementations, whose trial steps may differ from those of "
            "their authors' codes. A method under one of them restarts along the negative gradient when its "
            "direction is undefined or does not descend, and after a failed search."
        )


def _stopping(row: "pd.Series[Any]") -> Iterator[str]:
    rule = typed(row["stop"]) if pd.isna(row["gtol"]) else f"$\\|g\\|_2 \\le {number(row['gtol'])}$"
    limits = {
        "max_iter": "after {:,.0f} iterations",
        "max_evals": "after {:,.0f} evaluations of $f$ or of the gradient",
        "time_limit": "after {:g} seconds",
        "ftol": "once the relative change in $f$ is at most {:g}",
    }
    ends = [text.format(row[key]) for key, text in limits.items() if not pd.isna(row[key])]
    yield (
        f"A run succeeds once {rule}. It fails {', '.join(ends)}, if no step can be found, or if $f$ is "
        f"unbounded."
    )
    yield (
        "We count iterations (NOI), evaluations of $f$ (NOF) and of the gradient (GE), those at the starting "
        "point included."
    )
    least = f", the least of {row['repeats']} runs" * bool(row["repeats"] > 1)
    yield f"CPU is the time of the solve alone in seconds{least}."


def _machine(paper: Manuscript) -> Iterator[str]:
    provenance = paper.loaded.provenance
    versions = [json.loads(text) for text in provenance["versions"].unique()]
    tools = [
        f"{title}~{latex('/'.join(found))}"
        for key, title in _PACKAGES.items()
        if (found := dict.fromkeys(one[key] for one in versions if key in one))
    ]
    tools += [
        latex(word.replace("==", " "))
        for code in paper.costs.runs["code"].unique()
        for word in code.split()
        if "==" in word and word.partition("==")[0] not in _PACKAGES
    ]
    processors = listed(map(latex, provenance["cpu_model"]))
    yield f"All runs were in double precision, on one core of {processors}" + (
        f", with {listed(tools)}." if tools else "."
    )


def problems(paper: Manuscript) -> Iterator[str]:
    instances = paper.costs.instances
    titles = problem_titles(instances["problem"].unique())
    own = {source.name: source for source in paper.sources if source.kind == "function"}
    low, high = instances["dim"].min(), instances["dim"].max()
    sizes = f"$n = {low}$" if low == high else f"${low} \\le n \\le {high}$"
    origins = instances["problem"].drop_duplicates().map(lambda name: _origin(paper, name)).value_counts()
    yield "\\subsection{Test problems}"
    shares = [f"{count:,} " * (len(origins) > 1) + f"from {origin}" for origin, count in origins.items()]
    yield (
        f"The test set (Table~\\ref{{tab:problems}}) has {counted(len(instances), 'instance')}, with "
        f"{sizes}, of {counted(len(titles), 'function')}{':' * (len(origins) > 1)} {listed(shares)}. "
        f"Runs begin at {listed(map(_start, instances['start'].unique()))}."
    )
    if any("Andrei" in str(origin) for origin in origins.index):
        yield (
            "Andrei's functions follow third-party transcriptions of the collection, which differ in details."
        )
    for name in (name for name in titles if name in own):
        yield (
            f"{{\\raggedright The function {latex(name)} is {typed(' '.join(own[name].text.split()))}.\\par}}"
        )
    with_starts = (
        len(instances[["problem", "start"]].drop_duplicates()) < len(titles) * instances["start"].nunique()
    )
    rows = [
        [
            titles[str(name)],
            ", ".join(map(str, sorted(set(of["dim"])))),
            *["; ".join(of["start"].unique())] * with_starts,
        ]
        for name, of in instances.groupby("problem", sort=False)
    ]
    columns = [
        Column("function", numeric=False),
        Column("n"),
        *[Column("start", numeric=False)] * with_starts,
    ]
    if len(rows) > 10 and sum(max(map(len, cells)) for cells in zip(*rows, strict=True)) <= _TWO_UP:
        half = (len(rows) + 1) // 2
        pairs = itertools.zip_longest(rows[:half], rows[half:], fillvalue=[""] * len(columns))
        rows, columns = [left + right for left, right in pairs], columns * 2
    yield paper.table("problems", "The test problems.", Table(columns, rows))


def _origin(paper: Manuscript, name: str) -> str:
    if name.startswith("images/"):
        return "the restoration of scikit-image's test images"
    runs = paper.costs.runs
    if name not in PROBLEMS or runs.loc[runs["problem"] == name, "definition"].astype(bool).any():
        return "the accompanying experiment file" if "/" not in name else "cg-orch's own collection"
    source = PROBLEMS.get(name).source
    for collection in (
        "Andrei (2008)",
        "CUTEst (Gould, Orban and Toint, 2015)",
        "Moré, Garbow and Hillstrom (1981)",
    ):
        if source.startswith(collection):
            translated = ", as S2MPJ translates it" * ("S2MPJ" in source)
            return paper.bibliography.cite(collection) + translated
    return "other sources, which cg-orch's documentation names"


def _start(label: str) -> str:
    words = _STARTS.get(label.partition("(")[0]) if "from=" not in label else None
    return words if words and label == "standard" else typed(label) + (f" ({words})" if words else "")
