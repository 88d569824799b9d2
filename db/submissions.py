"""Storing a planned experiment: its jobs are written, or shared with earlier experiments, before any runs."""

import hashlib
import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

from sqlalchemy import Connection, bindparam, delete, func, insert, select, update

from db.database import lock_planning, reads, writes
from db.errors import Refused
from db.experiments import named, over_jobs, reopen_in, sources_in, with_id
from db.records import BROKEN, PURPOSE, Experiment, Job, Program, Submission
from db.schema import experiment_jobs, experiments, jobs, outcomes, sources

T = TypeVar("T")

MAX_NAME = 200
SUPERSEDED = "superseded_in"
"""In the purpose of an experiment that only keeps old rows, the name of the one that they came from."""

_CHUNK = 5000


def job_key(job: Job) -> str:
    """Equal jobs have equal keys. Labels are canonical before they get here."""
    return hashlib.sha256(repr(tuple(job.content().values())).encode()).hexdigest()[:32]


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
    connection: Connection,
    submission: Submission,
    planned: Iterable[Job],
    rerun: bool = False,
    replace: bool = False,
    renewed: Mapping[Program, str] = {},
) -> Experiment:
    """Store an experiment, or grow the one of that name. `planned` is read again if the transaction repeats.

    With `rerun`, every job gets a new attempt, so that other experiments keep the rows that they have.
    With `replace`, the experiment may lose jobs. Their results stay, for whoever asks for them again.
    `renewed` is as for `renew`.
    """
    check_name(submission.name)
    lock_planning(connection)
    earlier = named(connection, submission.name)
    if earlier and earlier.imported:
        raise Refused(f"The name '{earlier.name}' is taken by imported results. Choose another.")
    if earlier:
        _renew(connection, earlier.id, renewed)
    held = job_ids_of(connection, earlier.id) if earlier else {}
    experiment_id = write_header(connection, submission, earlier)
    ordinals = itertools.count()
    for chunk in chunks(planned):
        by_key = {job_key(job): job for job in chunk}
        # An experiment keeps the attempts that it has, even if another has since run them again.
        kept = {key: held.pop(key) for key in by_key if key in held}
        for key, job in by_key.items() if held else ():
            twin = held.pop(job_key(job._replace(traced=not job.traced)), None)
            if twin is not None and not job.traced:
                kept.setdefault(key, twin)
        ids = {} if rerun else kept
        ids |= _find_or_add(connection, {key: job for key, job in by_key.items() if key not in ids}, rerun)
        members = [{"ordinal": next(ordinals), "job_id": ids[key]} for key in by_key]
        connection.execute(insert(experiment_jobs).values(experiment_id=experiment_id), members)
    if held and not replace:
        raise Refused(
            f"The name '{submission.name}' is taken by an experiment with {len(held):,} jobs that this one "
            "lacks (other options, or changed code). Choose another name, or plan that one anew with "
            "`orch submit --replace`, which keeps the jobs that are in both."
        )
    reopen_in(connection, experiment_id)
    return with_id(connection, experiment_id)


def _renew(connection: Connection, experiment_id: int, renewed: Mapping[Program, str]) -> None:
    """Give the jobs of these programs new code. Their old results move to an experiment of their own."""
    if not renewed:
        return
    lock_planning(connection)
    members = over_jobs(experiment_id, jobs.c.id, outcomes.c.status, *jobs.c[Job._fields])
    members = members.where(jobs.c.code.in_({program.code for program in renewed}))
    old = [
        (row.id, row.status, Job(*row[2:])._replace(code=code))
        for row in connection.execute(members.order_by(experiment_jobs.c.ordinal))
        if (code := renewed.get(Program(row.method, row.line_search, row.problem, row.code)))
    ]
    own = experiment_jobs.c.experiment_id == experiment_id
    swap = update(experiment_jobs).where(own, experiment_jobs.c.job_id == bindparam("old"))
    for chunk in chunks(old):
        ids = _find_or_add(connection, {job_key(job): job for *_, job in chunk}, rerun=False)
        connection.execute(swap, [{"old": job_id, "job_id": ids[job_key(job)]} for job_id, _, job in chunk])
    if results := [job_id for job_id, status, _ in old if status and status not in BROKEN]:
        keeper = insert(experiment_jobs).values(experiment_id=_add_superseded(connection, experiment_id))
        connection.execute(keeper, [{"ordinal": i, "job_id": job_id} for i, job_id in enumerate(results)])


