"""Connections to SQLite and Postgres, and what their errors mean."""

import os
import sqlite3
import time
from contextlib import closing, suppress
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import quote

from sqlalchemy import Connection, Engine, NullPool, QueuePool, Table, create_engine, event
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import DBAPIError

from db.location import Location

_READER_TRIES = 5
_BUSY_SECONDS = 1.0  # short, since SQLite does not see Ctrl-C while it waits; the caller tries again
_SQLITE: dict[str, Any] = {
    "uri": True,
    "timeout": _BUSY_SECONDS,
    "isolation_level": None,
    "check_same_thread": False,
}
# Without these, a connection to a machine that has vanished hangs for hours.
_POSTGRES_TIMEOUTS = {
    "connect_timeout": 10,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 4,
    "tcp_user_timeout": 30_000,
}
_POSTGRES_NEEDS = {
    "prepare_threshold": None,  # behind PgBouncer, the next transaction may be in another session
    "client_encoding": "utf8",  # or the text of a SQL_ASCII database would come as bytes
}
# Connection, idle too long, deadlock, no free slot, lock, shutdown.
_TRANSIENT_STATES = ("08", "25P03", "40", "53300", "55P03", "57P")
# A failure to connect carries no state, only the server's words.
_BUSY_SERVER = ("the database system is", "too many", "connection slots")


def make_engine(location: Location) -> Engine:
    """An engine with one connection, so a cluster holds no more connections than it has workers."""
    pool: dict[str, Any] = {"poolclass": QueuePool, "pool_size": 1, "max_overflow": 0, "pool_timeout": 3600}
    path = location.path
    if path is None:
        settings = {key: value for key, value in _POSTGRES_TIMEOUTS.items() if key not in location.url.query}
        return create_engine(
            location.url,
            connect_args=settings | _POSTGRES_NEEDS,
            # Whatever the server's default: who has waited for a lock must see what its holder wrote.
            isolation_level="READ COMMITTED",
            hide_parameters=True,
            **pool,
        )
    if not is_writable(path):  # a snapshot serves for one transaction
        pool = {"poolclass": NullPool, "pool_reset_on_return": None}
    engine = create_engine("sqlite://", creator=lambda: connect_sqlite(path), hide_parameters=True, **pool)
    event.listen(engine, "begin", _begin_sqlite)
    return engine


def connect_sqlite(path: Path, mode: str = "rw") -> sqlite3.Connection:
    if is_writable(path):
        connection: sqlite3.Connection = sqlite3.connect(f"{uri_of(path)}?mode={mode}", **_SQLITE)
        connection.execute("PRAGMA foreign_keys = ON")
        return connection
    for _ in range(_READER_TRIES):
        with suppress(sqlite3.OperationalError):  # a writer was just making or removing its log
            return _open_as_reader(path)
        time.sleep(0.02)
    return _open_as_reader(path)


def _open_as_reader(path: Path) -> sqlite3.Connection:
    state = _state_of(path)
    if not any(Path(f"{path}-{log}").exists() for log in ("wal", "journal")):
        return _Snapshot(path, state)
    connection: sqlite3.Connection = sqlite3.connect(f"{uri_of(path)}?mode=ro", **_SQLITE)
    try:
        connection.execute("PRAGMA schema_version")  # takes hold of the log, so that it stays
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def uri_of(path: PurePath) -> str:
    """`Path.as_uri` would make a network drive's server the URI's host, which SQLite refuses."""
    text = quote(os.fsencode(path.as_posix()), safe="/:")
    return f"file://{text}" if text.startswith("/") else f"file:///{text}"


class _Snapshot(sqlite3.Connection):
    """For a reader who may not create the log, and so can take no lock.

    SQLite is told that the file never changes, and a transaction counts only if indeed it did not.
    """

    def __init__(self, path: Path, state: object) -> None:
        super().__init__(f"{uri_of(path)}?mode=ro&immutable=1", **_SQLITE)
        self._path, self._state = path, state

    def commit(self) -> None:
        self.rollback()

    def rollback(self) -> None:
        super().rollback()
        if _state_of(self._path) != self._state:
            error = sqlite3.OperationalError("it changed while it was being read")
            error.sqlite_errorname = "SQLITE_BUSY_SNAPSHOT"
            raise error


def _state_of(path: Path) -> object:
    with suppress(OSError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size
    return None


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


def insert_for(connection: Connection, table: Table) -> sqlite.Insert | postgresql.Insert:
    """An insert that can say what to do on a conflict."""
    return sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)


def limit_idle_time(connection: Connection) -> None:
    """A worker that is cut off inside this transaction must not keep its locks from the others."""
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = '30s'")


def driver_error(error: Exception) -> BaseException:
    return (error.orig or error) if isinstance(error, DBAPIError) else error


def is_transient(error: Exception) -> bool:
    """Whether the same transaction may succeed if it is simply tried again."""
    cause = driver_error(error)
    if isinstance(cause, sqlite3.Error):
        return getattr(cause, "sqlite_errorname", "").startswith(("SQLITE_BUSY", "SQLITE_LOCKED"))
    state = getattr(cause, "sqlstate", None)
    return state.startswith(_TRANSIENT_STATES) if state else type(cause).__name__ != "DataError"


def is_busy_server(error: Exception) -> bool:
    """Whether Postgres did answer, though only to say that it is starting, stopping or full."""
    return any(words in str(driver_error(error)) for words in _BUSY_SERVER)


def describe(error: Exception) -> str:
    cause = driver_error(error)
    text = str(cause).strip().partition("\n")[0]
    # SQLite says only "disk I/O error" for a quota, or when its index of the log cannot grow.
    if getattr(cause, "sqlite_errorname", "") in ("SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE"):
        return f"{text}. The disk may be full."
    return text
