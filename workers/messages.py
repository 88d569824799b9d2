"""What passes between the submitter, a Dask worker and its solver process."""

from typing import NamedTuple

from db.records import Job

Task = tuple[int, Job]
"""A job with its id in the database."""


class Unfit(Exception):
    """This worker must not take part in the run. The message completes "The worker is refused: ..."."""

    def __init__(self, reason: str, lasting: bool = True) -> None:
        super().__init__(reason)
        self.lasting = lasting


class Ready(NamedTuple):
    """A solver process has started, and this is what it runs."""

    fingerprint: str
    versions: str


class GradientCheck(NamedTuple):
    """Asks a solver process about a plug-in's problem. The answer has `fault` filled in."""

    problem: str
    dim: int
    fault: str = ""


class Allowance(NamedTuple):
    """The process hangs if its next message takes longer than this."""

    seconds: float
    doing: str


class OtherCode(NamedTuple):
    """A job was planned for code that this worker does not have."""

    has: str
    needs: str
