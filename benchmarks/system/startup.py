"""How long the quick commands and a one-job submit take, against importing the libraries."""

import os
import subprocess
import sys
import time
from collections import defaultdict
from tempfile import TemporaryDirectory

import psutil

from benchmarks.support import report
from benchmarks.system.commands import ORCH

COMMANDS = {
    "Importing Dask, Numba, SQLAlchemy and Typer": [
        *(sys.executable, "-c", "import distributed, numba, sqlalchemy, typer")
    ],
    "`orch submit`, one job, into a new database": [
        *(ORCH, "submit", "--problems", "power", "--dims", "10", "--methods", "hz")
    ],
    "`orch --help`": [ORCH, "--help"],
    "`orch status`": [ORCH, "status"],
    "`orch sql`": [ORCH, "sql", "select count(*) from results"],
}


def timed(words: list[str], folder: str) -> tuple[float, float, float]:
    """Wall time, and the CPU time of the command's own process and of the solver process beside it."""
    # An installed package has its bytecode.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    quiet, began = subprocess.DEVNULL, time.perf_counter()
    with subprocess.Popen(words, cwd=folder, env=environment, stdout=quiet, stderr=quiet) as command:
        os.waitid(os.P_PID, command.pid, os.WEXITED | os.WNOWAIT)  # not reaped yet, so its times can be read
        wall, cpu = time.perf_counter() - began, psutil.Process(command.pid).cpu_times()
    if command.returncode:
        raise SystemExit(f"{' '.join(words)} failed.")
    return wall, cpu.user + cpu.system, cpu.children_user + cpu.children_system


def main(quick: bool) -> None:
    runs = defaultdict(list)
    for _ in range(2 if quick else 8):  # the first round fills the caches
        with TemporaryDirectory() as folder:
            for name, words in COMMANDS.items():
                runs[name].append(timed(words, folder))
    best = {name: [min(times) for times in zip(*rounds, strict=True)] for name, rounds in runs.items()}
    imports = next(iter(best.values()))
    report.table(
        ["Command", "Wall time", "Ratio", "CPU time", "Ratio", "Solver's CPU time"],
        [
            [
                name,
                f"{wall:.2f} s",
                f"{wall / imports[0]:.2f}",
                f"{cpu:.2f} s",
                f"{cpu / imports[1]:.2f}",
                f"{solver:.2f} s",
            ]
            for name, (wall, cpu, solver) in best.items()
        ],
    )


if __name__ == "__main__":
    report.run(main, __doc__)
