"""`orch list` and `orch show`."""

from enum import StrEnum
from typing import Annotated

import typer

from orchestrator.cli import console, options

app = typer.Typer()


class Kind(StrEnum):
    METHODS = "methods"
    PROBLEMS = "problems"
    SUITES = "suites"
    LINE_SEARCHES = "line-searches"
    EXPERIMENTS = "experiments"


@app.command("list", rich_help_panel="Look up")
def list_(kind: Annotated[Kind, typer.Argument(case_sensitive=False)], db: options.Db = None) -> None:
    """List methods, problems, suites, line-searches or experiments."""
    if kind is Kind.EXPERIMENTS:
        _list_experiments(db)
    else:
        from orchestrator import reference

        console.print_table(*reference.listing(kind))


@app.command(rich_help_panel="Look up")
def show(
    thing: Annotated[str, typer.Argument(help="A name, as `orch list` gives it.")], db: options.Db = None
) -> None:
    """Describe a method, line search, problem, suite or experiment."""
    from db import experiments
    from db.errors import Empty
    from orchestrator import reference

    cards = reference.cards(thing)
    if not cards:
        try:
            with options.open_database(db) as database:
                stored = experiments.every(database)
        except Empty:
            stored = []
        cards = [reference.experiment_card(e) for e in stored if e.name.casefold() == thing.casefold()]
        if not cards:
            raise reference.unknown(thing, [experiment.name for experiment in stored])
    console.print_text("\n\n".join(card.as_text() for card in cards))


def _list_experiments(db: str | None) -> None:
    from db import experiments

    with options.open_database(db) as database:
        stored = [(e, experiments.progress(database, e.id)) for e in experiments.every(database)]
    rows = [
        (
            e.name,
            f"{p.total:,}",
            f"{p.done:,}",
            f"{p.solved:,}",
            e.created_text,
            "imported" if e.imported else "",
        )
        for e, p in stored
    ]
    console.print_table(["name", "jobs", "done", "solved", "created", ""], rows, numeric=[1, 2, 3])
