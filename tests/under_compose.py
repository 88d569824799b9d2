"""The Dockerfile and the compose file under podman: Postgres over TLS, three workers, one killed in mid-run.

As root, with Debian's podman, runc, catatonit, docker-compose, iptables, mmdebstrap and
golang-github-containernetworking-plugin-dnsname, and Docker's client:

    .venv/bin/python -m tests.under_compose FOLDER

No image is pulled. The two base images are stand-ins, made of this Debian's Python and Postgres, and the
Dockerfile's pip finds wheels that were downloaded before. FOLDER keeps those and the images for the next run.
"""

import json
import os
import platform
import secrets
import subprocess
import sys
import tempfile
import threading
import time
import tomllib
from contextlib import ExitStack
from pathlib import Path

import yaml

from tests.support import sandbox
from tests.support.cli import in_process
from tests.support.cluster import Command, Study, done, query, rows
from tests.support.processes import wait_until

ROOT = Path(__file__).parents[1]

PYTHON = """
FROM debian-stand-in
RUN python3 -m venv /usr/local
COPY wheels /wheels
ENV PIP_NO_INDEX=1 PIP_FIND_LINKS=/wheels
"""
POSTGRES = """
FROM debian-stand-in
RUN groupmod --gid 999 postgres && usermod --uid 999 postgres \\
    && install -d -o 999 -g 999 -m 700 /var/lib/postgresql/data /run/postgresql \\
    && ln -s /usr/lib/postgresql/*/bin/* /usr/local/bin
COPY entrypoint /
ENV PGDATA=/var/lib/postgresql/data
ENTRYPOINT ["sh", "-e", "/entrypoint"]
"""
ENTRYPOINT = """
if [ ! -e "$PGDATA/PG_VERSION" ]; then
    echo "$POSTGRES_PASSWORD" > /tmp/password
    initdb --username "$POSTGRES_USER" --pwfile /tmp/password --encoding UTF8 --no-sync
    echo "CREATE DATABASE $POSTGRES_USER" | postgres --single postgres
    echo "host all all all scram-sha-256" >> "$PGDATA/pg_hba.conf"
    echo "listen_addresses = '*'" >> "$PGDATA/postgresql.conf"
fi
exec "$@"
"""
STORAGE = """
[storage]
driver = "overlay"
graphroot = "{folder}/storage"
runroot = "/run/storage"
"""
CONTAINERS = """
[containers]
default_ulimits = ["nofile=1024:1024", "nproc=1024:1024"]
log_driver = "k8s-file"
[engine]
runtime = "runc"
cgroup_manager = "cgroupfs"
events_logger = "file"
[network]
network_backend = "cni"
network_config_dir = "/run/networks"
"""


def run(*words):
    ended = subprocess.run(list(map(str, words)), stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert ended.returncode == 0, f"{words}\n{ended.stdout}\n{ended.stderr}"
    return ended.stdout


def download(folder):
    """All that needs the network: Debian's packages and the project's wheels."""
    if not (folder / "debian.tar").exists():
        suite = platform.freedesktop_os_release()["VERSION_CODENAME"]
        run(
            "mmdebstrap",
            "--variant=essential",
            "--include=passwd,python3-venv,postgresql",
            suite,
            folder / "debian.tar",
        )
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needs = [*project["build-system"]["requires"], *project["project"]["dependencies"]]
    python = run("/usr/bin/python3", "--version").split()[1]
    only = ["--only-binary=:all:", "--python-version", python, "--dest", folder / "context/wheels"]
    fetched = folder / "wheels.txt"
    if not fetched.exists() or fetched.read_text() != repr(needs):
        run(sys.executable, "-m", "pip", "download", *only, *needs)
        fetched.write_text(repr(needs))


def start_podman(stack, folder):
    for variable, text in (("CONTAINERS_STORAGE_CONF", STORAGE), ("CONTAINERS_CONF", CONTAINERS)):
        Path("/run", variable).write_text(text.format(folder=folder))
        os.environ[variable] = f"/run/{variable}"
    for kept_by_podman in ("/var/lib/cni", "/var/lib/containers", "/dev/shm"):
        os.makedirs(kept_by_podman, exist_ok=True)
        run("mount", "-t", "tmpfs", "tmpfs", kept_by_podman)
    os.environ["DOCKER_HOST"] = "unix:///run/podman.sock"
    service = Command("system", "service", "--time=0", os.environ["DOCKER_HOST"], program="podman")
    stack.enter_context(service).until(Path("/run/podman.sock").exists, "its socket")

    def check_health():
        """Podman leaves this to systemd."""
        while True:
            starting = subprocess.run(
                ["podman", "ps", "-qf", "health=starting"], capture_output=True, text=True
            )
            for container in starting.stdout.split():
                subprocess.run(["podman", "healthcheck", "run", container], capture_output=True)
            time.sleep(3)

    threading.Thread(target=check_health, daemon=True).start()


def make_stand_ins(folder):
    if not run("podman", "images", "--quiet", "--filter=reference=debian-stand-in"):
        path = "ENV PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"
        run("podman", "import", "--change", path, folder / "debian.tar", "debian-stand-in")
    context = folder / "context"
    (context / "entrypoint").write_text(ENTRYPOINT)
    python = (ROOT / "Dockerfile").read_text().split()[1]
    postgres = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]["postgres"]["image"]
    for name, recipe in ((python, PYTHON), (postgres, POSTGRES)):
        (context / "Containerfile").write_text(recipe)
        run("podman", "build", "--pull-never", "--tag", f"docker.io/library/{name}", context)


