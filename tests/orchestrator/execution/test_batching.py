from collections import Counter

from orchestrator.execution.batching import MAX_JOBS, make_batches
from tests.support.rows import job


def grid(dims, methods="abc"):
    return list(enumerate(job(method, dim=dim) for dim in dims for method in methods))


def test_every_job_travels_once_with_its_instance_and_the_largest_first():
    tasks = grid(range(1, 20_001))
    batches = list(make_batches(tasks, workers=2))
    assert sorted(task for batch in batches for task in batch) == tasks
    dims = [job.dim for batch in batches for _, job in batch]
    assert dims == sorted(dims, reverse=True)
    assert all(set(Counter(job.dim for _, job in batch).values()) == {3} for batch in batches)
    assert 3 < max(map(len, batches)) <= MAX_JOBS


def test_a_lone_instance_is_shared_between_workers():
    assert len(list(make_batches(grid([1000]), workers=3))) == 3


def test_each_method_goes_first_equally_often():
    order = [job.method for batch in make_batches(grid(range(1, 31)), workers=1) for _, job in batch]
    assert Counter(order[::3]) == {"a": 10, "b": 10, "c": 10}
