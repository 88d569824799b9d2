"""Grouping jobs into the batches that travel as Dask tasks."""

from collections import defaultdict
from collections.abc import Iterator

from workers.messages import Task

MAX_JOBS = 500
_OVERHEAD = 100
"""A job's fixed cost, in the units of its dimension."""

_MAX_COST = 100_000
_BATCHES_PER_WORKER = 32  # enough that the last ones are short, and all workers end together


def make_batches(tasks: list[Task], workers: int) -> Iterator[list[Task]]:
    """Largest dimension first. An instance's methods stay together unless workers would then stand idle."""
    instances: dict[tuple[int, str, str], list[Task]] = defaultdict(list)
    for task in tasks:
        job = task[1]
        instances[job.dim, job.problem, job.start].append(task)
    target = min(_MAX_COST, _cost(tasks) / (workers * _BATCHES_PER_WORKER))
    crowded = len(instances) >= 2 * workers
    batch: list[Task] = []
    cost = 0
    for turn, instance in enumerate(sorted(instances, key=lambda instance: -instance[0])):
        # Methods take turns to go first, so that a place in the order favours none of their times.
        first = turn % len(instances[instance])
        together = instances[instance][first:] + instances[instance][:first]
        for piece in [together] if crowded and len(together) <= MAX_JOBS else ([task] for task in together):
            if batch and (cost + _cost(piece) > target or len(batch) + len(piece) > MAX_JOBS):
                yield batch
                batch, cost = [], 0
            batch += piece
            cost += _cost(piece)
    if batch:
        yield batch


def work(dims: int, jobs: int) -> int:
    """A measure of so many jobs whose dimensions add up to `dims`."""
    return dims + _OVERHEAD * jobs


def _cost(tasks: list[Task]) -> int:
    return sum(work(job.dim, 1) * job.repeats for _, job in tasks)
