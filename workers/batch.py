"""The Dask task: solve a batch of jobs and save the rows as they come."""

import contextlib
import pickle
import platform
import socket
import threading
import time
from dataclasses import dataclass, field

from distributed import Worker, get_worker
from distributed.core import Status

from db import experiments, outcomes
from db.database import Database
from db.errors import Refused, Unavailable
from db.location import Location
from db.records import Outcome, Provenance, Source
from workers import machine
from workers.messages import Ready, Task
from workers.supervisor import WrongCode, solve_all

SAVE_SECONDS = 1.0


@dataclass(frozen=True)
class Assignment:
    """What the batches of one run share. Dask may log it, so its repr holds no secret."""

    experiment_id: int
    location: Location
    database_id: str
    sqlite_host: str | None
    """The one host whose workers may write a SQLite file; None if no worker may."""

    python: tuple[str, ...]
    command: str = field(repr=False)
    sources: tuple[Source, ...] = field(repr=False)


@dataclass
class Report:
    """The rows that the worker could not save itself, or why it refused the batch."""

    worker: str
    unsaved: list[Outcome] = field(default_factory=list, repr=False)
    provenance: Provenance | None = None
    refusal: str = ""


def python_version() -> tuple[str, ...]:
    return platform.python_version_tuple()[:2]


def pack(tasks: list[Task]) -> bytes:
    """As bytes, a batch is small in the scheduler's memory and Dask does not walk through it."""
    return pickle.dumps(tasks)


def run_batch(packed: bytes, assignment: Assignment) -> Report:
    worker = get_worker()
    report = Report(f"{socket.gethostname()}/{worker.name}")
    if python_version() != assignment.python:
        has, needs = ".".join(python_version()), ".".join(assignment.python)
        report.refusal = f"it has Python {has}, and the submitter has {needs}"
        return report
    try:
        _solve_and_save(pickle.loads(packed), assignment, worker, report)
    except WrongCode as error:
        report.refusal = str(error)
    return report


def _solve_and_save(tasks: list[Task], assignment: Assignment, worker: Worker, report: Report) -> None:
    database = _reach(assignment)
    if database:
        if not experiments.is_wanted(database, assignment.experiment_id):
            return
        # Dask may run a batch twice, and another submitter may share its jobs.
        finished = outcomes.finished_among(database, [job_id for job_id, _ in tasks])
        tasks = [task for task in tasks if task[0] not in finished]
    key, saved_at = worker.get_current_task(), time.monotonic()
    with contextlib.closing(solve_all(tasks, assignment.sources)) as events:
        for event in events:
            if event:
                report.unsaved.append(event[0])
                report.provenance = report.provenance or _provenance(report.worker, event[1], assignment)
            if _is_released(worker, key):
                break
            if database and time.monotonic() - saved_at >= SAVE_SECONDS:
                _save(database, report)
                saved_at = time.monotonic()
                if not experiments.is_wanted(database, assignment.experiment_id):
                    break
    if database:
        _save(database, report)
        if assignment.location.path:
            database.close()  # an idle worker should not hold the file; the next batch connects again


def _save(database: Database, report: Report) -> None:
    if report.unsaved and report.provenance:
        outcomes.save(database, report.unsaved, report.provenance)
        report.unsaved = []


def _is_released(worker: Worker, key: object) -> bool:
    """Dask cannot interrupt a task, but it does note that nobody waits for it any more."""
    task = worker.state.tasks.get(key)  # type: ignore[call-overload]
    return task is None or task.state == "cancelled" or worker.status in (Status.closing, Status.closed)


def _provenance(worker: str, ready: Ready, assignment: Assignment) -> Provenance:
    return Provenance(
        worker=worker,
        host=socket.gethostname(),
        cpu_model=machine.cpu_model(),
        platform=platform.platform(),
        versions=ready.versions,
        fingerprint=ready.fingerprint,
        command=assignment.command,
    )


_open: dict[tuple[Location, str], Database] = {}
_opening = threading.Lock()


def _reach(assignment: Assignment) -> Database | None:
    """The submitter's database, if this worker may write to it. It keeps the last one open."""
    if assignment.location.path and assignment.sqlite_host != machine.host_id():
        return None
    wanted = (assignment.location, assignment.database_id)
    with _opening:
        if wanted not in _open:
            while _open:
                _open.popitem()[1].close()
            try:
                _open[wanted] = Database(assignment.location)
            except (Refused, Unavailable):
                return None
        # The same path or URL can lead to another database from here.
        return _open[wanted] if _open[wanted].id == assignment.database_id else None
