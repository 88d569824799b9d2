"""Real schedulers, workers and Postgres servers to disturb, and a study that can be held in mid-run."""

import contextlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import psutil
from distributed import Client

from db import experiments
from db.database import Database
from db.errors import Refused
from db.location import Location
from orchestrator.cluster.addresses import security_from
from tests.support.cli import ORCH
from tests.support.processes import still_running, wait_until
from tests.support.rows import ask


class Command:
    """A command that runs in the background. As a context, it leaves no process behind."""

    def __init__(self, *words, program=ORCH, env=None, **options):
        self._log = tempfile.NamedTemporaryFile("ab")  # noqa: SIM115
        self._popen = subprocess.Popen(
            [program, *map(str, words)],
            env=os.environ | (env or {}),
            stdin=subprocess.DEVNULL,
            stdout=self._log,
            stderr=self._log,
            **options,
        )
        self.process = psutil.Process(self._popen.pid)

    @property
    def output(self):
        return Path(self._log.name).read_text()

    @property
    def running(self):
        return self._popen.poll() is None

    def family(self):
        with contextlib.suppress(psutil.NoSuchProcess):
            return [self.process, *self.process.children(recursive=True)]
        return []

    def until(self, condition, what):
        """As `wait_until`, but it fails at once if the command ends first."""

        def met():
            was_running = self.running
            value = condition()
            assert value or was_running, f"ended before {what}:\n{self.output}"
            return value

        return wait_until(met, what)

    def says(self, text):
        self.until(lambda: text in self.output, f"it said {text!r}")

    def ends(self, expect=0):
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._popen.wait(240)
        assert self._popen.returncode == expect, f"exit {self._popen.returncode}\n{self.output}"
        assert "Traceback" not in self.output, self.output
        return self.output

    def kill(self):
        kill(self.family())
        self._popen.wait()

    def __enter__(self):
        return self

    def __exit__(self, failure, *_):
        self.kill()
        if failure:
            print(self._popen.args, self.output, sep="\n")
        self._log.close()


def kill(processes):
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()


def all_end(processes):
    wait_until(lambda: not still_running(processes), "the processes to end")


def listening(processes):
    """The addresses on which these processes accept connections."""
    found = []
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            found += [c.laddr.ip for c in process.net_connections() if c.status == psutil.CONN_LISTEN]
    return found


class Site(contextlib.ExitStack):
    """`orch scheduler`, and any number of `orch worker`s that find it by its file."""

    def __init__(self, folder, tls=None, env=None):
        super().__init__()
        self.file, self._tls, self._env = folder / "scheduler.json", tls, env
        self._tls_flags = ["--tls", tls] if tls else []
        self.flags = ["--scheduler", self.file, *self._tls_flags]
        self.start_scheduler()

    def start_scheduler(self):
        self.file.unlink(missing_ok=True)
        words = ["scheduler", "--port", 0, "--scheduler-file", self.file, *self._tls_flags]
        self.scheduler = self.enter_context(Command(*words, env=self._env))

    def start_workers(self, count=1, env=None):
        return self.enter_context(Command("worker", self.file, "--workers", count, *self._tls_flags, env=env))

    @property
    def address(self):
        self.scheduler.says("is up")
        return self.scheduler.output.split("orch worker ")[1].split()[0]

    def client(self):
        return Client(self.address, security=security_from(self._tls), set_as_default=False, timeout=60)

    def await_workers(self, count):
        with self.client() as client:
            wait_until(lambda: len(client.nthreads()) == count, f"{count} workers")

    def await_idle(self):
        with self.client() as client:
            wait_until(
                lambda: not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)),
                "no tasks",
            )


def pretending(folder, code):
    """The environment of a machine that differs from this one: Python runs `code` as it starts."""
    folder = Path(tempfile.mkdtemp(dir=folder))
    (folder / "sitecustomize.py").write_text(code)
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))}


ANOTHER_HOST = "import socket; socket.gethostname = lambda: 'elsewhere'"

_GATED = """
import os, pathlib, socket, time
import numpy as np
import solvers

FOLDER = pathlib.Path({folder!r})

@solvers.problem("gated", start=2.0)
def gated(x):
    if x.size in (10, 20) and (FOLDER / "closed").exists():
        (FOLDER / f"waiting-{{os.getpid()}}").write_text(socket.gethostname())
        while (FOLDER / "closed").exists():
            time.sleep(0.02)
    weights = np.arange(1, x.size + 1)
    return float((weights * x**4 + x**2).sum()), 4 * weights * x**3 + 2 * x
"""


class Study:
    """Sixteen quick jobs. Two of the later batches wait for as long as the gate is closed."""

    JOBS = 16

    def __init__(self, folder):
        self._folder = folder
        self.plugin = folder / "gated.py"
        self.plugin.write_text(_GATED.format(folder=str(folder)))

    def words(self, db, name="study", dims="10,20,30,40"):
        grid = ["--problems", "gated,ext-rosenbrock", "--dims", dims, "--methods", "fr,hz"]
        return ["submit", *grid, "--plugin", self.plugin, "--name", name, "--db", db]

    def close_gate(self):
        for note in self._folder.glob("waiting-*"):
            note.unlink()
        (self._folder / "closed").touch()

    def open_gate(self):
        (self._folder / "closed").unlink(missing_ok=True)

    def waiting(self):
        """The solver processes that stand at the gate."""
        found = []
        for note in self._folder.glob("waiting-*"):
            with contextlib.suppress(psutil.NoSuchProcess):
                found.append(psutil.Process(int(note.name.partition("-")[2])))
        return still_running(found)

    def is_mid_run(self, db):
        return done(db) and self.waiting()


def done(db, name=None):
    try:
        with Database(Location.parse(db)) as database:
            return experiments.progress(database, experiments.find(database, name).id).done
    except Refused:
        return 0


def query(db, text):
    with Database(Location.parse(db)) as database:
        return ask(database, text)


def rows(db, name="study"):
    """What must not depend on how the run went. A job that was stored twice would be here twice."""
    columns = "problem, dim, method, status, noi, nof, ge, f"
    return sorted(query(db, f"select {columns} from results where experiment = '{name}'"))


class OwnPostgres:
    """A server that a test may stop. It asks for a password, and has few connections to give."""

    PASSWORD = "s3cret-Xq7"

    def __init__(self, shared_server):
        self._bin, self._user = shared_server.bin_path, shared_server.system_user
        self.folder = Path(tempfile.mkdtemp(prefix="orch-pg-"))
        self._data = self.folder / "data"
        (self.folder / "password").write_text(self.PASSWORD)
        if self._user:
            shutil.chown(self.folder, self._user)
            shutil.chown(self.folder / "password", self._user)
        self._run(
            "initdb", "-U", "orch", "--auth=scram-sha-256", "--pwfile=password", "--no-sync", "-E", "UTF8"
        )
        self.start()

    def url(self, name="postgres"):
        return f"postgresql://orch:{self.PASSWORD}@/{name}?host={self.folder}"

    def start(self):
        settings = f"-h '' -k {self.folder} -c max_connections=8 -c fsync=off"
        self._run("pg_ctl", "start", "--wait", "--timeout=120", "--log=log", "-o", settings)

    def stop(self):
        if (self._data / "postmaster.pid").exists():
            self._run("pg_ctl", "stop", "--wait", "--timeout=120", "--mode=immediate")

    def close(self):
        self.stop()
        shutil.rmtree(self.folder)

    def _run(self, program, *words):
        command = [self._bin / program, "-D", self._data, *words]
        subprocess.run(command, cwd=self.folder, user=self._user, check=True, stdout=subprocess.DEVNULL)
