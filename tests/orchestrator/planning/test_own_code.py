"""Formulas, plug-ins, the examples and the Python interface, on real workers."""

import asyncio
import logging
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

import orchestrator
from tests.support.cli import in_process

EXAMPLES = Path(__file__).parents[3] / "examples"
SMALL = {"problems": "power", "dims": 10}


def cluster_of(workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.ERROR,
    )


@pytest.fixture(scope="module")
def client():
    with cluster_of(1) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cli(client):
    return lambda *words, **more: in_process(*words, "--scheduler", client.scheduler.address, **more)


def test_a_new_beta_reaches_a_profile_in_two_commands(cli):
    grid = ["--problems", "power,raydan-1", "--dims", "10, 2e1", "--methods", "mine,fr,hz,prp+"]
    cli("submit", *grid, "--define", "mine = max(0, g@y/norm(gp)^2)")
    in_process("profile", "--out", "profile.csv")
    assert "\nmine,1" in Path("profile.csv").read_text()
    counts = orchestrator.results().pivot(index=["problem", "dim"], columns="method", values="nof")
    assert counts["mine"].tolist() == counts["prp+"].tolist() != counts["fr"].tolist()
    assert "16 already stored" in cli("submit", *grid, "--define", "mine=max(0,PRP)", "--dry-run").stdout


def test_the_formula_study(cli):
    cli("submit", EXAMPLES / "formula-study.toml", "--problems", "raydan-1", "--dims", "20")
    rows = orchestrator.results()
    assert rows.method.tolist() == ["mine", "mine(t=1)", "three-term", "hz", "prp+", "dp"]
    assert rows.solved.all()
    Path("again.toml").write_text(in_process("show", "--format", "toml").stdout)
    assert "6 already stored, 0 to solve" in cli("submit", "again.toml", "--dry-run").stdout


def test_the_plug_in_examples_from_a_running_event_loop(client):
    async def notebook_cell():
        return orchestrator.submit(plugin=sorted(EXAMPLES.glob("plugin_*.py")), dims=10, client=client)

    status = asyncio.run(notebook_cell())
    rows = orchestrator.results(status)
    assert (status.jobs, status.done, status.broken, client.status) == (30, 30, 0, "running")
    own = rows[rows.method.isin(["spectral", "damped-prp"])]
    assert set(own.problem) == {"springs", "decay-fit", "ext-rosenbrock"} and own.solved.all()
    assert (own.f[own.problem == "decay-fit"] < 1e-10).all()


def test_list_and_show_take_a_plug_in():
    plugin = ("--plugin", EXAMPLES / "plugin_solver.py")
    assert "damped-prp" in in_process("list", "methods", *plugin).stdout
    assert "memory=10" in in_process("show", "spectral", *plugin).stdout
    assert "damped-prp" not in in_process("list", "methods").stdout


def test_an_edited_plug_in_runs_as_edited_in_the_same_session(client):
    runs = []
    for beta in ("p.gg / p.gpgp", "0.0"):
        Path("my.py").write_text(f"import solvers\nsolvers.method('own')(lambda p: {beta})")
        status = orchestrator.submit(**SMALL, plugin="my.py", methods="own,fr,sd", client=client, quiet=True)
        runs.append(orchestrator.results(status).set_index("method"))
    first, second = runs
    assert first.noi["own"] == first.noi["fr"] != second.noi["sd"] == second.noi["own"]
    assert first.cpu["fr"] == second.cpu["fr"]  # shared, not solved again


def test_a_worker_that_joins_late_gets_the_plug_in():
    Path("my.py").write_text("import solvers\nsolvers.method('own')(lambda p: p.gg / p.gpgp)")
    with ThreadPoolExecutor() as threads, cluster_of(0) as cluster:
        options = {"plugin": "my.py", "methods": "own", "scheduler": cluster.scheduler_address}
        submitted = threads.submit(orchestrator.submit, **SMALL, **options)
        while not (Path("orch.db").exists() or submitted.done()):
            time.sleep(0.05)
        Path("my.py").unlink()
        cluster.scale(1)
        assert orchestrator.results(submitted.result(timeout=300)).solved.tolist() == [1]


FLAKY = """
import pathlib, solvers
folder = pathlib.Path({folder!r})
(folder / "loaded").touch()

@solvers.method("flaky")
def flaky(p):
    return float((folder / "beta").read_text())
"""


def test_an_error_is_stored_and_retried_and_only_solving_runs_stored_code(cli, tmp_path):
    Path("my.py").write_text(FLAKY.format(folder=str(tmp_path)))
    command = ("submit", "--plugin", "my.py", "--problems", "power", "--dims", "10", "--methods", "flaky,fr")
    cli(*command, expect=1)
    failed = orchestrator.results().set_index("method")
    assert failed.status.to_dict() == {"flaky": "error", "fr": "converged"}
    assert 'my.py", line 8, in flaky' in failed.message["flaky"] and "read_text" in failed.message["flaky"]

    Path("beta").write_text("none")
    cli(*command, expect=1)
    assert "ValueError" in orchestrator.results().message[0]

    Path("my.py").unlink()
    Path("loaded").unlink()
    for words in (
        "status",
        "list experiments",
        "show",
        "show --format toml",
        "profile --out p.csv",
        "table",
        "report",
    ):
        in_process(*words.split())
    in_process("sql", "select * from results")
    assert not Path("loaded").exists()

    Path("beta").write_text("0")
    cli("resume")
    assert orchestrator.results().solved.all()


def run_script(text):
    Path("script.py").write_text(f"import orchestrator\n{text}\n")
    return subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, timeout=300)


def test_a_script_needs_no_main_guard():
    done = run_script(
        "print('begun')\n"
        "orchestrator.submit(problems='power', dims=[10], define='mine = FR', methods='mine', workers=1)\n"
        "print(orchestrator.results().status.tolist())"
    )
    assert (done.returncode, done.stdout) == (0, "begun\n['converged']\n"), done.stderr


@pytest.mark.parametrize("name", ["db", "solvers"])
def test_a_file_that_hides_one_of_our_packages_is_named(name):
    Path(f"{name}.py").write_text("print('run')")
    done = run_script("orchestrator.submit(problems='power')")
    assert f"{name}.py hides cg-orch's own package" in done.stderr and not done.stdout


def test_bad_input_is_a_value_error_and_a_dry_run_stores_nothing():
    with pytest.raises(ValueError, match="Did you mean hz"):
        orchestrator.submit(**SMALL, methods="hzz")
    assert orchestrator.submit(**SMALL, dry_run=True).jobs == 8
    assert not Path("orch.db").exists()


def test_a_status_leads_back_to_its_own_database(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    common = {"problems": "raydan-1", "methods": "hz", "name": "run", "workers": 1, "quiet": True}
    orchestrator.submit(dims=10, **common)
    assert orchestrator.results(orchestrator.submit(dims=50, db="other.db", **common)).dim.tolist() == [50]
