"""How long the quick commands take, against importing what they avoid."""

import subprocess
import sys
import timeit
from functools import partial
from tempfile import TemporaryDirectory

from benchmarks.support import report
from benchmarks.system.commands import ORCH, orch

COMMANDS = {
    "Importing Dask, Numba and Matplotlib": [
        sys.executable,
        "-c",
        "import distributed, numba, matplotlib.figure",
    ],
    "`orch --help`": [ORCH, "--help"],
    "`orch status`": [ORCH, "status"],
    "`orch sql`": [ORCH, "sql", "select count(*) from results"],
}


def main(quick: bool) -> None:
    with TemporaryDirectory() as folder:
        orch(folder, "submit", "--problems", "power", "--dims", "10")
        run = partial(subprocess.check_output, cwd=folder, stderr=subprocess.STDOUT)
        best = {
            name: min(timeit.repeat(partial(run, words), number=1, repeat=1 if quick else 7))
            for name, words in COMMANDS.items()
        }
    imports = next(iter(best.values()))
    report.table(
        ["Command", "Time", "Ratio"], [[k, f"{t:.2f} s", f"{t / imports:.2f}"] for k, t in best.items()]
    )


if __name__ == "__main__":
    report.run(main, __doc__)
