"""The main job, through the real command, on real Dask workers."""

import csv
import io
import os
import signal
import subprocess

import psutil
import pytest

import solvers
from db import experiments
from db.database import Database
from db.errors import Refused
from db.location import Location
from tests.support.cli import ORCH, orch
from tests.support.processes import still_running, wait_until
from tests.support.rows import ask

GRID = ["--problems", "ext-rosenbrock,raydan-1,dixmaana,indef", "--dims", "100,1000", "--max-iter", "500"]
DEFAULT_METHODS = {"htt", "prp-hrm", "awhcg", "dp", "hfp", "fr", "prp+", "hz"}
NUMBERS = "select method, problem, dim, status, noi, nof, ge, f from results order by 1, 2, 3"


def rows(db, query):
    with Database(Location.parse(db)) as database:
        return ask(database, query)


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    """One submit on two workers, in a folder whose own files share our packages' names."""
    folder = tmp_path_factory.mktemp("study")
    for name in ("db", "solvers", "workers", "orchestrator"):
        (folder / f"{name}.py").write_text("raise SystemExit('the wrong module was imported')")
    return folder, orch("submit", *GRID, "--workers", "2", cwd=folder)


def test_every_job_gets_a_row(first_run):
    db = first_run[0] / "orch.db"
    assert {method for (method,) in rows(db, "select method from results")} == DEFAULT_METHODS
    assert rows(db, "select count(*), count(finished_at), count(distinct job_id) from results") == [
        (64, 64, 64)
    ]
    assert rows(db, "select * from results where status in ('pending', 'error', 'crashed')") == []
    assert rows(db, "select * from results where (solved = 1) <> (gnorm <= 1e-6)") == []


def test_an_unbounded_function_ends_only_its_own_jobs(first_run):
    by_problem = "select problem, max(solved) from results group by problem order by problem"
    assert rows(first_run[0] / "orch.db", by_problem) == [
        ("dixmaana", 1),
        ("ext-rosenbrock", 1),
        ("indef", 0),
        ("raydan-1", 1),
    ]


def test_a_stored_row_is_what_the_solver_gives_directly(first_run):
    problem = solvers.get_problem("ext-rosenbrock")
    direct = solvers.minimize(problem.evaluate, problem.start(100), jac=True, method="hz")
    query = (
        "select noi, nof, ge, f from results where method = 'hz' and problem = 'ext-rosenbrock' and dim = 100"
    )
    assert rows(first_run[0] / "orch.db", query) == [(direct.nit, direct.nfev, direct.njev, direct.fun)]


def test_rounding_is_said_once_and_stored_as_run(first_run):
    folder, done = first_run
    assert done.stderr.count("1000 -> 999") == 1
    dims = rows(folder / "orch.db", "select distinct dim from results where problem = 'dixmaana' order by 1")
    assert dims == [(99,), (999,)]


def test_piped_output_is_plain_with_the_table_apart_from_progress(first_run):
    done = first_run[1]
    assert not set("\x1b\r") & set(done.stdout + done.stderr)
    assert "64/64 done" in done.stderr
    assert "orch profile" in done.stderr.splitlines()[-1]
    assert {line.split()[0] for line in done.stdout.splitlines() if line.strip()} >= DEFAULT_METHODS


def test_provenance_is_one_join_away(first_run):
    query = "select distinct p.command, p.versions from results r join provenance p on p.id = r.provenance_id"
    [(command, versions)] = rows(first_run[0] / "orch.db", query)
    assert command == f"orch submit {' '.join(GRID)} --workers 2"
    assert '"numba"' in versions


def test_the_same_jobs_spelt_otherwise_are_not_solved_again(first_run):
    folder = first_run[0]
    everything = "select experiment, job_id, cpu from results order by job_id"
    before = rows(folder / "orch.db", everything)
    again = orch(
        *("submit", "--problems", "INDEF, dixmaana,raydan-1,ext-rosenbrock", "--dims", "1k, 1e2"),
        *("--methods", "HZ,prp+,fr,hfp,dp(mu=0.20),awhcg,prp-hrm,htt", "--start", "1*standard"),
        *("--max-iter", "500", "--gtol", "0.000001"),
        cwd=folder,
    )
    assert "64 results already stored, 0 to solve" in again.stderr
    assert rows(folder / "orch.db", everything) == before


