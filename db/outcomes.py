"""Saving outcomes. Workers and the submitter use the same function, and a second write changes nothing."""

import hashlib
import math
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Table, func, select

from db import schema
from db.database import reads, writes
from db.engine import insert_for, limit_idle_time
from db.records import Outcome, Provenance

_TIMED = 100_000


@writes
def save(connection: Connection, outcomes: Sequence[Outcome], provenance: Provenance) -> None:
    limit_idle_time(connection)
    jobs = schema.jobs
    present = select(jobs.c.id).where(jobs.c.id.in_([outcome.job_id for outcome in outcomes]))
    # The experiment may have been deleted while its jobs ran.
    alive = set(connection.scalars(present.with_for_update(read=True, key_share=True)))
    provenance_id = hashlib.sha256(repr(tuple(provenance)).encode()).hexdigest()[:16]
    rows: list[dict[str, Any]] = []
    points: list[dict[str, Any]] = []
    measures: list[dict[str, Any]] = []
    # In the order of their ids, so that two writers cannot deadlock.
    for outcome in sorted((o for o in outcomes if o.job_id in alive), key=lambda o: o.job_id):
        row = _storable(outcome._asdict()) | {"solved": int(outcome.solved), "provenance_id": provenance_id}
        points += [_storable(point._asdict()) | {"job_id": outcome.job_id} for point in outcome.trace]
        measures += [
            _storable({"job_id": outcome.job_id, "name": n, "value": v}) for n, v in outcome.measures
        ]
        del row["trace"], row["measures"]
        rows.append(row)
    _insert_new(connection, schema.provenance, [{"id": provenance_id, **_storable(provenance._asdict())}])
    _insert_new(connection, schema.outcomes, rows)
    _insert_new(connection, schema.traces, points)
    _insert_new(connection, schema.measures, measures)


@reads
def finished_among(connection: Connection, job_ids: Sequence[int]) -> set[int]:
    job_id = schema.outcomes.c.job_id
    return set(connection.scalars(select(job_id).where(job_id.in_(job_ids))))


@reads
def timings(connection: Connection) -> dict[tuple[str, str | None, str], tuple[float, float]]:
    """By method, line search and problem: the mean seconds and dimension of the latest computed runs."""
    jobs, cpu = schema.jobs.c, schema.outcomes.c.cpu
    latest = select(*jobs["method", "line_search", "problem", "dim"], cpu).join_from(
        schema.jobs, schema.outcomes
    )
    runs = (
        latest.where(jobs.code.is_not(None), cpu.is_not(None))
        .order_by(jobs.id.desc())
        .limit(_TIMED)
        .subquery()
    )
    key = runs.c["method", "line_search", "problem"]
    means = connection.execute(select(*key, func.avg(runs.c.cpu), func.avg(runs.c.dim)).group_by(*key))
    return {(row[0], row[1], row[2]): (row[3], float(row[4])) for row in means}


def _insert_new(connection: Connection, table: Table, rows: list[dict[str, Any]]) -> None:
    if rows:
        connection.execute(insert_for(connection, table).on_conflict_do_nothing(), rows)


def _storable(row: dict[str, Any]) -> dict[str, Any]:
    """SQLite cannot hold NaN, so it is NULL in both databases; Postgres cannot hold NUL in text."""
    for name, value in row.items():
        if isinstance(value, float) and math.isnan(value):
            row[name] = None
        elif isinstance(value, str):
            row[name] = value.replace("\0", "\\0").encode(errors="backslashreplace").decode()
    return row
