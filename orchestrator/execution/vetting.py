"""Checking plug-ins' gradients before a run, in a process of its own: a user's function may crash or hang."""

import time
from collections.abc import Iterator, Mapping

from db.records import Source
from workers.messages import GradientCheck
from workers.process import Died, SolverProcess

SECONDS = 15.0
"""For each problem, once the process has started."""


def check_gradients(
    problems: Mapping[str, int], sources: tuple[Source, ...]
) -> Iterator[tuple[str, str | None]]:
    """Each problem's name and fault, which is empty if there is none. It ends at one with no answer: None."""
    if not problems:
        return
    process = SolverProcess(sources)
    try:
        for name, dim in problems.items():
            process.send(GradientCheck(name, dim))
            yield name, (fault := _answer(process))
            if fault is None:
                return
    finally:
        process.kill()


def _answer(process: SolverProcess) -> str | None:
    began = time.monotonic()
    while time.monotonic() - began < SECONDS:
        message = process.receive(0.2)
        if isinstance(message, GradientCheck):
            return message.fault
        if isinstance(message, Died):
            break
        if not process.ready:
            began = time.monotonic()
    return None
