"""What the batches of one run share, and whether this worker is fit to take them."""

import platform
import socket
from dataclasses import dataclass, field

from distributed import Worker
from distributed.system import MEMORY_LIMIT

from db.location import Location
from db.records import Source
from solvers.fingerprint import fingerprint
from workers.messages import Task, Unfit

_LEAST_VECTORS = 4  # no method holds fewer


@dataclass(frozen=True)
class Destination:
    """The database that takes the rows."""

    location: Location
    id: str
    sqlite_host: str | None
    """The one host whose workers may write a SQLite file; None if no worker may."""


@dataclass(frozen=True)
class Assignment:
    """Dask may log this, so its repr holds no secret."""

    run: str
    experiment_id: int
    destination: Destination
    software: dict[str, str]
    detached: bool
    command: str = field(repr=False)
    sources: tuple[Source, ...] = field(repr=False)


def software() -> dict[str, str]:
    """What a worker must have in common with the submitter."""
    return {"Python": ".".join(platform.python_version_tuple()[:2]), "solver code": fingerprint()}


def check_software(needed: dict[str, str]) -> None:
    for part, has in software().items():
        if has != needed[part]:
            raise Unfit(f"it has {part} {has}, and the submitter has {needed[part]}")


def check_memory(tasks: list[Task]) -> None:
    dim = max(job.dim for _, job in tasks)
    if 8 * dim * _LEAST_VECTORS > MEMORY_LIMIT:
        raise Unfit(f"its {MEMORY_LIMIT / 1e9:,.1f} GB of memory are too little for n = {dim:,}")


def name_of(worker: Worker) -> str:
    return f"{socket.gethostname()}/{worker.name}"
