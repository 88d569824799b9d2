"""All that orch needs of Dask beyond its public calls.

Dask swallows a plug-in's exceptions, so a name that it dropped would switch off the keeper in silence.
Hence pyproject.toml caps Dask's version, and each function here has a test of its effect.
"""

import pickle

from distributed import KilledWorker, Scheduler, Worker
from distributed.comm import inproc


def is_released(worker: Worker, key: str) -> bool:
    """Dask cannot interrupt a task, but it does note that nobody waits for it any more."""
    task = worker.state.tasks.get(key)
    return task is None or task.state == "cancelled"


def forgive_deaths(scheduler: Scheduler, key: str) -> None:
    """The task outlives the next death of its worker."""
    scheduler.tasks[key].suspicious = scheduler.allowed_failures - 1


def give_up(scheduler: Scheduler, key: str) -> None:
    """End a task that is on a worker, as Dask does when too many have died of it."""
    task = scheduler.tasks[key]
    if worker := task.processing_on:
        error = pickle.dumps(KilledWorker(key, worker.clean(), scheduler.allowed_failures))
        scheduler.handle_task_erred(
            key, "orch-give-up", worker=worker.address, run_id=task.run_id, exception=error
        )


def offer_waiting_tasks(scheduler: Scheduler, address: str) -> None:
    """Dask looks again at tasks that no worker may take only when one joins."""
    worker = scheduler.workers.get(address)
    if worker and worker in scheduler.running:
        scheduler.transitions(scheduler.bulk_schedule_unrunnable_after_adding_worker(worker), "orch-offer")


def forget_events(scheduler: Scheduler, topic: str) -> None:
    """Or the scheduler would keep the last thousand for good."""
    scheduler._broker.truncate(topic)


def adopt(keys: list[str], dask_scheduler: Scheduler) -> bool:
    """As Dask's `fire_and_forget`, with an answer: False until the scheduler has heard of every task."""
    tasks = dask_scheduler.tasks
    if not all(key in tasks for key in keys):
        return False
    unfinished = [key for key in keys if tasks[key].state not in ("memory", "erred")]
    dask_scheduler.client_desires_keys(unfinished, "fire-and-forget")
    return True


def name_this_process(host: str) -> None:
    """For addresses within the process, Dask would look for a route to the internet, and wait without one."""
    inproc.global_manager._ip = inproc.global_manager._ip or host
