"""`orch scheduler` and `orch worker`: Dask's own servers, set up for timed solves and kept running."""

import asyncio
import logging
import os
import secrets
import signal
import sys
import threading
from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any

import dask.config
from distributed import Nanny, Scheduler, SchedulerPlugin, Security
from distributed.comm.addressing import unparse_host_port
from distributed.comm.core import FatalCommClosedError, connect
from distributed.utils import get_ip

from orchestrator.cluster.addresses import (
    LOOPBACK,
    Endpoint,
    NoSchedulerFile,
    check_exposure,
    has_certificates,
)
from orchestrator.cluster.local import SETTINGS, interrupts_held
from orchestrator.errors import ClusterError
from solvers.errors import InputError

log = logging.getLogger("orch.service")

_RETRY_SECONDS = 1.0


def run_until_stopped(service: Callable[[], Coroutine[Any, Any, None]]) -> None:
    """SIGTERM ends the service in good order. So does Ctrl-C, which is then raised."""
    received: list[int] = []

    async def main() -> None:
        task = asyncio.create_task(service())

        def stop(number: int) -> None:
            received.append(number)
            task.cancel()

        if sys.platform != "win32":
            for number in (signal.SIGINT, signal.SIGTERM):
                asyncio.get_running_loop().add_signal_handler(number, stop, number)
        await asyncio.wait([task])
        if not received:
            task.result()

    if sys.platform != "win32":
        resource_tracker.ensure_running()  # starting it later would let Ctrl-C through
    # Ctrl-C is held so that worker processes never see it. One thread must be left to take it.
    threading.Thread(target=threading.Event().wait, daemon=True).start()
    with dask.config.set(SETTINGS), interrupts_held():
        asyncio.run(main())
    if signal.SIGINT in received:
        raise KeyboardInterrupt


async def serve_scheduler(
    host: str, port: int, file: Path | None, security: Security, insecure: bool
) -> None:
    encrypted = has_certificates(security)
    check_exposure(host, encrypted, insecure)
    if file and (file.is_dir() or not os.access(file.parent, os.W_OK)):
        raise InputError(f"Cannot write the scheduler file {file}.")
    try:
        scheduler = await Scheduler(
            host=unparse_host_port(host),
            port=port,
            protocol="tls" if encrypted else "tcp",
            security=security,
            scheduler_file=str(file) if file else None,
            dashboard=False,
            dashboard_address=f"{LOOPBACK}:0",
            worker_ttl=120,  # solves run in other processes, so a silent worker is a lost one
            plugins=[_Roll()],
        )
    except (OSError, RuntimeError, ValueError) as error:
        cause = error.__cause__ or error
        raise ClusterError(
            f"Cannot listen on {host}, port {port}: {getattr(cause, 'strerror', cause)}."
        ) from error
    async with scheduler:
        print(scheduler.address, flush=True)
        log.info("The scheduler is up. Add workers with: orch worker %s", scheduler.address)
        await scheduler.finished()


class _Roll(SchedulerPlugin):
    def add_worker(self, scheduler: Scheduler, worker: str) -> None:
        log.info("A worker joined from %s. There are %d.", worker, len(scheduler.workers))

    def remove_worker(self, scheduler: Scheduler, worker: str, **_: Any) -> None:
        log.info("The worker at %s left. There are %d.", worker, len(scheduler.workers))


@dataclass
class Crew:
    """The workers of one machine. A Nanny restarts one that dies; this brings it back to a new scheduler."""

    scheduler: str
    size: int
    host: str | None
    security: Security
    insecure: bool
    quiet: bool
    _said: str = ""

    async def serve(self) -> None:
        # Unique on the scheduler even where containers share a host name and a process id.
        crew = secrets.token_hex(3)
        members = [asyncio.create_task(self._keep(f"{crew}-{number}")) for number in range(self.size)]
        try:
            await asyncio.gather(*members)
        finally:
            for member in members:
                if not member.cancelling():
                    member.cancel()
            await asyncio.wait(members)

    async def _keep(self, name: str) -> None:
        while True:
            if endpoint := await self._find_scheduler():
                try:
                    await self._work(endpoint, name)
                except Exception as error:
                    self._say(
                        f"A worker could not join {endpoint}: {error.__cause__ or error}. Trying again."
                    )
            await asyncio.sleep(_RETRY_SECONDS)

    async def _work(self, endpoint: Endpoint, name: str) -> None:
        # The one interface that leads to the scheduler. Left to itself, a worker listens on all of them.
        host = self.host or get_ip(endpoint.host, endpoint.port)
        quiet: dict[str, Any] = {"silence_logs": logging.CRITICAL, "preload": ["workers.quiet"]}
        nanny = Nanny(
            str(endpoint),
            name=name,
            nthreads=1,
            host=unparse_host_port(host),
            security=self.security,
            dashboard=False,
            dashboard_address=f"{LOOPBACK}:0",
            memory_limit=0,  # Dask would watch the memory of the worker, which holds no vectors
            **(quiet if self.quiet else {}),
        )
        async with nanny:
            self._say(f"Worker {name} joined {endpoint}.")
            await nanny.finished()
        self._say(f"Worker {name} lost the scheduler.")

    async def _find_scheduler(self) -> Endpoint | None:
        try:
            # Read each time: a restarted scheduler may write another address into its file.
            endpoint = Endpoint.parse(self.scheduler, self.security)
        except NoSchedulerFile as error:
            self._say(f"{error} Waiting for it.")
            return None
        check_exposure(self.host or endpoint.host, endpoint.encrypted, self.insecure)
        try:
            comm = await connect(str(endpoint), timeout=3, **self.security.get_connection_args("worker"))
            await comm.close()
        except FatalCommClosedError as error:  # other certificates: waiting would not help
            raise ClusterError(endpoint.why_not_reached(error)) from error
        except OSError as error:
            self._say(f"{endpoint.why_not_reached(error)} Waiting for it.")
            return None
        return endpoint

    def _say(self, message: str) -> None:
        if message != self._said:
            self._said = message
            log.info("%s", message)
