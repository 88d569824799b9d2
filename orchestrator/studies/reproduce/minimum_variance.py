"""The portfolio application of the HTT and DP papers."""

import pandas as pd

from orchestrator.analysis.by_problem import problem_frame, problem_table
from orchestrator.rendering.table import Table
from orchestrator.studies.reproduce import published
from orchestrator.studies.reproduce.description import Portfolio
from orchestrator.studies.reproduce.evidence import Evidence, beside, costs_of
from orchestrator.studies.reproduce.reproduction import Reproduction
from orchestrator.studies.reproduce.sections import Section, paired_table
from solvers import harness, methods
from solvers.objective import Vector
from solvers.problems import get_problem
from solvers.problems.portfolio import EXAMPLES, all_weights, closed_form


def section(evidence: Evidence, portfolio: Portfolio) -> Section:
    paper, example = evidence.reproduction.paper, EXAMPLES[portfolio.example]
    runs = evidence.runs[evidence.runs["problem"] == portfolio.problem]
    printed = example.printed_covariance()
    covariance = (printed + printed.T) / 2
    weights = pd.DataFrame(
        {
            "paper": portfolio.weights,
            "ours": _our_weights(evidence.reproduction, portfolio),
            "closed form": closed_form(covariance),
        },
        index=pd.Index(example.assets(), name="asset"),
    )
    answers = Table.of(
        ("weights", "variance", "expected return", "largest gap to the closed form"),
        [
            ("as the paper states", f"{portfolio.variance:g}", f"{portfolio.expected_return:g}", ""),
            *(
                (
                    "paper's, recomputed" if name == "paper" else name,
                    f"{w @ covariance @ w:.6f}",
                    f"{w @ example.mean():.6f}",
                    f"{(w - weights['closed form']).abs().max():.1e}",
                )
                for name, w in weights.items()
            ),
        ],
        f"Ours: {paper.name} from the paper's first start, under its stopping rule.",
    )
    by_asset = Table.of(
        ("asset", *weights.columns),
        [(asset, *(f"{w:.4f}" for w in row)) for asset, *row in weights.itertuples()],
    )
    if portfolio.counts:
        theirs = published.portfolio_counts(portfolio)
        counts = paired_table(beside(theirs, runs), ("start", "method"), paper.measures)
    else:
        theirs, costs = runs.iloc[:0], costs_of(runs, "noi")
        counts = problem_table(costs, paper.measures), problem_frame(costs, paper.measures)
    return Section(
        f"Portfolio: {example.title[0].lower()}{example.title[1:]}",
        [_iterations(theirs, runs), answers, example.notes],
        {"portfolio-runs": counts, "portfolio-weights": (by_asset, weights.reset_index())},
    )


def _our_weights(reproduction: Reproduction, portfolio: Portfolio) -> Vector:
    """Rows hold no points, so this one small run is repeated here."""
    name, problem, n = reproduction.paper.name, get_problem(portfolio.problem), len(portfolio.weights) - 1
    method, search = methods.resolve_one(name), reproduction.search_of(name)
    assert search, "a paper's own method is a CG method"
    objective = problem.objective(n, search.values_only)
    return all_weights(harness.solve(method, search, objective, problem.start(n), reproduction.stopping).x)


def _iterations(theirs: pd.DataFrame, ours: pd.DataFrame) -> Table:
    def span(rows: pd.DataFrame, method: object) -> str:
        noi = rows.loc[(rows["method"] == method) & (rows["solved"] == 1), "noi"]
        return f"{noi.min():.0f} to {noi.max():.0f}" if len(noi) else "-"

    rows = [
        (method, f"{solved.sum()}/{len(solved)}", span(theirs, method), span(ours, method))
        for method, solved in ours.groupby("method", sort=False)["solved"]
    ]
    return Table.of(("method", "starts solved here", "NOI in the paper", "NOI here"), rows)
