"""What passes between the submitter, a Dask worker and its solver process."""

from typing import NamedTuple

from db.records import Job

Task = tuple[int, Job]
"""A job with its id in the database."""


class Ready(NamedTuple):
    """A solver process has started, and this is what it runs."""

    fingerprint: str
    versions: str


class Solving(NamedTuple):
    """Set-up is over, and the time limit runs from now."""


class OtherCode(NamedTuple):
    """A job was planned for code that this worker does not have."""

    has: str
    needs: str
