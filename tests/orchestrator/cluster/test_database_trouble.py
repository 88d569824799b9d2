"""A database that is away, locked, full, crowded or contested loses no row."""

import resource
import signal
import sqlite3
from contextlib import ExitStack, closing

import psycopg

from db.database import Database
from db.location import Location
from tests.support.cli import in_process, orch
from tests.support.cluster import Command, all_end, done, query, rows
from tests.support.processes import wait_until


def test_postgres_restarts_in_mid_run_and_its_password_shows_nowhere(site, study, own_postgres, undisturbed):
    db = own_postgres.db
    with Command(*study.words(db), *site.flags) as submit:
        submit.until(lambda: study.is_mid_run(db), "mid-run")
        with site.client() as client:
            tasks = client.run_on_scheduler(
                lambda dask_scheduler: [
                    repr((key, task.run_spec.args)) for key, task in dask_scheduler.tasks.items()
                ]
            )
        assert "postgresql://orch:***@" in tasks[0]
        own_postgres.stop()
        submit.says("minutes for the database")
        study.open_gate()
        own_postgres.start()
        output = submit.ends()
    assert rows(db) == undisturbed
    stored = [query(db, f"select * from {table}") for table in ("experiments", "provenance", "heartbeats")]
    shown = [
        output,
        tasks,
        stored,
        site.crew.output,
        site.scheduler.output,
        in_process("status", "--db", db).stdout,
    ]
    assert own_postgres.PASSWORD not in repr(shown)


def test_a_detached_run_holds_its_rows_while_postgres_is_away(site, study, own_postgres, undisturbed):
    db = own_postgres.db
    in_process(*study.words(db), *site.flags, "--detach")
    wait_until(lambda: study.is_mid_run(db), "mid-run")
    own_postgres.stop()
    study.open_gate()
    site.crew.says("holds its rows")
    own_postgres.start()
    wait_until(lambda: done(db) == study.JOBS, "the end")
    assert rows(db) == undisturbed
    assert own_postgres.PASSWORD not in site.crew.output


def test_workers_hold_no_connection_and_wait_for_a_free_one(site, study, own_postgres, undisturbed):
    db = own_postgres.db
    in_process(*study.words(db), *site.flags, "--detach")
    wait_until(lambda: len(study.waiting()) == 2, "both workers to be solving")
    with ExitStack() as stack:
        held = []

        def all_eight_are_ours():
            try:
                held.append(stack.enter_context(psycopg.connect(db)))
            except psycopg.OperationalError as error:
                assert "too many clients" in str(error)
            return len(held) == 8

        wait_until(all_eight_are_ours, "every connection of the server")
        study.open_gate()
        site.crew.says("too many clients")
    wait_until(lambda: done(db) == study.JOBS, "the end")
    assert rows(db) == undisturbed


def test_sqlite_locked_by_another_process(site, study, tmp_path, undisturbed):
    db = tmp_path / "orch.db"
    with Command(*study.words(db), *site.flags) as submit:
        submit.until(lambda: study.is_mid_run(db), "mid-run")
        with closing(sqlite3.connect(db, timeout=120, isolation_level=None)) as other:
            other.execute("BEGIN EXCLUSIVE")
            study.open_gate()
            submit.says("database is locked")
        submit.ends()
    assert rows(db) == undisturbed


def test_ctrl_c_ends_a_run_whose_database_is_locked(study, tmp_path):
    db = tmp_path / "orch.db"
    with Command(*study.words(db), "--workers", 1) as submit:
        submit.until(lambda: study.is_mid_run(db), "mid-run")
        with closing(sqlite3.connect(db, timeout=120, isolation_level=None)) as other:
            other.execute("BEGIN EXCLUSIVE")
            submit.says("database is locked")
            family = submit.family()
            submit.process.send_signal(signal.SIGINT)
            submit.ends(130)
            all_end(family)


