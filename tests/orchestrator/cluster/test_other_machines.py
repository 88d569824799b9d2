"""Workers that differ from the submitter: another host, other code, no way to the database."""

import shutil
import sys
from pathlib import Path

import pytest

import solvers
from tests.support.cli import in_process
from tests.support.cluster import ANOTHER_HOST, Command, Site, done, pretending, query, rows
from tests.support.processes import wait_until

ANOTHER_PYTHON = "import platform; platform.python_version_tuple = lambda: ('3', '99', '0')"


def workers_of(db):
    return {worker for (worker,) in query(db, "select worker from results where worker is not null")}


LATE = """
import os, time
import solvers

@solvers.method("late")
def late(p):
    while os.path.exists({closed!r}):
        time.sleep(0.02)
    return 0.0
"""


def test_sqlite_rows_of_another_host_go_through_the_submitter(bare_site, study, tmp_path, undisturbed):
    db = tmp_path / "orch.db"
    with Command(*study.words(db), *bare_site.flags) as submit:
        submit.says("no workers. Waiting")
        bare_site.start_workers(env=pretending(tmp_path, ANOTHER_HOST))
        submit.until(lambda: study.is_mid_run(db), "mid-run")
        assert "Workers (1): elsewhere/" in in_process("status", "--db", db).stdout
        study.open_gate()
        submit.ends()
    assert rows(db) == undisturbed

    refusal = in_process(*study.words(db, "second", "50"), *bare_site.flags, "--detach", expect=2).stderr
    assert "Worker elsewhere/" in refusal and "only its own machine may write" in refusal
    assert query(db, "select name from experiments") == [("study",)]

    # One instance's methods share a batch. Its first row is saved while the batch stands at the gate.
    study.close_gate()
    held = tmp_path / "held.db"
    (tmp_path / "late.py").write_text(LATE.format(closed=str(study.plugin.with_name("closed"))))
    grid = ["--problems", "ext-rosenbrock", "--dims", "10,20", "--methods", "fr,late"]
    with Command("submit", *grid, "--plugin", tmp_path / "late.py", "--db", held, *bare_site.flags) as submit:
        submit.until(lambda: done(held) == 1, "the first row of the batch")


@pytest.fixture
def other_code(tmp_path):
    """The environment of a machine whose copy of the solvers has been edited."""
    env = pretending(tmp_path, "")
    copy = Path(env["PYTHONPATH"].split(":")[0]) / "solvers"
    shutil.copytree(Path(solvers.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    with open(copy / "loop.py", "a") as file:
        file.write("# edited\n")
    return env


def test_unfit_workers_are_named_and_left_out(bare_site, study, other_code, tmp_path, undisturbed):
    study.open_gate()
    stock = ["-P", "-m", "distributed.cli.dask_worker", bare_site.address, "--nthreads", 2, "--no-nanny"]
    stock += ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard", "--name"]

    def start(name, env=None):
        bare_site.enter_context(Command(*stock, name, program=sys.executable, env=env))

    # A detached run meets the unfit workers with no submitter there to see it.
    detached, attached = tmp_path / "detached.db", tmp_path / "attached.db"
    assert "no workers yet" in in_process(*study.words(detached), *bare_site.flags, "--detach").stderr
    start("edited", other_code)
    start("newer", pretending(tmp_path, ANOTHER_PYTHON))
    bare_site.scheduler.says("/edited is left out")
    bare_site.await_workers(2)

    alone = in_process(*study.words(attached), *bare_site.flags, expect=1).stderr
    assert "/edited is refused: it has solver code" in alone and "No worker can run" in alone
    assert "/newer is refused: it has Python 3.99" in alone
    assert "/edited is refused" in in_process("status", "--db", detached).stdout
    assert done(attached) == done(detached) == 0

    start("fit")
    wait_until(lambda: done(detached) == study.JOBS, "the detached run's end")
    assert "is refused" in in_process("resume", "--db", attached, *bare_site.flags).stderr
    for db in (detached, attached):
        assert rows(db) == undisturbed
        assert [name.partition("/")[2] for name in workers_of(db)] == ["fit"]
    bare_site.await_idle()


def test_postgres_is_away_when_a_detached_runs_first_worker_joins(tmp_path, study, own_postgres, undisturbed):
    study.open_gate()
    soon = (
        "import orchestrator.cluster.keeper as k, workers.batch as b; k.RETRY_SECONDS = b.WAIT_TO_BEGIN = 0.5"
    )
    env = pretending(tmp_path, soon)
    with Site(tmp_path, env=env) as site:
        site.scheduler.says("is up")
        in_process(*study.words(own_postgres.db), *site.flags, "--detach")
        own_postgres.stop()
        site.start_workers(env=env)
        site.scheduler.says("cannot reach the database")
        own_postgres.start()
        wait_until(lambda: done(own_postgres.db) == study.JOBS, "the end")
    assert rows(own_postgres.db) == undisturbed


DEADLY = """
import os, signal, time
import solvers

@solvers.method("deadly")
def deadly(p):
    time.sleep(0.2)
    os.kill(os.getppid(), signal.SIGKILL)
    time.sleep(60)
"""


def test_a_job_that_takes_its_whole_worker_down_is_named_and_stays_pending(tmp_path, undisturbed):
    (tmp_path / "deadly.py").write_text(DEADLY)
    db = tmp_path / "orch.db"
    grid = ["--problems", "ext-rosenbrock", "--dims", "10,20", "--methods", "deadly,fr"]
    with Site(
        tmp_path, env=pretending(tmp_path, "import orchestrator.cluster.keeper as k; k.MOST_STARTS = 1")
    ) as site:
        site.start_workers()
        site.await_workers(1)
        words = [*grid, "--plugin", tmp_path / "deadly.py", "--name", "study", "--db", db, *site.flags]
        assert (
            "Every worker that began deadly on ext-rosenbrock"
            in in_process("submit", *words, expect=1).stderr
        )
    assert [row[3] for row in rows(db) if row[2] == "deadly"] == ["pending"] * 2
    assert [row in undisturbed for row in rows(db) if row[2] == "fr"] == [True] * 2
