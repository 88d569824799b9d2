"""Stored rows a second on tiny jobs, against the rate of empty Dask tasks on the same cluster."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import orchestrator
from benchmarks.support import report
from benchmarks.system.commands import JOBS_A_START, tiny_jobs
from orchestrator.cluster.local import local_client
from workers.quiet import silenced


def main(quick: bool) -> None:
    # Dask's rate falls as a graph grows, so the empty tasks get the smaller number.
    jobs, tasks = (2000, 200) if quick else (100_000, 10_000)
    with TemporaryDirectory() as folder, local_client(2) as client:
        warm_up = tiny_jobs(JOBS_A_START)
        orchestrator.submit(**warm_up, client=client, db=Path(folder, "warm.db"), quiet=True)

        began = time.perf_counter()
        futures = client.map(abs, range(tasks))
        client.gather(futures)
        empty = tasks / (time.perf_counter() - began)
        client.cancel(futures)

        began = time.perf_counter()
        status = orchestrator.submit(**tiny_jobs(jobs), client=client, db=Path(folder, "orch.db"), quiet=True)
        stored = (status.done - status.broken) / (time.perf_counter() - began)
    report.table(
        ["Empty tasks a second", "Rows a second (planned, solved and stored)", "Ratio"],
        [[f"{empty:,.0f}", f"{stored:,.0f}", f"{stored / empty:.1f}"]],
    )


if __name__ == "__main__":
    with silenced():
        report.run(main, __doc__)
