"""The first schema."""

import uuid
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

RESULTS = """
CREATE VIEW results AS
SELECT e.name AS experiment, j.method, j.line_search, j.problem, j.dim, j.start,
       COALESCE(o.status, CASE WHEN e.cancelled_at IS NULL THEN 'pending' ELSE 'cancelled' END) AS status,
       o.solved, o.noi, o.nof, o.ge, o.cpu, o.wall, o.f, o.gnorm, o.restarts,
       p.worker, o.message, o.finished_at,
       j.gtol, j.max_iter, j.ftol, j.time_limit, j.code,
       CASE WHEN e.imported THEN 1 ELSE 0 END AS imported,
       m.ordinal, j.id AS job_id, o.provenance_id
FROM experiments e
JOIN experiment_jobs m ON m.experiment_id = e.id
JOIN jobs j ON j.id = m.job_id
LEFT JOIN outcomes o ON o.job_id = j.id
LEFT JOIN provenance p ON p.id = o.provenance_id
"""


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _optional(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name in names]


def _owned_by(name: str, target: str) -> sa.Column[int]:
    owner = sa.ForeignKey(target, ondelete="CASCADE")
    return sa.Column(name, sa.Integer, owner, nullable=False, autoincrement=False)


def _now(name: str) -> sa.Column[Any]:
    now = sa.func.current_timestamp()
    return sa.Column(name, sa.DateTime(timezone=True), nullable=False, server_default=now)


def upgrade() -> None:
    identity = op.create_table("identity", sa.Column("id", sa.Text, primary_key=True))
    op.bulk_insert(identity, [{"id": uuid.uuid4().hex}])
    op.create_table(
        "experiments",
        sa.Column("id", sa.Integer, primary_key=True),
        *_required(sa.Text, "name", "command"),
        *_required(sa.JSON, "spec"),
        *_required(sa.Boolean, "imported"),
        *_required(sa.Integer, "recency"),
        _now("created_at"),
        *_optional(sa.DateTime(timezone=True), "cancelled_at"),
        sa.UniqueConstraint("name"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "sources",
        _owned_by("experiment_id", "experiments.id"),
        *_required(sa.Integer, "ordinal"),
        *_required(sa.Text, "digest", "kind", "name", "text"),
        sa.PrimaryKeyConstraint("experiment_id", "ordinal"),
    )
    op.create_table(
        "jobs",
        sa.Column("id", sa.Integer, primary_key=True),
        *_required(sa.Text, "key", "method", "problem", "start"),
        *_required(sa.Integer, "attempt", "repeats"),
        *_required(sa.Boolean, "traced"),
        *_optional(sa.Text, "line_search", "code"),
        *_optional(sa.BigInteger, "dim"),
        *_optional(sa.Integer, "max_iter"),
        *_optional(sa.Double, "gtol", "ftol", "time_limit"),
        sa.UniqueConstraint("key", "attempt"),
        sa.CheckConstraint("dim > 0", name="positive_dim"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "experiment_jobs",
        _owned_by("experiment_id", "experiments.id"),
        *_required(sa.Integer, "ordinal"),
        _owned_by("job_id", "jobs.id"),
        sa.PrimaryKeyConstraint("experiment_id", "ordinal"),
        sa.UniqueConstraint("job_id", "experiment_id"),
    )
    op.create_table(
        "provenance",
        sa.Column("id", sa.Text, primary_key=True),
        *_required(sa.Text, "worker", "host", "cpu_model", "platform", "versions", "fingerprint", "command"),
    )
    op.create_table(
        "outcomes",
        _owned_by("job_id", "jobs.id"),
        *_required(sa.Text, "status", "message"),
        *_required(sa.Integer, "solved"),
        *_optional(sa.BigInteger, "noi", "nof", "ge", "restarts"),
        *_optional(sa.Double, "cpu", "wall", "f", "gnorm"),
        sa.Column("provenance_id", sa.Text, sa.ForeignKey("provenance.id")),
        _now("finished_at"),
        sa.PrimaryKeyConstraint("job_id"),
        sa.CheckConstraint("solved IN (0, 1)", name="solved_is_a_flag"),
        sa.CheckConstraint(
            "status IN ('converged', 'small_change', 'max_iter', 'time_limit', 'line_search_failed',"
            " 'unbounded', 'nonfinite', 'error', 'crashed')",
            name="known_status",
        ),
    )
    op.create_table(
        "traces",
        _owned_by("job_id", "outcomes.job_id"),
        *_required(sa.BigInteger, "k", "nof", "ge"),
        *_optional(sa.Double, "f", "gnorm", "step"),
        sa.PrimaryKeyConstraint("job_id", "k"),
    )
    op.create_table(
        "heartbeats",
        _owned_by("experiment_id", "experiments.id"),
        *_required(sa.Text, "worker", "refusal"),
        _now("joined_at"),
        _now("seen_at"),
        sa.PrimaryKeyConstraint("experiment_id", "worker"),
    )
    op.execute(RESULTS)