def main(stack, folder):
    start_podman(stack, folder)
    make_stand_ins(folder)
    gate = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    study = Study(gate)
    in_process(*study.words(gate / "orch.db"))
    gate.chmod(0o777)
    # The one change to the compose file: the study's plug-in and its gate are mounted.
    mounted = {name: {"volumes": [f"{gate}:{gate}"]} for name in ("worker", "submit")}
    (gate / "gate.yml").write_text(json.dumps({"services": mounted}))
    compose = ["-p", "orch", "-f", ROOT / "docker-compose.yml", "-f", gate / "gate.yml"]
    orch = [*compose, "run", "--rm", "-T", "submit"]
    os.environ["POSTGRES_PASSWORD"] = os.environ["PGPASSWORD"] = secrets.token_hex()
    os.environ["COMPOSE_HTTP_TIMEOUT"] = "600"
    db = "postgresql://orch@127.0.0.1/orch"  # the published port

    def workers():
        return set(run("podman", "ps", "--quiet", "--filter=label=com.docker.compose.service=worker").split())

    stack.callback(run, "docker-compose", *compose, "down", "--volumes")
    run("docker-compose", *compose, "--profile=tools", "build")
    run("docker-compose", *compose, "up", "--detach", "--scale", "worker=3")
    three = workers()
    wait_until(
        lambda: "There are 3" in run("docker-compose", *compose, "logs", "scheduler"), "three workers", 600
    )
    study.close_gate()
    with Command(*orch, *study.words(db)[:-2], program="docker-compose") as submit:
        wait_until(lambda: "Experiment study" in submit.output or not submit.running, "the plan", 600)
        assert submit.running
        wait_until(lambda: done(db) == study.JOBS - 4, "all rows but those behind the gate", 600)
        victim = submit.until(lambda: [note.read_text() for note in gate.glob("waiting-*")], "the gate")[0]
        assert "Running" in run("docker-compose", *orch, "status")
        assert len(three) == 3 and workers() == three and victim in three
        run("podman", "kill", victim)
        study.open_gate()
        submit.ends()
    assert rows(db) == rows(gate / "orch.db")
    assert query(db, "select count(*) from outcomes") == [(study.JOBS,)]
    encrypted = "select ssl from pg_stat_ssl where pid = pg_backend_pid()"
    assert json.loads(run("docker-compose", *orch, "sql", encrypted, "--format", "json")) == [{"ssl": True}]
    print(
        f"One of three workers was killed at {study.JOBS - 4} of {study.JOBS} rows. The rows are an "
        "undisturbed run's, Postgres is reached over TLS, and `run submit` left the workers as they were."
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    kept = Path(sys.argv[1]).absolute()
    if not sandbox.inside():
        kept.mkdir(parents=True, exist_ok=True)
        download(kept)
    sandbox.enter(__spec__.name)
    with ExitStack() as stack:
        main(stack, kept)
