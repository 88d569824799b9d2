"""Telling the user how a run is going: a bar on a terminal, plain lines in a pipe."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars

from db.records import Progress
from orchestrator.execution.batching import work
from orchestrator.rendering import console

_LINE_SECONDS = 5.0
_ESTIMATE_AFTER = 3.0


class Reporter:
    """Says nothing."""

    def note(self, message: str) -> None:
        pass

    def routine(self, message: str) -> None:
        """A note that every submit makes. A study of many submits leaves these out."""
        self.note(message)

    def update(self, progress: Progress) -> None:
        pass

    @contextmanager
    def showing(self, transient: bool = False) -> Iterator[None]:
        yield


class TerminalReporter(Reporter):
    """Writes to standard error."""

    def __init__(self) -> None:
        self._console = console.make_console(stderr=True)
        self._bar: bars.Progress | None = None
        self._first: tuple[float, float] | None = None
        self._last_line = 0.0

    def note(self, message: str) -> None:
        self._console.print(console.plain(message), soft_wrap=True)

    def update(self, progress: Progress) -> None:
        text = f"{progress.done:,}/{progress.total:,} done, {failures(progress)}"
        text += self._time_left(progress)
        if self._bar:
            self._bar.update(
                self._bar.task_ids[0], description=text, completed=progress.done, total=progress.total
            )
            self._bar.refresh()
        elif not progress.left or time.monotonic() - self._last_line >= _LINE_SECONDS:
            self._last_line = time.monotonic()
            self.note(text)

    @contextmanager
    def showing(self, transient: bool = False) -> Iterator[None]:
        self._first = None
        if not self._console.is_interactive:
            yield
            return
        columns = (bars.BarColumn(bar_width=30), bars.TextColumn("{task.description}"))
        with bars.Progress(
            *columns, console=self._console, auto_refresh=False, redirect_stdout=False, transient=transient
        ) as self._bar:
            self._bar.add_task("starting", total=None)
            yield
        self._bar = None

    def _time_left(self, progress: Progress) -> str:
        now, left = time.monotonic(), work(progress.dims_left, progress.left)
        began, left_then = self._first = self._first or (now, left)
        if not progress.left:
            return f", in {duration(now - began)}"
        if left >= left_then or now - began < _ESTIMATE_AFTER:
            return ", time left unknown"
        return f", about {duration((now - began) * left / (left_then - left))} left"


def failures(progress: Progress) -> str:
    unbounded = progress.by_status.get("unbounded", 0)
    others = {"unbounded": unbounded, "in error": progress.broken}
    parts = [f"{count:,} {words}" for words, count in others.items() if count]
    return ", ".join([f"{progress.failed - unbounded - progress.broken:,} not solved", *parts])


def duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}h {minutes:02}m" if hours else f"{minutes}m {rest:02}s" if minutes else f"{rest}s"
