"""Which workers can take part in a run, and telling the user when none can."""

import time

from orchestrator.errors import ClusterError
from orchestrator.execution.progress import Reporter

_GRACE_SECONDS = 5.0  # a fit worker may be just behind the unfit one


class Roster:
    """Knows workers by their addresses."""

    def __init__(self, reporter: Reporter) -> None:
        self._reporter = reporter
        self._began: set[str] = set()
        self._refused: dict[str, str] = {}
        self._refused_at = 0.0
        self._waiting = False

    def began(self, address: str) -> None:
        self._began.add(address)

    def refuse(self, address: str, name: str, reason: str) -> bool:
        """True if this is news."""
        if address in self._refused:
            return False
        self._refused[address] = f"Worker {name} is refused: {reason}."
        self._refused_at = time.monotonic()
        self._reporter.note(self._refused[address])
        return True

    def review(self, present: set[str]) -> None:
        """Ends a run that has met none but unfit workers. One that has merely lost its workers waits."""
        waiting = not present - self._refused.keys()
        if waiting and present and not self._began - self._refused.keys():
            if time.monotonic() - self._refused_at >= _GRACE_SECONDS:
                raise ClusterError(f"No worker can run these jobs. {self._refused[min(present)]}")
            return
        if waiting and not self._waiting:
            kind = "no workers that can run these jobs" if present else "no workers"
            self._reporter.note(f"The cluster has {kind}. Waiting for one to join.")
        self._waiting = waiting
