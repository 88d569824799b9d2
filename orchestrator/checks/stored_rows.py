"""Solving stored jobs again, to see whether they end as their rows say. The database is only read."""

import random
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from db import experiments
from db.database import Database
from db.location import Location
from db.records import BROKEN, Job, Outcome, Submission
from orchestrator.execution import renewal
from orchestrator.execution.runner import Runner
from orchestrator.wording import counted, some_of
from solvers.errors import InputError
from solvers.revisions import MISSING

COMPARED = ("status", "solved", "noi", "nof", "ge", "restarts", "f")


class Difference(NamedTuple):
    job: Job
    stored: Outcome
    now: Outcome

    @property
    def changes(self) -> str:
        if self.now.status in BROKEN:
            return f"{self.now.status}: {self.now.message.strip().rpartition(chr(10))[2]}"
        pairs = {name: (getattr(self.stored, name), getattr(self.now, name)) for name in COMPARED}
        return ", ".join(f"{name} {was} -> {now}" for name, (was, now) in pairs.items() if was != now)


@dataclass(frozen=True)
class Verification:
    name: str
    jobs: int
    checked: int
    differences: list[Difference]
    notes: list[str]

    @property
    def verdict(self) -> str:
        solved = f"{self.name}: solved {self.checked:,} of {counted(self.jobs, 'job')} again."
        if self.differences:
            return f"{solved} {len(self.differences):,} ended otherwise than stored."
        return f"{solved} Every status, count and f is the same, to the last bit."


def verify(runner: Runner, name: str | None, sample: int | None) -> Verification:
    with Database(runner.location, untouched=True) as database:
        experiment = experiments.find(database, name)
        if experiment.imported:
            raise InputError(f"'{experiment.name}' was imported, so its runs cannot be solved again here.")
        total = experiments.progress(database, experiment.id).total
        sources = experiments.sources_of(database, experiment.id)
        ended = experiments.results_of(database, experiment.id)
    rows = [(job, outcome) for job, outcome in ended if outcome.status not in (*BROKEN, "time_limit")]
    if not rows:
        raise InputError(f"'{experiment.name}' has no result that does not depend on a time limit.")
    left_out = f"Left out: {counted(total - len(rows), 'job')} with no result, or ended by the time limit."
    notes = [left_out] * (total > len(rows))
    if sample is not None and sample < len(rows):
        # Not seeded, so that nobody can know beforehand which rows are looked at.
        rows = [rows[index] for index in sorted(random.sample(range(len(rows)), sample))]
    again = [_afresh(job) for job, _ in rows]
    words = {word for job in again for word in job.code.split()}
    if missing := [word.removesuffix(MISSING) for word in words if MISSING in word]:
        raise InputError(f"To solve these jobs again, install {some_of(sorted(missing))}.")
    if plugins := [source.name for source in sources if source.kind == "plugin"]:
        runner.reporter.note(f"Running the stored plug-ins: {some_of(plugins)}.")
    with tempfile.TemporaryDirectory(prefix="orch-", ignore_cleanup_errors=True) as folder:
        scratch = replace(runner, location=Location.parse(Path(folder, "verify.db")))
        scratch.solve(Submission(experiment.name, runner.command, {}, sources), list(dict.fromkeys(again)))
        with Database(scratch.location) as database:
            now = dict(experiments.results_of(database, experiments.find(database).id))
    compared = (Difference(job, stored, now[fresh]) for (job, stored), fresh in zip(rows, again, strict=True))
    differences = [one for one in compared if one.changes]
    notes += dict.fromkeys(reason for one in differences for reason in _reasons(one.job))
    return Verification(experiment.name, total, len(rows), differences, notes)


def _afresh(job: Job) -> Job:
    """Without what only decides times: a slower machine must not run into the limit."""
    return job._replace(code=renewal.code_now(job.program), time_limit=None, repeats=1, traced=False)


def _reasons(job: Job) -> list[str]:
    outside = (
        "Outside solvers and plug-ins may order their sums by the CPU, and so count otherwise on another."
    )
    is_all_ours = all("@" in word for word in job.code.split()[1:])
    return renewal.reasons(job.program) or ([] if is_all_ours else [outside])
