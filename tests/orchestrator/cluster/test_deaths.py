"""Whichever process is killed, the finished rows are those of an undisturbed run."""

import signal

from tests.support.cli import in_process
from tests.support.cluster import Command, all_end, done, kill, listening, rows
from tests.support.processes import wait_until

DASK_GIVES_UP_AFTER = 4  # deaths


def test_one_worker_and_then_all_workers(site, study, db_url, undisturbed):
    with Command(*study.words(db_url), *site.flags) as submit:
        solver = submit.until(lambda: study.is_mid_run(db_url), "mid-run")[0]
        solver.parent().kill()
        all_end([solver])
        submit.until(lambda: len(study.waiting()) == 2, "the job is taken up again")

        site.crew.kill()
        submit.says("no workers. Waiting")
        study.open_gate()
        site.crew = site.start_workers(2)
        submit.ends()
    assert rows(db_url) == undisturbed


def test_the_scheduler(site, study, db_url, undisturbed):
    with Command(*study.words(db_url), *site.flags) as submit:
        solvers = submit.until(lambda: study.is_mid_run(db_url), "mid-run")
        site.scheduler.kill()
        site.start_scheduler()
        output = submit.ends(1)
    assert "connection to the scheduler was lost" in output and "orch resume study" in output
    assert "distributed" not in output
    all_end(solvers)
    study.open_gate()
    site.await_workers(2)  # the same command, at the new scheduler's port
    in_process("resume", "--db", db_url, *site.flags)
    assert rows(db_url) == undisturbed
    assert "Traceback" not in site.crew.output


def test_the_submitter_with_its_local_cluster(site, study, db_url, undisturbed):
    with Command(*study.words(db_url), "--workers", 1) as submit:
        submit.until(lambda: study.is_mid_run(db_url), "mid-run")
        family = submit.family()
        addresses = listening(family)
        submit.process.kill()
        try:
            all_end(family)
        finally:
            kill(family)
    # Only the empty HTTP servers of the scheduler and the worker.
    assert addresses == ["127.0.0.1"] * 2
    assert 0 < done(db_url) < study.JOBS
    study.open_gate()
    in_process("resume", "--db", db_url, *site.flags)
    assert rows(db_url) == undisturbed


def test_a_submitter_that_is_terminated_stops_its_remote_solves(site, study, tmp_path):
    db = tmp_path / "orch.db"
    with Command(*study.words(db), *site.flags) as submit:
        solvers = submit.until(lambda: study.is_mid_run(db), "mid-run")
        submit.process.terminate()
        assert "orch resume study" in submit.ends(128 + signal.SIGTERM)
    all_end(solvers)
    site.await_idle()
    assert {row[3] for row in rows(db)} == {"converged", "pending"}


def test_a_detached_run_outlasts_workers_that_die_again_and_again(site, study, postgres_url, undisturbed):
    in_process(*study.words(postgres_url), *site.flags, "--detach")
    for _ in range(DASK_GIVES_UP_AFTER):
        wait_until(lambda: len(study.waiting()) == 2, "both workers to reach the gate")
        solvers = study.waiting()
        kill([solver.parent() for solver in solvers])
        all_end(solvers)
    study.open_gate()
    wait_until(lambda: done(postgres_url) == study.JOBS, "the end")
    assert rows(postgres_url) == undisturbed
    site.await_idle()


def test_workers_that_are_told_to_stop_hand_their_batches_back(site, study, tmp_path, undisturbed):
    db = tmp_path / "orch.db"
    in_process(*study.words(db), *site.flags, "--detach")
    wait_until(lambda: study.is_mid_run(db), "mid-run")
    family = site.crew.family()
    site.crew.process.terminate()
    site.crew.ends()
    all_end(family)
    study.open_gate()
    site.crew = site.start_workers(2)
    wait_until(lambda: done(db) == study.JOBS, "the end")
    assert rows(db) == undisturbed
