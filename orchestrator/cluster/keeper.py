"""The part of orch that runs inside the scheduler, and so looks after a run even when it has no client.

It keeps a run's batches from the workers that have refused it, and keeps lost workers from failing batches.
"""

import asyncio
import logging
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any

from dask.typing import Key
from distributed import Scheduler, SchedulerPlugin

from workers import events

log = logging.getLogger("orch.scheduler")

MOST_STARTS = 10
"""A batch is given up when this many workers have begun it and died."""

RETRY_SECONDS = 15.0
"""A worker that could not reach the database is offered work again after this long."""

_NOBODY = "nobody"  # to Dask, an empty set of workers means any worker


@dataclass
class _Run:
    keys: set[Key] = field(default_factory=set)
    starts: Counter[Key] = field(default_factory=Counter)
    refused: set[str] = field(default_factory=set)
    allowed: set[str] = field(default_factory=set)
    """One set, shared as their restriction by all the batches that were ever refused."""


class Keeper(SchedulerPlugin):
    name = "orch-keeper"
    idempotent = True

    async def start(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._runs: dict[str, _Run] = defaultdict(_Run)

    def transition(self, key: Key, start: str, finish: str, *args: Any, **kwargs: Any) -> None:
        if not (isinstance(key, str) and key.startswith(events.PREFIX)):
            return
        topic = key.rpartition("-")[0]
        run = self._runs[topic]
        if finish == "forgotten":
            run.keys.discard(key)
            if not run.keys:
                del self._runs[topic]
            return
        run.keys.add(key)
        if finish == "processing":
            # Dask counts a death against every batch that waited on the worker. We count starts instead.
            self._scheduler.tasks[key].suspicious = self._scheduler.allowed_failures - 1

    def log_event(self, topic: str, msg: Any) -> None:
        if not topic.startswith(events.PREFIX):
            return
        self._scheduler._broker.truncate(topic)  # or the scheduler would keep the last thousand for good
        run = self._runs.get(topic)
        if run is None or msg["rows"]:
            return
        worker, news = events.read(msg)
        if isinstance(news, events.Began) and news.key in run.keys:
            run.starts[news.key] += 1
            if run.starts[news.key] >= MOST_STARTS:
                self._scheduler.tasks[news.key].suspicious = self._scheduler.allowed_failures
        elif isinstance(news, events.Refusal) and news.key in run.keys:
            self._leave_out(run, worker, news)

    def add_worker(self, scheduler: Scheduler, worker: str) -> None:
        for run in self._runs.values():
            run.refused.discard(worker)
            run.allowed.add(worker)

    def _leave_out(self, run: _Run, worker: str, refusal: events.Refusal) -> None:
        if worker not in run.refused:
            log.info("Worker %s is left out of a run: %s.", refusal.name, refusal.reason)
            run.refused.add(worker)
            run.allowed |= {_NOBODY, *self._scheduler.workers}
            run.allowed -= run.refused
            if not refusal.lasting:
                asyncio.get_running_loop().call_later(RETRY_SECONDS, self._readmit, run, worker)
        del run.starts[refusal.key]
        self._scheduler.tasks[refusal.key].worker_restrictions = run.allowed

    def _readmit(self, run: _Run, worker: str) -> None:
        scheduler = self._scheduler
        run.refused.discard(worker)
        run.allowed.add(worker)
        if (state := scheduler.workers.get(worker)) in scheduler.running and state:
            scheduler.transitions(
                scheduler.bulk_schedule_unrunnable_after_adding_worker(state), "orch-readmit"
            )


def adopt(keys: list[str], dask_scheduler: Scheduler) -> bool:
    """As Dask's `fire_and_forget`, with an answer: False until the scheduler has heard of every batch."""
    tasks = dask_scheduler.tasks
    if not all(key in tasks for key in keys):
        return False
    unfinished = [key for key in keys if tasks[key].state not in ("memory", "erred")]
    dask_scheduler.client_desires_keys(unfinished, "fire-and-forget")
    return True
