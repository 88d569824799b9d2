"""A worker process's way to the database. It is connected only while it reads or writes."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache

from db.database import Database
from db.errors import Refused, Unavailable
from db.location import Location
from workers import machine
from workers.assignment import Destination
from workers.messages import Unfit


class Unreachable(Unfit):
    """The worker cannot use the database. That lasts if it found the wrong one, not if it found none."""


class Link:
    def __init__(self, destination: Destination) -> None:
        self._destination = destination
        self._database: Database | None = None
        self._lock = threading.Lock()
        self._failure = ("", False)
        self._failing_since: float | None = None
        self._failed_at = self._failure_took = 0.0

    @property
    def seconds_failing(self) -> float:
        since = self._failing_since
        return 0.0 if since is None else time.monotonic() - since

    @contextmanager
    def visit(self, rest: float = 0) -> Iterator[Database]:
        """Raises Unreachable; after a failure, without trying, for `rest` times as long as that took."""
        with self._lock:
            began = time.monotonic()
            if began < self._failed_at + rest * self._failure_took:
                raise Unreachable(*self._failure)
            try:
                with self._open() as database:
                    yield database
            except (Refused, Unavailable) as error:
                self._failed_at = time.monotonic()
                self._failure_took = self._failed_at - began
                self._failing_since = self._failing_since or began
                reason = f"it cannot reach the database. {error}".rstrip(".")
                self._failure = (reason, isinstance(error, Refused))
                raise Unreachable(*self._failure) from error
            self._failing_since = None

    def _open(self) -> Database:
        wanted = self._destination
        if wanted.location.path and wanted.sqlite_host != machine.host_id():
            raise Refused(f"{wanted.location} is a SQLite file, which only its own machine may write.")
        if self._database:
            return self._identified(self._database)
        try:
            self._database = self._identified(Database(wanted.location, guest=True))
        except (Refused, Unavailable):
            # The server may go by another address here than on the submitter's machine.
            if wanted.location.path or "://" not in os.environ.get("ORCH_DB", ""):
                raise
            with suppress(Refused):
                self._database = self._identified(Database(Location.parse(), guest=True))
            if not self._database:
                raise
        return self._database

    def _identified(self, database: Database) -> Database:
        # The same path or URL can lead to another database from here, or to a new one since the last visit.
        if database.stored_id() != self._destination.id:
            database.close()
            raise Refused(f"From there, {database.location} is another database.")
        return database


link_to = lru_cache(maxsize=8)(Link)
