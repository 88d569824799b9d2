"""Finding, following, cancelling and deleting experiments."""

import difflib
from typing import Any

from sqlalchemy import Connection, Select, case, delete, exists, func, select, update

from db.database import lock_planning, reads, writes
from db.errors import Refused
from db.records import BROKEN, Experiment, Job, Outcome, Program, Progress, Source, Tally
from db.schema import experiment_jobs, experiments, jobs, outcomes, sources

_EXPERIMENTS = select(*experiments.c[tuple(Experiment.__annotations__)])


def over_jobs(experiment_id: int, *columns: Any) -> Select[*tuple[Any, ...]]:
    """A query of an experiment's jobs, each with its outcome if it has one."""
    members = experiment_jobs.join(jobs).outerjoin(outcomes)
    return select(*columns).select_from(members).where(experiment_jobs.c.experiment_id == experiment_id)


def with_id(connection: Connection, experiment_id: int) -> Experiment:
    return Experiment(*connection.execute(_EXPERIMENTS.where(experiments.c.id == experiment_id)).one())


def named(connection: Connection, name: str) -> Experiment | None:
    """The experiment of that name, in any letter case."""
    rows = connection.execute(select(experiments.c.id, experiments.c.name)).all()
    return next((with_id(connection, row.id) for row in rows if row.name.casefold() == name.casefold()), None)


called = reads(named)


@reads
def every(connection: Connection) -> list[Experiment]:
    """The latest submitted comes last."""
    return [Experiment(*row) for row in connection.execute(_EXPERIMENTS.order_by(experiments.c.recency))]


@reads
def find(connection: Connection, name: str | None = None) -> Experiment:
    """The experiment of that name; without a name, the latest submitted."""
    names = list(connection.scalars(select(experiments.c.name).order_by(experiments.c.recency)))
    if not names:
        raise Refused("The database holds no experiments yet. Run `orch submit` first.")
    if found := named(connection, names[-1] if name is None else name):
        return found
    nearest = difflib.get_close_matches(str(name), names, cutoff=0.5)
    hint = f"Did you mean {', '.join(nearest)}?" if nearest else "`orch list experiments` shows them."
    raise Refused(f"Unknown experiment '{name}'. {hint}")


def sources_in(connection: Connection, experiment_id: int) -> tuple[Source, ...]:
    query = select(*sources.c[Source._fields]).where(sources.c.experiment_id == experiment_id)
    return tuple(Source(*row) for row in connection.execute(query.order_by(sources.c.ordinal)))


sources_of = reads(sources_in)


@reads
def unfinished_jobs(connection: Connection, experiment_id: int) -> list[tuple[int, Job]]:
    query = over_jobs(experiment_id, jobs.c.id, *jobs.c[Job._fields]).where(outcomes.c.job_id.is_(None))
    rows = connection.execute(query.order_by(experiment_jobs.c.ordinal).execution_options(yield_per=10_000))
    # A grid repeats few texts many times; one copy of each keeps a million jobs small.
    texts: dict[str, str] = {}
    return [
        (
            job_id,
            Job._make(texts.setdefault(value, value) if type(value) is str else value for value in values),
        )
        for job_id, *values in rows
    ]


@reads
def programs(connection: Connection, experiment_id: int) -> dict[Program, Tally]:
    """All that the experiment's jobs run, with how many do."""
    columns = jobs.c[Program._fields]
    results = func.count(case((outcomes.c.status.not_in(BROKEN), 1)))
    query = over_jobs(experiment_id, *columns, func.count(), results).group_by(*columns)
    return {Program(*row[:-2]): Tally(*row[-2:]) for row in connection.execute(query)}


@reads
def results_of(connection: Connection, experiment_id: int) -> list[tuple[Job, Outcome]]:
    """The jobs that have ended, in their order, without traces or measures."""
    ended = outcomes.c[tuple(name for name in Outcome._fields if name in outcomes.c)]
    query = over_jobs(experiment_id, *jobs.c[Job._fields], *ended).where(outcomes.c.job_id.is_not(None))
    rows, size = connection.execute(query.order_by(experiment_jobs.c.ordinal)), len(Job._fields)
    return [(Job(*row[:size]), Outcome(*row[size:])) for row in rows]


@reads
def progress(connection: Connection, experiment_id: int) -> Progress:
    cancelled_at = connection.scalar(
        select(experiments.c.cancelled_at).where(experiments.c.id == experiment_id)
    )
    dims_left = func.sum(case((outcomes.c.job_id.is_(None), jobs.c.dim), else_=0))
    query = over_jobs(experiment_id, outcomes.c.status, func.count(), func.sum(outcomes.c.solved), dims_left)
    groups = connection.execute(query.group_by(outcomes.c.status)).all()
    unfinished = "cancelled" if cancelled_at else "pending"
    return Progress(
        by_status={status or unfinished: count for status, count, _, _ in groups},
        solved=sum(int(solved or 0) for _, _, solved, _ in groups),
        dims_left=sum(int(dims or 0) for *_, dims in groups),
    )


@reads
def is_wanted(connection: Connection, experiment_id: int) -> bool:
    """False once the experiment is cancelled or deleted."""
    wanted = exists().where(experiments.c.id == experiment_id, experiments.c.cancelled_at.is_(None))
    return bool(connection.scalar(select(wanted)))


@writes
def cancel(connection: Connection, experiment_id: int) -> None:
    this = update(experiments).where(experiments.c.id == experiment_id)
    connection.execute(this.values(cancelled_at=func.current_timestamp()))


def reopen_in(connection: Connection, experiment_id: int) -> None:
    """Make cancelled and broken jobs pending again."""
    connection.execute(update(experiments).where(experiments.c.id == experiment_id).values(cancelled_at=None))
    members = select(experiment_jobs.c.job_id).where(experiment_jobs.c.experiment_id == experiment_id)
    connection.execute(delete(outcomes).where(outcomes.c.status.in_(BROKEN), outcomes.c.job_id.in_(members)))


reopen = writes(reopen_in)


@writes
def remove(connection: Connection, experiment_id: int) -> None:
    """Delete an experiment, and those of its jobs that no other experiment shares."""
    lock_planning(connection)
    own = select(experiment_jobs.c.job_id).where(experiment_jobs.c.experiment_id == experiment_id)
    shared = exists().where(
        experiment_jobs.c.job_id == jobs.c.id, experiment_jobs.c.experiment_id != experiment_id
    )
    connection.execute(delete(jobs).where(jobs.c.id.in_(own), ~shared))
    connection.execute(delete(experiments).where(experiments.c.id == experiment_id))


@reads
def broken_examples(connection: Connection, experiment_id: int) -> list[tuple[Job, str]]:
    """One job for each of the three commonest messages among those that ended in `error` or `crashed`."""
    commonest = (
        over_jobs(experiment_id, func.min(outcomes.c.job_id))
        .where(outcomes.c.status.in_(BROKEN))
        .group_by(outcomes.c.message)
        .order_by(func.count().desc())
        .limit(3)
    )
    query = select(outcomes.c.message, *jobs.c[Job._fields]).join_from(jobs, outcomes)
    rows = connection.execute(
        query.where(jobs.c.id.in_(list(connection.scalars(commonest)))).order_by(jobs.c.id)
    )
    return [(Job._make(job), message) for message, *job in rows]
