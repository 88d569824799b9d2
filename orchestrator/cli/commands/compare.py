"""`orch compare`."""

from typing import Annotated

import typer

from orchestrator.cli import analysis_options as shared
from orchestrator.cli.options import Db
from orchestrator.rendering import console
from solvers.errors import InputError

app = typer.Typer()


@app.command(rich_help_panel="Analyse")
def compare(
    a: Annotated[str, typer.Argument(metavar="A", help="A method. Wins and ratios are this one's.")],
    b: Annotated[str, typer.Argument(metavar="B", help="The method to compare it with.")],
    names: shared.Names = None,
    top: Annotated[int, typer.Option(metavar="N", help="How many instances each list shows.")] = 5,
    metric: shared.Metric = None,
    success: shared.Success = "gradient",
    success_tol: shared.SuccessTol = 1e-6,
    tie: shared.Tie = 0.0,
    floor: shared.Floor = None,
    problems: shared.Problems = None,
    dims: shared.Dims = None,
    start: shared.Starts = None,
    db: Db = None,
) -> None:
    """Say whether one method is better than another, and how sure that is."""
    from orchestrator.analysis.scoring import Scoring

    scoring = Scoring(metric, success, success_tol, tie, floor)
    if top < 0:
        raise InputError(f"top must be 0 or more, not {top}.")

    from orchestrator.analysis import conclusion, head_to_head

    loaded = shared.read(db, shared.selection_of(names, None, problems, dims, start), [*scoring.columns, "f"])
    found = head_to_head.compare(loaded.rows, a, b, scoring)
    shared.warn_of(found.costs.notes)
    console.print_text("\n".join(conclusion.figures(found)))
    for heading, details in conclusion.details(found, top):
        console.print_text(f"\n{heading}:")
        shared.show(details)
    console.print_text(f"\n{conclusion.verdict(found)}")
