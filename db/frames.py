"""Stored rows as DataFrames, with the same types from either database."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from sqlalchemy import Connection, Select, column, exists, select, table

from db import schema
from db.database import reads
from db.submissions import chunks

_RESULT_TYPES = {
    **dict.fromkeys(("experiment", "method", "line_search", "problem"), "object"),
    "dim": "Int64",
    **dict.fromkeys(("start", "status"), "object"),
    **dict.fromkeys(("solved", "noi", "nof", "ge"), "Int64"),
    **dict.fromkeys(("cpu", "wall", "f", "gnorm"), "float64"),
    "restarts": "Int64",
    **dict.fromkeys(("worker", "message"), "object"),
    "finished_at": "time",
    "gtol": "float64",
    "max_iter": "Int64",
    **dict.fromkeys(("ftol", "time_limit"), "float64"),
    "code": "object",
    **dict.fromkeys(("imported", "ordinal", "job_id"), "int64"),
    **dict.fromkeys(("provenance_id", "stop"), "object"),
    "max_evals": "Int64",
    **dict.fromkeys(("repeats", "traced", "rerun"), "int64"),
}
_results = table("results", *map(column, _RESULT_TYPES))


@reads
def results(connection: Connection, name: str, columns: Sequence[str] | None = None) -> pd.DataFrame:
    """An experiment's rows of the view `results`, in the order in which they were planned."""
    types = {key: _RESULT_TYPES[key] for key in columns or _RESULT_TYPES}
    query = select(*(_results.c[key] for key in types)).where(_results.c.experiment == name)
    return _frame(connection, query.order_by(_results.c.ordinal), types)


@reads
def provenance(connection: Connection, name: str) -> pd.DataFrame:
    used = select(_results.c.provenance_id).where(_results.c.experiment == name)
    query = select(schema.provenance).where(schema.provenance.c.id.in_(used)).order_by("worker", "id")
    return _frame(connection, query, dict.fromkeys(schema.provenance.c.keys(), "object"))


@reads
def measures(connection: Connection, name: str) -> pd.DataFrame:
    """What the problems of an experiment report of their answers: `job_id`, `name` and `value`."""
    own = select(_results.c.job_id).where(_results.c.experiment == name)
    query = select(schema.measures).where(schema.measures.c.job_id.in_(own)).order_by("job_id", "name")
    return _frame(connection, query, {"job_id": "int64", "name": "object", "value": "float64"})


@reads
def traced_jobs(connection: Connection, name: str) -> list[int]:
    """The ids of an experiment's jobs that have a history."""
    has_history = exists().where(schema.traces.c.job_id == _results.c.job_id)
    return list(
        connection.scalars(select(_results.c.job_id).where(_results.c.experiment == name, has_history))
    )


@reads
def traces(connection: Connection, job_ids: Sequence[int]) -> pd.DataFrame:
    """The stored histories of these jobs, each in the order of its iterations."""
    points = schema.traces.c
    types = {c.name: "float64" if c.name in ("f", "gnorm", "step") else "int64" for c in points}
    query = select(schema.traces).order_by(points.job_id, points.k)
    pieces = [
        _frame(connection, query.where(points.job_id.in_(ids)), types)
        for ids in list(chunks(job_ids)) or [[]]
    ]
    return pd.concat(pieces, ignore_index=True)


def _frame(connection: Connection, query: Select[Any], types: dict[str, str]) -> pd.DataFrame:
    # Read in pieces, keeping one copy of each text, so that a million rows stay small.
    texts: dict[str | None, str | None] = {}

    def series(values: Sequence[Any], kind: str) -> "pd.Series[Any]":
        if kind == "time":
            return pd.to_datetime(pd.Series(values, dtype="object"), utc=True).dt.as_unit("us")
        return pd.Series([texts.setdefault(v, v) for v in values] if kind == "object" else values, dtype=kind)

    def piece(rows: Sequence[Sequence[Any]]) -> pd.DataFrame:
        columns = zip(*rows, strict=True) if rows else [()] * len(types)
        return pd.DataFrame({key: series(v, types[key]) for key, v in zip(types, columns, strict=True)})

    pieces = [
        piece(rows) for rows in connection.execute(query.execution_options(yield_per=50_000)).partitions()
    ]
    return pd.concat(pieces, ignore_index=True) if pieces else piece([])
