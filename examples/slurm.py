"""Run a study on SLURM through dask-jobqueue. On a login node:

    pip install dask-jobqueue
    orch certs ~/orch-certs
    python slurm.py

The compute nodes must see this Python environment and the certificates at the same paths.
"""

from pathlib import Path

from dask_jobqueue import SLURMCluster
from distributed import Client, Security

import orchestrator

CORES = 16
"""In each SLURM job."""


def make_cluster(certs: Path, host: str | None = None) -> SLURMCluster:
    """`host` is where the scheduler listens; by default, on every interface."""
    files = {
        f"tls_{role}_{kind}": str(certs / f"{kind}.pem")
        for role in ("client", "scheduler", "worker")
        for kind in ("cert", "key")
    }
    return SLURMCluster(
        cores=CORES,
        processes=CORES,  # one thread a worker
        memory="32GB",
        walltime="04:00:00",
        job_extra_directives=["--hint=nomultithread"],  # whole cores, or the solves would slow each other
        protocol="tls://",
        security=Security(require_encryption=True, tls_ca_file=str(certs / "ca.pem"), **files),
        scheduler_options={"host": host, "dashboard_address": "127.0.0.1:0"},
        worker_extra_args=["--dashboard-address", "127.0.0.1:0"],
        # Or a db.py or solvers.py of your own in the job's folder would be imported in place of orch's.
        job_script_prologue=["export PYTHONSAFEPATH=1"],
    )


if __name__ == "__main__":
    with make_cluster(Path.home() / "orch-certs") as cluster, Client(cluster) as client:
        cluster.scale(jobs=4)
        print(orchestrator.submit(suite="andrei", dims=[1000, 5000, 20000], name="slurm", client=client))
