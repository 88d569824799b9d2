"""Sending an experiment's unfinished jobs to Dask, and following them until the database has every row."""

import itertools
import queue
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from distributed import Client, Future, KilledWorker

from db import activity, experiments, outcomes
from db.database import Database
from db.errors import Unavailable
from db.records import Experiment
from orchestrator.cluster.choice import LOST, speaking_to_scheduler
from orchestrator.cluster.keeper import Keeper
from orchestrator.errors import ClusterError
from orchestrator.execution.batching import Forecast, make_batches, pilot, work
from orchestrator.execution.progress import Reporter
from orchestrator.execution.roster import Roster
from workers import batch, events, machine
from workers.assignment import Assignment, Destination, software
from workers.messages import Task

_POLL_SECONDS = 0.5
_POLL_SHARE = 0.02  # of the time, at most, goes into counting rows
_FRUITLESS_ROUNDS = 2
_EXPECTED_WORKERS = 8  # for cutting batches before any worker has joined


def destination_of(database: Database) -> Destination:
    host = None if database.location.on_network_file_system() else machine.host_id()
    return Destination(database.location, database.id, host)


def assign(database: Database, experiment: Experiment, command: str, detached: bool) -> Assignment:
    return Assignment(
        run=f"{events.PREFIX}{uuid.uuid4().hex}",
        experiment_id=experiment.id,
        destination=destination_of(database),
        software=software(),
        detached=detached,
        command=command,
        sources=experiments.sources_of(database, experiment.id),
    )


def cut(client: Client, tasks: list[Task], forecast: Forecast) -> Iterator[list[Task]]:
    with speaking_to_scheduler():
        return make_batches(tasks, sum(client.nthreads().values()) or _EXPECTED_WORKERS, forecast)


def send(client: Client, batches: Iterable[list[Task]], assignment: Assignment) -> Iterator[Future[Any]]:
    with speaking_to_scheduler():
        client.register_plugin(Keeper())
        for rank, tasks in enumerate(batches):
            key = f"{assignment.run}-{rank}"
            yield client.submit(batch.run_batch, batch.pack(tasks), assignment, key=key, priority=-rank)


def dispatch(
    database: Database, experiment: Experiment, client: Client, command: str, reporter: Reporter
) -> None:
    """Returns when no job is left or the experiment is cancelled. The database says what is left."""
    roster = Roster(reporter)
    left_before, fruitless, killed, trouble = 0, 0, False, ""
    is_first = True
    while experiments.is_wanted(database, experiment.id):
        tasks = experiments.unfinished_jobs(database, experiment.id)
        if not tasks:
            return
        fruitless = fruitless + 1 if len(tasks) == left_before else 0
        if fruitless == _FRUITLESS_ROUNDS:
            raise ClusterError(f"The cluster could not finish {len(tasks):,} jobs. {trouble}".strip())
        left_before = len(tasks)
        # After workers have died of a batch, its jobs go one by one, so that only the guilty one is left.
        singly = killed
        forecast = Forecast(outcomes.timings(database))
        ahead = pilot(tasks, forecast) if is_first else []
        batches = iter([[task] for task in tasks]) if singly else cut(client, ahead or tasks, forecast)
        cost, is_first = forecast.cost(tasks), False
        del tasks, ahead
        round_ = _Round(client, database, assign(database, experiment, command, False), roster, reporter)
        round_.run(batches, forecast, cost)
        killed, trouble = round_.killed, round_.trouble
        if killed and singly and (left := experiments.unfinished_jobs(database, experiment.id)):
            job = left[0][1]
            raise ClusterError(
                f"Every worker that began {job.method} on {job.problem}, n = {job.dim}, died or left before "
                "it ended. If workers have a lifetime, lengthen it or give a --time-limit. "
                f"Jobs left pending: {len(left):,}."
            )


