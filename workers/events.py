"""What a worker tells the scheduler and the submitter while it runs a batch.

News travels as Dask events, on the connection that also says when the batch has ended. So it arrives in
order, and nothing has to be fetched from a worker that may be gone by then.
"""

import pickle
from typing import Any, NamedTuple

from distributed import Worker

from db.records import Outcome, Provenance

PREFIX = "orch-"
"""A run's topic is this and its id; a batch's key is the topic and its rank."""


class Began(NamedTuple):
    name: str
    key: str
    left: int
    """How many of the batch's jobs have no row yet."""

    first: str
    """The first of them, in words."""


class Relay(NamedTuple):
    """Rows for the submitter to save. With none, it shows that the worker is still at work."""

    name: str
    rows: list[Outcome]
    provenance: Provenance | None


class Refusal(NamedTuple):
    name: str
    key: str
    reason: str
    lasting: bool


News = Began | Relay | Refusal


def send(worker: Worker, run: str, news: News) -> None:
    worker.log_event(run, {"news": pickle.dumps(news), "rows": isinstance(news, Relay)})


def read(message: dict[str, Any]) -> tuple[str, News]:
    """The sender's address, which Dask adds, and its news."""
    return message["worker"], pickle.loads(message["news"])
