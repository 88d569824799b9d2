import pytest

from db.records import Activity, Progress, Sighting
from orchestrator.execution import pace

HALF_DONE = Progress({"converged": 100, "pending": 100}, solved=100, dims_left=100 * 400)


def seen(worker, seconds_ago, refusal=""):
    return Sighting(worker, seconds_ago, refusal)


def test_time_left_goes_by_dimension():
    # With the fixed cost of 100, a job that is left weighs 500 and one that is done 1000: half of 50 s.
    activity = Activity((seen("a/0", 1), seen("gone/0", 600)), seconds=50, jobs=100, dims=100 * 900)
    assert pace.describe(HALF_DONE, activity) == ["Running: 2.0 jobs/s, about 25s left.", "Workers (1): a/0"]


@pytest.mark.parametrize(
    ("sightings", "state"),
    [
        ((), "Stalled: the run was stopped"),
        ((seen("", 2),), "Waiting for a worker"),
        ((seen("", 300), seen("a/0", 90)), "Stalled: nothing has worked on it for 1m 30s"),
        ((seen("", 300), seen("a/0", 1, "it has other code")), "Stalled"),
        ((seen("a/0", 2),), "Running: no job has ended lately"),
    ],
)
def test_states(sightings, state):
    assert pace.describe(HALF_DONE, Activity(sightings))[0].startswith(state)
    assert pace.is_under_way(HALF_DONE, Activity(sightings)) == (not state.startswith("Stalled"))
