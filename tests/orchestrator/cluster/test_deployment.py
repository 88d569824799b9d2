"""The compose file and the SLURM example, as far as they can be run with neither Docker nor SLURM."""

import runpy
import socket
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml
from distributed import Client

import orchestrator
from tests.support.cluster import Command, query, rows

ROOT = Path(__file__).parents[3]


@pytest.fixture
def services():
    return yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def test_compose_publishes_on_loopback_and_has_no_root_or_default_password(services):
    ports = [port for service in services.values() for port in service.get("ports", [])]
    assert [port.split(":")[0] for port in ports] == ["127.0.0.1"] * 2
    settings = [pair for service in services.values() for pair in service.get("environment", {}).items()]
    assert {value.partition("?")[0] for key, value in settings if "PASSWORD" in key} == {
        "${POSTGRES_PASSWORD:"
    }
    assert services["postgres"]["user"] == "999:999"
    assert "\nUSER 999:999\n" in (ROOT / "Dockerfile").read_text()


def test_no_service_depends_on_the_workers_since_running_it_would_scale_them_back(services):
    assert [name for name, service in services.items() if "worker" in service.get("depends_on", ())] == []


def test_the_compose_files_commands_run_a_study(services, own_postgres, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])

    def local(text):
        """Only places change: the certificates' folder, the scheduler's address and the database."""
        if text.startswith("postgresql://"):
            return own_postgres.db.replace(f":{own_postgres.PASSWORD}", "")
        if text.startswith("${POSTGRES_PASSWORD"):
            return own_postgres.PASSWORD
        text = "127.0.0.1" if text == "scheduler" else text.replace("//scheduler", "//127.0.0.1")
        return text.replace("/certs", str(tmp_path / "certs")).replace("8786", port)

    with ExitStack() as stack:

        def start(name, *more):
            command, *words = services[name]["command"]
            env = {key: local(value) for key, value in services[name].get("environment", {}).items()}
            return stack.enter_context(Command(command, *map(local, words), *more, env=env))

        for _ in range(2):  # every `up` runs it
            start("certs").ends()
        scheduler = start("scheduler")
        start("worker")
        scheduler.says("A worker joined from tls://")
        start("submit", "--methods", "hz", "--max-iter", 1).ends()
        scheduler.process.terminate()
        scheduler.ends()
    assert query(own_postgres.db, "select count(*), count(finished_at) from results") == [(101, 101)]


def test_the_slurm_examples_job_script_starts_workers_that_run_a_study(tls, tmp_path, undisturbed):
    make_cluster = runpy.run_path(str(ROOT / "examples/slurm.py"))["make_cluster"]
    (tmp_path / "solvers.py").write_text("raise SystemExit('the user has a file of this name')")
    with make_cluster(tls, host="127.0.0.1") as cluster, Client(cluster, set_as_default=False) as client:
        script = cluster.job_script().strip()
        for part in ("#SBATCH --cpus-per-task=16", "--nthreads 1 ", "--nworkers 16", "--tls-key"):
            assert part in script
        small = script.replace("--nworkers 16", "--nworkers 1 --host 127.0.0.1")
        with Command("-c", small, program="bash", cwd=tmp_path) as job:
            job.until(client.nthreads, "a worker joined")
            grid = {"problems": "ext-rosenbrock", "dims": [10, 20, 30, 40], "methods": "fr,hz"}
            orchestrator.submit(**grid, name="study", db=tmp_path / "orch.db", client=client, quiet=True)
    assert rows(tmp_path / "orch.db") == [row for row in undisturbed if row[0] == "ext-rosenbrock"]
