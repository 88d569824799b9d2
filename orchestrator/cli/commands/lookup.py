"""`orch list` and `orch show`."""

import sys
from contextlib import AbstractContextManager, suppress
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from orchestrator.cli import completion, options, source_options
from orchestrator.cli.options import argument, option
from orchestrator.rendering import console

if TYPE_CHECKING:
    from orchestrator.reference import Card

app = typer.Typer()


@app.command("list", rich_help_panel="Look up")
def list_(
    kind: Annotated[
        Literal["methods", "problems", "suites", "line-searches", "experiments"],
        typer.Argument(case_sensitive=False),
    ],
    define: source_options.Define = None,
    function: source_options.Function = None,
    plugin: source_options.Plugin = None,
    encoding: source_options.Encoding = None,
    db: options.Db = None,
) -> None:
    """List methods, problems, suites, line-searches or experiments."""
    if kind == "experiments":
        _list_experiments(db)
    else:
        from orchestrator import reference

        with _loaded(plugin, define, encoding, function):
            console.print_table(*reference.listing(kind))


@app.command(rich_help_panel="Look up")
def show(
    thing: Annotated[
        str | None,
        argument(
            None,
            "A name, as `orch list` gives it. Default: the latest experiment.",
            autocompletion=completion.anything,
        ),
    ] = None,
    format_: Annotated[
        Literal["text", "toml"], option(None, "toml: an experiment as a file to submit.", "--format")
    ] = "text",
    define: source_options.Define = None,
    function: source_options.Function = None,
    plugin: source_options.Plugin = None,
    encoding: source_options.Encoding = None,
    db: options.Db = None,
) -> None:
    """Describe a method, line search, problem, suite or experiment."""
    from db import experiments
    from db.errors import Empty, Refused, Unavailable
    from db.location import Location
    from orchestrator import reference
    from orchestrator.planning import experiment_file

    if thing is None or format_ == "toml":
        with options.open_database(db) as database:
            experiment = experiments.find(database, thing)
            sources = experiments.sources_of(database, experiment.id)
        if format_ == "toml":
            sys.stdout.write(experiment_file.write(experiment, sources))
        else:
            console.print_text(reference.experiment_card(experiment, sources).as_text())
        return
    with _loaded(plugin, define, encoding, function):
        cards = reference.cards(thing)
        names: list[str] = []
        # An experiment may share a built-in's name, but a built-in is shown whatever state a database is in.
        with suppress(Refused, Unavailable) if cards else suppress(Empty):
            if not cards or db or Location.parse(db).path:
                names, stored = _stored_cards(thing, db)
                cards += stored
        if not cards:
            raise reference.unknown(thing, names)
    console.print_text("\n\n".join(card.as_text() for card in cards))


def _loaded(
    plugin: list[str] | None, define: list[str] | None, encoding: str | None, function: list[str] | None
) -> AbstractContextManager[None]:
    from orchestrator.planning.own_code import read_sources
    from workers.sources import loaded

    return loaded(read_sources(plugin, define, encoding, function))


def _stored_cards(thing: str, db: str | None) -> tuple[list[str], list["Card"]]:
    """The experiments' names; and the experiment and the latest formula of this name. Runs no stored code."""
    from db import experiments
    from orchestrator import reference

    wanted = thing.casefold()
    with options.open_database(db) as database:
        stored = [(e, experiments.sources_of(database, e.id)) for e in experiments.every(database)]
    cards = [reference.experiment_card(e, sources) for e, sources in stored if e.name.casefold() == wanted]
    formulas = [
        reference.formula_card(source, e)
        for e, sources in stored
        for source in sources
        if source.kind in ("formula", "function") and source.name.casefold() == wanted
    ]
    return [e.name for e, _ in stored], cards + formulas[-1:]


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
