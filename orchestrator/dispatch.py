"""Sending an experiment's unfinished jobs to Dask, and following them until the database has every row."""

import queue
import time
import uuid
from contextlib import suppress
from typing import Any

from distributed import Client, Future, KilledWorker

from db import experiments, outcomes
from db.database import Database
from db.errors import Unavailable
from db.records import Experiment
from orchestrator.batching import make_batches
from orchestrator.cluster import Cluster
from orchestrator.errors import ClusterError
from orchestrator.progress import Reporter
from workers import batch, machine
from workers.batch import Assignment, Report

_POLL_SECONDS = 0.5
_POLL_SHARE = 0.02  # of the time, at most, goes into counting rows


def dispatch(
    database: Database, experiment: Experiment, cluster: Cluster, command: str, reporter: Reporter
) -> None:
    """Returns when no job is left or the experiment is cancelled. The database says what is left."""
    assignment = Assignment(
        experiment_id=experiment.id,
        location=database.location,
        database_id=database.id,
        sqlite_host=None if database.location.on_network_file_system() else machine.host_id(),
        python=batch.python_version(),
        command=command,
        sources=experiments.sources_of(database, experiment.id),
    )
    left_before, trouble = None, ""
    while experiments.is_wanted(database, experiment.id):
        tasks = experiments.unfinished_jobs(database, experiment.id)
        if not tasks:
            return
        if len(tasks) == left_before:
            raise ClusterError(f"The cluster could not finish {len(tasks):,} jobs. {trouble}".strip())
        left_before = len(tasks)
        client = cluster.client(len(tasks))
        workers = sum(client.nthreads().values())
        if not workers:
            reporter.note("The cluster has no workers yet. Waiting for one to join.")
        packed = [batch.pack(tasks) for tasks in make_batches(tasks, max(workers, 1))]
        del tasks
        trouble = _Round(client, database, assignment, reporter).run(packed)


class _Round:
    """One pass of batches over the cluster."""

    def __init__(
        self, client: Client, database: Database, assignment: Assignment, reporter: Reporter
    ) -> None:
        self._client, self._database, self._assignment, self._reporter = (
            client,
            database,
            assignment,
            reporter,
        )
        self._running: set[Future[Any]] = set()
        self._finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
        self._next_poll = 0.0
        self._trouble = ""

    def run(self, batches: list[bytes]) -> str:
        """Returns what went wrong with a batch, if anything did."""
        try:
            self._submit(batches)
            while self._running and self._poll():
                with suppress(queue.Empty):
                    self._collect(self._finished.get(timeout=_POLL_SECONDS))
        finally:
            if self._running and self._client.status == "running":
                self._client.cancel(list(self._running))
        return self._trouble

    def _submit(self, batches: list[bytes]) -> None:
        run = uuid.uuid4().hex
        for rank, packed in enumerate(batches):
            key = f"solve-{run}-{rank}"
            future = self._client.submit(batch.run_batch, packed, self._assignment, key=key, priority=-rank)
            self._running.add(future)
            future.add_done_callback(self._finished.put)

    def _poll(self) -> bool:
        """Show progress when it is due. False once the experiment is cancelled."""
        began = time.monotonic()
        if began < self._next_poll:
            return True
        if self._client.status != "running":
            raise ClusterError("The connection to the scheduler was lost.")
        experiment_id = self._assignment.experiment_id
        self._reporter.update(experiments.progress(self._database, experiment_id))
        self._next_poll = began + max(_POLL_SECONDS, (time.monotonic() - began) / _POLL_SHARE)
        return experiments.is_wanted(self._database, experiment_id)

    def _collect(self, future: Future[Any]) -> None:
        self._running.discard(future)
        if future.cancelled():
            raise ClusterError("The scheduler dropped the work, or the connection to it was lost.")
        try:
            report: Report = future.result()
        except Unavailable:
            raise
        except KilledWorker:
            self._trouble = "Workers kept dying."
            return
        except Exception as error:
            self._trouble = f"A worker failed with {type(error).__name__}: {error}"
            return
        finally:
            future.release()
        if report.unsaved and report.provenance:
            outcomes.save(self._database, report.unsaved, report.provenance)
        if report.refusal:
            raise ClusterError(f"Worker {report.worker} is refused: {report.refusal}.")
