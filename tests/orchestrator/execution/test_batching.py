from collections import Counter

from db import outcomes
from orchestrator.execution.batching import MAX_JOBS, Forecast, make_batches, pilot
from tests.support.rows import finish, job, store

UNKNOWN = Forecast({})


def grid(dims, methods="abc"):
    return list(enumerate(job(method, dim=dim) for dim in dims for method in methods))


def test_every_job_travels_once_with_its_instance_and_the_largest_first():
    tasks = grid(range(1, 20_001))
    batches = list(make_batches(tasks, 2, UNKNOWN))
    assert sorted(task for batch in batches for task in batch) == tasks
    dims = [job.dim for batch in batches for _, job in batch]
    assert dims == sorted(dims, reverse=True)
    assert all(set(Counter(job.dim for _, job in batch).values()) == {3} for batch in batches)
    assert 3 < max(map(len, batches)) <= MAX_JOBS


def test_a_lone_instance_is_shared_between_workers():
    assert len(list(make_batches(grid([1000]), 3, UNKNOWN))) == 3


def test_each_method_goes_first_equally_often():
    order = [job.method for batch in make_batches(grid(range(1, 31)), 1, UNKNOWN) for _, job in batch]
    assert Counter(order[::3]) == {"a": 10, "b": 10, "c": 10}


def study(dims):
    jobs = [job(m, problem, dim) for problem in "abcdef" for dim in dims for m in ("fr", "hz")]
    return list(enumerate(jobs))


def test_what_stored_rows_show_to_be_slow_goes_first(database):
    earlier = {
        one: {"cpu": 1.0 if one.problem == "e" else 0.001} for _, one in study([100]) if one.method == "fr"
    }
    finish(database, store(database, "earlier", list(earlier)), earlier)
    tasks, forecast = study([1000, 5000]), Forecast(outcomes.timings(database))
    order = [(one.problem, one.dim) for batch in make_batches(tasks, 2, forecast) for _, one in batch]
    assert order[:4] == [("e", 5000)] * 2 + [("e", 1000)] * 2 and len(order) == len(tasks)
    assert pilot(study([1000, 20000]), forecast) == []


def test_with_no_rows_a_much_smaller_dimension_goes_ahead():
    assert {one.dim for _, one in pilot(study([1000, 5000, 20000]), UNKNOWN)} == {1000}
    assert pilot(study([1000, 2000]), UNKNOWN) == pilot(study([1000]), UNKNOWN) == []
