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
from collections.abc import Iterator
from typing import IO, NamedTuple, cast

from db.records import Outcome, Source
from workers.messages import Allowance, GradientCheck, OtherCode, Ready

_ONE_THREAD = (
    "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)  # fmt: skip
# The worker's import path and no other, so that a user's own db.py or solvers.py is never picked up.
_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from workers.child import main; main()"


class Died(NamedTuple):
    cause: str


Message = Ready | Allowance | Outcome | OtherCode | GradientCheck | Died

_early: list["subprocess.Popen[bytes]"] = []
_owners: dict["SolverProcess", threading.Thread] = {}


@contextlib.contextmanager
def head_start(wanted: bool = True) -> Iterator[None]:
    """One solver process loads during the block, for the first local worker that needs one."""
    if wanted:
        _early.append(_launch())
    try:
        yield
    finally:
        with contextlib.suppress(IndexError), _early.pop() as unused:
            unused.kill()


def end_orphans() -> None:
    """End the solver processes of workers that have closed within this process."""
    for process, owner in _owners.copy().items():
        if not owner.is_alive():
            process.kill()


def _take() -> "subprocess.Popen[bytes]":
    try:
        process = _early.pop()
    except IndexError:
        return _launch()
    if threading.current_thread() is threading.main_thread():  # for the submitter's own checks
        _early.append(_launch())
    return process


def _launch() -> "subprocess.Popen[bytes]":
    environment = os.environ | dict.fromkeys(_ONE_THREAD, "1")
    # Dask sets this for its workers. It slows solvers that allocate, and would bias their times.
    environment.pop("MALLOC_TRIM_THRESHOLD_", None)
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _BOOT, *sys.path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=environment,
        # A group of its own: Ctrl-C passes it by, and what a plug-in starts can be ended with it.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _cause_of_death(code: int) -> str:
    if code < 0:
        return f"signal {-code} ({signal.strsignal(-code)})"
    # Windows reports a crash as a status, which is known by its hexadecimal form.
    return f"status 0x{code:X}" if code >= 0xC000_0000 else f"exit code {code}"


class SolverProcess:
    def __init__(self, sources: tuple[Source, ...]) -> None:
        self.sources = sources
        self.ready: Ready | None = None
        self._process = _take()
        _owners[self] = threading.current_thread()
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
        if _owners.pop(self, None):  # once only, since its id may pass to another process
            self._kill_helpers()
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            self._requests.close()

    def _kill_helpers(self) -> None:
        if sys.platform == "win32":
            import psutil

            with contextlib.suppress(psutil.Error):
                for helper in psutil.Process(self._process.pid).children(recursive=True):
                    with contextlib.suppress(psutil.Error):
                        helper.kill()
        else:
            with contextlib.suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)

    def _listen(self) -> None:
        with (
            cast(IO[bytes], self._process.stdout) as replies,
            contextlib.suppress(EOFError, pickle.PickleError),
        ):
            while True:
                self._inbox.put(pickle.load(replies))
        self._inbox.put(Died(_cause_of_death(self._process.wait())))
