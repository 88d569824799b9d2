"""What else differed between the methods, said wherever they are ranked or drawn together."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from orchestrator import suggestions
from orchestrator.analysis.identity import STOPPING, numbers, rule_words, shown_names
from orchestrator.wording import some_of
from solvers import revisions

MANY_RESTARTS = 0.25
"""From this share of its steps on, a method's restarts are shown."""

MOSTLY_RESTARTS = 0.75
"""From this share on, what was measured is nearly steepest descent, and a note says so."""

FAIRER = "Iterations hide a search's work; evaluations are fairer (metric nof+3*ge)."

_AGAIN = "To solve them with this code, repeat their `orch submit`, with --replace if it has a --name."
_MOST_GROUPS = 8

Groups = dict[str, list[str]]
"""Each setting, with the methods that have it. Empty if all have the same."""


def caveats(runs: pd.DataFrame, by_iterations: bool = False) -> list[str]:
    """A sentence or two for each."""
    notes = []
    if groups := searches(runs):
        notes.append(f"Line searches differ: {_listed(groups)}." + f" {FAIRER}" * by_iterations)
    if groups := stopping_rules(runs):
        notes.append(f"Stopping rules differ: {_listed(groups)}.")
    if unstated := _unstated(runs):
        notes.append(f"Imported, so search and stopping rule may differ: {some_of(unstated)}.")
    names, shares = shown_names(runs), restart_shares(runs)
    if mostly := [
        f"{names[str(c)]} ({share:.0%})" for c, share in shares.items() if share >= MOSTLY_RESTARTS
    ]:
        notes.append(f"Most steps were restarts along -g, not the method's own direction: {some_of(mostly)}.")
    return [*notes, *_outdated(runs), *_edited(runs), *_redefined(runs)]


def remarks(runs: pd.DataFrame) -> list[str]:
    """The same in a few words, for a legend."""
    said = {
        "Searches differ": searches(runs),
        "Stopping rules differ": stopping_rules(runs),
        "Protocols may differ": _unstated(runs),
    }
    return [remark for remark, found in said.items() if found]


def searches(runs: pd.DataFrame) -> Groups:
    # A solver that orch ran with no search has one of its own; an import does not say.
    known = runs[runs["line_search"].notna() | runs["code"].notna()].drop_duplicates("curve")
    own = known.loc[known["line_search"].isna(), "method"].str.partition("(", expand=False).str[0]
    if known["line_search"].nunique() + own.nunique() < 2:
        return {}
    groups = defaultdict(list)
    for name, search in zip(known["shown"], known["shown_search"].fillna("its own"), strict=True):
        groups[search].append(name)
    return {"each its own": groups["its own"]} if len(groups) == 1 else groups


def stopping_rules(runs: pd.DataFrame) -> Groups:
    stated = runs[["shown", *STOPPING]].drop_duplicates().dropna(subset=STOPPING, how="all")
    rules: list[Any] = stated.astype(object).where(stated.notna(), None).to_dict("records")
    by_method = defaultdict(set)
    for rule in rules:
        by_method[rule["shown"]].add(", ".join(rule_words(rule, rules)) or "no such limit")
    groups = defaultdict(list)
    for name, texts in by_method.items():
        groups[" or ".join(sorted(texts))].append(name)
    return groups if len(groups) > 1 else {}


def restart_shares(runs: pd.DataFrame) -> "pd.Series[float]":
    """By curve: the share of all its iterations, in solved and failed runs, that were restarts."""
    counts = pd.DataFrame({name: numbers(runs[name]) for name in ("restarts", "noi")}, index=runs.index)
    totals = counts.dropna().groupby(runs["curve"], observed=True).sum()
    return (totals["restarts"] / totals["noi"].clip(lower=1)).clip(upper=1)


def _listed(groups: Groups) -> str:
    first = [f"{setting} for {some_of(names, 3)}" for setting, names in list(groups.items())[:_MOST_GROUPS]]
    return "; ".join(first) + f"; and {len(groups) - _MOST_GROUPS} more" * (len(groups) > _MOST_GROUPS)


def _unstated(runs: pd.DataFrame) -> list[str]:
    """Imported methods that state no protocol, if they stand beside rows from anywhere else."""
    firsts = runs.drop_duplicates("curve")
    imported = firsts["imported"] == 1
    silent = imported & (firsts["line_search"].isna() | firsts[STOPPING].isna().all(axis=1))
    mixed = firsts["experiment"].nunique() > 1 or not imported.all()
    return list(firsts.loc[silent, "shown"]) if mixed else []


def _outdated(runs: pd.DataFrame) -> Iterator[str]:
    for reason, rows in runs[runs["lacks"] != ""].groupby("lacks", sort=False):
        resume = some_of(f"`{suggestions.command('resume', name)}`" for name in rows["experiment"].unique())
        remedy = f"{resume} solves them again, and keeps these in an experiment of their own."
        if "superseded_in" in rows and rows["superseded_in"].notna().all():
            remedy = f"The rows that replace them are in {some_of(rows['superseded_in'].unique())}."
        yield f"Outdated rows of {some_of(rows['shown'].unique())}: {reason} {remedy}"


def _edited(runs: pd.DataFrame) -> Iterator[str]:
    bases = {code: code.split()[0] for code in runs["code"].dropna().unique()}
    for base in dict.fromkeys(base for base in bases.values() if base != revisions.RELEASED):
        rows = runs[runs["code"].map(bases) == base]
        whose = "all rows" if len(rows) == len(runs) else some_of(rows["shown"].unique())
        again = "" if base == revisions.base() else f" {_AGAIN}"
        yield f"From edited code ({base[:8]}), not a release: {whose}.{again}"


def _redefined(runs: pd.DataFrame) -> Iterator[str]:
    defined = runs[["problem", "definition"]].drop_duplicates()["problem"]
    if len(twice := defined[defined.duplicated()].unique()):
        yield f"The experiments define {some_of(twice)} by different code."