def test_a_dry_run_counts_what_is_missing_and_stores_nothing(first_run, tmp_path):
    folder = first_run[0]
    assert "8 already stored, 8 to solve" in (
        orch("submit", *GRID, "--methods", "hz,cd", "--dry-run", cwd=folder).stdout
    )
    assert rows(folder / "orch.db", "select count(*) from jobs") == [(64,)]
    main_job = orch("submit", "--suite", "andrei", "--dims", "1000,5000,20000", "--dry-run", cwd=tmp_path)
    assert "2,424 jobs" in main_job.stdout
    assert list(tmp_path.iterdir()) == []


def test_the_numbers_are_the_same_on_one_worker_another_cpu_and_postgres(first_run, postgres_url):
    orch(
        "submit",
        *GRID,
        "--workers",
        "1",
        "--db",
        postgres_url,
        env=os.environ | {"NUMBA_CPU_NAME": "generic"},
    )
    assert rows(postgres_url, NUMBERS) == rows(first_run[0] / "orch.db", NUMBERS)


def test_the_run_can_be_read_back_and_profiled(first_run):
    folder = first_run[0]
    name = rows(folder / "orch.db", "select name from experiments")[0][0]
    assert "64 of 64" in orch("status", cwd=folder).stdout
    assert name in orch("list", "experiments", cwd=folder).stdout
    assert "orch submit --problems" in orch("show", name, cwd=folder).stdout
    orch("profile", "--metric", "nof", "--out", "profile.csv", cwd=folder)
    curves = csv.DictReader(io.StringIO((folder / "profile.csv").read_text()))
    reached = {point["method"]: float(point["fraction"]) for point in curves}
    assert reached == pytest.approx(
        dict(rows(folder / "orch.db", "select method, avg(solved) from results group by 1"))
    )


def test_repeats_and_traces_leave_the_counts_alone(first_run, tmp_path):
    db = tmp_path / "orch.db"
    grid = ["--problems", "raydan-1", "--dims", "1000", "--max-iter", "500", "--methods", "hz,awhcg"]
    orch("submit", *grid, "--repeat", "3", "--trace", "--db", db)
    assert set(rows(db, NUMBERS)) < set(rows(first_run[0] / "orch.db", NUMBERS))
    ends = "select r.f = t.f from results r join traces t on t.job_id = r.job_id and t.k = r.noi"
    assert rows(db, ends) == [(1,), (1,)]
    assert rows(db, "select min(k), count(*) <= 400 from traces group by job_id") == [(0, 1), (0, 1)]


def saved(db):
    try:
        with Database(Location.parse(db)) as database:
            return experiments.progress(database, experiments.find(database).id).done
    except Refused:
        return 0


def test_ctrl_c_keeps_rows_leaves_no_process_and_resume_finishes(tmp_path):
    db, gate = tmp_path / "orch.db", tmp_path / "open"
    # Half of the jobs never end until the gate is opened.
    (tmp_path / "gated.py").write_text(
        "import os, time, solvers\n"
        "@solvers.problem('gated', start=1.0)\n"
        "def gated(x):\n"
        f"    while len(x) in (10, 20) and not os.path.exists({str(gate)!r}):\n"
        "        time.sleep(0.05)\n"
        "    return x @ x, 2 * x\n"
    )
    words = [
        "submit",
        "--plugin",
        "gated.py",
        "--problems",
        "gated",
        "--dims",
        "10,20,100,200",
        "--workers",
        "2",
    ]
    with subprocess.Popen(
        [ORCH, *words, "--methods", "hz,fr"],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as submitter:
        try:
            wait_until(lambda: saved(db) == 4, "the rows of the jobs that can finish")
            family = psutil.Process(submitter.pid).children(recursive=True)
            os.killpg(submitter.pid, signal.SIGINT)  # as a terminal does
            said = submitter.communicate(timeout=30)[1]
        finally:
            submitter.kill()
    assert submitter.returncode == 130
    assert "Traceback" not in said and "orch resume" in said
    assert len(family) == 2  # the solver processes
    wait_until(lambda: not still_running(family), "the workers to be gone", seconds=5)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["gated.py", "orch.db"]
    kept = rows(db, "select job_id, cpu from results where solved = 1")
    assert len(kept) == 4
    gate.touch()
    orch("resume", cwd=tmp_path)
    finished = rows(db, "select job_id, cpu from results where solved = 1")
    assert len(finished) == 8 and set(kept) < set(finished)
