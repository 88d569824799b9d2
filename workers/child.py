"""The main loop of a solver process: jobs come on standard input, outcomes leave on standard output."""

import ctypes
import gc
import json
import os
import pickle
import platform
import queue
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from solvers.revisions import version_of
from workers.messages import GradientCheck, Ready

_PACKAGES = ("cg-orch", "numpy", "numba", "llvmlite", "scipy", "pycgdescent", "distributed")
_PR_SET_PDEATHSIG = 1


def main() -> None:
    # The worker decides when this process ends, also where a batch system signals all of a job's processes.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: None)  # unlike SIG_IGN, not inherited by what a plug-in starts
    if sys.platform == "linux":
        # Also ends a plug-in that hangs with the GIL held, where `_listen` could not run.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        # When memory runs out, the kernel is to take this process and spare the worker.
        with suppress(OSError):
            Path("/proc/self/oom_score_adj").write_text("1000")
    # A plug-in may print or read; neither must touch the pipes.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()

    def reply(message: object) -> None:
        try:
            replies.write(pickle.dumps(message))
            replies.flush()
        except OSError:
            os._exit(0)

    gc.disable()
    from solvers import harness, methods
    from solvers.fingerprint import fingerprint
    from workers.solve import JobSolver

    harness.prepare(methods.resolve_one("hz"))  # the kernels load while the submitter still plans
    ready = Ready(fingerprint(), _versions())
    gc.freeze()  # or a collection, in a compile or a timed solve, would walk through all of Numba
    gc.enable()
    solver = JobSolver(inbox.get(), announce=reply)
    reply(ready)
    while True:
        request = inbox.get()
        if isinstance(request, GradientCheck):
            reply(solver.check(request))
            continue
        for job_id, job in request:
            reply(solver.solve(job_id, job))


def _listen(requests: IO[bytes], inbox: "queue.SimpleQueue[Any]") -> None:
    """Ends the process as soon as the worker is gone, even in the middle of a solve."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(0)


def _versions() -> str:
    found = {"python": platform.python_version(), "libc": " ".join(platform.libc_ver()).strip()}
    return json.dumps(found | {package: version for package in _PACKAGES if (version := version_of(package))})
