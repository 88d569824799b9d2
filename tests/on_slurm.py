"""examples/slurm.py on a SLURM of one node. As root, with Debian's slurmctld, slurmd, slurm-client and munge:

    .venv/bin/python -m tests.on_slurm

The example's cluster is made with one core a job. One job is cancelled in mid-run; then a solve outlasts the
lifetime of every worker.
"""

import os
import socket
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, chdir, contextmanager
from pathlib import Path

from distributed import Client

import orchestrator
from examples import slurm
from orchestrator.cluster import certs, keeper
from tests.support import sandbox
from tests.support.cli import in_process
from tests.support.cluster import Command, Study, done, rows
from tests.support.processes import wait_until
from workers.quiet import silence

SETTINGS = """
ClusterName=orch
SlurmctldHost={host}(127.0.0.1)
AuthInfo=socket=/run/munge.socket
StateSaveLocation=/run/state
SlurmdSpoolDir=/run/spool
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CoresPerSocket=2 ThreadsPerCore=2 RealMemory=64000
PartitionName=all Nodes=ALL Default=YES
"""


def output_of(*words):
    return subprocess.run(words, capture_output=True, text=True).stdout.split()


def start_slurm(stack):
    # SLURM resolves no address on a machine that has only 127.0.0.1.
    subprocess.run(["ip", "address", "add", "127.0.0.2/8", "dev", "lo"], check=True)
    Path("/run/spool").mkdir()
    os.environ["SLURM_CONF"] = "/run/slurm.conf"
    Path("/run/slurm.conf").write_text(SETTINGS.format(host=socket.gethostname().partition(".")[0]))
    subprocess.run(["mungekey", "--keyfile=/run/munge.key"], check=True)
    files = [
        f"--{name}=/run/munge.{name.partition('-')[0]}"
        for name in ("socket", "key-file", "pid-file", "seed-file")
    ]
    munge = stack.enter_context(Command("--foreground", "--force", *files, program="munged"))
    munge.until(Path("/run/munge.socket").exists, "its socket")
    stack.enter_context(Command("-D", program="slurmctld"))
    node = stack.enter_context(Command("-D", program="slurmd"))
    node.until(lambda: output_of("sinfo", "--noheader", "--format=%t") == ["idle"], "the node was up")


@contextmanager
def running(folder, study, name, jobs):
    """The future of a study on so many SLURM jobs, whose gate is closed."""
    study.close_gate()
    grid = {"problems": "gated,ext-rosenbrock", "dims": "10,20,30,40", "methods": "fr,hz", "quiet": True}
    with (
        ThreadPoolExecutor() as thread,
        slurm.make_cluster(folder / "certs", host="127.0.0.1") as cluster,
        Client(cluster) as client,
    ):
        cluster.scale(jobs=jobs)
        yield thread.submit(
            orchestrator.submit, **grid, plugin=study.plugin, db=name, name="study", client=client
        )
    wait_until(lambda: not output_of("squeue", "--noheader"), "the queue to empty")


def main(stack):
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    stack.enter_context(chdir(folder))  # where SLURM writes the jobs' output
    study = Study(folder)
    in_process(*study.words("orch.db"))
    certs.make(folder / "certs")
    start_slurm(stack)
    silence()
    slurm.CORES = 1

    with running(folder, study, "cancelled.db", jobs=2) as run:
        wait_until(lambda: len(study.waiting()) == 2, "both jobs to be in mid-solve", 600)
        before, victim = done("cancelled.db"), output_of("squeue", "--noheader", "--format=%i")[0]
        subprocess.run(["scancel", victim], check=True)
        wait_until(lambda: len(study.waiting()) == 1, "its solve to end")
        study.open_gate()
        run.result(600)
    assert rows("cancelled.db") == rows("orch.db")
    print(f"A SLURM job was cancelled at {before} of {study.JOBS} rows. The rows are an undisturbed run's.")

    keeper.MOST_STARTS = 1
    os.environ["DASK_DISTRIBUTED__WORKER__LIFETIME__DURATION"] = "30s"
    os.environ["DASK_DISTRIBUTED__WORKER__LIFETIME__RESTART"] = "True"
    with running(folder, study, "outlasted.db", jobs=2) as run:
        error = run.exception(1200)
    assert "on gated" in str(error) and done("outlasted.db") == study.JOBS - 4, error
    print(f"With workers that last 30 s, the other jobs were solved, and the run ended with: {error}")


if __name__ == "__main__":
    sandbox.enter(__spec__.name)
    with ExitStack() as stack:
        main(stack)
