"""The cluster that a run starts for itself.

Solves run in child processes, so its scheduler and workers need none of their own. They are threads of the
submitter, and speak through queues that nobody else can reach.
"""

import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import dask.config
from distributed import Client, Scheduler, SpecCluster, Worker

from orchestrator.cluster.addresses import LOOPBACK
from workers import dask_internals, process

SETTINGS = {
    # Dask's watch on itself would take a few percent of each core from the solves.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.tick.cycle": "10s",
    "distributed.admin.system-monitor.interval": "30s",
    "distributed.admin.system-monitor.disk": False,
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.client.scheduler-info-interval": "30s",
    "distributed.scheduler.active-memory-manager.start": False,
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    # Solver processes get their own settings; these would leak into the caller's environment.
    "distributed.nanny.pre-spawn-environ": {},
}


@contextmanager
def local_client(workers: int) -> Iterator[Client]:
    # Dask serves HTTP even without a dashboard, though here with no pages.
    server = {"protocol": "inproc", "dashboard": False, "dashboard_address": f"{LOOPBACK}:0"}
    worker = {"cls": Worker, "options": server | {"nthreads": 1, "memory_limit": 0}}
    dask_internals.name_this_process(LOOPBACK)
    with ExitStack() as stack:
        stack.enter_context(dask.config.set(SETTINGS))
        path_before = set(sys.path)
        with interrupts_held():
            cluster = SpecCluster(
                scheduler={"cls": Scheduler, "options": server}, workers=dict.fromkeys(range(workers), worker)
            )
            stack.callback(_close, cluster, set(sys.path) - path_before)
            client = stack.enter_context(Client(cluster, set_as_default=False))
        yield client


def _close(cluster: SpecCluster, scratch_folders: set[str]) -> None:
    """Returns only when the solver processes are gone too, and Python's path is as it was."""
    with interrupts_held():
        cluster.close()
        process.end_orphans()
        sys.path[:] = [folder for folder in sys.path if folder not in scratch_folders]


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Ctrl-C waits for the end of the block, and threads and processes started inside never see it."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
