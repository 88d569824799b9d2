"""Choosing where jobs run: a caller's Dask client, a named scheduler, or a local cluster."""

import os
from contextlib import ExitStack
from dataclasses import dataclass

from dask.system import CPU_COUNT
from distributed import Client
from distributed.system import MEMORY_LIMIT, memory_limit

from orchestrator import values
from orchestrator.errors import ClusterError
from orchestrator.local_cluster import local_client
from solvers.errors import InputError

_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class ClusterChoice:
    workers: int | None = None
    scheduler: str | None = None
    client: Client | None = None
    tls: str | os.PathLike[str] | None = None
    detach: bool = False

    def __post_init__(self) -> None:
        if self.workers is not None:
            values.whole(self.workers, "workers", least=1)
        given = [name for name in ("workers", "scheduler", "client") if getattr(self, name) is not None]
        if len(given) > 1:
            raise InputError(f"Give {given[0]} or {given[1]}, not both: each says which cluster to use.")

    @property
    def address(self) -> str | None:
        """The scheduler to connect to. Local workers or a client override the variable."""
        if self.workers or self.client:
            return None
        return self.scheduler or os.environ.get("ORCH_SCHEDULER") or None


class Cluster:
    """A named scheduler is reached at once, so a wrong address stores nothing. A local one starts late."""

    def __init__(self, choice: ClusterChoice) -> None:
        self._stack = stack = ExitStack()
        self._local_workers = choice.workers or CPU_COUNT
        self._client = stack.enter_context(_connect(choice.address)) if choice.address else choice.client

    def reserve(self, job_bytes: int) -> str | None:
        """Refuse a job that fits no worker. Returns a note if fewer local workers must run, to fit."""
        memories = list(self._client.run(memory_limit).values()) if self._client else [MEMORY_LIMIT]
        if memories and job_bytes > max(memories):
            holder = "the largest worker" if self._client else "this machine"
            raise InputError(
                f"The largest dimension needs about {job_bytes / 1e9:,.0f} GB of memory for one solve, "
                f"and {holder} has {max(memories) / 1e9:,.0f} GB."
            )
        if self._client or job_bytes * self._local_workers <= MEMORY_LIMIT:
            return None
        self._local_workers = MEMORY_LIMIT // job_bytes
        return (
            f"Only {self._local_workers} of the largest jobs fit in memory at once, so as many workers run."
        )

    def client(self, jobs: int) -> Client:
        if self._client is None:
            self._client = self._stack.enter_context(local_client(min(self._local_workers, jobs)))
        return self._client

    def close(self) -> None:
        self._stack.close()


def _connect(address: str) -> Client:
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise InputError(f"'{address}' is not a scheduler's address, such as tcp://host:8786.") from error
    except OSError as error:
        raise ClusterError(f"No Dask scheduler answers at {address}.") from error
