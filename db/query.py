"""Users' own SQL. The database enforces that it only reads; the text is never inspected."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from db import engine
from db.database import Database
from db.errors import Refused, Unavailable

Answer = tuple[list[str], Iterator[Sequence[Any]]]

_READ_ONLY = "Only queries that read are allowed."


@contextmanager
def read_only(database: Database, query: str) -> Iterator[Answer]:
    """Run one statement; gives the column names and the rows."""
    if not query.strip(" \t\r\n;"):
        raise Refused("The query is empty.")
    path = database.location.path
    with _on_sqlite(path, query) if path else _on_postgres(database, query) as cursor:
        if cursor.description is None:
            raise Refused(_READ_ONLY)
        yield [column[0] for column in cursor.description], iter(cursor)


@contextmanager
def _on_sqlite(path: Path, query: str) -> Iterator[sqlite3.Cursor]:
    try:
        with closing(engine.connect_sqlite(path, mode="ro")) as connection:
            connection.execute("PRAGMA query_only = ON")
            # A read-only connection could still create files, by ATTACH or VACUUM INTO.
            connection.setlimit(sqlite3.SQLITE_LIMIT_ATTACHED, 0)
            # Running some Python now and then lets Ctrl-C end a long query.
            connection.set_progress_handler(lambda: None, 100_000)
            yield connection.execute(query)
            connection.rollback()  # fails if a reader without locks has met a writer
    except (sqlite3.Error, sqlite3.Warning) as error:
        name = getattr(error, "sqlite_errorname", "")
        if name == "SQLITE_INTERRUPT":
            raise KeyboardInterrupt from None
        if name == "SQLITE_READONLY" or "too many attached" in str(error):
            raise Refused(_READ_ONLY) from error
        kind = Unavailable if engine.is_transient(error) else Refused
        raise kind(f"The query failed: {engine.describe(error)}") from error


@contextmanager
def _on_postgres(database: Database, query: str) -> Iterator[Any]:
    import psycopg

    with closing(database.engine.raw_connection()) as connection:
        cursor: Any = connection.cursor()
        try:
            cursor.execute("SET TRANSACTION READ ONLY")
            cursor.execute("SELECT 1")  # after its first query, a transaction cannot be made writable
            # A pipeline takes single statements only, so the query cannot commit and go on.
            with cursor.connection.pipeline():
                cursor.execute(query)
            yield cursor
        except psycopg.errors.ReadOnlySqlTransaction as error:
            raise Refused(_READ_ONLY) from error
        except psycopg.Error as error:
            kind = Unavailable if engine.is_transient(error) else Refused
            raise kind(f"The query failed: {engine.describe(error)}") from error
        finally:
            connection.invalidate()  # whatever the query set ends with its session