class _Round:
    """One pass of batches over the cluster."""

    def __init__(
        self, client: Client, database: Database, assignment: Assignment, roster: Roster, reporter: Reporter
    ) -> None:
        self.killed = False
        self.trouble = ""
        self._client = client
        self._database = database
        self._assignment = assignment
        self._roster = roster
        self._reporter = reporter
        self._running: dict[Future[Any], float] = {}  # with the cost of each
        self._cost_left = 0.0
        # Finished batches and workers' events. A batch's events come before it.
        self._inbox: queue.SimpleQueue[Future[Any] | tuple[float, dict[str, Any]]] = queue.SimpleQueue()
        self._beaten: dict[str, float] = {}
        self._next_poll = self._next_count = 0.0

    def run(self, batches: Iterator[list[Task]], forecast: Forecast, cost_left: float) -> None:
        """`cost_left` is that of all unfinished jobs, which may be more than the batches hold."""
        self._cost_left = cost_left
        batches, again = itertools.tee(batches)
        with speaking_to_scheduler():
            self._client.subscribe_topic(self._assignment.run, self._inbox.put)
        try:
            for future, tasks in zip(send(self._client, batches, self._assignment), again, strict=True):
                self._running[future] = forecast.cost(tasks)
                future.add_done_callback(self._inbox.put)
            while self._running and self._poll():
                self._take(_POLL_SECONDS)
        finally:
            self._withdraw()

    def _withdraw(self) -> None:
        """Stop what still runs, and save the rows that have come, without waiting for anything."""
        with suppress(ClusterError), speaking_to_scheduler():
            while self._running:
                self._running.popitem()[0].release()
            self._client.unsubscribe_topic(self._assignment.run)
        with suppress(Unavailable), self._database.impatient():
            for _ in range(self._inbox.qsize()):
                self._take(0)

    def _take(self, timeout: float) -> None:
        try:
            item = self._inbox.get(timeout=timeout)
        except queue.Empty:
            return
        if not isinstance(item, Future):
            self._hear(*events.read(item[1]))
        elif item in self._running:
            self._collect(item)

    def _hear(self, address: str, news: events.News) -> None:
        if isinstance(news, events.Relay):
            if news.rows and news.provenance:
                outcomes.save(self._database, news.rows, news.provenance)
            self._beat(news.name)
        elif isinstance(news, events.Began):
            self._roster.began(address)
        elif self._roster.refuse(address, news.name, news.reason):
            activity.beat(self._database, self._assignment.experiment_id, news.name, news.reason)

    def _collect(self, future: Future[Any]) -> None:
        self._cost_left -= self._running.pop(future)
        if future.cancelled():
            lost = self._client.status != "running"
            raise ClusterError(LOST if lost else "The scheduler dropped the work, or was restarted.")
        with speaking_to_scheduler():
            error = future.exception() if future.status == "error" else None
            future.release()
        if isinstance(error, KilledWorker):
            self.killed = True
        elif error:
            self.trouble = f"A worker failed with {type(error).__name__}: {error}"

    def _poll(self) -> bool:
        """Look around when that is due. False once the experiment is cancelled."""
        if time.monotonic() < self._next_poll:
            return True
        if self._client.status != "running":
            raise ClusterError(LOST)
        experiment_id = self._assignment.experiment_id
        if self._beat(activity.SUBMITTER):
            with speaking_to_scheduler():
                present = set(self._client.nthreads())
            self._roster.review(present)
        began = time.monotonic()
        if began >= self._next_count:
            progress = experiments.progress(self._database, experiment_id)
            # The slow jobs go first, so what is left weighs less than its dimensions suggest.
            self._reporter.update(
                replace(progress, dims_left=round(self._cost_left - work(0, progress.left)))
            )
            # Capped, since a count may have been slow only because the database was away.
            self._next_count = began + min((time.monotonic() - began) / _POLL_SHARE, 60)
        self._next_poll = time.monotonic() + _POLL_SECONDS
        return experiments.is_wanted(self._database, experiment_id)

    def _beat(self, name: str) -> bool:
        due = name not in self._beaten or time.monotonic() - self._beaten[name] >= activity.BEAT_SECONDS
        if due:
            activity.beat(self._database, self._assignment.experiment_id, name)
            self._beaten[name] = time.monotonic()
        return due
