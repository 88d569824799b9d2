"""Leaving a run with the scheduler. With no submitter to relay rows, workers must reach the database."""

import time

from distributed import Client

from db import experiments, outcomes
from db.database import Database
from db.location import Location
from db.records import Experiment
from orchestrator.cluster.choice import ANSWER_SECONDS, LOST, speaking_to_scheduler
from orchestrator.errors import ClusterError
from orchestrator.execution import dispatch
from orchestrator.execution.batching import Forecast
from orchestrator.execution.progress import Reporter
from solvers.errors import InputError
from workers import batch, dask_internals
from workers.assignment import software
from workers.link import Unreachable

_ADVICE = "Use a Postgres server that they can reach, or leave out --detach."


def check_location(location: Location) -> None:
    if location.on_network_file_system():
        raise InputError(f"Cannot detach: workers may not write SQLite on a network file system. {_ADVICE}")


def check_workers(client: Client, database: Database, reporter: Reporter) -> None:
    """Refuse a cluster that has workers, none of which could take part."""
    arguments = (software(), dispatch.destination_of(database))
    with speaking_to_scheduler():
        try:
            answers = client.run(
                batch.objection, *arguments, on_error="return", callback_timeout=ANSWER_SECONDS
            )
        except TimeoutError:
            answers = None
    if answers is None:
        raise ClusterError("Cannot detach: a worker does not say whether it reaches the database.")
    if not answers:
        reporter.note(
            "The cluster has no workers yet, so the work will be waiting for them. "
            "Only those that reach the database can take it."
        )
        return
    named = [
        answer if isinstance(answer, tuple) else (address, answer) for address, answer in answers.items()
    ]
    refusals = [f"Worker {name} is refused: {error}." for name, error in named if error]
    if len(refusals) == len(named):
        if isinstance(named[0][1], Unreachable):
            raise InputError(f"Cannot detach. {refusals[0]}\n{_ADVICE}")
        raise ClusterError(f"No worker can run these jobs. {refusals[0]}")
    for refusal in refusals:
        reporter.note(refusal)


def hand_over(database: Database, experiment: Experiment, client: Client, command: str) -> None:
    """Returns once the scheduler has said that it holds every batch."""
    assignment = dispatch.assign(database, experiment, command, detached=True)
    forecast = Forecast(outcomes.timings(database))
    batches = dispatch.cut(client, experiments.unfinished_jobs(database, experiment.id), forecast)
    futures = list(dispatch.send(client, batches, assignment))
    keys = [future.key for future in futures]
    while not any(future.cancelled() for future in futures):
        with speaking_to_scheduler():
            if client.run_on_scheduler(dask_internals.adopt, keys):
                return
        time.sleep(0.05)
    raise ClusterError(LOST)
