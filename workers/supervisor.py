"""Seeing a list of jobs through a solver process, whatever the jobs do to it."""

import threading
import time
from collections import deque
from collections.abc import Generator
from math import inf

from db.records import Outcome, Source
from solvers.fingerprint import fingerprint
from workers.messages import Allowance, OtherCode, Ready, Task, Unfit
from workers.process import Died, SolverProcess

TICK = 0.2
"""Seconds between chances for the caller to save rows or stop."""

_FALSE_STARTS = 3

_of_this_thread = threading.local()


def solve_all(
    tasks: list[Task], sources: tuple[Source, ...]
) -> Generator[tuple[Outcome, Ready] | None, None, None]:
    """Yields each outcome, and None at every idle tick. Closing the generator stops the running solve."""
    waiting = deque(tasks)
    died_once: set[int] = set()
    false_starts = 0
    while waiting:
        process = _process_for(sources)
        try:
            ending = yield from _drive(process, waiting)
        finally:
            if waiting:
                process.kill()
        if ending is None:
            return
        if process.ready is None:
            false_starts += 1
            if false_starts == _FALSE_STARTS and isinstance(ending, Died):
                raise Unfit(f"its solver process cannot start ({ending.cause})")
            continue
        job_id, _ = waiting[0]
        if isinstance(ending, Died) and job_id not in died_once:
            died_once.add(job_id)  # somebody else may have killed it; only a second death blames the job
            continue
        waiting.popleft()
        if isinstance(ending, Died):
            message = f"The job ended its process twice, the second time with {ending.cause}."
            yield Outcome(job_id, "crashed", message=message), process.ready
        else:
            yield Outcome(job_id, "time_limit", message=ending), process.ready


def _drive(
    process: SolverProcess, waiting: deque[Task]
) -> Generator[tuple[Outcome, Ready] | None, None, Died | str | None]:
    """Work through `waiting` until it is empty (None), the process dies, or a job hangs (its message)."""
    process.send(list(waiting))
    deadline, doing = inf, ""
    while waiting:
        message = process.receive(TICK)
        if isinstance(message, Died):
            return message
        if isinstance(message, OtherCode):
            raise Unfit(f"it has solver code {message.has}, and the jobs need {message.needs}")
        if isinstance(message, Ready) and message.fingerprint != fingerprint():
            raise Unfit("its solver code has changed on disk since it started, so it must be restarted")
        if message is None:
            if time.monotonic() > deadline:
                return f"Stopped by force: {doing} did not return in time, so the counts are lost."
            yield None
        elif isinstance(message, Allowance):
            deadline, doing = time.monotonic() + message.seconds, message.doing
        elif isinstance(message, Outcome) and process.ready:
            deadline = inf
            waiting.popleft()
            yield message, process.ready
    return None


def _process_for(sources: tuple[Source, ...]) -> SolverProcess:
    """Each thread of a worker keeps one process, and with it the functions that it has compiled."""
    process: SolverProcess | None = getattr(_of_this_thread, "process", None)
    if process and process.alive and process.sources == sources:
        return process
    if process:
        process.kill()
    _of_this_thread.process = process = SolverProcess(sources)
    return process
