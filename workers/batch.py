"""The Dask task: solve a batch of jobs and save the rows as they come."""

import asyncio
import pickle
import time
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from typing import TypeVar

from distributed import Reschedule, Status, Worker, get_worker

from db import activity
from workers import dask_internals, events
from workers.assignment import Assignment, Destination, check_memory, check_software, name_of
from workers.link import Unreachable, link_to
from workers.messages import Task, Unfit
from workers.outbox import Outbox, log
from workers.supervisor import TICK, solve_all

T = TypeVar("T")

SAVE_SECONDS = 1.0

# How long a detached batch waits for the database before it is handed back to the scheduler.
WAIT_TO_BEGIN = 10.0
WAIT_WITH_ROWS = 300.0

_left_out: dict[str, Unfit] = {}
"""Why this worker last refused each run."""


class _Released(Exception):
    """The worker is closing, or nobody waits for the batch any more."""


def pack(tasks: list[Task]) -> bytes:
    """As bytes, a batch is small in the scheduler's memory and Dask does not walk through it."""
    return pickle.dumps(tasks)


def run_batch(packed: bytes, assignment: Assignment) -> None:
    """Returns only if the batch needs no more work. In every other case the scheduler gets it back."""
    batch = _Batch(get_worker(), assignment)
    try:
        with suppress(_Released):
            return batch.run(packed)
    except Unfit as error:
        batch.refuse(error)
    except Exception as error:
        batch.refuse(Unfit(f"it failed with {type(error).__name__}: {error}"))
    raise Reschedule


async def objection(
    needed: dict[str, str], destination: Destination, dask_worker: Worker
) -> tuple[str, Unfit | None]:
    """This worker's name, and what would keep it from a detached run."""

    def examine() -> Unfit | None:
        try:
            check_software(needed)
            with link_to(destination).visit():
                return None
        except Unfit as error:
            return error

    return name_of(dask_worker), await asyncio.to_thread(examine)


class _Batch:
    def __init__(self, worker: Worker, assignment: Assignment) -> None:
        self._worker, self._assignment = worker, assignment
        self._key, self._name = str(worker.get_current_task()), name_of(worker)
        self._send = partial(events.send, worker, assignment.run)
        self._outbox = Outbox(assignment, self._name, self._send)

    def run(self, packed: bytes) -> None:
        earlier = _left_out.get(self._assignment.run)
        if earlier and earlier.lasting:
            raise Unfit(str(earlier))
        check_software(self._assignment.software)
        tasks = pickle.loads(packed)
        check_memory(tasks)
        tasks = self._persist(partial(self._outbox.unfinished, tasks), WAIT_TO_BEGIN)
        first = "".join(f"{job.method} on {job.problem}, n = {job.dim}" for _, job in tasks[:1])
        self._send(events.Began(self._name, self._key, len(tasks), first))
        try:
            self._solve(tasks)
        finally:
            self._persist(partial(self._outbox.flush, going_on=False), WAIT_WITH_ROWS)

    def refuse(self, error: Unfit) -> None:
        assignment, reason = self._assignment, str(error)
        self._send(events.Refusal(self._name, self._key, reason, error.lasting))
        if reason != str(_left_out.get(assignment.run)):
            _left_out[assignment.run] = Unfit(reason, error.lasting)  # a copy, which keeps no frames alive
            log.warning("Worker %s refuses a run: %s.", self._name, reason)
            with suppress(Unreachable), self._outbox.link.visit(rest=1) as database:
                activity.beat(database, assignment.experiment_id, self._name, reason)

    def _solve(self, tasks: list[Task]) -> None:
        saved_at = time.monotonic()
        with closing(solve_all(tasks, self._assignment.sources)) as ticks:
            for solved in ticks:
                if solved:
                    self._outbox.add(*solved)
                self._check_released()
                if time.monotonic() - saved_at >= SAVE_SECONDS:
                    with suppress(Unreachable):  # the rows wait, and solving goes on
                        self._outbox.flush(going_on=True)
                    saved_at = time.monotonic()
                if not self._outbox.wanted:
                    return

    def _persist(self, attempt: Callable[[], T], seconds: float) -> T:
        while True:
            try:
                return attempt()
            except Unreachable as error:
                if error.lasting or self._outbox.link.seconds_failing >= seconds:
                    raise
            self._check_released()
            time.sleep(TICK)

    def _check_released(self) -> None:
        closes = self._worker.status in (Status.closing, Status.closed)
        if closes or dask_internals.is_released(self._worker, self._key):
            raise _Released
