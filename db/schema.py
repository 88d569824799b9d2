"""The tables as they stand after the last migration. docs/database.md describes them."""

from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    DateTime,
    Double,
    ForeignKey,
    Integer,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    func,
)
from sqlalchemy.dialects import sqlite

metadata = MetaData()

# In SQLite a time is text, and one that we copy must look like one from its own clock.
TIME = DateTime(timezone=True).with_variant(sqlite.DATETIME(truncate_microseconds=True), "sqlite")


def _reference(name: str, target: str, **options: Any) -> Column[int]:
    return Column(name, Integer, ForeignKey(target, ondelete="CASCADE"), nullable=False, **options)


def _now(name: str) -> Column[Any]:
    return Column(name, TIME, nullable=False, server_default=func.current_timestamp())


identity = Table("identity", metadata, Column("id", Text, primary_key=True))

# Ids are never reused (`sqlite_autoincrement`): a worker may still hold that of a deleted row.
experiments = Table(
    "experiments",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, nullable=False, unique=True),
    Column("command", Text, nullable=False),
    Column("spec", JSON, nullable=False),
    Column("imported", Boolean, nullable=False),
    Column("recency", Integer, nullable=False),
    _now("created_at"),
    Column("cancelled_at", TIME),
    sqlite_autoincrement=True,
)

sources = Table(
    "sources",
    metadata,
    _reference("experiment_id", "experiments.id", primary_key=True),
    Column("ordinal", Integer, primary_key=True),
    *(Column(name, Text, nullable=False) for name in ("digest", "kind", "name", "text")),
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("key", Text, nullable=False),
    Column("attempt", Integer, nullable=False),  # from 1; below that, a merged copy of one that we have too
    Column("method", Text, nullable=False),
    Column("line_search", Text),
    Column("problem", Text, nullable=False),
    Column("dim", BigInteger),
    Column("start", Text, nullable=False),
    Column("gtol", Double),
    Column("max_iter", Integer),
    Column("ftol", Double),
    Column("time_limit", Double),
    Column("repeats", Integer, nullable=False),
    Column("traced", Boolean, nullable=False),
    Column("code", Text),
    Column("stop", Text),
    Column("max_evals", BigInteger),
    UniqueConstraint("key", "attempt"),
    CheckConstraint("dim > 0", name="positive_dim"),
    sqlite_autoincrement=True,
)

experiment_jobs = Table(
    "experiment_jobs",
    metadata,
    _reference("experiment_id", "experiments.id", primary_key=True),
    Column("ordinal", Integer, primary_key=True),
    _reference("job_id", "jobs.id"),
    UniqueConstraint("job_id", "experiment_id"),
)

provenance = Table(
    "provenance",
    metadata,
    Column("id", Text, primary_key=True),
    *(
        Column(name, Text, nullable=False)
        for name in ("worker", "host", "cpu_model", "platform", "versions", "fingerprint", "command")
    ),
)

outcomes = Table(
    "outcomes",
    metadata,
    _reference("job_id", "jobs.id", primary_key=True, autoincrement=False),
    Column("status", Text, nullable=False),
    Column("solved", Integer, nullable=False),
    *(Column(name, BigInteger) for name in ("noi", "nof", "ge")),
    *(Column(name, Double) for name in ("cpu", "wall", "f", "gnorm")),
    Column("restarts", BigInteger),
    Column("message", Text, nullable=False),
    Column("provenance_id", Text, ForeignKey("provenance.id")),
    _now("finished_at"),
    CheckConstraint("solved IN (0, 1)", name="solved_is_a_flag"),
    CheckConstraint(
        "status IN ('converged', 'small_change', 'max_iter', 'max_evals', 'time_limit', 'line_search_failed',"
        " 'unbounded', 'nonfinite', 'error', 'crashed')",
        name="known_status",
    ),
)

heartbeats = Table(
    "heartbeats",
    metadata,
    _reference("experiment_id", "experiments.id", primary_key=True),
    Column("worker", Text, primary_key=True),
    Column("refusal", Text, nullable=False),
    _now("joined_at"),
    _now("seen_at"),
)

traces = Table(
    "traces",
    metadata,
    _reference("job_id", "outcomes.job_id", primary_key=True),
    Column("k", BigInteger, primary_key=True),
    *(Column(name, Double) for name in ("f", "gnorm", "step")),
    *(Column(name, BigInteger, nullable=False) for name in ("nof", "ge")),
)

measures = Table(
    "measures",
    metadata,
    _reference("job_id", "outcomes.job_id", primary_key=True),
    Column("name", Text, primary_key=True),
    Column("value", Double),
)
