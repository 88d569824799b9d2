"""Where our results and the paper's agree and differ. Every figure here comes from the rows."""

from collections.abc import Iterator

import pandas as pd

from orchestrator.analysis.by_problem import UNKNOWN, problem_frame, problem_table
from orchestrator.rendering.table import Table
from orchestrator.studies.reproduce import claims
from orchestrator.studies.reproduce.evidence import Evidence, beside, costs_of
from orchestrator.studies.reproduce.sections import Section, paired_table, profiles

_OUTCOMES = ("both", "ours only", "paper only", "neither")
_NEAR, _FAR = 1.1, 2.0


def sections(evidence: Evidence) -> Iterator[Section]:
    yield _solved(evidence)
    yield claims.findings(evidence)
    if evidence.reproduction.added:
        yield claims.with_added(evidence)
    if evidence.theirs is not None:
        yield _row_by_row(evidence, beside(evidence.theirs, evidence.ours.drop(columns="row")))
    yield _failures(evidence)
    yield _profiles(evidence)


def _solved(evidence: Evidence) -> Section:
    paper = evidence.reproduction.paper
    ours = _shares(evidence.ours)
    theirs = paper.shares if evidence.theirs is None else _shares(evidence.theirs)
    rows = [
        (m, theirs.get(m, UNKNOWN), ours.get(m, "not run")) for m in (*ours, *evidence.reproduction.missing)
    ]
    notes = []
    if paper.scoring.success == "minimum":
        notes = ["Solved means that the run ends at the global minimum, whatever its gradient."]
    elif paper.shares and not evidence.reproduction.whole_suite:
        notes = ["The paper's shares are of all its problems."]
    costs = costs_of(evidence.ours, "noi")
    results = problem_table(costs, paper.measures), problem_frame(costs, paper.measures)
    table = Table.of(("method", "solved in the paper", "solved here"), rows, *notes)
    return Section("Solved", [table], {"results": results}, headline=True)


def _shares(rows: pd.DataFrame) -> dict[str, str]:
    return {
        str(method): f"{solved.sum()}/{len(solved)} ({solved.mean():.1%})"
        for method, solved in rows.groupby("method", sort=False)["solved"]
    }


def _row_by_row(evidence: Evidence, pairs: pd.DataFrame) -> Section:
    run = pairs[pairs["solved_by"] != "not run"]
    titles = ("method", *_OUTCOMES, "same NOI", "within 10%", "within 2x", "median ours/paper")
    agreement = Table.of(
        titles,
        [(method, *_agreement(rows)) for method, rows in run.groupby("method", sort=False)],
        "First, who solved each instance. Then the iterations, on those that both solved.",
    )
    both = run[run["solved_by"] == "both"]
    ratio = both["noi_ours"] / both["noi_paper"]
    groups = {
        "Solved in the paper, but not here": run[run["solved_by"] == "paper only"],
        "Solved here, but not in the paper": run[run["solved_by"] == "ours only"],
        "More than twice the paper's iterations": both[ratio > _FAR],
        "Less than half the paper's iterations": both[ratio < 1 / _FAR],
    }
    rows = [
        (title, method, _problems(own))
        for title, group in groups.items()
        for method, own in group.groupby("method", sort=False)
    ]
    differences = Table.of(("difference", "method", "problems (instances)"), rows, words=3)
    side_by_side = paired_table(
        pairs, ("row", "problem", "dim", "method"), evidence.reproduction.paper.measures
    )
    blocks = [agreement, differences] if rows else [agreement]
    return Section("Row by row", blocks, {"side-by-side": side_by_side})


def _agreement(pairs: pd.DataFrame) -> list[object]:
    both = pairs[pairs["solved_by"] == "both"]
    counts = both[["noi_ours", "noi_paper"]]
    spread = counts.max(axis=1) / counts.min(axis=1)
    return [
        *((pairs["solved_by"] == outcome).sum() for outcome in _OUTCOMES),
        *((spread <= factor).sum() for factor in (1, _NEAR, _FAR)),
        f"{(both['noi_ours'] / both['noi_paper']).median():.2f}" if len(both) else UNKNOWN,
    ]


def _problems(rows: pd.DataFrame) -> str:
    return ", ".join(
        f"{name} ({count})" for name, count in rows.groupby("problem", sort=False).size().items()
    )


def _failures(evidence: Evidence) -> Section:
    failed = evidence.ours[evidence.ours["solved"] == 0]
    if failed.empty:
        return Section("Our failures", ["There are none."])
    cause = failed["status"]
    if evidence.reproduction.paper.scoring.success == "minimum":
        cause = cause.mask(cause.isin(("converged", "small_change")), "stopped above the global minimum")
    rows = [
        (method, why, _problems(group))
        for method, own in failed.assign(cause=cause).groupby("method", sort=False)
        for why, group in own.groupby("cause")
    ]
    return Section("Our failures", [Table.of(("method", "cause", "problems (instances)"), rows, words=3)])


def _profiles(evidence: Evidence) -> Section:
    paper = evidence.reproduction.paper
    sources = {"Ours": evidence.ours, "Paper": evidence.theirs}
    charts = {
        f"profile-{metric}": profiles(
            {name: costs_of(rows, metric) for name, rows in sources.items() if rows is not None},
            evidence.reproduction,
        )
        for metric in paper.measures
    }
    drawn = [] if evidence.theirs is None else ["The paper's panels are drawn anew from its table."]
    return Section("Performance profiles", drawn, charts=charts)
