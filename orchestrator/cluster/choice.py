"""Choosing where jobs run: a caller's Dask client, a named scheduler, or a local cluster."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass

from distributed import Client
from distributed.system import MEMORY_LIMIT, memory_limit

from orchestrator import values
from orchestrator.cluster.addresses import Endpoint, Folder, is_loopback, security_from
from orchestrator.cluster.local import local_client
from orchestrator.errors import ClusterError
from solvers.errors import InputError
from workers import machine
from workers.quiet import silenced

LOST = "The connection to the scheduler was lost."

ANSWER_SECONDS = 30
"""How long the workers have to answer a question."""

_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class ClusterChoice:
    workers: int | None = None
    scheduler: str | None = None
    client: Client | None = None
    tls: Folder | None = None
    detach: bool = False
    debug: bool = False
    """Leaves Dask's own log on."""

    def __post_init__(self) -> None:
        if self.workers is not None:
            values.whole(self.workers, "workers", least=1)
        given = [name for name in ("workers", "scheduler", "client") if getattr(self, name) is not None]
        if len(given) > 1:
            raise InputError(f"Give {given[0]} or {given[1]}, not both: each says which cluster to use.")
        if self.detach and not (self.address or self.client):
            raise InputError(
                "--detach needs --scheduler, since a local cluster ends with this command. "
                "`orch scheduler` and `orch worker` start one that lasts."
            )
        if self.tls and not self.address:
            raise InputError("--tls is for connecting to a scheduler: name one with --scheduler.")

    @property
    def address(self) -> str | None:
        """The scheduler to connect to. Local workers or a client override the variable."""
        if self.workers or self.client:
            return None
        return os.fspath(self.scheduler or os.environ.get("ORCH_SCHEDULER", "")) or None


class Cluster:
    """A named scheduler is reached at once, so a wrong address stores nothing. A local one starts late."""

    def __init__(self, choice: ClusterChoice) -> None:
        self._choice = choice
        self._local_workers = choice.workers or machine.cores()
        self._client = choice.client
        self.exposed = False
        """Whether what is sent to the scheduler crosses a network unencrypted."""

        if choice.client and choice.client.asynchronous:
            raise InputError("The client must be a blocking one, not asynchronous.")
        with ExitStack() as stack:
            if not (choice.client or choice.debug):
                stack.enter_context(silenced())
            if choice.address:
                self._client = self._connect(choice.address)
                stack.callback(_disconnect, self._client)
            self._stack = stack.pop_all()

    def reserve(self, job_bytes: int) -> str | None:
        """Refuse a job that fits no worker. Returns a note if fewer local workers must run, to fit."""
        memories = self._memories()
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

    def client(self, jobs: int = 1) -> Client:
        if self._client is None:
            workers = min(self._local_workers, jobs)
            self._client = self._stack.enter_context(local_client(workers))
        return self._client

    def close(self) -> None:
        self._stack.close()

    def _memories(self) -> list[int]:
        """Of the workers that answer. Those that join later check for themselves."""
        if not self._client:
            return [MEMORY_LIMIT]
        with speaking_to_scheduler(), suppress(TimeoutError):
            answers = self._client.run(memory_limit, on_error="ignore", callback_timeout=ANSWER_SECONDS)
            return list(answers.values())
        return []

    def _connect(self, address: str) -> Client:
        security = security_from(self._choice.tls)
        endpoint = Endpoint.parse(address, security)
        self.exposed = not (endpoint.encrypted or is_loopback(endpoint.host))
        try:
            return Client(str(endpoint), security=security, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # what answers may be anything, and then so may the error
            raise ClusterError(endpoint.why_not_reached(error)) from error


@contextmanager
def speaking_to_scheduler() -> Iterator[None]:
    """A client that has lost its scheduler fails in many ways."""
    try:
        yield
    except ImportError as error:
        raise ClusterError(f"The scheduler needs cg-orch installed, as the workers do: {error}.") from error
    except Exception as error:
        raise ClusterError(LOST) from error


def _disconnect(client: Client) -> None:
    with suppress(OSError):
        client.close(timeout=_CONNECT_SECONDS)
