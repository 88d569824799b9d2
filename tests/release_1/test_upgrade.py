"""What the first release stored is whole, and is not solved again unless it was wrong."""

import shlex
import sqlite3
from contextlib import closing

import psycopg
import pytest
from sqlalchemy import make_url

from db import engine, experiments, frames
from db.database import Database
from db.errors import Refused
from db.location import Location
from solvers import get_problem, minimize
from tests.support.cli import in_process, orch
from tests.support.releases import RELEASE_1, checkout, restore

TABLES = ("experiments", "sources", "jobs", "experiment_jobs", "outcomes", "provenance", "traces", "results")
COMMENT = ("solvers/methods/featured.py", "\n\n@method(", "  # a remark\n\n# and another\n\n@method(")
OTHER_BETA = ("solvers/methods/featured.py", "- mu * abs(p.gy)", "- 2 * mu * abs(p.gy)")


def raw(db, query):
    """Without orch, and so without migrating."""
    with closing(psycopg.connect(db) if "://" in db else sqlite3.connect(db)) as connection:
        return connection.execute(query).fetchall()


def dump(db):
    return {table: sorted(raw(db, f"select * from {table}"), key=repr) for table in TABLES}


def stored_commands(db):
    return {
        name: shlex.split(command)[1:] for name, command in raw(db, "select name, command from experiments")
    }


@pytest.fixture
def old(db_url, monkeypatch):
    monkeypatch.chdir(RELEASE_1)
    return restore(db_url)


def test_it_opens_whole(old):
    before = dump(old)
    Database(Location.parse(old)).close()
    for table, rows in dump(old).items():
        assert len(rows) > 1
        assert {repr(row[: len(before[table][0])]) for row in rows} == set(map(repr, before[table]))
    assert set(raw(old, "select gtol, stop from results")) == {
        (1e-6, "norm(g) <= 1e-06"),
        (1e-4, "norm(g) <= 0.0001"),
        (None, None),
    }


def test_it_resumes_and_its_commands_solve_nothing(old):
    finished = raw(old, "select * from outcomes order by job_id")
    assert (
        "6 results already stored, 18 to solve" in orch("resume", "half", "--workers", 1, "--db", old).stderr
    )
    after = raw(old, "select * from outcomes order by job_id")
    assert len(after) == len(finished) + 18 and set(finished) < set(after)
    commands = stored_commands(old)
    for name in commands.keys() - {"theirs", "baselines"}:
        said = in_process(*commands[name], "--db", old).stderr
        assert f"Experiment {name}," in said and "already stored, 0 to solve" in said
    assert raw(old, "select * from outcomes order by job_id") == after
    assert stored_commands(old).keys() == commands.keys()
    assert "ours" in in_process("table", "theirs", "formula", "--db", old).stdout


@pytest.mark.parametrize("how", ["resume", "submit"])
def test_a_corrected_method_alone_is_solved_again_and_its_old_row_stays(tmp_path, how):
    old = restore(tmp_path / "old.db")
    words = ["resume", "baselines", "--workers", 1] if how == "resume" else stored_commands(old)["baselines"]
    said = orch(*words, "--db", old).stderr
    assert "Solving 1 job again: scipy-cg was corrected." in said and "1 result already stored" in said
    assert raw(
        old,
        "select experiment, method, solved from results where dim = 1000 order by 1, 2",
    ) == [
        ("baselines", "hz", 1),
        ("baselines", "scipy-cg", 1),
        ("baselines-superseded", "scipy-cg", 0),
    ]
    assert "again" not in in_process(*words, "--db", old).stderr
    assert "only keeps the rows" in in_process("resume", "baselines-superseded", "--db", old, expect=2).stderr
    assert "superseded" not in in_process("status", "--db", old).stdout


def test_a_file_that_may_not_be_written_opens_too(tmp_path, monkeypatch):
    old = restore(tmp_path / "old.db")
    content = (tmp_path / "old.db").read_bytes()
    monkeypatch.setattr(engine, "is_writable", lambda path: path.name != "old.db")  # root may write anything
    with Database(Location.parse(old)) as database:
        assert frames.results(database, "formula")["stop"].tolist() == ["norm(g) <= 1e-06"] * 6
        with pytest.raises(Refused, match="may only be read"):
            experiments.cancel(database, 1)
    assert (tmp_path / "old.db").read_bytes() == content


def test_a_role_that_may_only_read_opens_it_too(postgres_url):
    url = make_url(restore(postgres_url))
    with psycopg.connect(postgres_url) as connection:
        connection.execute(f"create role {url.database} login")
        connection.execute(f"grant select on all tables in schema public to {url.database}")
    reader = url.set(username=url.database).render_as_string(hide_password=False)
    query = "select count(*) as n from results where stop is not null"
    assert in_process("sql", query, "--format", "csv", "--db", reader).stdout.split() == ["n", "47"]
    assert raw(postgres_url, "select version_num from orch_version") == [("0001",)]


def test_a_changed_comment_keeps_the_rows(tmp_path):
    old, env = restore(tmp_path / "old.db"), checkout(tmp_path / "code", COMMENT)
    said = orch(*stored_commands(old)["traced"], "--db", old, env=env).stderr
    assert "2 results already stored, 0 to solve" in said


def test_a_changed_formula_gets_new_jobs_and_is_found_out(tmp_path):
    old, env = restore(tmp_path / "old.db"), checkout(tmp_path / "code", OTHER_BETA)
    assert "other solver code" in orch("resume", "half", "--db", old, env=env, expect=2).stderr
    words = [*stored_commands(old)["traced"], "--db", old]
    assert "--replace" in orch(*words, env=env, expect=2).stderr
    checked = orch("verify", "traced", "--workers", 1, "--db", old, env=env, expect=1)
    assert [line.split()[0] for line in checked.stdout.splitlines() if " -> " in line][1:] == ["dp"]
    assert "already stored" not in orch(*words, "--replace", env=env).stderr
    problem = get_problem("ext-rosenbrock")
    doubled = minimize(problem.evaluate, problem.start(4), jac=True, method="dp(mu=0.4)", ftol=1e-14)
    query = "select noi, f from results where experiment = 'traced' and method = 'dp'"
    assert raw(old, query) == [(doubled.nit, doubled.fun)]
