import math
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from db import experiments, frames, outcomes, query, submissions
from db.database import Database
from db.errors import Refused
from db.location import Location
from db.records import Source, Submission, TracePoint
from tests.support.rows import PROVENANCE, ask, finish, job, store

FR, HZ, DP = job("fr"), job("hz"), job("dp")


def left(database, experiment):
    return [pending for _, pending in experiments.unfinished_jobs(database, experiment.id)]


def test_the_view_has_the_promised_columns_and_pending_rows(database):
    store(database, "a", [FR, HZ])
    promised = (
        "experiment, method, line_search, problem, dim, start, status, solved, "
        "noi, nof, ge, cpu, wall, f, gnorm, restarts, worker, message, finished_at"
    )
    assert ask(database, f"select {promised} from results order by method") == [
        ("a", method, "strong-wolfe", "power", 10, "standard", "pending", *[None] * 12)
        for method in ("fr", "hz")
    ]
    framed = list(frames.results(database, "a").columns)
    with query.read_only(database, "select * from results") as (columns, _):
        assert columns == framed


def test_equal_jobs_are_shared_between_experiments(database):
    finish(database, store(database, "a", [FR, HZ]), {FR: {"noi": 7}})
    second = store(database, "b", [DP, FR])
    assert left(database, second) == [DP]
    assert ask(database, "select noi from results where method = 'fr'") == [(7,), (7,)]
    assert submissions.count_finished(database, [FR, HZ, DP]) == 1


@pytest.mark.parametrize("field", FR._fields)
def test_every_field_is_part_of_the_key(field):
    assert submissions.job_key(FR._replace(**{field: 3})) != submissions.job_key(FR)


def test_a_second_write_is_harmless(database):
    trace = (TracePoint(0, 2.0, 1.0, 0.0, 1, 1),)
    rows = finish(database, store(database, "a", [FR]), {FR: {"noi": 7, "trace": trace}})
    outcomes.save(database, [rows[0]._replace(noi=8)], PROVENANCE)
    assert ask(database, "select noi from results") == [(7,)]
    assert ask(database, "select k, f from traces") == [(0, 2.0)]


def test_awkward_values_read_back_alike_from_both_databases(database):
    fields = {"f": -math.inf, "gnorm": math.nan, "cpu": 0.1 + 0.2, "nof": 2**40, "message": "a\0'; --\ud800"}
    finish(database, store(database, 'it\'s 100% "a"', [FR]), {FR: fields})
    assert ask(database, "select experiment, f, gnorm, cpu, nof, message from results") == [
        ('it\'s 100% "a"', -math.inf, None, 0.1 + 0.2, 2**40, "a\\0'; --\\ud800")
    ]


def test_a_rerun_leaves_other_experiments_their_rows(database):
    finish(database, store(database, "old", [FR]), {FR: {"cpu": 1.0}})
    finish(database, store(database, "new", [FR], rerun=True), {FR: {"cpu": 2.0}})
    store(database, "old", [FR, HZ])
    assert ask(database, "select experiment, cpu from results where method = 'fr' order by 1") == [
        ("new", 2.0),
        ("old", 1.0),
    ]


def test_a_name_can_grow_but_never_lose_jobs(database):
    store(database, "a", [FR])
    store(database, "A", [HZ, FR])
    with pytest.raises(Refused, match="'a' is taken"):
        store(database, "a", [FR, DP])
    assert ask(database, "select experiment, method from results order by ordinal") == [
        ("a", "hz"),
        ("a", "fr"),
    ]
    assert ask(database, "select count(*) from jobs") == [(2,)]


def test_replacing_keeps_the_jobs_in_both_and_loses_no_result(database):
    finish(database, store(database, "a", [FR, HZ]), {FR: {"noi": 1}, HZ: {"noi": 2}})
    assert left(database, store(database, "a", [FR, DP], replace=True)) == [DP]
    assert ask(database, "select method, noi from results order by ordinal") == [("fr", 1), ("dp", None)]
    assert left(database, store(database, "a", [FR, HZ], replace=True)) == []


def test_a_traced_row_serves_a_job_without_a_trace_but_not_the_reverse(database):
    traced = job("fr", traced=True)
    finish(database, store(database, "a", [traced, HZ]), {traced: {}, HZ: {}})
    assert submissions.count_finished(database, [FR, job("hz", traced=True)]) == 1
    assert left(database, store(database, "b", [FR])) == []
    assert left(database, store(database, "a", [FR, HZ])) == []
    assert left(database, store(database, "a", [traced, job("hz", traced=True)])) == [job("hz", traced=True)]
    assert left(database, store(database, "c", [FR], rerun=True)) == [FR]


