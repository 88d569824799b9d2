"""The rows that go in and out, as plain values. They cross process boundaries, so this imports little."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, NamedTuple

BROKEN = ("error", "crashed")
"""Statuses that say nothing of the method; such jobs are tried again by the next submit or resume."""

UNFINISHED = ("pending", "cancelled")
"""Statuses of jobs that have no outcome."""

PURPOSE = "purpose"
"""Among the options of an experiment that orch made itself, as for an audit. It never becomes the latest."""


class Program(NamedTuple):
    """What a job runs, apart from where it starts and stops."""

    method: str
    line_search: str | None
    problem: str
    code: str


class Job(NamedTuple):
    """All that decides a result."""

    method: str
    line_search: str | None
    problem: str
    dim: int
    start: str
    gtol: float | None
    """None under any rule but `norm(g) <= gtol`."""
    max_iter: int
    ftol: float | None
    time_limit: float | None
    repeats: int
    traced: bool
    code: str
    stop: str
    max_evals: int | None

    @property
    def program(self) -> Program:
        return Program(self.method, self.line_search, self.problem, self.code)

    def content(self) -> dict[str, Any]:
        """What its key is made from. Fields that the first release lacked count only where they are used."""
        fields = self._asdict()
        if self.gtol is not None and self.stop == gtol_rule(self.gtol):
            del fields["stop"]
        if self.max_evals is None:
            del fields["max_evals"]
        return fields


def gtol_rule(gtol: float) -> str:
    return f"norm(g) <= {repr(float(gtol)).removesuffix('.0')}"


class Tally(NamedTuple):
    jobs: int
    results: int


class TracePoint(NamedTuple):
    k: int
    f: float
    gnorm: float
    step: float
    nof: int
    ge: int


class Outcome(NamedTuple):
    job_id: int
    status: str
    solved: bool = False
    noi: int | None = None
    nof: int | None = None
    ge: int | None = None
    cpu: float | None = None
    wall: float | None = None
    f: float | None = None
    gnorm: float | None = None
    restarts: int | None = None
    message: str = ""
    trace: tuple[TracePoint, ...] = ()
    measures: tuple[tuple[str, float], ...] = ()


class Provenance(NamedTuple):
    """Where, and by which command, some outcomes were computed."""

    worker: str
    host: str
    cpu_model: str
    platform: str
    versions: str
    fingerprint: str
    command: str


class Source(NamedTuple):
    """A user's plug-in file or formula."""

    digest: str
    kind: str
    name: str
    text: str


@dataclass(frozen=True)
class Submission:
    """An experiment about to be stored."""

    name: str
    command: str
    spec: dict[str, Any] = field(default_factory=dict)
    sources: tuple[Source, ...] = ()


@dataclass(frozen=True)
class Experiment:
    id: int
    name: str
    command: str
    spec: dict[str, Any]
    imported: bool
    created_at: datetime
    cancelled_at: datetime | None

    @property
    def purpose(self) -> dict[str, Any]:
        return dict(self.spec.get(PURPOSE, {}))

    @property
    def created_text(self) -> str:
        # SQLite's clock gives UTC, with no zone attached.
        created = self.created_at.astimezone(UTC) if self.created_at.tzinfo else self.created_at
        return f"{created:%Y-%m-%d %H:%M} UTC"


@dataclass(frozen=True)
class Progress:
    by_status: dict[str, int]
    solved: int
    dims_left: int
    """The sum of the dimensions of the unfinished jobs: a measure of the work left."""

    @property
    def total(self) -> int:
        return sum(self.by_status.values())

    @property
    def left(self) -> int:
        return sum(self.by_status.get(status, 0) for status in UNFINISHED)

    @property
    def done(self) -> int:
        return self.total - self.left

    @property
    def failed(self) -> int:
        return self.done - self.solved

    @property
    def broken(self) -> int:
        return sum(self.by_status.get(status, 0) for status in BROKEN)


class Sighting(NamedTuple):
    worker: str
    seconds_ago: float
    refusal: str


class Activity(NamedTuple):
    """Who has reported on an experiment, and how many jobs ended in the last `seconds`."""

    seen: tuple[Sighting, ...]
    seconds: float = 0.0
    jobs: int = 0
    dims: int = 0
