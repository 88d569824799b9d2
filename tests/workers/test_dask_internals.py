"""Each of Dask's private names still does what we use it for, on a real scheduler and worker."""

import re
import threading
from pathlib import Path

import pytest
from distributed import KilledWorker, get_worker
from distributed.comm import inproc

from orchestrator.cluster.local import local_client
from tests.support.processes import wait_until
from workers import dask_internals

_HELD = {}


def hold(key):
    _HELD[key].wait(120)
    return get_worker().address


@pytest.fixture(scope="module")
def client():
    with local_client(3) as client:
        yield client


@pytest.fixture
def held(client, request):
    """A task that runs until the test ends, and its worker."""
    key = request.node.name
    _HELD[key] = threading.Event()
    future = client.submit(hold, key, key=key)
    workers = client.cluster.workers.values()
    yield future, wait_until(lambda: [w for w in workers if key in w.active_keys], "it to run")[0]
    _HELD[key].set()


def on_scheduler(client, function, *arguments):
    async def call():
        return function(client.cluster.scheduler, *arguments)

    return client.sync(call)


def test_a_running_task_learns_that_it_is_released(held):
    future, worker = held
    assert not dask_internals.is_released(worker, future.key)
    future.release()
    wait_until(lambda: dask_internals.is_released(worker, future.key), "the release", 30)
    assert future.key in worker.active_keys


def test_a_task_that_is_given_up_fails_as_if_it_had_killed_its_workers(client, held):
    on_scheduler(client, dask_internals.give_up, held[0].key)
    assert isinstance(held[0].exception(30), KilledWorker)


def test_an_adopted_task_outlives_its_future(client, held):
    future, _ = held
    assert not client.run_on_scheduler(dask_internals.adopt, [future.key, "unheard-of"])
    assert client.run_on_scheduler(dask_internals.adopt, [future.key])
    on_scheduler(client, lambda scheduler: scheduler.client_releases_keys([future.key], client.id))
    assert client.cluster.scheduler.tasks[future.key].state == "processing"


def test_a_waiting_task_is_offered_again(client):
    future, address = client.submit(abs, -1, workers=["nobody"]), min(client.nthreads())
    wait_until(lambda: client.cluster.scheduler.unrunnable, "it to wait")
    on_scheduler(client, lambda scheduler: scheduler.set_restrictions({future.key: {address}}))
    on_scheduler(client, dask_internals.offer_waiting_tasks, address)
    assert future.result(30) == 1


def test_events_are_forgotten(client):
    client.log_event("topic", "news")
    assert client.get_events("topic")
    on_scheduler(client, dask_internals.forget_events, "topic")
    assert not client.get_events("topic")


def test_a_death_is_forgiven(client, held, monkeypatch):
    future, worker = held
    scheduler = client.cluster.scheduler
    monkeypatch.setattr(scheduler, "allowed_failures", 0)
    on_scheduler(client, dask_internals.forgive_deaths, future.key)
    client.sync(scheduler.remove_worker, worker.address, stimulus_id="test")
    _HELD[future.key].set()
    assert future.result(30) != worker.address


def test_the_process_is_named_without_a_look_at_the_network(monkeypatch):
    monkeypatch.setattr(inproc, "global_manager", inproc.Manager())
    monkeypatch.delattr(inproc, "get_ip")
    dask_internals.name_this_process("127.0.0.9")
    assert inproc.new_address().startswith("inproc://127.0.0.9/")


def test_no_other_module_reaches_into_dask():
    root = Path(dask_internals.__file__).parents[1]
    reaches = re.compile(r"(scheduler|worker|client|cluster)\.(_[a-z]|tasks\b|state\b|transitions\b)")
    sources = [path for package in ("orchestrator", "workers") for path in (root / package).rglob("*.py")]
    assert [path.name for path in sources if reaches.search(path.read_text("utf-8"))] == ["dask_internals.py"]