def test_an_experiment_with_a_purpose_is_not_the_latest(database):
    store(database, "mine", [FR])
    submissions.store(database, Submission("audit", "orch", {"purpose": {"audit": "mine"}}), [HZ])
    assert experiments.find(database).name == "mine"


def test_submitting_again_reopens_broken_jobs_but_not_failed_methods(database):
    ended = {FR: "error", HZ: "crashed", DP: "max_iter"}
    experiment = store(database, "a", list(ended))
    finish(database, experiment, {key: {"status": status, "solved": False} for key, status in ended.items()})
    progress = experiments.progress(database, experiment.id)
    assert (progress.done, progress.failed, progress.broken, progress.left) == (3, 3, 2, 0)
    assert left(database, store(database, "a", list(ended))) == [FR, HZ]


def test_cancelling_touches_only_that_experiment(database):
    first, second = store(database, "a", [FR]), store(database, "b", [FR])
    experiments.cancel(database, first.id)
    assert ask(database, "select status from results order by experiment") == [("cancelled",), ("pending",)]
    assert [experiments.is_wanted(database, e.id) for e in (first, second)] == [False, True]
    experiments.reopen(database, first.id)
    assert experiments.progress(database, first.id).by_status == {"pending": 1}


def test_deleting_keeps_shared_jobs_and_ignores_late_outcomes(database):
    store(database, "b", [FR])
    first = store(database, "a", [FR, HZ])
    late = finish(database, first, {FR: {"noi": 1}, HZ: {"noi": 2}})
    experiments.remove(database, first.id)
    store(database, "c", [DP])
    outcomes.save(database, late, PROVENANCE)
    assert ask(database, "select experiment, noi from results order by 1") == [("b", 1), ("c", None)]
    assert ask(database, "select count(*) from jobs") == [(2,)]


def test_the_latest_experiment_is_the_last_submitted(database):
    for name in ("first", "second", "first"):
        store(database, name, [FR])
    assert experiments.find(database).name == "first"
    assert experiments.find(database, "SECOND").name == "second"
    with pytest.raises(Refused, match="Did you mean second"):
        experiments.find(database, "secnod")


def test_sources_come_back_in_order(database):
    sources = (Source("2", "plugin", "b.py", "x = 1"), Source("1", "plugin", "a.py", "y = 2"))
    experiment = submissions.store(database, Submission("a", "orch", {"dims": [1]}, sources), [FR])
    assert experiments.sources_of(database, experiment.id) == sources
    assert experiment.spec == {"dims": [1]}


def test_frames_keep_the_planned_order_and_join_provenance(database):
    finish(database, store(database, "a", [HZ, FR]), {FR: {"noi": 3, "f": 0.5}})
    frame = frames.results(database, "a")
    assert frame["method"].tolist() == ["hz", "fr"]
    assert frame["noi"].isna().tolist() == [True, False]
    assert str(frame["finished_at"].dtype) == "datetime64[us, UTC]"
    assert frames.provenance(database, "a")["id"].tolist() == [frame["provenance_id"][1]]
    assert frames.results(database, "none", ["noi"]).shape == (0, 1)


def test_submitters_can_race_to_create_one_database(db_url):
    grids = {f"e{k}": [job(dim=n) for n in range(1 + 100 * k, 301 + 100 * k)] for k in range(3)}
    together = threading.Barrier(len(grids))

    def submit(name):
        together.wait()
        with Database(Location.parse(db_url), create=True) as database:
            store(database, name, grids[name])

    with ThreadPoolExecutor(len(grids)) as pool:
        list(pool.map(submit, grids))
    with Database(Location.parse(db_url)) as database:
        assert ask(database, "select count(*), count(distinct job_id) from results") == [(900, 500)]


def test_users_queries_cannot_write(database, tmp_path):
    store(database, "a", [FR])
    for statement in [
        "delete from jobs",
        "drop view results",
        "create table mine (x integer)",
        "with gone as (delete from jobs returning id) select * from gone",
        "delete from jobs returning id",
        "commit; delete from jobs",
        "select 1; delete from jobs",
        "pragma query_only = off",
        f"vacuum into '{tmp_path}/copy.db'",
        f"attach '{tmp_path}/copy.db' as other",
        "set transaction read write",
        "selct 1",
        " ; ",
    ]:
        with pytest.raises(Refused):
            ask(database, statement)
        assert ask(database, "select count(*) from results") == [(1,)]
    assert not (tmp_path / "copy.db").exists()


def test_percent_and_colon_in_a_query_are_plain_text(database):
    store(database, "a", [FR, HZ])
    assert ask(database, "select ':x %s', method from results where method like 'h%';") == [(":x %s", "hz")]
