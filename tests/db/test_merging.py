import pytest
from sqlalchemy import text

from db import experiments, frames, merging
from db.database import Database
from db.errors import Unavailable
from db.location import Location
from db.records import TracePoint
from tests.support.cli import in_process
from tests.support.releases import restore
from tests.support.rows import PROVENANCE, ask, finish, job, store

FR, HZ, DP = job("fr"), job("hz"), job("dp")
THEIR_MACHINE = PROVENANCE._replace(host="theirs", worker="theirs/0")
TABLES = ("experiments", "sources", "jobs", "experiment_jobs", "outcomes", "provenance", "traces", "measures")


@pytest.fixture
def other(tmp_path):
    with Database(Location.parse(tmp_path / "other.db"), create=True) as database:
        yield database


def merge(database, other, *words, expect=0):
    url = database.location.url.render_as_string(hide_password=False)
    return in_process("merge", other.location.path, *words, "--db", url, expect=expect)


def everything(database):
    return [sorted(ask(database, f"select * from {table}"), key=repr) for table in TABLES]


@pytest.mark.parametrize("into", ["postgres", "sqlite"])
def test_a_first_release_database_comes_whole_once_and_is_left_as_it_was(tmp_path, postgres_url, into):
    theirs, ours = (tmp_path / "a.db", postgres_url)[:: 1 if into == "postgres" else -1]
    theirs = restore(theirs)
    said = in_process("merge", theirs, "--db", ours).stderr
    assert "Plug-ins came with plugin." in said
    if into == "postgres":
        assert b"max_evals" not in (tmp_path / "a.db").read_bytes()
    with Database(Location.parse(theirs)) as source, Database(Location.parse(ours)) as target:
        originals, copies = experiments.every(source), experiments.every(target)
        assert len(copies) == 7
        for original, copy in zip(originals, copies, strict=True):
            for field in ("name", "command", "spec", "imported", "created_text"):
                assert getattr(copy, field) == getattr(original, field)
            assert experiments.sources_of(target, copy.id) == experiments.sources_of(source, original.id)
            assert frames.provenance(target, copy.name).equals(frames.provenance(source, copy.name))
            here, there = (frames.results(d, copy.name).drop(columns="job_id") for d in (target, source))
            there["finished_at"] = there["finished_at"].dt.floor("s")  # as SQLite keeps it
            assert here.equals(there)
        histories = "select method, k, t.f, step from traces t join results using (job_id) order by 1, 2"
        assert len(ask(target, histories)) > 20 and ask(target, histories) == ask(source, histories)
        before = everything(target)
        assert "new" not in in_process("merge", theirs, "--db", ours).stdout
        assert everything(target) == before


def test_merged_rows_serve_pending_and_later_jobs(database, other):
    waiting = store(database, "mine", [FR, DP])
    finish(database, waiting, {DP: {"status": "crashed", "solved": False}})
    done = {"noi": 4, "trace": (TracePoint(0, 1.0, 1.0, 0.0, 1, 1),), "measures": (("psnr", 30.0),)}
    finish(other, store(other, "theirs", [HZ, FR, DP]), dict.fromkeys([FR, HZ, DP], done))
    merge(database, other)
    assert experiments.progress(database, waiting.id).by_status == {"converged": 2}
    assert experiments.progress(database, store(database, "later", [HZ]).id).left == 0
    assert frames.measures(database, "later")["value"].tolist() == [30.0]


def test_a_job_that_both_solved_keeps_both_times_and_is_one_curve(database, other):
    finish(database, store(database, "mine", [FR]), {FR: {"noi": 4, "cpu": 1.0}})
    larger = job("fr", dim=20)
    rows = {FR: {"noi": 4, "cpu": 9.0}, larger: {"noi": 5, "cpu": 9.0}}
    finish(other, store(other, "theirs", list(rows)), rows, THEIR_MACHINE)
    assert "otherwise" not in merge(database, other).stderr
    merge(database, other, "--rename", "theirs=again")
    store(database, "later", [FR])
    assert dict(ask(database, "select experiment, cpu from results where dim = 10")) == {
        "mine": 1.0,
        "later": 1.0,
        "theirs": 9.0,
        "again": 9.0,
    }
    assert ask(database, "select count(*) from jobs") == [(3,)]
    url = database.location.url.render_as_string(hide_password=False)
    summary = in_process("table", "mine", "theirs", "--summary", "--format", "csv", "--db", url).stdout
    assert [line.split(",")[:2] for line in summary.splitlines()[1:]] == [["fr", "2"]]


def test_counts_that_disagree_are_pointed_out(database, other):
    finish(database, store(database, "a", [FR]), {FR: {"noi": 4}})
    finish(other, store(other, "a", [FR]), {FR: {"noi": 5}})
    assert "a: 1 job ended otherwise" in merge(database, other).stderr
    assert ask(database, "select noi from results") == [(4,)]


def test_an_experiment_that_has_gone_on_or_grown_is_brought_up_to_date(database, other):
    theirs = store(other, "a", [FR, HZ])
    finish(other, theirs, {FR: {"noi": 1}})
    merge(database, other)
    finish(other, store(other, "a", [FR, HZ, DP]), {HZ: {"noi": 2}})
    merge(database, other)
    assert ask(database, "select method, noi from results order by ordinal") == [
        ("fr", 1),
        ("hz", 2),
        ("dp", None),
    ]


def test_a_taken_name_merges_nothing_and_shows_the_way_out(database, other):
    store(database, "study", [DP])
    for name in ("first", "Study"):
        finish(other, store(other, name, [FR]), {FR: {}})
    before = everything(database)
    said = merge(database, other, expect=2).stderr
    assert everything(database) == before and "--rename Study=Study-2" in said
    merge(database, other, "--rename", "Study=Study-2")
    assert [one.name for one in experiments.every(database)] == ["study", "first", "Study-2"]


def test_a_failure_half_way_leaves_nothing(tmp_path, other):
    for name, one in (("a", FR), ("b", HZ)):
        finish(other, store(other, name, [one]), {one: {"message": name}})
    refusal = "create trigger t before insert on outcomes when new.message = 'b' "
    refusal += "begin select raise(abort, 'full'); end"
    with Database(Location.parse(tmp_path / "ours.db"), create=True) as database:
        database.run(lambda connection: connection.execute(text(refusal)), writes=True)
        with pytest.raises(Unavailable, match="full"):
            merging.merge(database, other, {one.name: one for one in experiments.every(other)})
        assert not any(everything(database))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["missing.db"], "no experiments to merge"),
        (["orch.db"], "into itself"),
        (["other.db", "c"], "Unknown experiment"),
        (["other.db", "--rename", "a"], "OLD=NEW"),
        (["other.db", "--rename", "a=B"], "two experiments one name"),
        (["other.db", "b", "--rename", "a=c"], "not among"),
    ],
)
def test_bad_input_creates_nothing(tmp_path, other, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    store(other, "a", [FR]), store(other, "b", [HZ])
    assert cause in in_process("merge", *words, expect=2).stderr
    assert not (tmp_path / "orch.db").exists()