renew = writes(_renew)


def _add_superseded(connection: Connection, experiment_id: int) -> int:
    of = with_id(connection, experiment_id)
    stem = f"{of.name[: MAX_NAME - 20]}-superseded"
    names = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
    name = next(name for name in names if not named(connection, name))
    spec = of.spec | {PURPOSE: {SUPERSEDED: of.name}}
    return write_header(connection, Submission(name, of.command, spec, sources_in(connection, of.id)), None)


@reads
def count_finished(connection: Connection, planned: Iterable[Job]) -> int:
    """How many of these jobs need no solving."""
    count = 0
    for chunk in chunks(planned):
        serving = [{job_key(job), job_key(job._replace(traced=True))} for job in chunk]
        finished = _with_results(connection, set().union(*serving))
        count += sum(not keys.isdisjoint(finished) for keys in serving)
    return count


def write_header(
    connection: Connection, submission: Submission, earlier: Experiment | None, imported: bool = False
) -> int:
    """Write the experiment's own row, with no jobs; return its id."""
    order = experiments.c.recency
    beyond = func.min(order) - 1 if PURPOSE in submission.spec else func.max(order) + 1
    recency = connection.scalar(select(func.coalesce(beyond, 1)))
    values = {"command": submission.command, "spec": submission.spec, "recency": recency}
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


def job_ids_of(connection: Connection, experiment_id: int) -> dict[str, int]:
    members = select(jobs.c.key, jobs.c.id).join_from(experiment_jobs, jobs)
    members = members.where(experiment_jobs.c.experiment_id == experiment_id)
    return {row.key: row.id for row in connection.execute(members.execution_options(yield_per=_CHUNK))}


def _find_or_add(connection: Connection, by_key: dict[str, Job], rerun: bool) -> dict[str, int]:
    served = {} if rerun else _served_by_traced(connection, by_key)
    by_key = {key: job for key, job in by_key.items() if key not in served}
    latest = _latest_attempts(connection, list(by_key))
    new = [
        {"key": key, "attempt": max(latest[key].attempt, 0) + 1 if key in latest else 1, **job._asdict()}
        for key, job in by_key.items()
        if rerun or key not in latest
    ]
    if new:
        connection.execute(insert(jobs), new)
        latest = _latest_attempts(connection, list(by_key))
    return served | {key: row.id for key, row in latest.items()}


def _served_by_traced(connection: Connection, by_key: dict[str, Job]) -> dict[str, int]:
    """A run with a trace serves a job that asks for none and has no result of its own."""
    twins = {job_key(job._replace(traced=True)): key for key, job in by_key.items() if not job.traced}
    found = {twins[key]: job_id for key, job_id in _with_results(connection, twins).items()}
    own = _with_results(connection, found)
    return {key: job_id for key, job_id in found.items() if key not in own}


def _with_results(connection: Connection, keys: Iterable[str]) -> dict[str, int]:
    finished = select(jobs.c.key, jobs.c.id).join_from(jobs, outcomes).order_by(jobs.c.attempt)
    finished = finished.where(jobs.c.key.in_(list(keys)), outcomes.c.status.not_in(BROKEN))
    return {row.key: row.id for row in connection.execute(finished)}


def _latest_attempts(connection: Connection, keys: list[str]) -> dict[str, Any]:
    found = select(jobs.c.key, jobs.c.id, jobs.c.attempt).where(jobs.c.key.in_(keys)).order_by(jobs.c.attempt)
    return {row.key: row for row in connection.execute(found)}
