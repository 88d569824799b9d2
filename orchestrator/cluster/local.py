"""The cluster that a run starts for itself: worker processes on this machine, reachable on loopback only."""

import logging
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker
from typing import Any

import dask.config
import psutil
from distributed import Client, LocalCluster

from orchestrator.cluster.addresses import LOOPBACK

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


def worker_options(quiet: bool) -> dict[str, Any]:
    # Dask would watch the memory of the worker, which holds no vectors.
    options: dict[str, Any] = {"memory_limit": 0}
    return options | {"silence_logs": logging.CRITICAL, "preload": ["workers.quiet"]} if quiet else options


@contextmanager
def local_client(workers: int, quiet: bool = True) -> Iterator[Client]:
    with ExitStack() as stack:
        stack.enter_context(dask.config.set(SETTINGS))
        stack.enter_context(_main_script_hidden())
        with interrupts_held():
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host=LOOPBACK,
                dashboard_address=None,
                # Dask serves HTTP even without a dashboard.
                scheduler_kwargs={"dashboard_address": f"{LOOPBACK}:0"},
                **worker_options(quiet),
            )
            stack.callback(_close, cluster)
            client = stack.enter_context(Client(cluster, set_as_default=False))
        yield client


def _close(cluster: LocalCluster) -> None:
    """Close the cluster, and return only when its solver processes are gone too."""
    with interrupts_held():
        solvers = []
        for nanny in cluster.workers.values():
            with suppress(psutil.Error):
                solvers += psutil.Process(nanny.pid).children(recursive=True) if nanny.pid else []
        cluster.close()
        for process in solvers:
            with suppress(psutil.Error):
                process.kill()


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Ctrl-C waits for the end of the block, and threads and processes started inside never see it."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # starting it later would unblock the signal
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _main_script_hidden() -> Iterator[None]:
    """A spawned process would run the caller's script again. Workers need nothing from it."""
    main = vars(sys.modules["__main__"])
    hidden: dict[str, object] = {name: main.pop(name) for name in ("__file__", "__spec__") if name in main}
    main["__spec__"] = None
    try:
        yield
    finally:
        main.update(hidden)
