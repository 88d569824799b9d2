"""Running an audit's experiments, one after another on one cluster."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from db.database import Database
from db.records import Progress
from orchestrator.execution.progress import Reporter
from orchestrator.execution.runner import Runner, Status
from orchestrator.planning.plan import make_plan
from orchestrator.studies.audit.question import Question
from orchestrator.wording import counted


class Terse(Reporter):
    """For a command of many submits: passes on each warning once, and none of the routine lines."""

    def __init__(self, reporter: Reporter) -> None:
        self._reporter = reporter
        self._said: set[str] = set()

    def routine(self, message: str) -> None:
        pass

    def note(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self._reporter.note(message)

    def update(self, progress: Progress) -> None:
        if progress.left:
            self._reporter.update(progress)

    @contextmanager
    def showing(self, transient: bool = True) -> Iterator[None]:
        with self._reporter.showing(transient):
            yield


def run(question: Question, runner: Runner) -> list[Status]:
    """Stops at an experiment that is cancelled."""
    with Database(runner.location) as database:
        specs = question.specs(database)
    sizes = [len(make_plan(spec)) for spec in specs]  # so that nothing runs if the last cannot
    statuses = []
    with replace(runner, reporter=Terse(runner.reporter)).session() as runner:
        for number, (spec, size) in enumerate(zip(specs, sizes, strict=True), 1):
            runner.reporter.note(f"{number} of {len(specs)}: {spec.name}, {counted(size, 'job')}.")
            # Where the jobs of that name are other ones, a correction or a package's version outdated them.
            statuses.append(status := runner.submit(spec, replace=True, purpose=question.purpose))
            if status.done < status.jobs and not status.detached:
                break
    return statuses
