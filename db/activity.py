"""Who is working on an experiment, and how fast. All times are by the database's clock."""

from datetime import timedelta

from sqlalchemy import Connection, delete, func, select

from db.database import reads, writes
from db.engine import insert_for, limit_idle_time
from db.experiments import over_jobs
from db.records import Activity, Sighting
from db.schema import experiments, heartbeats, jobs, outcomes

SUBMITTER = ""
"""The name under which a submitter reports."""

BEAT_SECONDS = 3.0
SILENCE_SECONDS = 20.0
"""Whoever has not reported for this long counts as gone."""

_RATE_WINDOW = timedelta(minutes=5)


@writes
def beat(connection: Connection, experiment_id: int, worker: str, refusal: str = "") -> None:
    """Note that a worker is at work on the experiment, or why it was left out."""
    limit_idle_time(connection)
    experiment = select(experiments.c.id).where(experiments.c.id == experiment_id)
    if connection.scalar(experiment.with_for_update(read=True, key_share=True)) is None:
        return  # deleted meanwhile
    row = insert_for(connection, heartbeats).values(
        experiment_id=experiment_id, worker=worker, refusal=refusal
    )
    again = {"seen_at": func.current_timestamp(), "refusal": refusal}
    connection.execute(row.on_conflict_do_update(index_elements=["experiment_id", "worker"], set_=again))


@writes
def clear(connection: Connection, experiment_id: int) -> None:
    """Forget a run that is over. Any worker that is still at it soon reports again."""
    connection.execute(delete(heartbeats).where(heartbeats.c.experiment_id == experiment_id))


@reads
def read(connection: Connection, experiment_id: int) -> Activity:
    now = connection.execute(select(func.current_timestamp())).scalar_one()
    query = select(heartbeats).where(heartbeats.c.experiment_id == experiment_id).order_by("worker")
    rows = connection.execute(query).all()
    seen = tuple(Sighting(row.worker, (now - row.seen_at).total_seconds(), row.refusal) for row in rows)
    began = min((row.joined_at for row in rows if row.worker != SUBMITTER and not row.refusal), default=None)
    if began is None:
        return Activity(seen)
    since = max(began, now - _RATE_WINDOW)
    # SQLite compares times as text, and its clock writes no fraction of a second.
    lately = outcomes.c.finished_at > since - timedelta(microseconds=1)
    work = over_jobs(experiment_id, func.count(), func.sum(jobs.c.dim))
    count, dims = connection.execute(work.where(lately)).one()
    return Activity(seen, (now - since).total_seconds(), count, int(dims or 0))
