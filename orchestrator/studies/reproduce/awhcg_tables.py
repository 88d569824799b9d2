"""The tables peculiar to the AWHCG paper: its sweeps of lambda0, and its totals by example."""

from collections.abc import Iterator

import pandas as pd

from orchestrator.analysis.identity import instance_name
from orchestrator.analysis.success import verdicts
from orchestrator.rendering.table import Table
from orchestrator.studies.reproduce import published
from orchestrator.studies.reproduce.description import TUNED
from orchestrator.studies.reproduce.evidence import Evidence, beside, costs_of
from orchestrator.studies.reproduce.reproduction import Reproduction
from orchestrator.studies.reproduce.sections import Section, paired_table, profiles


def sections(evidence: Evidence) -> Iterator[Section]:
    sweeps = published.lambda_sweeps()
    sweeps = sweeps[list(map(evidence.reproduction.includes, sweeps["problem"], sweeps["dim"]))]
    if len(sweeps):
        yield _sweeps(evidence, sweeps)
    # A published total is over all the dimensions of its example.
    reproduction = evidence.reproduction
    cut = {entry.problem for entry in reproduction.paper.entries if entry not in reproduction.entries}
    if len(runs := evidence.ours[~evidence.ours["problem"].isin(cut)]):
        yield _totals(reproduction, runs)


def _sweeps(evidence: Evidence, theirs: pd.DataFrame) -> Section:
    rule = evidence.reproduction.paper.scoring
    reached = (verdicts(theirs.assign(status=""), rule) == 1).astype(int)
    pairs = beside(theirs.assign(solved=reached), evidence.runs)
    rows = []
    for _, run in pairs[pairs["solved_by"] != "not run"].groupby(["problem", "dim"], sort=False):
        same_outcome = run["solved_paper"] == run["solved_ours"]
        rows.append(
            (
                instance_name(*run.iloc[0][["problem", "dim", "start"]]),
                len(run),
                int(run["solved_paper"].sum()),
                int(run["solved_ours"].sum()),
                same_outcome.sum(),
                (same_outcome & (run["noi_paper"] == run["noi_ours"])).sum(),
            )
        )
    titles = ("instance", "runs", "minimum in the paper", "minimum here", "same outcome", "and same NOI")
    # These tables show the counts of runs that end at a local minimum too.
    stopped = pairs.assign(
        solved_paper=pairs["noi_paper"].notna(), solved_ours=pairs["solved_ours"].clip(lower=1)
    )
    table = paired_table(stopped, ("problem", "dim", "method"), ("f", "noi", "cpu"))
    return Section("Sweeps of lambda0 (Tables 3 to 5)", [Table.of(titles, rows)], {"sweeps": table})


def _totals(reproduction: Reproduction, runs: pd.DataFrame) -> Section:
    paper = reproduction.paper
    ours = (
        runs.groupby(["problem", "method"], sort=False, as_index=False)
        .agg({"line_search": "first", "solved": "min", "noi": "sum", "cpu": "sum"})
        .query("method != 'awhcg'")
    )
    theirs = runs[["row", "problem"]].drop_duplicates().merge(published.example_totals(paper))
    theirs = theirs.replace({"method": {"awhcg": TUNED}})
    # Table 7 has a few dashes where Table 6 has a count.
    sources = {
        metric: {"Ours": ours, "Paper": theirs.assign(solved=theirs[metric].notna().astype(int))}
        for metric in paper.measures
    }
    pairs = beside(theirs, ours, ["problem", "method"])
    rows = []
    for method, run in pairs[pairs["solved_by"] != "not run"].groupby("method", sort=False):
        ratio = (run["noi_ours"] / run["noi_paper"])[run["solved_ours"] == 1]
        median = f"{ratio.median():.2f}" if len(ratio) else "-"
        rows.append((method, f"{len(ratio)}/{len(run)}", ratio.between(0.5, 2).sum(), median))
    caveat = (
        "The paper adds an unstated large number for each failure and does not mark it, so its totals and "
        "its profiles count every example as solved. Ours count an example only if it is solved at every n."
    )
    table, frame = paired_table(pairs, ("row", "problem", "method"), paper.measures, caveat)
    return Section(
        "Totals by example (Tables 6 and 7)",
        [caveat, Table.of(("method", "solved here", "NOI within 2x", "median ours/paper"), rows)],
        {"side-by-side": (table, frame.drop(columns="solved_by").assign(solved_ours=pairs["solved_ours"]))},
        {
            f"profile-by-example-{metric}": profiles(
                {name: costs_of(totals, metric) for name, totals in panels.items()}, reproduction, "example"
            )
            for metric, panels in sources.items()
        },
    )
