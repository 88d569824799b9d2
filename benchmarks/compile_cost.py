"""The cost of compiling, and the cache that keeps it to the first run

Fresh processes load the solver and Andrei's 101 functions, each with and without its gradient, from a copy of
`solvers` that they cannot write to (root first gives up its privileges), and take a few steps on each. The
cache is in its default place, under an empty home folder. Times are wall times, of the slowest process where
there are several. The benchmark fails unless all get the same bits.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import solvers
from benchmarks.support import report
from benchmarks.support.contenders import ANDREI

_WITHOUT_PRIVILEGE = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"]  # or root could write anywhere
_PROGRAM = """
import json, os, sys, time
from numba.core import event
import solvers
assert solvers.__path__[0].startswith(os.getcwd()) and not os.access(solvers.__path__[0], os.W_OK)
from solvers import get_problem, harness, methods
from solvers.engine import stopping
method, rule, values = methods.resolve_one("hz"), stopping.Stopping(max_iter=3), []
with event.install_recorder("numba:compile") as compiled:
    begun = time.perf_counter()
    harness.prepare(method)
    prepared = time.perf_counter()
    for problem in map(get_problem, sys.argv[1:]):
        n = problem.fit_dim(100)
        objective = problem.objective(n, values_only=True)
        values.append(harness.solve(method, None, objective, problem.start(n), rule).f.hex())
print(json.dumps([prepared - begun, time.perf_counter() - prepared, len(compiled.buffer) // 2, values]))
"""


def launch(install: Path, home: Path, names: list[str], processes: int) -> list[Any]:
    command = [*(_WITHOUT_PRIVILEGE if os.geteuid() == 0 else []), sys.executable, "-c", _PROGRAM, *names]
    environment = {"HOME": str(home), "PATH": os.defpath, "OMP_NUM_THREADS": "1"}
    running = [
        subprocess.Popen(command, cwd=install, env=environment, stdout=subprocess.PIPE)
        for _ in range(processes)
    ]
    printed = [process.communicate()[0] for process in running]
    if any(process.returncode for process in running):
        raise RuntimeError("A process failed: see its error above.")
    return [json.loads(text) for text in printed]


def prepare_folders(root: Path) -> None:
    shutil.copytree(
        solvers.__path__[0], root / "install/solvers", ignore=shutil.ignore_patterns("__pycache__")
    )
    for home in ("alone", "together", "read-only"):
        (root / home).mkdir()
    for path in (root / "read-only", root / "install", *root.glob("install/**/*")):
        path.chmod(0o555)


def main(quick: bool) -> None:
    few = ANDREI[:2] if quick else ANDREI[::10]
    everything = few if quick else ANDREI
    cases = [
        ("empty cache", "alone", everything, 1),
        ("full cache", "alone", everything, 1),
        ("empty cache, all at once", "together", few, 2 if quick else 4),
        ("the cache that those left", "together", few, 1),
        ("read-only home, so no cache", "read-only", few, 1),
    ]
    rows, bits = [], dict[str, str]()
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder).resolve()
        prepare_folders(root)
        for label, home, names, processes in cases:
            core, functions, compiled, values = zip(
                *launch(root / "install", root / home, names, processes), strict=True
            )
            if any(bits.setdefault(name, f) != f for fs in values for name, f in zip(names, fs, strict=True)):
                raise RuntimeError(f"The results differ with {label}.")
            rows.append(
                [label, processes, len(names), f"{max(core):.1f}", f"{max(functions):.1f}", sum(compiled)]
            )
        size = sum(path.stat().st_size for path in (root / "alone").rglob("*.bin"))
    report.table(["case", "processes", "functions", "solver (s)", "functions (s)", "compilations"], rows)
    print(f"The full cache takes {size / 1e6:.0f} MB.\n")


if __name__ == "__main__":
    report.run(main, __doc__)
