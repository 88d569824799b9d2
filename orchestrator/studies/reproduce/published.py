"""The papers' tables as frames, in our names for problems and starts. `data/README.md` credits them."""

from pathlib import Path

import pandas as pd

from orchestrator.studies.reproduce.description import Paper, Portfolio
from solvers.naming.labels import label
from solvers.problems.portfolio import EXAMPLES
from solvers.problems.starts import parse_start

_SWEEP_START = {"sine-square-2": "standard", "rastrigin": "2.5"}


def by_instance(paper: Paper) -> pd.DataFrame:
    """`problem, dim, start, method, solved` and the measures that the paper prints."""
    rows = _read(paper.table)
    entries = {printed: entry for entry in paper.entries for printed in (entry.row, entry.printed_name)}
    found = [entries[printed] for printed in rows["problem"]]
    return rows.assign(problem=[e.problem for e in found], start=[e.starts[0] for e in found])


def portfolio_counts(portfolio: Portfolio) -> pd.DataFrame:
    """The same columns, for each start of the application."""
    rows, example = _read(portfolio.counts), EXAMPLES[portfolio.example]
    starts = {
        printed: parse_start(start).label
        for printed, start in zip(rows["start"].unique(), example.starts, strict=True)
    }
    return rows.assign(
        problem=portfolio.problem, dim=len(portfolio.weights) - 1, start=rows["start"].map(starts)
    )


def lambda_sweeps() -> pd.DataFrame:
    """Tables 3 to 5 of the AWHCG paper: the same columns and `f`. Here `solved` only says that it stopped."""
    rows = _read("awhcg-tables3-5")
    methods = [
        method if pd.isna(value) else with_lambda(value)
        for method, value in zip(rows["method"], rows["lambda0"], strict=True)
    ]
    return rows.assign(method=methods, start=rows["problem"].map(_SWEEP_START)).drop(columns="lambda0")


def example_totals(paper: Paper) -> pd.DataFrame:
    """Tables 6 and 7 of the AWHCG paper: `problem, method, noi, cpu`, summed over the dimensions."""
    rows = _read("awhcg-tables6-7")
    problems = {int(entry.row): entry.problem for entry in paper.entries}
    return rows.assign(problem=rows["example"].map(problems)).drop(columns="example")


def with_lambda(value: float) -> str:
    """The canonical label of awhcg at this lambda0."""
    return label("awhcg", {"lambda0": value}, {"lambda0": 1.0})


def _read(name: str) -> pd.DataFrame:
    rows = pd.read_csv(Path(__file__).parent / "data" / f"{name}.csv", na_values=["FAIL", "F", "-"])
    rows = rows.rename(columns=lambda column: column.removeprefix("total_"))
    return rows.assign(solved=rows["noi"].notna().astype(int))
