"""Workers that leave in good order, as at the end of their `--lifetime`, while a batch runs."""

import time

import pytest
from distributed import Client, KilledWorker, LocalCluster, Worker, get_worker

from orchestrator.cluster import keeper
from tests.support.processes import wait_until
from workers import dask_internals, events

RUN = f"{events.PREFIX}run"
_JOBS_LEFT = []


def batch():
    """Each start finds the next number of jobs left, and outlasts its worker unless that is none."""
    worker, left = get_worker(), _JOBS_LEFT.pop(0)
    events.send(worker, RUN, events.Began("worker", f"{RUN}-0", left, "hz on slow, n = 10"))
    while left and worker.status.name == "running" and not dask_internals.is_released(worker, f"{RUN}-0"):
        time.sleep(0.01)
    return left


@pytest.fixture
def outcome(monkeypatch):
    monkeypatch.setattr(keeper, "MOST_STARTS", 2)
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}

    async def join(address):
        return await Worker(address, nthreads=1, **local)

    def run(jobs_left):
        _JOBS_LEFT[:] = jobs_left
        with (
            LocalCluster(n_workers=0, **local) as cluster,
            Client(cluster, set_as_default=False) as client,
        ):
            client.register_plugin(keeper.Keeper())
            heard = []
            client.subscribe_topic(RUN, heard.append)
            future = client.submit(batch, key=f"{RUN}-0")
            for starts in range(1, len(jobs_left)):
                worker = client.sync(join, cluster.scheduler_address)
                wait_until(lambda n=starts: len(heard) == n, "a start", 30)
                client.sync(worker.close_gracefully)  # what --lifetime calls
            last = client.sync(join, cluster.scheduler_address)
            try:
                return future.exception(30) or future.result()
            finally:
                client.sync(last.close)

    return run


def test_a_job_that_outlasts_every_worker_is_given_up_and_named(outcome, caplog):
    assert isinstance(outcome([3, 3, 3]), KilledWorker)
    assert "2 workers died or left during hz on slow, n = 10" in caplog.text


def test_a_batch_that_gets_on_may_outlast_any_number_of_workers(outcome):
    assert outcome([3, 3, 2, 2, 0]) == 0
