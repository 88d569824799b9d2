"""One batch through a real solver process, whatever its jobs do to it."""

import psutil
import pytest

from orchestrator.planning.plan import make_plan
from orchestrator.planning.spec import Spec
from tests.support.processes import still_running, wait_until
from workers import solve, supervisor
from workers.assignment import check_memory
from workers.messages import Unfit
from workers.sources import plugin_source

PLUGIN = """
import os, pathlib, signal, subprocess, time
import solvers
import workers.solve

workers.solve.SET_UP_GRACE = 0.0
FOLDER = pathlib.Path({folder!r})

def bowl(x):
    return float(x @ x), 2 * x

solvers.problem("healthy", start=1.0)(bowl)

@solvers.problem("killed-once", start=1.0)
def killed_once(x):
    if not (FOLDER / "killed").exists():
        (FOLDER / "killed").touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return bowl(x)

@solvers.problem("terminated", start=1.0)
def terminated(x):
    os.kill(os.getpid(), signal.SIGTERM)
    return bowl(x)

@solvers.problem("exits", start=1.0)
def exits(x):
    if os.fork() == 0:  # a process that outlives it, with its pipes
        time.sleep(600)
    os._exit(3)

@solvers.problem("greedy", start=1.0)
def greedy(x):
    raise MemoryError

@solvers.problem("hangs", start=1.0)
def hangs(x):
    helper = subprocess.Popen(["sleep", "600"])
    (FOLDER / "helper").write_text(str(helper.pid))
    helper.wait()
"""


@pytest.fixture(autouse=True)
def _no_solver_process_is_left():
    yield
    if process := vars(supervisor._of_this_thread).pop("process", None):
        process.kill()


@pytest.fixture
def batch(tmp_path):
    sources = [plugin_source("mine.py", PLUGIN.format(folder=str(tmp_path)))]
    grace = solve.SET_UP_GRACE

    def make(problems, **options):
        spec = Spec.from_options({"problems": problems, "methods": "fr", "dims": 4, **options}, sources)
        return list(enumerate(make_plan(spec))), spec.sources

    yield make
    solve.SET_UP_GRACE = grace


def outcomes(tasks, sources):
    return [solved[0] for solved in supervisor.solve_all(tasks, sources) if solved]


def test_only_a_job_that_ends_its_process_twice_is_blamed(batch):
    ended = outcomes(*batch("killed-once,terminated,exits,greedy,healthy"))
    assert [o.status for o in ended] == ["converged", "converged", "crashed", "crashed", "converged"]
    assert "exit code 3" in ended[2].message and "Out of memory" in ended[3].message


def test_a_function_that_hangs_in_its_first_call_is_stopped(batch):
    (hung,), sources = batch("hangs", time_limit=0.1)
    (healthy,), _ = batch("healthy")
    ended = outcomes([hung, (1, healthy[1])], sources)
    assert [o.status for o in ended] == ["time_limit", "converged"]
    assert "first call" in ended[0].message


def test_stopping_a_batch_ends_what_its_plugin_started(batch, tmp_path):
    note = tmp_path / "helper"
    ticks = supervisor.solve_all(*batch("hangs"))
    wait_until(lambda: next(ticks) or (note.exists() and note.read_text()), "the plug-in's own process")
    helper = psutil.Process(int(note.read_text()))
    ticks.close()
    assert wait_until(lambda: not still_running([helper]), "it to end")


def test_a_job_planned_for_other_code_is_not_computed(batch):
    [(job_id, job)], sources = batch("healthy")
    with pytest.raises(Unfit, match="solver code"):
        outcomes([(job_id, job._replace(code=f"{job.code} scipy-0.1"))], sources)


def test_a_worker_refuses_a_dimension_beyond_its_memory(batch):
    [(job_id, job)], _ = batch("healthy")
    check_memory([(job_id, job)])
    with pytest.raises(Unfit, match="memory"):
        check_memory([(job_id, job._replace(dim=10**14))])
