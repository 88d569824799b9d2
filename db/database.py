"""An open database, and the one way to run a transaction on it."""

import functools
import os
import shutil
import sqlite3
import tempfile
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Concatenate, ParamSpec, Self, TypeVar

from sqlalchemy import Connection, func, select
from sqlalchemy.exc import DBAPIError

from db import engine, migrate, schema, snapshot
from db.errors import Empty, Refused, Unavailable
from db.location import Location

P = ParamSpec("P")
T = TypeVar("T")

PATIENCE = 300.0
"""Seconds for which a locked or restarting database is waited for."""

_LONG_WAIT = 2.0
_SMALLEST_PAGE = 512
_PLANNING_LOCK = 0x6F726368  # "orch"
_OWNS_TABLES = """
SELECT pg_has_role(relowner, 'USAGE') AND current_setting('transaction_read_only') = 'off'
FROM pg_class WHERE oid = 'jobs'::regclass
"""


class Database:
    """Open with `Database(location)`; `create=True` makes the schema where there is none.

    A `guest`, as a worker is, never changes the schema and never waits for the database to come back.
    An older database that is to stay `untouched`, or that may not be written, is read from a private copy.
    `on_wait` is told the cause whenever a wait grows long.
    """

    def __init__(
        self,
        location: Location,
        create: bool = False,
        guest: bool = False,
        on_wait: Callable[[str], None] | None = None,
        untouched: bool = False,
    ) -> None:
        self.location = location
        self._original: Location | None = None
        self.patience = 0.0 if guest else PATIENCE
        self._on_wait = on_wait
        if location.path:
            _check_file(location.path, create)
        self.engine = engine.make_engine(location)
        # A server that is down from the start is more likely a wrong URL than a restart.
        self._answered = location.path is not None
        try:
            self._prepare_schema(create, guest, untouched)
            self.id = self.stored_id()
        except BaseException:
            self.close()
            raise
        self._answered = True

    def run(self, work: Callable[[Connection], T], writes: bool = False) -> T:
        """Do `work` in one transaction, from its start again if the database is briefly away."""
        if writes and self._original:
            raise Refused(f"{self._original} may only be read.")

        def attempt() -> T:
            with self.engine.connect().execution_options(writes=writes) as connection, connection.begin():
                return work(connection)

        return self._retry(attempt)

    def stored_id(self) -> str:
        return str(self.run(lambda connection: connection.execute(select(schema.identity)).scalar_one()))

    def freeze(self) -> None:
        """From now on read a private copy, which holds still while others write."""
        if not self._original:
            self._read_from_copy(migrate.REVISIONS[-1])

    @contextmanager
    def impatient(self) -> Iterator[None]:
        """Try each transaction once only, for tidying up after a failure or Ctrl-C."""
        patience, self.patience = self.patience, 0.0
        try:
            yield
        finally:
            self.patience = patience

    def close(self) -> None:
        """Give up the connection. A later transaction would make a new one."""
        self.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _retry(self, attempt: Callable[[], T]) -> T:
        began, pause, tell = time.monotonic(), 0.05, self._on_wait
        while True:
            try:
                return attempt()
            except (DBAPIError, sqlite3.Error) as error:
                self._answered = self._answered or engine.is_busy_server(error)
                waited, cause = time.monotonic() - began, engine.describe(error)
                if not (self._answered and engine.is_transient(error)) or waited >= self.patience:
                    raise Unavailable(f"The database {self.location} failed: {cause}") from error
                if tell and waited >= _LONG_WAIT:
                    tell(f"Waiting up to {self.patience / 60:.0f} minutes for the database: {cause}")
                    tell = None
            time.sleep(pause)
            pause = min(2 * pause, 1.0)

    def _prepare_schema(self, create: bool, guest: bool, untouched: bool) -> None:
        where, path = str(self.location), self.location.path
        revision = self.run(lambda connection: migrate.stored_revision(connection, where))
        if revision == migrate.REVISIONS[-1]:
            return
        if revision is None and not create:
            raise Empty(f"{where} holds no experiments yet. Run `orch submit` first.")
        if guest:
            raise Refused(f"{where} has schema {revision}, and this version of orch needs a later one.")
        if revision and (untouched or not self._may_migrate()):
            self._read_from_copy(revision)
            return
        if path and not self.location.on_network_file_system():
            self._retry(lambda: engine.use_write_ahead_log(path))

        def upgrade(connection: Connection) -> None:
            lock_planning(connection)
            migrate.upgrade(connection)

        self.run(upgrade, writes=True)

    def _may_migrate(self) -> bool:
        if path := self.location.path:
            return engine.is_writable(path)
        return bool(self.run(lambda connection: connection.exec_driver_sql(_OWNS_TABLES).scalar()))

    def _read_from_copy(self, revision: str) -> None:
        folder = tempfile.mkdtemp(prefix="orch-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        path = Path(folder, "copy.db")
        path.touch()
        location = Location.parse(path)
        private = engine.make_engine(location)

        def copy(source: Connection) -> None:
            with private.begin() as target:
                snapshot.copy(source, revision, target)

        self.run(copy)
        self.close()
        self._original, self.location, self.engine = self.location, location, private


def reads(work: Callable[Concatenate[Connection, P], T]) -> Callable[Concatenate[Database, P], T]:
    """Turn a function of a connection into one of a `Database`, run as a transaction."""
    return _transaction(work, writes=False)


def writes(work: Callable[Concatenate[Connection, P], T]) -> Callable[Concatenate[Database, P], T]:
    """As `reads`, for a function that changes rows."""
    return _transaction(work, writes=True)


def _transaction(
    work: Callable[Concatenate[Connection, P], T], writes: bool
) -> Callable[Concatenate[Database, P], T]:
    @functools.wraps(work)
    def transaction(database: Database, /, *args: P.args, **kwargs: P.kwargs) -> T:
        return database.run(lambda connection: work(connection, *args, **kwargs), writes)

    return transaction


def lock_planning(connection: Connection) -> None:
    """One change to the schema or the set of jobs at a time. In SQLite the write lock sees to that."""
    if connection.dialect.name == "postgresql":
        connection.execute(select(func.pg_advisory_xact_lock(_PLANNING_LOCK)))


def check_creatable(path: Path) -> None:
    """Refuse a place where results could not be written, without touching it."""
    if not path.parent.is_dir():
        raise Refused(f"Cannot create {path}: the folder {path.parent} does not exist.")
    if not os.access(path.parent, os.W_OK):
        raise Refused(f"Cannot write {path}: the folder {path.parent} is not writable.")
    if path.exists() and not engine.is_writable(path):
        raise Refused(f"Cannot write {path}: the file is read-only.")


def _check_file(path: Path, create: bool) -> None:
    try:
        if create:
            check_creatable(path)
        if not path.exists() and not create:
            raise Empty(f"There is no database at {path}. Run `orch submit` first, or name one with --db.")
        if not path.exists():
            path.touch()
        if not path.is_file():
            raise Refused(f"{path} is not a file, so it cannot be a database.")
        if not _is_sqlite(path):
            raise Refused(f"{path} is not an orch database: it is not a SQLite file.")
    except OSError as error:
        raise Refused(f"Cannot open {path}: {error.strerror}.") from error


def _is_sqlite(path: Path) -> bool:
    # Asks SQLite and never opens the file itself: closing it would drop this process's locks on it.
    if 0 < path.stat().st_size < _SMALLEST_PAGE:
        return False  # SQLite would take a file of one byte for an empty database
    try:
        with closing(engine.connect_sqlite(path)) as connection:
            connection.execute("PRAGMA schema_version")
    except sqlite3.Error as error:
        return error.sqlite_errorname != "SQLITE_NOTADB"
    return True
