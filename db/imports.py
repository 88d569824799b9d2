"""Storing results that were computed elsewhere."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection, insert, select

from db.database import lock_planning, writes
from db.errors import Refused
from db.experiments import named
from db.records import Submission, gtol_rule
from db.schema import experiment_jobs, jobs, outcomes
from db.submissions import check_name, chunks, write_header


class Imported(NamedTuple):
    """One run. None stands for whatever its file does not say."""

    method: str
    problem: str
    dim: int | None = None
    start: str = "standard"
    line_search: str | None = None
    gtol: float | None = None
    max_iter: int | None = None
    ftol: float | None = None
    time_limit: float | None = None
    status: str = "converged"
    solved: bool = True
    noi: int | None = None
    nof: int | None = None
    ge: int | None = None
    cpu: float | None = None
    wall: float | None = None
    f: float | None = None
    gnorm: float | None = None
    restarts: int | None = None
    message: str = ""
    stop: str | None = None
    max_evals: int | None = None


_OF_JOB = [name for name in Imported._fields if name in jobs.c]
_OF_OUTCOME = [name for name in Imported._fields if name in outcomes.c]


@writes
def store(connection: Connection, submission: Submission, runs: Sequence[Imported]) -> None:
    """Store all of the runs as a new experiment, or none."""
    check_name(submission.name)
    lock_planning(connection)
    if earlier := named(connection, submission.name):
        raise Refused(
            f"The name '{earlier.name}' is taken. Choose another, or `orch delete` that experiment."
        )
    experiment_id = write_header(connection, submission, None, imported=True)
    for chunk in chunks(enumerate(map(_with_rule, runs))):
        keys = [imported_key(experiment_id, ordinal) for ordinal, _ in chunk]
        connection.execute(
            insert(jobs).values(attempt=1, repeats=1, traced=False),
            [{"key": key, **_fields(run, _OF_JOB)} for key, (_, run) in zip(keys, chunk, strict=True)],
        )
        stored = connection.execute(select(jobs.c.key, jobs.c.id).where(jobs.c.key.in_(keys)))
        ids = {row.key: row.id for row in stored}
        members = [(ids[key], ordinal, run) for key, (ordinal, run) in zip(keys, chunk, strict=True)]
        connection.execute(
            insert(experiment_jobs).values(experiment_id=experiment_id),
            [{"job_id": job_id, "ordinal": ordinal} for job_id, ordinal, _ in members],
        )
        connection.execute(
            insert(outcomes),
            [
                {"job_id": job_id, **_fields(run, _OF_OUTCOME), "solved": int(run.solved)}
                for job_id, _, run in members
            ],
        )


def imported_key(experiment_id: int, ordinal: int) -> str:
    """A real job's key is hexadecimal, and an experiment's id is never used twice."""
    return f"imported:{experiment_id}:{ordinal}"


def _with_rule(run: Imported) -> Imported:
    return run if run.stop or run.gtol is None else run._replace(stop=gtol_rule(run.gtol))


def _fields(run: Imported, names: list[str]) -> dict[str, object]:
    return {name: getattr(run, name) for name in names}
