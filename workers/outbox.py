"""Getting a batch's rows into the database: directly where that works, or else through the submitter."""

import logging
import platform
import socket
import time
from collections.abc import Callable
from math import inf

from db import activity, experiments, outcomes
from db.database import Database
from db.records import Outcome, Provenance
from workers import machine
from workers.assignment import Assignment
from workers.events import News, Relay
from workers.link import Unreachable, link_to
from workers.messages import Ready, Task

log = logging.getLogger("orch")

# With a submitter to fall back on, waiting for a database that does not answer gets a twentieth of the time.
_REST_ATTACHED, _REST_DETACHED = 20, 1

_last_beats: dict[str, tuple[str, float]] = {}
"""By worker, since those of a local cluster share a process."""


class Outbox:
    """Only in a detached run, where nobody else can save the rows, do its methods raise Unreachable."""

    def __init__(self, assignment: Assignment, name: str, send: Callable[[News], None]) -> None:
        self.link = link_to(assignment.destination)
        self.wanted = True
        """False once the database says that the experiment is cancelled or deleted."""

        self._assignment, self._name, self._send = assignment, name, send
        self._rest = _REST_DETACHED if assignment.detached else _REST_ATTACHED
        self._rows: list[Outcome] = []
        self._provenance: Provenance | None = None
        self._logged = ""

    def unfinished(self, tasks: list[Task]) -> list[Task]:
        """Dask may run a batch twice, and another submitter may share its jobs."""
        finished: set[int] = set()

        def look(database: Database) -> None:
            self._check_in(database)
            finished.update(outcomes.finished_among(database, [job_id for job_id, _ in tasks]))

        self._try(look)
        return [task for task in tasks if self.wanted and task[0] not in finished]

    def add(self, outcome: Outcome, ready: Ready) -> None:
        self._rows.append(outcome)
        self._provenance = self._provenance or Provenance(
            worker=self._name,
            host=socket.gethostname(),
            cpu_model=machine.cpu_model(),
            platform=platform.platform(),
            versions=ready.versions,
            fingerprint=ready.fingerprint,
            command=self._assignment.command,
        )

    def flush(self, going_on: bool) -> None:
        def save(database: Database) -> None:
            if self._rows and self._provenance:
                outcomes.save(database, self._rows, self._provenance)
                self._rows = []
            if going_on:
                self._check_in(database)

        if self._rows or going_on:
            self._try(save)

    def _try(self, work: Callable[[Database], None]) -> None:
        try:
            with self.link.visit(self._rest) as database:
                work(database)
        except Unreachable as error:
            if self._assignment.detached:
                if self._rows and str(error) != self._logged:
                    self._logged = str(error)
                    log.warning("Worker %s holds its rows and tries again: %s.", self._name, error)
                raise
            self._send(Relay(self._name, self._rows, self._provenance))
            self._rows = []

    def _check_in(self, database: Database) -> None:
        run, experiment_id = self._assignment.run, self._assignment.experiment_id
        self.wanted = experiments.is_wanted(database, experiment_id)
        last_run, at = _last_beats.get(self._name, ("", -inf))
        if self.wanted and (run != last_run or time.monotonic() - at >= activity.BEAT_SECONDS):
            activity.beat(database, experiment_id, self._name)
            _last_beats[self._name] = (run, time.monotonic())
