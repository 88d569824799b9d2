"""A handle on a solver process.

Solves run in a child of the Dask worker. So a crash is laid to the one job that caused it, a solve can be
stopped at any moment, and Dask's own threads never compete with a timed solve for the GIL.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from typing import IO, NamedTuple, cast

from db.records import Outcome, Source
from workers.messages import Allowance, OtherCode, Ready

_ONE_THREAD = (
    "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)  # fmt: skip
# The worker's import path and no other, so that a user's own db.py or solvers.py is never picked up.
_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from workers.child import main; main()"


class Died(NamedTuple):
    cause: str


Message = Ready | Allowance | Outcome | OtherCode | Died


class SolverProcess:
    def __init__(self, sources: tuple[Source, ...]) -> None:
        self.sources = sources
        self.ready: Ready | None = None
        self._killed = False
        environment = os.environ | dict.fromkeys(_ONE_THREAD, "1")
        # Dask sets this for its workers. It slows solvers that allocate, and would bias their times.
        environment.pop("MALLOC_TRIM_THRESHOLD_", None)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            start_new_session=True,  # a group of its own, so that what a plug-in starts can be ended with it
        )
        self._requests = cast(IO[bytes], self._process.stdin)
        self._inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()
        self.send(sources)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, message: object) -> None:
        with contextlib.suppress(OSError):  # a death is reported by `receive`
            self._requests.write(pickle.dumps(message))
            self._requests.flush()

    def receive(self, timeout: float) -> Message | None:
        try:
            message = self._inbox.get(timeout=timeout)
        except queue.Empty:
            if not self.alive:
                self.kill()  # a process that it forked may be holding the pipe open
            return None
        if isinstance(message, Ready):
            self.ready = message
        return message

    def kill(self) -> None:
        if not self._killed and sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._killed = True
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            self._requests.close()

    def _listen(self) -> None:
        with (
            cast(IO[bytes], self._process.stdout) as replies,
            contextlib.suppress(EOFError, pickle.PickleError),
        ):
            while True:
                self._inbox.put(pickle.load(replies))
        code = self._process.wait()
        self._inbox.put(
            Died(f"exit code {code}" if code >= 0 else f"signal {-code} ({signal.strsignal(-code)})")
        )
