"""Typed stopping rules, a limit on evaluations, and the measures that a problem reports of its answer."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

RESULTS = """
CREATE VIEW results AS
SELECT e.name AS experiment, j.method, j.line_search, j.problem, j.dim, j.start,
       COALESCE(o.status, CASE WHEN e.cancelled_at IS NULL THEN 'pending' ELSE 'cancelled' END) AS status,
       o.solved, o.noi, o.nof, o.ge, o.cpu, o.wall, o.f, o.gnorm, o.restarts,
       p.worker, o.message, o.finished_at,
       j.gtol, j.max_iter, j.ftol, j.time_limit, j.code,
       CASE WHEN e.imported THEN 1 ELSE 0 END AS imported,
       m.ordinal, j.id AS job_id, o.provenance_id,
       j.stop, j.max_evals, j.repeats,
       CASE WHEN j.traced THEN 1 ELSE 0 END AS traced,
       CASE WHEN j.attempt > 1 THEN 1 ELSE 0 END AS rerun
FROM experiments e
JOIN experiment_jobs m ON m.experiment_id = e.id
JOIN jobs j ON j.id = m.job_id
LEFT JOIN outcomes o ON o.job_id = j.id
LEFT JOIN provenance p ON p.id = o.provenance_id
"""
KNOWN_STATUS = (
    "status IN ('converged', 'small_change', 'max_iter', 'max_evals', 'time_limit', 'line_search_failed',"
    " 'unbounded', 'nonfinite', 'error', 'crashed')"
)


def upgrade() -> None:
    connection = op.get_bind()
    op.add_column("jobs", sa.Column("stop", sa.Text))
    op.add_column("jobs", sa.Column("max_evals", sa.BigInteger))
    for gtol in connection.scalars(sa.text("SELECT DISTINCT gtol FROM jobs WHERE gtol IS NOT NULL")).all():
        rule = f"norm(g) <= {repr(float(gtol)).removesuffix('.0')}"
        connection.execute(
            sa.text("UPDATE jobs SET stop = :rule WHERE gtol = :gtol"), {"rule": rule, "gtol": gtol}
        )
    if connection.dialect.name == "sqlite":
        op.execute("DROP VIEW results")
        _allow_status_in_sqlite(connection)
        op.execute(RESULTS)
    else:
        op.drop_constraint("known_status", "outcomes")
        op.create_check_constraint("known_status", "outcomes", KNOWN_STATUS)
        # Replaced, not dropped, so that grants on it and users' own views of it stay.
        op.execute(RESULTS.replace("CREATE", "CREATE OR REPLACE"))
    owner = sa.ForeignKey("outcomes.job_id", ondelete="CASCADE")
    op.create_table(
        "measures",
        sa.Column("job_id", sa.Integer, owner, primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("value", sa.Double),
    )


def _allow_status_in_sqlite(connection: sa.Connection) -> None:
    """SQLite cannot alter a check, so the table is made anew. Dropping it takes the traces with it."""
    own = "SELECT sql FROM sqlite_master WHERE tbl_name = 'outcomes' AND sql NOT NULL"
    table, *users_indexes_and_triggers = connection.scalars(sa.text(f"{own} ORDER BY type != 'table'"))
    for name in ("outcomes", "traces"):
        op.execute(f"CREATE TABLE kept_{name} AS SELECT * FROM {name}")
    op.execute("DELETE FROM traces")
    op.execute("DROP TABLE outcomes")
    connection.exec_driver_sql(table.replace("'max_iter',", "'max_iter', 'max_evals',"))
    for name in ("outcomes", "traces"):
        op.execute(f"INSERT INTO {name} SELECT * FROM kept_{name}")
        op.execute(f"DROP TABLE kept_{name}")
    for statement in users_indexes_and_triggers:
        connection.exec_driver_sql(statement)
