"""A private copy of a database, brought to today's schema, for when the original must stay as it is."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, DateTime, MetaData, delete, insert, select

from db import migrate, schema

_ROWS_AT_ONCE = 10_000


def copy(source: Connection, revision: str, target: Connection) -> None:
    """`source` has the schema `revision`, and `target` is an empty SQLite file."""
    if source.dialect.name == "postgresql":
        source.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
    migrate.upgrade(target, revision)
    then = MetaData()
    then.reflect(target, only=lambda name, _: name != migrate.VERSION_TABLE)
    target.execute(delete(then.tables["identity"]))
    for table in then.sorted_tables:
        for column in table.columns:
            if isinstance(column.type, DateTime):
                column.type = schema.TIME
        found = source.execute(select(table).execution_options(yield_per=_ROWS_AT_ONCE)).mappings()
        for rows in found.partitions():
            target.execute(insert(table), [portable(row) for row in rows])
    migrate.upgrade(target)


def portable(row: Mapping[Any, Any]) -> dict[str, Any]:
    """With times in UTC: SQLite keeps no zone, and Postgres would assume its own."""
    return {name: _in_utc(value) if isinstance(value, datetime) else value for name, value in row.items()}


def _in_utc(time: datetime) -> datetime:
    return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
