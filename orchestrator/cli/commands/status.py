"""`orch status`, `orch cancel` and `orch delete`."""

import sys
import time
from typing import TYPE_CHECKING, Annotated

import typer

from orchestrator import suggestions
from orchestrator.cli import options
from orchestrator.cli.options import argument
from orchestrator.rendering import console

if TYPE_CHECKING:
    from db.database import Database
    from db.records import Experiment, Progress

app = typer.Typer()

_WATCH_SECONDS = 2.0
_WATCH_SHARE = 0.1  # of the time, at most, goes into counting rows


@app.command(rich_help_panel="Run")
def status(
    name: options.Name = None,
    watch: Annotated[
        bool, typer.Option("--watch", help="Follow it until it is finished or cancelled.")
    ] = False,
    db: options.Db = None,
) -> None:
    """Show how far an experiment is, who is working on it, and how its jobs ended."""
    from db import activity, experiments
    from db.database import Database
    from db.location import Location
    from orchestrator.execution import pace

    with Database(Location.parse(db), on_wait=console.warn) as database:
        experiment = experiments.find(database, name)
        if watch:
            _watch(database, experiment)
        progress = experiments.progress(database, experiment.id)
        recent = activity.read(database, experiment.id)
        broken = [] if experiment.imported else experiments.broken_examples(database, experiment.id)
    lines = [
        _counts(experiment, progress),
        *pace.describe(progress, recent),
        f"Command: {experiment.command}\n",
    ]
    console.print_text("\n".join(lines))
    counts = sorted(progress.by_status.items(), key=lambda item: -item[1])
    console.print_table(["status", "jobs"], [(key, f"{count:,}") for key, count in counts], numeric=[1])
    for job, message in broken:
        console.print_text(f"\n{job.method} on {job.problem}, n = {job.dim}:\n{message.strip()}")
    if (progress.left or broken) and not pace.is_under_way(progress, recent):
        console.say(f"To solve what is left: {suggestions.command('resume', experiment.name, db=db)}")


@app.command(rich_help_panel="Run")
def cancel(name: options.Name = None, db: options.Db = None) -> None:
    """Stop an experiment, wherever it runs. Its results so far are kept."""
    from db import experiments

    with options.open_database(db) as database:
        experiment = experiments.find(database, name)
        left = experiments.progress(database, experiment.id).left
        if not left:
            console.say(f"{experiment.name} is finished, so there is nothing to cancel.")
            return
        experiments.cancel(database, experiment.id)
    console.say(
        f"Cancelled {experiment.name}, with {left:,} of its jobs left. "
        f"To go on: {suggestions.command('resume', experiment.name, db=db)}"
    )


@app.command(rich_help_panel="Run")
def delete(
    name: Annotated[str, argument(None, "The experiment.")],
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first. A script is never asked.")] = False,
    db: options.Db = None,
) -> None:
    """Stop and delete an experiment. Results that another experiment shares are kept."""
    from db import experiments

    with options.open_database(db) as database:
        experiment = experiments.find(database, name)
        if not yes and sys.stdin.isatty() and sys.stderr.isatty():
            console.say(_counts(experiment, experiments.progress(database, experiment.id)))
            typer.confirm("Delete it?", abort=True, err=True)
        experiments.remove(database, experiment.id)
    console.say(f"Deleted {experiment.name}.")


def _counts(experiment: "Experiment", progress: "Progress") -> str:
    from orchestrator.execution.progress import failures

    return (
        f"{experiment.name}: {progress.done:,} of {progress.total:,} jobs done, {progress.solved:,} solved, "
        f"{failures(progress)}, {progress.left:,} left."
    )


def _watch(database: "Database", experiment: "Experiment") -> None:
    """On standard error: in place on a terminal, and as a line for each change in a pipe."""
    from rich.live import Live
    from rich.text import Text

    from db import activity, experiments
    from db.errors import Refused
    from orchestrator.execution import pace

    screen, said = console.make_console(stderr=True), ""
    with Live(console=screen, auto_refresh=False, transient=True, redirect_stdout=False) as live:
        while True:
            began = time.monotonic()
            progress = experiments.progress(database, experiment.id)
            if not progress.total:
                raise Refused(f"The experiment '{experiment.name}' was deleted.")
            if "pending" not in progress.by_status:
                return
            lines = [
                _counts(experiment, progress),
                *pace.describe(progress, activity.read(database, experiment.id)),
            ]
            database.close()  # so that a watcher holds none of the server's connections
            if screen.is_interactive:
                live.update(Text(console.plain("\n".join(lines))), refresh=True)
            elif said != (said := " ".join(lines)):
                console.say(said)
            time.sleep(min(60, max(_WATCH_SECONDS, (time.monotonic() - began) / _WATCH_SHARE)))
