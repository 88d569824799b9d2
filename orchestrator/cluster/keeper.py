"""The part of orch that runs inside the scheduler, and so looks after a run even when it has no client.

It keeps a run's batches from the workers that have refused it, and keeps lost workers from failing batches.
"""

import asyncio
import logging
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from dask.typing import Key
from distributed import Scheduler, SchedulerPlugin

from workers import dask_internals, events

log = logging.getLogger("orch.scheduler")

MOST_STARTS = 10
"""A batch is given up when this many workers have begun the same job of it, and died or left."""

RETRY_SECONDS = 15.0
"""A worker that could not reach the database is offered work again after this long."""

_NOBODY = "nobody"  # to Dask, an empty set of workers means any worker


@dataclass
class _Run:
    keys: set[str] = field(default_factory=set)
    starts: dict[str, tuple[int, int]] = field(default_factory=dict)
    """By batch: how many of its jobs are left, and how many workers have begun on those."""

    refused: set[str] = field(default_factory=set)
    """The workers that are left out."""

    restricted: set[str] = field(default_factory=set)
    """The unfinished batches that were ever refused."""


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
        if finish in ("memory", "erred", "forgotten"):
            run.restricted.discard(key)
        if finish == "forgotten":
            run.keys.discard(key)
            if not run.keys:
                del self._runs[topic]
            return
        run.keys.add(key)
        if finish == "processing":
            # Dask counts a death against every batch that waited on the worker, and counts nothing when a
            # worker leaves in good order, as at the end of its lifetime. We count starts instead.
            dask_internals.forgive_deaths(self._scheduler, key)

    def log_event(self, topic: str, msg: Any) -> None:
        if not topic.startswith(events.PREFIX):
            return
        dask_internals.forget_events(self._scheduler, topic)
        run = self._runs.get(topic)
        if run is None or msg["rows"]:
            return
        worker, news = events.read(msg)
        if isinstance(news, events.Began) and news.key in run.keys:
            self._count_start(run, news)
        elif isinstance(news, events.Refusal) and news.key in run.keys:
            self._leave_out(run, worker, news)

    def add_worker(self, scheduler: Scheduler, worker: str) -> None:
        for run in self._runs.values():
            run.refused.discard(worker)
            self._restrict(run, run.restricted)

    def _count_start(self, run: _Run, began: events.Began) -> None:
        left, starts = run.starts.get(began.key, (began.left, 0))
        if began.left < left:
            left, starts = began.left, 0
        run.starts[began.key] = (left, starts + 1)
        if starts >= MOST_STARTS:
            log.warning("A batch is given up: %d workers died or left during %s.", starts, began.first)
            dask_internals.give_up(self._scheduler, began.key)

    def _leave_out(self, run: _Run, worker: str, refusal: events.Refusal) -> None:
        if worker not in run.refused:
            log.info("Worker %s is left out of a run: %s.", refusal.name, refusal.reason)
            run.refused.add(worker)
            if not refusal.lasting:
                asyncio.get_running_loop().call_later(RETRY_SECONDS, self._readmit, run, worker)
        run.starts.pop(refusal.key, None)
        run.restricted.add(refusal.key)
        self._restrict(run, {refusal.key})

    def _readmit(self, run: _Run, worker: str) -> None:
        run.refused.discard(worker)
        self._restrict(run, run.restricted)
        dask_internals.offer_waiting_tasks(self._scheduler, worker)

    def _restrict(self, run: _Run, keys: set[str]) -> None:
        allowed = {_NOBODY, *self._scheduler.workers} - run.refused
        self._scheduler.set_restrictions(dict.fromkeys(keys, allowed))