def test_a_full_disk_under_sqlite(site, study, tmp_path, undisturbed):
    db = tmp_path / "orch.db"
    with Command(*study.words(db), "--workers", 1) as submit:
        submit.until(lambda: study.is_mid_run(db), "mid-run")
        for process in submit.family():
            # No file may grow past the present end of the log, which is where SQLite writes.
            process.rlimit(resource.RLIMIT_FSIZE, ((tmp_path / "orch.db-wal").stat().st_size,) * 2)
        study.open_gate()
        output = submit.ends(1)
    assert "The disk may be full" in output and "orch resume study" in output
    assert 0 < done(db) < study.JOBS
    in_process("resume", "--db", db, *site.flags)
    assert rows(db) == undisturbed


def test_a_full_disk_under_postgres(site, study, postgres_url, undisturbed):
    """Only root could give the server a small disk, so a trigger raises the error that it would."""
    Database(Location.parse(postgres_url), create=True).close()
    study.open_gate()
    with psycopg.connect(postgres_url, autocommit=True) as connection:
        connection.execute(
            """
            CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                IF (SELECT count(*) FROM outcomes) >= 5 THEN
                    RAISE disk_full USING MESSAGE = 'could not extend file: No space left on device';
                END IF;
                RETURN NEW;
            END $$;
            CREATE TRIGGER fill BEFORE INSERT ON outcomes FOR EACH ROW EXECUTE FUNCTION fill()
            """
        )
        assert "No space left" in in_process(*study.words(postgres_url), *site.flags, expect=1).stderr
        connection.execute("DROP TRIGGER fill ON outcomes")
    in_process("resume", "--db", postgres_url, *site.flags)
    assert rows(postgres_url) == undisturbed


def test_two_submitters_and_a_reader_on_one_new_database(site, study, db_url, tmp_path, undisturbed):
    with (
        Command(*study.words(db_url, "low", "10,20,30"), *site.flags) as low,
        Command(*study.words(db_url, "high", "20,30,40"), *site.flags) as high,
    ):
        low.says("Experiment low")
        high.says("Experiment high")
        high.until(lambda: done(db_url, "high") and study.waiting(), "mid-run")
        counted = orch("sql", "select count(*) as n from results", "--format", "csv", "--db", db_url)
        in_process("report", "high", "--out", tmp_path / "report.html", "--db", db_url)
        study.open_gate()
        low.ends()
        high.ends()
    assert counted.stdout.split() == ["n", "24"]
    assert rows(db_url, "low") == [row for row in undisturbed if row[1] != 40]
    assert rows(db_url, "high") == [row for row in undisturbed if row[1] != 10]
    assert query(db_url, "select (select count(*) from jobs), count(*) from outcomes") == [(16, 16)]


BAD_METHODS = """
import ctypes, resource
import solvers

@solvers.method("segfaults")
def segfaults(p):
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    ctypes.string_at(0)

@solvers.method("never-returns")
def never_returns(p):
    ctypes.PyDLL(None).sleep(10_000)  # with the GIL held
"""


def test_a_plugin_that_segfaults_and_one_that_never_returns(site, db_url, tmp_path, undisturbed):
    (tmp_path / "bad.py").write_text(BAD_METHODS)
    grid = ["--problems", "ext-rosenbrock", "--dims", 10, "--methods", "fr,segfaults,never-returns,hz"]
    words = [*grid, "--plugin", tmp_path / "bad.py", "--time-limit", 2, "--name", "study", "--db", db_url]
    assert (
        "1 of 4 jobs ended in error or crashed" in in_process("submit", *words, *site.flags, expect=1).stderr
    )
    *healthy, hung, crashed = rows(db_url)
    assert healthy == [row for row in undisturbed if row[:2] == ("ext-rosenbrock", 10)]
    assert (hung[2:4], crashed[2:4]) == (("never-returns", "time_limit"), ("segfaults", "crashed"))
    assert query(db_url, "select count(*) from results where message like '%Segmentation fault%'") == [(1,)]
