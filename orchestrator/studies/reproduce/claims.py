"""The rankings that a paper states, judged on our rows; and the ranking once methods are added."""

import pandas as pd

from orchestrator.analysis.profiles import ranking
from orchestrator.rendering.table import Table
from orchestrator.studies.reproduce.description import TUNED, Claim
from orchestrator.studies.reproduce.evidence import Evidence, costs_of
from orchestrator.studies.reproduce.sections import Section

_LEGEND = "score: area under the profile. wins: least cost, ties included. Short CPU times are unreliable."


def findings(evidence: Evidence) -> Section:
    reproduction, paper = evidence.reproduction, evidence.reproduction.paper
    # Wins and scores depend on who else runs, so an added method must not count.
    own = evidence.ours[~evidence.ours["method"].isin(reproduction.added)]
    rows, notes = [(claim.text, *verdict(claim, own)) for claim in paper.claims], [_LEGEND]
    if departures := reproduction.departures():
        rows = [(text, "not judged", figures) for text, _, figures in rows]
        notes += [
            f"The findings are about the paper's experiment, and this run has {' and '.join(departures)}."
        ]
    if absent := list(dict.fromkeys([*paper.missing, *reproduction.added])):
        notes += [f"These figures leave out {', '.join(absent)}."]
    notes += [paper.other_suite] if paper.other_suite else []
    table = Table.of(("The paper finds", "here", "our figures"), rows, " ".join(notes), words=3)
    return Section("The paper's findings", [table], headline=True)


def verdict(claim: Claim, rows: pd.DataFrame) -> tuple[str, str]:
    """Whether the rows bear the claim out, and the figures that say so."""
    figures = ranking(costs_of(rows, claim.metric).table)[claim.by].sort_values(
        ascending=False, kind="stable"
    )
    merit = -figures if claim.last else figures
    ahead, level = (merit > merit[claim.method]).sum(), (merit == merit[claim.method]).sum()
    word = "differs" if ahead >= claim.place else "agrees" if ahead + level <= claim.place else "tied"
    digits = 3 if claim.by == "score" else 0
    return word, f"{claim.by}: " + ", ".join(
        f"{method} {value:.{digits}f}" for method, value in figures.items()
    )


def with_added(evidence: Evidence) -> Section:
    reproduction, measures = evidence.reproduction, evidence.reproduction.paper.measures
    ranked = {metric: ranking(costs_of(evidence.ours, metric).table) for metric in measures}
    rows = [
        (
            method,
            search.label if (search := reproduction.search_of(method.replace(TUNED, "awhcg"))) else "its own",
            *ranked["noi"].loc[method, ["solved", "wins"]].astype(int),
            *(f"{table.loc[method, 'score']:.3f}" for table in ranked.values()),
        )
        for method in ranked["noi"].index
    ]
    titles = ("method", "line search", "solved", "NOI wins", *(f"{name.upper()} score" for name in measures))
    table = Table.of(titles, rows, "The best score in iterations comes first.", words=2)
    return Section("With the added methods", [table], headline=True)
