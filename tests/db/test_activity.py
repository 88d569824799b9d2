from datetime import UTC, datetime, timedelta

from sqlalchemy import update

from db import activity, experiments, schema
from tests.support.rows import finish, job, store


def backdate(database, table, seconds, *columns):
    then = datetime.now(UTC) - timedelta(seconds=seconds)
    database.run(lambda c: c.execute(update(table).values(dict.fromkeys(columns, then))), writes=True)


def test_a_beat_renews_only_its_own_worker(database):
    experiment = store(database, "a", [job()])
    for worker in ("one", "two"):
        activity.beat(database, experiment.id, worker)
    backdate(database, schema.heartbeats, 1000, "seen_at")
    activity.beat(database, experiment.id, "two", "it has other code")
    one, two = activity.read(database, experiment.id).seen
    assert one.seconds_ago > 900 > two.seconds_ago >= 0
    assert (one.refusal, two.refusal) == ("", "it has other code")


def test_the_rate_counts_only_this_runs_rows(database):
    experiment = store(database, "a", [job(dim=dim) for dim in (10, 20, 30, 40)])
    finish(database, experiment, {job(dim=10): {}})
    backdate(database, schema.outcomes, 100, "finished_at")
    activity.beat(database, experiment.id, "one")
    finish(database, experiment, {job(dim=20): {}, job(dim=30): {}})
    recent = activity.read(database, experiment.id)
    assert (recent.jobs, recent.dims) == (2, 50)


def test_a_beat_for_a_deleted_experiment_is_dropped(database):
    experiment = store(database, "a", [job()])
    experiments.remove(database, experiment.id)
    activity.beat(database, experiment.id, "one")
    assert activity.read(database, experiment.id).seen == ()
