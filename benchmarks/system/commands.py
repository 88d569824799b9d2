"""Running `orch` and measuring it."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

ORCH = str(Path(sys.executable).with_name("orch"))
JOBS_A_START = 400


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    """The peak resident size of the largest process."""


def orch(folder: str, *words: str) -> Usage:
    with tempfile.TemporaryFile("w+") as log:
        began = time.perf_counter()
        process = subprocess.Popen([ORCH, *words], cwd=folder, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            raise SystemExit(f"orch {words[0]} failed:\n{log.read()}")
    return Usage(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


def sql(folder: str, query: str) -> Any:
    return json.loads(subprocess.check_output([ORCH, "sql", query, "--format", "json"], cwd=folder))


def tiny_jobs(count: int) -> dict[str, Any]:
    """Options for `count` real solves of a few steps each: the default methods, at n = 2 to 20."""
    starts = count // JOBS_A_START
    return {
        "problems": "ext-tridiagonal-1,raydan-2,diagonal-4,diagonal-5,quartc",
        "dims": ",".join(map(str, range(2, 21, 2))),
        "start": [f"random(seed={seed})" for seed in range(starts)],
        "max_iter": 10,
    }


def as_flags(options: dict[str, Any]) -> list[str]:
    listed = {key: value if isinstance(value, list) else [value] for key, value in options.items()}
    return [f"--{key.replace('_', '-')}={item}" for key, items in listed.items() for item in items]
