"""Connections to SQLite and Postgres, and what their errors mean."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, Engine, QueuePool, create_engine, event
from sqlalchemy.exc import DBAPIError

from db.location import Location

_BUSY_SECONDS = 1.0  # short, since SQLite does not see Ctrl-C while it waits; the caller tries again
_CONNECT_SECONDS = 10
_TRANSIENT_STATES = ("08", "40", "53300", "55P03", "57P")  # connection, deadlock, slots, lock, shutdown


def make_engine(location: Location) -> Engine:
    """An engine with one connection, so a cluster holds no more connections than it has workers."""
    pool = {"poolclass": QueuePool, "pool_size": 1, "max_overflow": 0, "pool_timeout": 3600}
    path = location.path
    if path is None:
        timeout = {} if "connect_timeout" in location.url.query else {"connect_timeout": _CONNECT_SECONDS}
        return create_engine(location.url, connect_args=timeout, hide_parameters=True, **pool)
    engine = create_engine("sqlite://", creator=lambda: connect_sqlite(path), hide_parameters=True, **pool)
    event.listen(engine, "begin", _begin_sqlite)
    return engine


def connect_sqlite(path: Path, mode: str = "rw") -> sqlite3.Connection:
    # A reader of a write-ahead database creates files beside it, unless told that nobody else can write.
    frozen = not is_writable(path) and not Path(f"{path}-wal").exists()
    connection = sqlite3.connect(
        f"{path.as_uri()}?{'mode=ro&immutable=1' if frozen else f'mode={mode}'}",
        uri=True,
        timeout=_BUSY_SECONDS,
        isolation_level=None,
        check_same_thread=False,
    )
    connection.execute("PRAGMA foreign_keys = ON")
    return connection


def is_writable(path: Path) -> bool:
    return os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)


def use_write_ahead_log(path: Path) -> None:
    """Let readers and a writer work at once. The file remembers the setting."""
    with closing(connect_sqlite(path)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")


def _begin_sqlite(connection: Connection) -> None:
    # A transaction that reads before it writes must take the lock first, or it fails without waiting.
    writes = connection.get_execution_options().get("writes")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")


def driver_error(error: Exception) -> BaseException:
    return (error.orig or error) if isinstance(error, DBAPIError) else error


def is_transient(error: Exception) -> bool:
    """Whether the same transaction may succeed if it is simply tried again."""
    cause = driver_error(error)
    if isinstance(cause, sqlite3.Error):
        return getattr(cause, "sqlite_errorname", "").startswith(("SQLITE_BUSY", "SQLITE_LOCKED"))
    state = getattr(cause, "sqlstate", None)
    return state.startswith(_TRANSIENT_STATES) if state else type(cause).__name__ != "DataError"


def describe(error: Exception) -> str:
    return str(driver_error(error)).strip().partition("\n")[0]
