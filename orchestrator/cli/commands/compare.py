"""`orch compare`."""

from typing import Annotated

import typer

from orchestrator.cli import analysis_options as shared
from orchestrator.cli.options import argument, option
from orchestrator.rendering import console
from solvers.errors import InputError

app = typer.Typer()


@app.command(rich_help_panel="Analyse")
@shared.declared("methods")
def compare(
    given: shared.Given,
    a: Annotated[str, argument("A", "A method. Wins and ratios are this one's.")],
    b: Annotated[str, argument("B", "The method to compare it with.")],
    top: Annotated[int, option("N", "How many instances each list shows.")] = 5,
) -> None:
    """Say whether one method is better than another, and how sure that is."""

    scoring = given.scoring
    if top < 0:
        raise InputError(f"top must be 0 or more, not {top}.")

    from orchestrator.analysis import conclusion, head_to_head

    loaded = given.read(scoring.columns)
    found = head_to_head.compare(loaded.rows, a, b, scoring, loaded.warnings)
    console.warn_of(found.costs.notes)
    console.print_text("\n".join(conclusion.figures(found)))
    for heading, details in conclusion.details(found, top):
        console.print_text(f"\n{heading}:")
        console.show(details)
    if found.costs.caveats:
        console.print_text("\n" + "\n".join(found.costs.caveats))
    console.print_text(f"\n{conclusion.verdict(found)}")
