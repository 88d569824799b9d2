"""Storing a planned experiment: its jobs are written, or shared with earlier experiments, before any runs."""

import hashlib
import itertools
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from sqlalchemy import Connection, Row, delete, func, insert, select, update

from db.database import lock_planning, reads, writes
from db.errors import Refused
from db.experiments import from_row, reopen_in
from db.records import BROKEN, Experiment, Job, Submission
from db.schema import experiment_jobs, experiments, jobs, outcomes, sources

T = TypeVar("T")

MAX_NAME = 200
_CHUNK = 5000


def job_key(job: Job) -> str:
    """Equal jobs have equal keys. Labels are canonical before they get here."""
    return hashlib.sha256(repr(tuple(job)).encode()).hexdigest()[:32]


def chunks(items: Iterable[T]) -> Iterator[list[T]]:
    """Pieces small enough for one statement's parameters."""
    iterator = iter(items)
    while chunk := list(itertools.islice(iterator, _CHUNK)):
        yield chunk


def check_name(name: str) -> None:
    if not name.strip() or len(name) > MAX_NAME or not name.isprintable():
        raise Refused(
            f"An experiment's name must be 1 to {MAX_NAME} printable characters, not {name[:40]!r}."
        )


@writes
def store(
    connection: Connection, submission: Submission, planned: Iterable[Job], rerun: bool = False
) -> Experiment:
    """Store an experiment, or grow the one of that name. `planned` is read again if the transaction repeats.

    With `rerun`, every job gets a new attempt, so that other experiments keep the rows that they have.
    """
    check_name(submission.name)
    lock_planning(connection)
    earlier = named(connection, submission.name)
    held = _job_ids_of(connection, earlier.id) if earlier else {}
    experiment_id = write_header(connection, submission, earlier)
    ordinals = itertools.count()
    for chunk in chunks(planned):
        by_key = {job_key(job): job for job in chunk}
        # An experiment keeps the attempts that it has, even if another has since run them again.
        kept = {key: held.pop(key) for key in by_key if key in held}
        ids = {} if rerun else kept
        ids |= _find_or_add(connection, {key: job for key, job in by_key.items() if key not in ids}, rerun)
        members = [{"ordinal": next(ordinals), "job_id": ids[key]} for key in by_key]
        connection.execute(insert(experiment_jobs).values(experiment_id=experiment_id), members)
    if held:
        raise Refused(
            f"The name '{submission.name}' is taken by an experiment with {len(held):,} jobs that this one "
            "lacks (other options, or changed code). Choose another name, or `orch delete` that one."
        )
    reopen_in(connection, experiment_id)
    return from_row(connection.execute(select(experiments).where(experiments.c.id == experiment_id)).one())


@reads
def count_finished(connection: Connection, planned: Iterable[Job]) -> int:
    """How many of these jobs need no solving."""
    finished = select(func.count(jobs.c.key.distinct())).join_from(jobs, outcomes)
    finished = finished.where(outcomes.c.status.not_in(BROKEN))
    return sum(
        connection.execute(finished.where(jobs.c.key.in_([job_key(job) for job in chunk]))).scalar_one()
        for chunk in chunks(planned)
    )


def named(connection: Connection, name: str) -> Row[Any, Any] | None:
    rows = connection.execute(select(experiments.c.id, experiments.c.name)).all()
    return next((row for row in rows if row.name.casefold() == name.casefold()), None)


def write_header(
    connection: Connection, submission: Submission, earlier: Row[Any, Any] | None, imported: bool = False
) -> int:
    """Write the experiment's own row, as the latest and with no jobs; return its id."""
    recency = 1 + (connection.scalar(select(func.max(experiments.c.recency))) or 0)
    values = {"command": submission.command, "spec": submission.spec, "recency": recency}
    experiment_id: int
    if earlier:
        experiment_id = earlier.id
        connection.execute(update(experiments).where(experiments.c.id == experiment_id).values(values))
        for table in (experiment_jobs, sources):
            connection.execute(delete(table).where(table.c.experiment_id == experiment_id))
    else:
        new = insert(experiments).values(name=submission.name, imported=imported, **values)
        experiment_id = connection.execute(new.returning(experiments.c.id)).scalar_one()
    for ordinal, source in enumerate(submission.sources):
        row = {"experiment_id": experiment_id, "ordinal": ordinal, **source._asdict()}
        connection.execute(insert(sources), row)
    return experiment_id


def _job_ids_of(connection: Connection, experiment_id: int) -> dict[str, int]:
    members = select(jobs.c.key, jobs.c.id).join_from(experiment_jobs, jobs)
    members = members.where(experiment_jobs.c.experiment_id == experiment_id)
    return {row.key: row.id for row in connection.execute(members.execution_options(yield_per=_CHUNK))}


def _find_or_add(connection: Connection, by_key: dict[str, Job], rerun: bool) -> dict[str, int]:
    latest = _latest_attempts(connection, list(by_key))
    new = [
        {"key": key, "attempt": latest[key].attempt + 1 if key in latest else 1, **job._asdict()}
        for key, job in by_key.items()
        if rerun or key not in latest
    ]
    if new:
        connection.execute(insert(jobs), new)
        latest = _latest_attempts(connection, list(by_key))
    return {key: row.id for key, row in latest.items()}


def _latest_attempts(connection: Connection, keys: list[str]) -> dict[str, Any]:
    found = select(jobs.c.key, jobs.c.id, jobs.c.attempt).where(jobs.c.key.in_(keys)).order_by(jobs.c.attempt)
    return {row.key: row for row in connection.execute(found)}
