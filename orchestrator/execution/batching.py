"""Grouping jobs into the batches that travel as Dask tasks, and putting the slow ones first.

Most of a study's time goes to the few runs that end at the iteration limit. Begun last, they set its end.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from statistics import fmean

from db.records import Job
from workers.messages import Task

Timings = Mapping[tuple[str, str | None, str], tuple[float, float]]
"""By method, line search and problem: the mean seconds and the mean dimension of the stored runs."""

MAX_JOBS = 500
_OVERHEAD = 100
"""A job's fixed cost, in the units of its dimension."""

_MAX_COST = 100_000
_BATCHES_PER_WORKER = 32  # enough that the last ones are short, and all workers end together
_LEAST_SLOWNESS = 0.02  # however quick the solve, a job is loaded and saved
_PILOT_SHARE = 0.1


class Forecast:
    """What jobs will cost, in units of dimension: more where the like of them has been slow before."""

    def __init__(self, timings: Timings) -> None:
        rates = {key: seconds / work(dim, 1) for key, (seconds, dim) in timings.items()}
        usual = fmean(rates.values()) if any(rates.values()) else 1.0
        self._slowness = {key: max(rate / usual, _LEAST_SLOWNESS) for key, rate in rates.items()}
        by_problem = defaultdict(list)
        for (_, _, problem), slowness in self._slowness.items():
            by_problem[problem].append(slowness)
        self._of_problem = {problem: fmean(found) for problem, found in by_problem.items()}

    def knows(self, job: Job) -> bool:
        return job.problem in self._of_problem

    def cost(self, tasks: list[Task]) -> float:
        known, guessed = self._slowness, self._of_problem
        return sum(
            work(job.dim, 1)
            * job.repeats
            * (known.get((job.method, job.line_search, job.problem)) or guessed.get(job.problem, 1.0))
            for _, job in tasks
        )


def pilot(tasks: list[Task], forecast: Forecast) -> list[Task]:
    """The jobs to run before all others, to learn which are slow: unknown problems at their least dimension.

    There are none unless they are a small part of the work.
    """
    dims = defaultdict(set)
    for _, job in tasks:
        if not forecast.knows(job):
            dims[job.problem].add(job.dim)
    least = {problem: min(found) for problem, found in dims.items() if len(found) > 1}
    chosen = [task for task in tasks if least.get(task[1].problem) == task[1].dim]
    return chosen if len(least) > 1 and forecast.cost(chosen) <= _PILOT_SHARE * forecast.cost(tasks) else []


def make_batches(tasks: list[Task], workers: int, forecast: Forecast) -> Iterator[list[Task]]:
    """Costliest first. An instance's methods stay together unless workers would then stand idle."""
    cost_of = forecast.cost
    instances: dict[tuple[int, str, str], list[Task]] = defaultdict(list)
    for task in tasks:
        job = task[1]
        instances[job.dim, job.problem, job.start].append(task)
    share = cost_of(tasks) / workers
    crowded = len(instances) >= 2 * workers
    pieces = []
    for turn, together in enumerate(sorted(instances.values(), key=lambda tasks: -tasks[0][1].dim)):
        # Methods take turns to go first, so that a place in the order favours none of their times.
        first = turn % len(together)
        together = together[first:] + together[:first]
        whole = crowded and len(together) <= MAX_JOBS and cost_of(together) <= share
        pieces += [together] if whole else [[task] for task in together]
    target = min(_MAX_COST, share / _BATCHES_PER_WORKER)
    batch: list[Task] = []
    cost = 0.0
    for piece in sorted(pieces, key=cost_of, reverse=True):
        if batch and (cost + cost_of(piece) > target or len(batch) + len(piece) > MAX_JOBS):
            yield batch
            batch, cost = [], 0.0
        batch += piece
        cost += cost_of(piece)
    if batch:
        yield batch


def work(dims: float, jobs: int) -> float:
    """A measure of so many jobs whose dimensions add up to `dims`."""
    return dims + _OVERHEAD * jobs
