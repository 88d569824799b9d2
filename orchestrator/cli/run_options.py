"""The beginning and end that all commands which run jobs share."""

import os
import signal
import sys
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Annotated

import typer

from orchestrator import suggestions
from orchestrator.cli import options
from orchestrator.cli.after_submit import print_summary
from orchestrator.cli.options import option
from orchestrator.rendering import console

if TYPE_CHECKING:
    from orchestrator.execution.runner import Runner, Status

Workers = Annotated[int | None, option("N", "Size of the local cluster. Default: one worker a core.")]
Scheduler = Annotated[
    str | None,
    option("ADDRESS", "A Dask scheduler, or its file. Default: ORCH_SCHEDULER, or else a local cluster."),
]
Tls = Annotated[str | None, option("DIR", "Certificates from `orch certs`. Default: ORCH_TLS.")]
Detach = Annotated[bool, typer.Option("--detach", help="Return once the scheduler holds the work.")]


def debugging() -> bool:
    return "--debug" in sys.argv[1:]


def silence_dask() -> None:
    """For the rest of the process, since Dask also complains while Python exits."""
    import distributed  # noqa: F401  (it sets its log levels when it is imported)

    from workers import quiet

    if not debugging():
        quiet.silence()


def head_start(elsewhere: object) -> AbstractContextManager[None]:
    """A solver process loads while this one plans, unless no job is to run here."""
    from workers import process

    return process.head_start(not (elsewhere or os.environ.get("ORCH_SCHEDULER")))


def make_runner(
    db: str | None, workers: int | None, scheduler: str | None, tls: str | None, detach: bool = False
) -> "Runner":
    from db.location import Location
    from orchestrator.cluster.choice import ClusterChoice
    from orchestrator.execution.progress import TerminalReporter
    from orchestrator.execution.runner import Runner

    silence_dask()
    # Stop as tidily as for Ctrl-C, with the exit code that a shell would report.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    return Runner(
        Location.parse(db),
        ClusterChoice(workers, scheduler, tls=tls, detach=detach, debug=debugging()),
        options.command_line(),
        TerminalReporter(),
    )


def conclude(status: "Status", db: str | None) -> None:
    """Print the table by method and the command to type next. Exits with 1 if jobs broke."""
    if status.detached:
        console.say(
            f"The scheduler holds the work, {status.jobs - status.done:,} of {status.jobs:,} jobs. "
            f"To follow it: {suggestions.command('status', status.name, '--watch', db=db)}"
        )
        return
    with options.open_database(db) as database:
        print_summary(database, status.name)
    if status.done < status.jobs:
        console.warn(
            f"The experiment was cancelled. To go on: {suggestions.command('resume', status.name, db=db)}"
        )
    if status.broken:
        console.warn(
            f"{status.broken:,} of {status.jobs:,} jobs ended in error or crashed. "
            f"To see why: {suggestions.command('status', status.name, db=db)}"
        )
        raise typer.Exit(1)
    console.say(f"Next: {suggestions.command('profile', status.name, db=db)}")
